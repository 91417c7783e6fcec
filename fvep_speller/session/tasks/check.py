"""The check task: a few cued keys that measure today's delay and response size, with no carer.

The delay is the latency from a flash's marker to the response, and the size is the response's
amplitude. Both are compared with the profile, the person's calibration.
"""

from functools import partial

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.core.heartbeat import HELP
from fvep_speller.decoding.engine.check import CheckResult, check
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.profile import Profile, edge_model
from fvep_speller.keyboard.layout import LARGE, Action
from fvep_speller.paradigms.base import CueStep
from fvep_speller.session import notices
from fvep_speller.session.recalibration import Reason
from fvep_speller.session.states import Event
from fvep_speller.session.tasks.base import TaskContext, TaskOutcome
from fvep_speller.session.tasks.cued import Collecting
from fvep_speller.session.usage import Usage

FEWEST_KEYS = 3  # cued keys to collect before the response is first judged
FAILURES = 2  # in a row, after which a keyboard with a key to `large` goes over to that
# A check changed nothing if the delay moved less than 6 ms and the size less than 25%.
SAME_MS, SAME_SIZE = 6.0, 0.25


def can_check(profile: Profile | None) -> bool:
    """Return whether the profile has a response to flashes or codes to compare with."""
    return bool(profile and profile.responsive and edge_model(profile))


class Check(Collecting):
    """Ends as soon as the response is clear. If it fails, it calls a carer and begins again.

    It types nothing, but a look at HELP calls.
    """

    doing, cued_task, is_paced = "Checking", "check", False

    def __init__(self, context: TaskContext, reason: Reason, failures: int = 0) -> None:
        self._reason, self._failures = reason, failures  # of the checks just before it
        super().__init__(context)
        self._helped_at: set[int] = set()  # the steps in which HELP was selected

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        """Call a carer if the selection is HELP.

        Among shifted codes, a delay that is not yet known can make one cued key look like HELP. It
        must then be selected under two cues.
        """
        condition = self._context.condition
        roles = {target.name: target.role for target in condition.targets.home.targets}
        if roles.get(selection.key) != "help":
            return ()
        self._helped_at.add(self._index)
        if condition.paradigm.has_shifted_codes and len(self._helped_at) < 2:
            return ()
        return self._call(selection.key)

    def outcome(self, now_s: float) -> TaskOutcome | None:
        """Once the result is in, adopt the adapted profile, or else call a carer and retry."""
        context, before = self._context, self._context.profile
        assert before
        if (result := self._result(before, now_s)) is None:
            return None
        today = {"today": vars(result.drift)} if result.drift else {}
        context.runs.note(passed=result.profile is not None, **today)
        context.ports.storage.count(Usage.of_check(result.profile is not None, result.drift))
        if (after := result.profile) is None:
            context.note(f"The check failed. {result.text}")
            cause = f"The person could not type: a check failed. {result.text}"
            again = type(self)(context, self._reason, self._failures + 1)
            keys = context.settings.layout.keys.values()
            has_way = any((x.action, x.text) == (Action.USE, LARGE) for x in keys)
            is_given_up = has_way and not context.placement and self._failures + 1 >= FAILURES
            notice, keyboard = notices.check_failed(result.text), LARGE if is_given_up else ""
            return TaskOutcome(Event.RESULT, notice, again, alarm=cause, keyboard=keyboard)
        told = f"Checked: {result.text}."
        if result.is_from_cued:
            context.profiles.forget_learning()
            told += " What was learned fitted worse than the calibration, and is dropped."
        context.profiles.learned(after)
        context.note(told)
        is_same = abs(after.shift_ms - before.shift_ms) < SAME_MS
        is_same &= abs(after.size / before.size - 1) < SAME_SIZE
        is_same &= (after.eyes and after.eyes.placement) == (before.eyes and before.eyes.placement)
        was_needless = is_same and self._reason in (Reason.MISMATCH, Reason.ERASING, Reason.LOOKS)
        context.trigger.reset(context.source, now_s, was_needless)
        return TaskOutcome(Event.RESULT, notices.CHECKED)

    def cancel(self, now_s: float) -> None:
        """Hold off automatic checks, as after one that changed nothing."""
        self._context.note("The check was cancelled.")
        self._context.trigger.reset(self._context.source, now_s, was_needless=True)

    def _first_steps(self) -> list[CueStep]:
        return self._context.condition.check_steps(self._context.check_rng)

    def _call(self, key: str) -> tuple[str, ...]:
        """Sound the alarm for the HELP key of this name, and return its marker."""
        if (alarm := self._context.ports.alarm).cause == HELP:
            return ()
        alarm.sound(HELP)
        return (markers.tag(markers.SELECT, key),)

    def _cue_markers(self, step: CueStep) -> tuple[str, ...]:
        """Also name the first page of keys: the cues are there, wherever the person was."""
        pages, sent = self._context.condition.targets.pages, super()._cue_markers(step)
        return (markers.tag(markers.PAGE, pages[0].name), *sent) if len(pages) > 1 else sent

    def _result(self, own: Profile, now_s: float) -> CheckResult | None:
        """Return the result once it is clear or all steps are analysed; else None.

        `own` is the profile in force, with what the decoder has learned since the calibration.
        """
        try:
            return self._analysed(own, now_s)
        except SpellerError as error:
            return CheckResult(None, str(error))
        except Exception as error:
            # Another check would meet the same fault, and leave the person without a keyboard.
            self._context.log(f"The check raised {for_log(error)}")
            return CheckResult(own, "it met a fault of the program, so nothing is changed")

    def _analysed(self, own: Profile, now_s: float) -> CheckResult | None:
        profiles = self._context.profiles
        cued = profiles.calibrated if profiles.calibrated and profiles.has_calibration else own
        work = partial(check, condition=self._context.condition, own=own, cued=cued)
        if self.finished:
            return self._final(work, now_s)
        result = self._interim(work, self._index >= FEWEST_KEYS)
        return result if result and result.is_clear else None
