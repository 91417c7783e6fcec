"""Opens the set-up wizard, whose pages lead a carer from a name to the first typed word."""

import os
import signal
import sys
from pathlib import Path

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QKeyEvent
from PyQt5.QtWidgets import QApplication, QWizard

from fvep_speller.core.errors import for_log
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.qt import application
from fvep_speller.ui.monitor.words import CarerButton, use_language
from fvep_speller.ui.wizard.amplifier import AmplifierPage, ElectrodesPage
from fvep_speller.ui.wizard.away import AwayPage
from fvep_speller.ui.wizard.every_day import EveryDayPage
from fvep_speller.ui.wizard.page import ConfigDraft, WizardPage, WizardState
from fvep_speller.ui.wizard.person import PersonPage
from fvep_speller.ui.wizard.screen import ScreenPage
from fvep_speller.ui.wizard.sessions import CalibrationPage, FirstWordPage
from fvep_speller.ui.wizard.sound import SoundPage
from fvep_speller.ui.wizard.warning import WarningPage

TITLE = "Set up fvep-speller"
SIZE = (940, 660)  # fits a 1366x768 screen under its title bar and task bar
PAGES = (
    PersonPage, AmplifierPage, ElectrodesPage, ScreenPage, SoundPage, AwayPage, WarningPage,
    CalibrationPage, FirstWordPage, EveryDayPage,
)  # fmt: skip


class Wizard(QWizard):
    """The wizard's window. It calls each page's `enter` and `leave` as the pages turn."""

    def __init__(self, path: Path | None, scope: str) -> None:
        super().__init__()
        state = WizardState(path, scope, ConfigDraft(path, "subject", scope))
        if path and state.draft.is_new:
            state.draft = ConfigDraft(path, path.stem, scope)
        self.setWindowTitle(TITLE)
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setStyleSheet(theme.FORM_STYLE)
        self.setOption(QWizard.WizardOption.NoCancelButton)
        use_language(state.draft.config.carer_language)
        kinds = QWizard.WizardButton
        buttons = {kinds.BackButton: "Back", kinds.NextButton: "Next", kinds.FinishButton: "Finish"}
        for which, text in buttons.items():
            self.setButton(which, CarerButton(text))
        self.pages: list[WizardPage] = [kind(state) for kind in PAGES]
        self.shown: WizardPage | None = None  # the page that was entered last and not yet left
        for number, page in enumerate(self.pages, 1):
            page.heading.setText(f"{number} of {len(PAGES)}  ·  {page.title_text}")
            self.addPage(page)
        self.currentIdChanged.connect(self._turn_to)
        self.finished.connect(lambda: self._turn_to(-1))

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        """Ignore Esc: it is pressed to stop the flicker, and must not close the wizard."""
        if event and event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)

    def _turn_to(self, number: int) -> None:
        """Leave the page that is shown, and enter the page `number` unless that is -1."""
        if self.shown:
            self.shown.leave()
        self.shown = self.pages[number] if number >= 0 else None
        if self.shown:
            self.shown.attempt(self.shown.enter)


def run_wizard(path: Path | None, scope: str) -> None:
    """Show the wizard until it closes. `path` is the config to write, and `scope` is LSL's."""
    os.environ.setdefault("HF_HUB_DISABLE_PROGRESS_BARS", "1")  # there may be no terminal
    application()
    wizard = Wizard(path, scope)

    def on_fault(_: object, error: BaseException, __: object) -> None:
        print(f"fvep-speller: the wizard raised {for_log(error)}", file=sys.stderr)
        if wizard.shown:
            wizard.shown.problem.setText(f"This step met a fault of the program: {error!r}")

    sys.excepthook = on_fault  # or PyQt would abort
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: wizard.reject())
    room = QApplication.screens()[0].availableGeometry()
    wizard.resize(min(SIZE[0], room.width()), min(SIZE[1], room.height()))
    wizard.exec()
