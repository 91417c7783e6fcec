"""The wizard's last page, which sets up how the speller is started from now on."""

from PyQt5.QtCore import QProcess
from PyQt5.QtWidgets import QCheckBox

from fvep_speller.ui.monitor import theme
from fvep_speller.ui.preparation import launchers
from fvep_speller.ui.preparation.launchers import Launcher
from fvep_speller.ui.wizard.page import WizardPage, WizardState


class EveryDayPage(WizardPage):
    """Offers to install the person's icon, to start at log-in, and to start a session now."""

    def __init__(self, state: WizardState) -> None:
        text = (
            "Double-click the icon, and put the cap on. The speller waits until the signal is "
            "good, shows the warning for a moment, and then begins to flicker by itself."
        )
        super().__init__(state, "Every day", text)
        self.icon, self._files = QCheckBox(), theme.paragraph("", "dim")
        self.at_login = QCheckBox("Start it whenever I log in")
        self.now = QCheckBox("Start it now")
        for box in (self.icon, self.at_login, self.now):
            box.setChecked(True)
            self.body.addWidget(box)
        self.body.addStretch()
        self.body.addWidget(self._files)

    @property
    def _launcher(self) -> Launcher:
        return Launcher.of_session(self.draft.config.subject, self.draft.path)

    def enter(self) -> None:
        title = self._launcher.title.replace("&", "&&")
        self.icon.setText(f"Put “{title}” on the desktop and in the applications menu")
        self.at_login.setChecked(launchers.starts_at_login(self._launcher))
        self._files.setText(
            f"The settings are in {self.draft.path}, and the text and recordings beside them. To "
            f"change an answer, open “{launchers.SETUP.title}” again."
        )

    def accept(self) -> None:
        launcher = self._launcher
        if self.icon.isChecked():
            launchers.install(launcher, on_desktop=True)
            launchers.install(launchers.SETUP)
        launchers.set_start_at_login(launcher, self.at_login.isChecked())
        if self.now.isChecked():
            QProcess.startDetached(launcher.command[0], launcher.command[1:])
