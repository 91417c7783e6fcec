"""Which task is on: a calibration or a check if one is due, else the assigned one, else typing."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.decoding.engine.core import lacks_model, served
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.verdict import would_serve
from fvep_speller.keyboard.joining import Text
from fvep_speller.session import notices
from fvep_speller.session.checking import Checking
from fvep_speller.session.effects import own_keyboard
from fvep_speller.session.keyboards import PredictionClient
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Ports
from fvep_speller.session.runs import Decoding
from fvep_speller.session.settings import Options
from fvep_speller.session.states import Event
from fvep_speller.session.tasks.base import Task
from fvep_speller.session.tasks.calibration import Calibration
from fvep_speller.session.tasks.collecting import Collecting
from fvep_speller.session.tasks.copying import Copying
from fvep_speller.session.tasks.free_typing import FreeTyping
from fvep_speller.session.tasks.table import assigned_task
from fvep_speller.session.tasks.training import Training


class Outcome(NamedTuple):
    event: Event
    notice: Notice
    error: SpellerError | None = None  # that the command ends with
    alarm: str = ""  # its cause


class Agenda:
    def __init__(self, options: Options, decoding: Decoding, ports: Ports) -> None:
        config = decoding.config
        self._options = options
        self._decoding = decoding
        self._ports = ports
        keyboard = own_keyboard(config, ports.storage.finished_lines(), ports.storage.preferences())
        is_ready = None if options.calibrate_only else PredictionClient(keyboard, ports).is_ready
        self.typing = FreeTyping(config, keyboard, options.hints, is_ready)
        self.assigned = assigned_task(config, options)
        self.copying = (
            self.assigned if isinstance(self.assigned, Copying) else None
        )  # for its score
        self.calibration: Calibration | None = None
        self._rng = np.random.default_rng([options.seed, 1])
        self.checking = Checking(decoding, ports, np.random.default_rng([options.seed, 6]))
        self._result_s = notices.RESULT_S if options.accepted else notices.ATTENDED_RESULT_S

    @property
    def task(self) -> Task:
        return self.collecting or self.assigned or self.typing

    @property
    def collecting(self) -> Collecting | None:
        """The task that is on, if nothing is decoded in it."""
        return self.calibration or self.checking.task

    @property
    def may_check(self) -> bool:
        return self.task is self.typing and self.checking.is_possible

    @property
    def writing(self) -> FreeTyping:
        """The task whose keyboard is in use, or will be after the calibration."""
        return self.assigned if isinstance(self.assigned, FreeTyping) else self.typing

    @property
    def must_calibrate(self) -> bool:
        """A study that types nothing can be recorded whether or not a response was found."""
        config, profiles = self._decoding.config, self._decoding.profiles
        if self.assigned and self.assigned is not self.writing:
            return lacks_model(config, profiles.in_force)
        return self._options.calibrate_only or not profiles.can_type(config)

    def begin(self, progress: Any) -> None:
        """`progress` is that of an application that has died; None at the start of the session."""
        if progress:
            self.typing.resume(progress[0])
            if progress[1] is None:
                self.assigned = None
            elif self.assigned:
                self.assigned.resume(progress[1])
        else:
            self._greet()
        self.calibration = self._new_calibration() if self.must_calibrate else None
        self._decoding.begin(decodes=not self.calibration, strict=not progress)

    def progress(self) -> Any:
        return self.typing.progress(), self.assigned.progress() if self.assigned else None

    def calibrate(self) -> None:
        self.task.interrupt()
        self.calibration, self.checking.task = self._new_calibration(), None
        self._decoding.begin(decodes=False)

    def end_calibration(self) -> None:
        self.calibration = None
        self._decoding.begin(decodes=True)

    def cancel(self, now_s: float) -> None:
        """The calibration or the check."""
        if self.checking.task:
            self._ports.monitor.note("The check was cancelled.")
            self.checking.end(now_s, was_needless=True)
        else:
            self._ports.monitor.note(f"The calibration was cancelled. {notices.KEPT}")
            self.end_calibration()

    def check_if_due(self, now_s: float) -> Outcome | None:
        """Call while the task is running."""
        if not self.collecting:
            self.checking.note_changes()
        if self.task is not self.typing or self.typing.chosen:
            return None
        if notice := self.checking.begin_if_due(now_s):
            self.typing.interrupt()
        return Outcome(Event.RESULT, notice) if notice else None

    def outcome(self, now_s: float) -> Outcome | None:
        """Of a task that has just ended, after which the next is on."""
        if self.checking.task:
            if (checked := self.checking.result(now_s)) is None:
                return None
            if checked.profile:
                return Outcome(Event.RESULT, notices.CHECKED)
            cause = f"The person could not type: a check failed. {checked.text}"
            return Outcome(Event.RESULT, notices.check_failed(checked.text), alarm=cause)
        if self.calibration:
            try:
                profile = self.calibration.profile(self._decoding.config, now_s)
            except SpellerError as error:
                return self._failed(error)
            except Exception as error:
                self._ports.monitor.log(f"The calibration's fit raised {for_log(error)}")
                return self._failed(SpellerError("The calibration met a fault of the program."))
            return self._calibrated(profile, now_s) if profile else None
        if not self.assigned or (summary := self.assigned.outcome) is None:
            return None
        ended, self.assigned = self.assigned, None
        self._ports.monitor.note(f"Copied: {summary}" if self._options.copy else summary)
        if isinstance(ended, Training) and self._decoding.run:
            self._decoding.run.note(result=summary)
        if self._options.study:
            return Outcome(Event.DONE, notices.finished(summary))
        return Outcome(Event.RESULT, notices.copied(summary, self._result_s))

    def _new_calibration(self) -> Calibration:
        return Calibration(self._decoding.config, self._rng, self._ports.compute)

    def _calibrated(self, profile: Profile, now_s: float) -> Outcome:
        profile = replace(profile, setup=self._decoding.setup)
        taken, headline = self._decoding.profiles.offer(profile), profile.verdict.partition("\n")[0]
        if not taken:
            headline = "This calibration found no response."
            details = profile.verdict.partition("\n")[2]
            self._ports.monitor.note(f"{headline} {notices.KEPT}\n{details}")
        else:
            self._ports.monitor.note(profile.verdict)
        if self._options.calibrate_only:
            summary = headline if taken else f"{headline} {notices.KEPT}"
            return Outcome(Event.DONE, notices.finished(summary, notices.RESULT_S))
        if not taken or self.must_calibrate:
            return self._without_new_profile(headline)
        self.checking.suspicion.settle(self._ports.amplifier.source, now_s)
        self.end_calibration()
        return Outcome(Event.RESULT, notices.calibrated(profile, self._result_s))

    def _failed(self, error: SpellerError) -> Outcome:
        if self._options.calibrate_only:
            return Outcome(Event.STOP, notices.calibration_failed(str(error)), error)
        self._ports.monitor.note(str(error))
        return self._without_new_profile(str(error))

    def _without_new_profile(self, cause: str) -> Outcome:
        if self.must_calibrate:
            self.calibrate()
            return Outcome(Event.FAILURE, notices.calibration_failed(cause))
        self.end_calibration()
        return Outcome(Event.RESULT, notices.calibration_kept(cause, self._result_s))

    def _greet(self) -> None:
        config, profile = self._decoding.config, self._decoding.profiles.in_force
        keyboard, note = self.typing.keyboard, self._ports.monitor.note
        if self._options.calibrate_only:
            return
        if profile and profile.subject != config.subject:
            note(f"The profile was made for {profile.subject}, not for {config.subject}.")
        if profile and lacks_model(config, profile):
            note(
                f"The profile serves only {served(profile, config.frequencies_hz)}, so this "
                "calibration will replace it. To keep both, set another `profile` in the config."
            )
        elif profile and profile.responsive and self.must_calibrate:
            note(
                f"{would_serve(profile.models, config)} The session begins with a new calibration."
            )
        elif profile and self.must_calibrate:
            note("The last calibration found no response, so the session begins with a new one.")
        if keyboard.suggestions and not keyboard.suggestions.predictor.lexicon.has_word_list:
            note(
                f"There is no word list for language '{config.language}', so only the person's "
                "own words are offered."
            )
        if line := self._ports.storage.unfinished_line():
            keyboard.editor.text = Text(line)
            note(f"Restored the line that was left unfinished: {line}", private=True)
