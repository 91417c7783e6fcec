"""The wizard's pages for the calibration and the first word.

Each runs an ordinary `fvep-speller` session in a child process, and shows its outcome.
"""

import sys
from pathlib import Path

from PyQt5.QtCore import QProcess

from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.verdict import is_withheld
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO, Action
from fvep_speller.paradigms.base import ADVICE
from fvep_speller.storage.profiles import last_good_profile
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import CarerCheckBox
from fvep_speller.ui.wizard import keyboards
from fvep_speller.ui.wizard.page import WizardPage, WizardState

ENDING_MS = 20_000  # how long a session may take to end before it is killed
_ERROR_PREFIX = "fvep-speller: "  # begins a command's error message on stderr
_CALIBRATION = (
    "The speller now learns how this person's brain answers the flicker. It takes one to three "
    "minutes. Tell them: “Look at the middle of the key that is marked, and blink as you like.”"
)
_TRIAL = (
    "The speller now tries where this person can look, and learns how their brain answers the "
    "flicker. It takes a few minutes. Tell them: “Look at the patch that is marked, or as "
    "near to it as you can, and blink as you like.”"
)
_FIRST_WORDS = {  # what to tell the person on large targets
    LARGE: "Find your letter, and look at the patch under it. The letters are then dealt anew: go "
    "on until yours is written. If it is not shown, look at the word other. Write a short word, "
    "and then choose enter.",
    YES_NO: "I will ask you a question. To answer, look at the patch under yes or under no.",
}


class SessionPage(WizardPage):
    """A page that runs `fvep-speller` with the arguments `command`, and allows Next on success.

    It can be skipped, since the person may be tired. A later session calibrates if it has to.
    """

    def __init__(self, state: WizardState, title: str, text: str, command: list[str]) -> None:
        super().__init__(state, title, text)
        self._command, self._process = command, QProcess(self)
        self.begin, self.outcome = self.button("Begin", self._begin), theme.AdviceBanner()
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

    def conclude(self, stdout: str) -> None:
        """Show the outcome of a session that ended without an error, given its output."""

    def config_path(self) -> Path:
        """Return the config that a session is about to be run with."""
        return self.draft.path

    def show_outcome(self, text: str, is_good: bool) -> None:
        """Show a message. A good one is green, and allows Next."""
        self.outcome.show_advice(text, is_good)
        self.outcome.show()
        self._is_done = is_good

    def _skip(self) -> None:
        if (wizard := self.wizard()) and not self.is_busy:
            wizard.next()

    def _begin(self) -> None:
        path, self._has_failed = self.config_path(), False
        self.begin.setEnabled(False)
        self.detail.clear()
        text = "This runs in the keyboard's own window. Esc stops the flicker, and then Q ends it."
        self.show_outcome(text, False)
        arguments = [*self._command, "--yes", "--config", str(path)]
        self._process.start(sys.executable, ["-P", "-m", "fvep_speller", *arguments])

    def _fail(self) -> None:
        self._has_failed = True
        self._finish()

    def _finish(self) -> None:
        stdout = self._process.readAllStandardOutput().data().decode(errors="replace")
        stderr = self._process.readAllStandardError().data().decode(errors="replace")
        self.begin.setEnabled(True)
        self.begin.setText("Once more")
        self.outcome.hide()
        if self._process.exitCode() or self._has_failed:
            raise SpellerError(stderr.partition(_ERROR_PREFIX)[2].strip() or "The session stopped.")
        self.conclude(stdout.strip())


class CalibrationPage(SessionPage):
    """Runs a calibration and shows its verdict, or says that the existing one still serves.

    For a person who is to talk, the calibration tries the eyes, and a keyboard is then chosen.
    """

    def __init__(self, state: WizardState) -> None:
        super().__init__(state, "Calibration", "", ["calibrate"])
        self.choice = keyboards.KeyboardChoice()
        self.with_trial = CarerCheckBox("Try the eyes too, which takes longer")
        self.with_trial.toggled.connect(self._introduce)
        self.body.insertWidget(0, self.with_trial)
        self._is_trial = False  # of the session that was begun last
        self.body.insertWidget(self.body.count() - 1, self.choice, 1)

    @property
    def _has_choice(self) -> bool:
        return keyboards.can_try_eyes(self.draft.config)

    def enter(self) -> None:
        super().enter()
        config = self.draft.config
        self.with_trial.setChecked(self._has_choice)
        self.with_trial.setVisible(
            self._has_choice and keyboards.keyboard_in_use(config) == LETTERS
        )
        self._introduce()
        self.choice.setVisible(self._has_choice)
        profile = None
        try:
            profile = last_good_profile(config.profile_path)[0]
        finally:
            if self._has_choice:
                self.choice.offer(config, profile, keyboards.keyboard_in_use(config))
        if profile and profile.responsive:
            if self.draft.outdates_calibration():
                text = "The amplifier or the flicker has changed, so calibrate again."
                self.show_outcome(text, False)
            elif profile.eyes and self.draft.outdates_fit():
                self.show_outcome("The screen has changed, so try the eyes again.", False)
            else:
                self.show_outcome("There is a calibration already, and it still serves.", True)

    def accept(self) -> None:
        if self._has_choice:
            profile = last_good_profile(self.draft.config.profile_path)[0]
            keyboards.use_keyboard(self.draft, self.choice.chosen, profile)

    def leave(self) -> None:
        super().leave()
        keyboards.trial_path(self.draft).unlink(missing_ok=True)

    def config_path(self) -> Path:
        self._is_trial = self.with_trial.isChecked()
        return keyboards.write_trial(self.draft) if self._is_trial else self.draft.path

    def conclude(self, stdout: str) -> None:
        config = self.draft.config
        if profile := last_good_profile(config.profile_path)[0]:
            if self._is_trial:
                self.choice.offer(config, profile, "" if profile.eyes else self.choice.chosen)
                config = config.with_keyboard(LARGE)
            can_type = profile.responsive and not is_withheld(profile.models, config.condition)
            self.show_outcome(profile.verdict.partition("\n")[0], can_type)
            self.detail.setText(ADVICE if ADVICE in profile.verdict or not can_type else "")

    def _introduce(self, *_: object) -> None:
        self.introduction.setText(_TRIAL if self.with_trial.isChecked() else _CALIBRATION)


class FirstWordPage(SessionPage):
    """Runs a session until the person has typed one line, and shows that line."""

    def __init__(self, state: WizardState) -> None:
        super().__init__(state, "The first word", "", ["--once"])

    def enter(self) -> None:
        super().enter()
        keyboard = self.draft.config.keyboard
        what = "a short word" if keyboard.key_for(Action.WORD) else "a few keys"
        enter = keyboard.key_for(Action.ENTER)
        told = (
            f"Look at the middle of a key until it fills and turns green. Write {what}, and then "
            f"look at the key {enter.label if enter else 'Enter'}."
        )
        told = _FIRST_WORDS.get(str(self.draft.config.layout), told)
        self.introduction.setText(
            f"Tell the person: “{told}” The speller says it aloud, and this window comes back."
        )

    def conclude(self, stdout: str) -> None:
        if stdout:
            self.show_outcome(f"{self.draft.config.subject} has said: “{stdout}”", True)
        else:
            self.show_outcome("Nothing was said yet.", False)
