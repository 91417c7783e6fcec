"""The stack of tasks. Only the top one runs.

Free typing is always at the bottom. On it may lie the copy or study that the session was started
for, and on top a calibration or a check (a short recalibration). Those two are the cued tasks.

A run is a stretch of the session with one decoding engine and one recording.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from fvep_speller.decoding.engine.core import calibrated_decoders, lacks_model
from fvep_speller.decoding.engine.profile import changes
from fvep_speller.decoding.engine.verdict import advice_for_withheld
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.session import notices
from fvep_speller.session.keyboards import own_keyboard
from fvep_speller.session.ports import Connection
from fvep_speller.session.recalibration import Reason
from fvep_speller.session.states import Event
from fvep_speller.session.tasks.base import Task, TaskContext, TaskOutcome
from fvep_speller.session.tasks.calibration import Calibration
from fvep_speller.session.tasks.check import can_check
from fvep_speller.session.tasks.copying import Copying
from fvep_speller.session.tasks.cued import TimedStudy
from fvep_speller.session.tasks.fitting import first_fit, new_calibration, new_check
from fvep_speller.session.tasks.free_typing import FreeTyping
from fvep_speller.session.tasks.training import Roll, SwitchSelection

# By the protocol's `task`. Every other task is a `TimedStudy`.
TRAININGS: dict[str, Callable[[TaskContext], Task]] = {
    "roll": Roll,
    "switch-selection": SwitchSelection,
}


class TaskStack:
    """Holds the tasks, and begins a new run whenever a calibration or a check comes or goes.

    `snapshot` is the tasks' progress from before a crash, or None at the start of the session.
    """

    def __init__(self, context: TaskContext, snapshot: list[Any] | None) -> None:
        self._context, storage, options = context, context.ports.storage, context.options
        known = (storage.finished_lines(), storage.preferences(), storage.documents())
        keyboard = own_keyboard(context.settings, *known)
        self.typing = FreeTyping(context, keyboard)
        self._tasks: list[Task] = [self.typing]
        self._compared: Connection | None = None  # the last one compared with the profile's setup
        if options.copy:
            self._tasks.append(Copying(context))
        elif options.study:
            self._tasks.append(TRAININGS.get(context.settings.protocol.task, TimedStudy)(context))
        if snapshot:
            del self._tasks[len(snapshot) :]  # the copy or study had ended before the crash
            for task, saved in zip(self._tasks, snapshot, strict=True):
                task.restore(saved)
            with suppress(Exception):  # the first tick tries again, and reports what is raised
                self.begin_anew()
            return
        if not options.calibrate_only:
            self._greet()
        self.begin_anew(strict=True)

    @property
    def top(self) -> Task:
        return self._tasks[-1]

    @property
    def cued_task(self) -> str:
        """The name of the calibration or the check that is on top; else empty."""
        return self.top.cued_task

    @property
    def chosen(self) -> str | None:
        """The key that is on its way to the screen, and is typed once it has been shown."""
        return self.writer.chosen

    @property
    def may_change_settings(self) -> bool:
        """Whether a carer may change them: in free typing, or to escape a required calibration."""
        return not self.assigned and not self.may_cancel

    @property
    def is_typing(self) -> bool:
        """Whether free typing is on top."""
        return self.top is self.typing

    @property
    def assigned(self) -> Task | None:
        """The copy or the study, until it is over."""
        return next((task for task in self._tasks[1:] if not task.cued_task), None)

    @property
    def writer(self) -> FreeTyping:
        """The task whose keyboard is in use, or will be after the calibration."""
        return next(task for task in reversed(self._tasks) if isinstance(task, FreeTyping))

    @property
    def keyboard(self) -> OnScreenKeyboard:
        """The person's own keyboard, as opposed to that of a copy task."""
        return self.typing.keyboard

    @property
    def may_check(self) -> bool:
        return self.is_typing and can_check(self._context.profile)

    @property
    def may_cancel(self) -> bool:
        """Whether a calibration or a check is on top that the session can do without."""
        return bool(self.top.cued_task) and not self._context.must_calibrate

    def snapshot(self) -> list[Any]:
        """Return each task's progress. A calibration or a check would begin again."""
        return [task.snapshot() for task in self._tasks if not task.cued_task]

    def begin_anew(self, strict: bool = False) -> None:
        """Begin a run under the settings in force, with a calibration if they need one."""
        if self._context.must_calibrate:
            self._replace_cued(new_calibration(self._context))
        else:
            self._replace_cued(first_fit(self._context) if self._context.lacks_fit else None)
        self._context.runs.begin(self.top.cued_task, strict)

    def push(self, task: Task) -> None:
        """Put a calibration or a check on top, in the place of any that is there."""
        self.top.interrupt()
        self.typing.end_look()
        self._replace_cued(task)
        self._context.runs.begin(task.cued_task)

    def pop(self) -> None:
        """Remove the top task. After a calibration or a check, begin a new run."""
        if self._tasks.pop().cued_task:
            self._context.runs.begin()

    def change_keyboard(self, keyboard: OnScreenKeyboard) -> None:
        self.typing.change_keyboard(keyboard)

    def calibrate(self) -> None:
        """Begin a calibration, unless one is under way."""
        if not isinstance(self.top, Calibration):
            self.push(new_calibration(self._context))

    def cancel(self, now_s: float) -> None:
        self.top.cancel(now_s)
        self.pop()

    def advance(self, now_s: float) -> TaskOutcome | None:
        """Return the top task's outcome if it has just ended, and put the next task on top."""
        if outcome := self.top.outcome(now_s):
            if outcome.then is None:
                self.pop()
            elif outcome.then is not self.top:
                self.push(outcome.then)
        return outcome

    def check_if_due(self, now_s: float) -> TaskOutcome | None:
        """Begin a check if the trigger asks for one. Call this only while the task is running."""
        context, trigger = self._context, self._context.trigger
        if not self.top.cued_task:
            self._note_changes()
        if not self.is_typing or self.typing.chosen:
            return None
        mismatch = bool((evidence := context.runs.evidence) and evidence.mismatch)
        # A check that fails calls a carer, which `alarm.no_signal_s: never` rules out for poor EEG.
        is_poor = bool(evidence and evidence.noise_fault) and context.ports.alarm.left_s < math.inf
        reason = trigger.reason(context.settings, context.source, mismatch, is_poor, now_s)
        if reason and self.may_check:
            context.note(f"A check begins, and the person is told: {reason.value}")
            self.push(new_check(context, reason))
            return TaskOutcome(Event.RESULT, notices.checking(reason.value))
        trigger.is_asked = False
        return TaskOutcome(Event.RESULT, notices.NO_CHECK) if reason is Reason.ASKED else None

    def _replace_cued(self, task: Task | None) -> None:
        self._tasks = [x for x in self._tasks if not x.cued_task] + ([task] if task else [])

    def _note_changes(self) -> None:
        """Tell of another flicker, screen or amplifier than at calibration, once a connection."""
        context = self._context
        if context.source is not self._compared and context.profile:
            self._compared = context.source
            if found := changes(context.profile.setup, context.runs.setup):
                context.note(" ".join(found))

    def _greet(self) -> None:
        """Tell why the session begins as it does, and restore the unfinished line."""
        context, note = self._context, self._context.note
        condition, profile = context.condition, context.profile
        if profile and profile.subject != condition.subject:
            note(f"The profile was made for {profile.subject}, not for {condition.subject}.")
        if profile and lacks_model(condition, profile):
            note(
                f"The profile serves only {calibrated_decoders(profile, condition)}, so this "
                "calibration will replace it. To keep both, set another `profile` in the config."
            )
        elif profile and profile.responsive and context.must_calibrate:
            advice = advice_for_withheld(profile.models, condition)
            note(f"{advice} The session begins with a new calibration.")
        elif profile and context.must_calibrate:
            note("The last calibration found no response, so the session begins with a new one.")
        if self.keyboard.lacks_word_list:
            note(
                f"There is no word list for language '{context.settings.language.code}', so only "
                "the person's own words are offered."
            )
        if lacking := self.keyboard.layout.lacking(context.settings.language.letters):
            note(
                f"The layout has no key for {' '.join(lacking)} of language "
                f"'{context.settings.language.code}': add them, or use `layout: letters`."
            )
        if "a" in self.keyboard.layout.keys and context.settings.language.alphabet_warning:
            note(context.settings.language.alphabet_warning)
        if line := context.ports.storage.unfinished_line():
            self.keyboard.restore_line(line)
            note(f"Restored the line that was left unfinished: {line}", private=True)
