"""The calibration and the first word: each an ordinary session, in a process of its own."""

import sys

from PyQt5.QtCore import QProcess

from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.verdict import ADVICE, is_withheld
from fvep_speller.keyboard.layout import Action
from fvep_speller.storage.profiles import load_profile
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.wizard.page import Answers, WizardPage

ENDING_MS = 20_000
_FAILURE = "fvep-speller: "  # begins the line that a command fails with


class SessionPage(WizardPage):
    """It can be skipped, since the person may be tired: a session calibrates if it has to."""

    def __init__(self, answers: Answers, title: str, text: str, command: list[str]) -> None:
        super().__init__(answers, title, text)
        self._command, self._process = command, QProcess(self)
        self.begin, self.outcome = self.button("Begin", self._begin), theme.Advice()
        self.skip, self._is_done = self.button("Skip this step", self._skip), False
        self.begin.setObjectName("start")
        self.detail = theme.paragraph()
        self._process.finished.connect(self.slot(self._finish))
        self._process.errorOccurred.connect(self.slot(self._fail))
        self._has_failed = False
        self.add_row(self.begin, self.skip)
        self.body.addWidget(self.outcome)
        self.body.addWidget(self.detail)
        self.body.addStretch()

    @property
    def is_busy(self) -> bool:
        return self._process.state() != QProcess.ProcessState.NotRunning

    def enter(self) -> None:
        self.outcome.hide()
        self.detail.clear()
        self._is_done = False

    def isComplete(self) -> bool:
        return self._is_done and not self.is_busy

    def leave(self) -> None:
        if self.is_busy:
            self._process.terminate()
            if not self._process.waitForFinished(ENDING_MS):
                self._process.kill()

    def conclude(self, printed: str) -> None:
        """Show what came of a session that ended well."""

    def tell(self, text: str, is_well: bool) -> None:
        self.outcome.say(text, is_well)
        self.outcome.show()
        self._is_done = is_well

    def _skip(self) -> None:
        if (wizard := self.wizard()) and not self.is_busy:
            wizard.next()

    def _begin(self) -> None:
        self._has_failed = False
        self.begin.setEnabled(False)
        self.detail.clear()
        self.tell(
            "This runs in the keyboard's own window. Esc stops the flicker, and then Q ends it.",
            False,
        )
        arguments = [*self._command, "--yes", "--config", str(self.draft.path)]
        self._process.start(sys.executable, ["-P", "-m", "fvep_speller", *arguments])

    def _fail(self) -> None:
        self._has_failed = True
        self._finish()

    def _finish(self) -> None:
        process = self._process
        printed, told = (
            x.data().decode(errors="replace")
            for x in (process.readAllStandardOutput(), process.readAllStandardError())
        )
        self.begin.setEnabled(True)
        self.begin.setText("Once more")
        self.outcome.hide()
        if process.exitCode() or self._has_failed:
            raise SpellerError(told.partition(_FAILURE)[2].strip() or "The session stopped.")
        self.conclude(printed.strip())


class CalibrationPage(SessionPage):
    def __init__(self, answers: Answers) -> None:
        text = (
            "The speller now learns how this person's brain answers the flicker. It takes one to "
            "three minutes. Tell them: “Look at the middle of the key that is marked, and blink as "
            "you like.”"
        )
        super().__init__(answers, "Calibration", text, ["calibrate"])

    def enter(self) -> None:
        super().enter()
        if (profile := load_profile(self.draft.config.profile_path)) and profile.responsive:
            if self.draft.changes_the_response():
                self.tell("The amplifier or the flicker has changed, so calibrate again.", False)
            else:
                self.tell("There is a calibration already, and it still serves.", True)

    def conclude(self, printed: str) -> None:
        if profile := load_profile(self.draft.config.profile_path):
            can_type = profile.responsive and not is_withheld(profile.models, self.draft.config)
            self.tell(profile.verdict.partition("\n")[0], can_type)
            self.detail.setText(ADVICE * (ADVICE in profile.verdict or not can_type))


class FirstWordPage(SessionPage):
    def __init__(self, answers: Answers) -> None:
        super().__init__(answers, "The first word", "", ["--once"])

    def enter(self) -> None:
        super().enter()
        keyboard = self.draft.config.keyboard
        what = "a short word" if keyboard.key_for(Action.WORD) else "a few keys"
        enter = keyboard.key_for(Action.ENTER)
        self.introduction.setText(
            "Tell the person: “Look at the middle of a key until it fills and turns green. Write "
            f"{what}, and then look at the key {enter.label if enter else 'Enter'}.” "
            "The speller says it aloud, and this window comes back."
        )

    def conclude(self, printed: str) -> None:
        name = self.draft.config.subject
        self.tell(
            f"{name} has said: “{printed}”" if printed else "Nothing was said yet.", bool(printed)
        )
