"""The wizard's last page, which sets up how the speller is started from now on."""

from PyQt5.QtCore import QProcess

from fvep_speller.config.template import limit_in_words
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import CarerCheckBox
from fvep_speller.ui.preparation import launchers, user_service
from fvep_speller.ui.preparation.launchers import Launcher
from fvep_speller.ui.preparation.login import login_warning
from fvep_speller.ui.wizard.page import WizardPage, WizardState

STAYS_OFF = "After a power cut the speller will stay off until somebody starts it."


class EveryDayPage(WizardPage):
    """Offers to install the person's icon, to start at log-in, and to start a session now."""

    def __init__(self, state: WizardState) -> None:
        text = (
            "Double-click the icon, and put the cap on. The speller waits until the signal is "
            "good, shows the warning for a moment, and then begins to flicker by itself."
        )
        super().__init__(state, "Every day", text)
        self.icon, self._files = CarerCheckBox(), theme.paragraph("", "dim")
        self.at_login = CarerCheckBox("Start it whenever I log in, as after a power cut")
        self.service = CarerCheckBox("Have the system start it again whenever it fails (systemd)")
        self.now, self._warning = CarerCheckBox("Start it now"), theme.AdviceBanner()
        for box in (self.icon, self.at_login, self.service, self.now):
            box.setChecked(True)
            self.body.addWidget(box)
        self.at_login.toggled.connect(self.slot(self._follow_login))
        self.body.addWidget(self._warning)
        self.body.addStretch()
        self.body.addWidget(self._files)

    @property
    def _launcher(self) -> Launcher:
        return Launcher.of_session(self.draft.config.subject, self.draft.path)

    def enter(self) -> None:
        title = self._launcher.title.replace("&", "&&")
        self.icon.setText(f"Put “{title}” on the desktop and in the applications menu")
        is_service = user_service.is_installed(self._launcher)
        is_offered = is_service or user_service.is_supported()
        self.service.setVisible(is_offered)
        self.service.setChecked(is_service or (is_offered and self.draft.is_new))
        self.at_login.setChecked(
            self.draft.is_new or is_service or launchers.starts_at_login(self._launcher)
        )
        self._follow_login()
        self._files.setText(
            f"The settings are in {self.draft.path}, and the text and recordings beside them. To "
            f"change an answer, open “{launchers.SETUP.title}” again. "
            f"{limit_in_words(self.draft.config)}"
        )

    def accept(self) -> None:
        launcher = self._launcher
        if self.icon.isChecked():
            launchers.install(launcher, on_desktop=True)
            launchers.install(launchers.SETUP)
        is_service = self.at_login.isChecked() and self.service.isChecked()
        if is_service:
            user_service.install(launcher)
        else:
            launchers.set_start_at_login(launcher, self.at_login.isChecked())
            user_service.remove(launcher)
        if self.now.isChecked() and not (is_service and user_service.start(launcher)):
            QProcess.startDetached(launcher.command[0], launcher.command[1:])

    def _follow_login(self) -> None:
        """Warn of whatever would keep the speller from coming back after a power cut."""
        self.service.setEnabled(self.at_login.isChecked())
        warning = login_warning() if self.at_login.isChecked() else STAYS_OFF
        self._warning.show_advice(warning, False)
        self._warning.setVisible(bool(warning))
