"""The calibration task: cued steps that end early once the response is clear, and their result.

Its result is a profile: the models fitted to this person.
"""

from dataclasses import replace
from functools import partial
from itertools import cycle, islice

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.decoding.engine.calibration import calibrate, is_clear
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.paradigms.base import CueStep
from fvep_speller.session import notices
from fvep_speller.session.states import Event
from fvep_speller.session.tasks.base import TaskOutcome
from fvep_speller.session.tasks.cued import Collecting, with_cue_time

FEWEST_KEYS = 5  # cued keys before the response is judged; if clear, the current key is the last


class Calibration(Collecting):
    """Ends with a new profile. If it fails, the old one stays, or else a carer must try again."""

    doing, cued_task = "Calibrating", "calibration"

    def outcome(self, now_s: float) -> TaskOutcome | None:
        """After the last step, fit the profile in the background; None until that is done."""
        condition = self._context.condition
        try:
            if self._is_collecting(now_s):
                return None
            profile = self._final(partial(calibrate, condition=condition), now_s)
        except SpellerError as error:
            return self._failed(error)
        except Exception as error:
            self._context.log(f"The calibration's fit raised {for_log(error)}")
            return self._failed(SpellerError("The calibration met a fault of the program."))
        return self._calibrated(profile, now_s) if profile else None

    def cancel(self, now_s: float) -> None:
        self._context.note(f"The calibration was cancelled. {notices.KEPT}")

    def _first_steps(self) -> list[CueStep]:
        context, protocol = self._context, self._context.settings.protocol
        steps = context.condition.calibration_steps(context.calibration_rng)
        keys = [i for i, step in enumerate(steps) if step.is_key]
        if keys and protocol.calibration_keys:
            cues = islice(cycle(steps[i].cue for i in keys), 1, protocol.calibration_keys)
            steps[keys[0] + 1 : keys[-1] + 1] = [steps[keys[-1]]._replace(cue=x) for x in cues]
        return with_cue_time(steps, protocol.cue_s)

    def _is_collecting(self, now_s: float) -> bool:
        """Return whether steps remain, after deciding which."""
        if not (self.finished or self._context.settings.protocol.calibration_keys):
            self._shorten_if_clear()
        return not self.finished

    def _shorten_if_clear(self) -> None:
        """Drop the remaining cued keys if the data so far shows a clear response."""
        done, later = self._steps[: self._index], self._steps[self._index + 1 :]
        may_shorten = sum(x.is_key for x in done) >= FEWEST_KEYS and any(x.is_key for x in later)
        if self._interim(partial(is_clear, condition=self._context.condition), may_shorten):
            self._steps[self._index + 1 :] = [step for step in later if not step.is_key]

    def _calibrated(self, profile: Profile, now_s: float) -> TaskOutcome:
        context = self._context
        profile = replace(profile, setup=context.runs.setup)
        headline, _, details = profile.verdict.partition("\n")
        if is_taken := context.profiles.offer(profile, context.condition):
            summary = headline
            context.note(profile.verdict)
        else:
            headline = "This calibration found no response."
            summary = f"{headline} {notices.KEPT}"
            context.note(f"{summary}\n{details}")
        if context.options.calibrate_only:
            return self._scored(Event.DONE, notices.finished(summary, notices.RESULT_S), self)
        if not is_taken or context.must_calibrate:
            return self._without_new_profile(headline)
        context.trigger.reset(context.source, now_s)
        return self._scored(Event.RESULT, notices.calibrated(profile, context.result_s))

    def _failed(self, error: SpellerError) -> TaskOutcome:
        if self._context.options.calibrate_only:
            return TaskOutcome(Event.STOP, notices.calibration_failed(str(error)), self, error)
        self._context.note(str(error))
        return self._without_new_profile(str(error))

    def _without_new_profile(self, cause: str) -> TaskOutcome:
        context = self._context
        if context.must_calibrate:
            again = type(self)(context)
            return TaskOutcome(Event.FAILURE, notices.calibration_failed(cause), again)
        return TaskOutcome(Event.RESULT, notices.calibration_kept(cause, context.result_s))
