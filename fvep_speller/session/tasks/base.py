"""What a task does (what to show, what a selection means, when it is over), and its context.

A check is a short recalibration on a few cued keys. A profile is the person's calibration: the
fitted models. The monitor is the operator's window. A scene is one state of the keyboard's window,
and a gauge is the feedback drawn over its flicker.
"""

from typing import Any, NamedTuple

import numpy as np

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.placement import EyeFit, Placement
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.core import lacks_model
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.fitting import eyes_of
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.core import SCHEMES
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session import notices
from fvep_speller.session.notices import Notice
from fvep_speller.session.ports import Connection, Ports
from fvep_speller.session.profiles import ProfileStore
from fvep_speller.session.recalibration import RecalibrationTrigger
from fvep_speller.session.runs import RunManager
from fvep_speller.session.settings import Options, SessionSettings
from fvep_speller.session.states import Event

LEAST_FILL = 0.25  # share of a key's progress bar below which it is hidden, as for a mere glance


class TaskContext:
    """The parts of a session that its tasks work with."""

    def __init__(
        self, options: Options, runs: RunManager, profiles: ProfileStore, ports: Ports
    ) -> None:
        self.options, self.runs, self.profiles, self.ports = options, runs, profiles, ports
        self.note, self.log, self.compute = ports.monitor.note, ports.monitor.log, ports.compute
        self.trigger = RecalibrationTrigger()
        # Separate, so that a check does not change the cues of a later calibration.
        self.calibration_rng = np.random.default_rng([options.seed, 1])
        self.check_rng = np.random.default_rng([options.seed, 6])
        # How long a task's result is shown.
        self.result_s = notices.RESULT_S if options.accepted else notices.ATTENDED_RESULT_S

    @property
    def settings(self) -> SessionSettings:
        """The settings in force now."""
        return self.runs.settings

    @property
    def condition(self) -> Condition:
        """What the decoding engine needs: the paradigm, the targets and the decoder."""
        return self.runs.settings.condition

    @property
    def profile(self) -> Profile | None:
        """The profile in force."""
        return self.profiles.in_force

    @property
    def eyes(self) -> EyeFit:
        """The person's large targets: the fitted ones, or else the usual."""
        return eyes_of(self.profile, self.condition)

    @property
    def placement(self) -> Placement | None:
        """Where the targets are, if the keyboard has large ones."""
        return self.eyes.placement if self.condition.targets.are_placed else None

    @property
    def lacks_fit(self) -> bool:
        """Whether the keyboard asks for targets that are fitted to the eyes, and there are none."""
        return SCHEMES[self.settings.scheme].IS_FITTED and not (self.profile and self.profile.eyes)

    @property
    def source(self) -> Connection | None:
        """The current connection to the amplifier; None before the first."""
        return self.ports.amplifier.source

    @property
    def must_calibrate(self) -> bool:
        """Whether the session's task cannot run until there is a new calibration."""
        if self.settings.button.scans:
            return False
        if self.options.study and (self.settings.protocol.limit_s or not self.options.copy):
            # It ends by the clock, so it can be recorded even if no response was found.
            return lacks_model(self.condition, self.profile)
        return self.options.calibrate_only or not self.profiles.can_type(self.condition)


class TaskOutcome(NamedTuple):
    """How a task ended."""

    event: Event  # for the session's state machine
    notice: Notice  # for both windows
    then: "Task | None" = None  # the task that takes its place, which may be itself
    error: SpellerError | None = None  # that the command ends with
    alarm: str = ""  # the cause of an alarm to sound
    keyboard: str = ""  # the name of a keyboard to change to


class Task:
    """One thing that the person does: typing, copying, a calibration, a check or a study."""

    is_paced = True  # each stretch of flicker gives one selection at most: one look, one key
    cued_task = ""  # "calibration" or "check", in which the EEG is collected and not decoded

    def __init__(self, context: TaskContext) -> None:
        self._context = context

    @property
    def label(self) -> str:
        """Its state in a few words, for the monitor."""
        raise NotImplementedError

    @property
    def cue(self) -> str | None:
        """The key that the person is asked to type, if any."""
        return None

    @property
    def progress(self) -> Any:
        """A value that changes as the clock advances the task; None while selections do."""
        return None

    @property
    def is_working_out(self) -> bool:
        """Whether it only waits for an analysis."""
        return False

    def scene(self, now_s: float) -> Scene:
        """Return what the keyboard's window should show now."""
        raise NotImplementedError

    def gauge(self, evidence: Evidence | None) -> Gauge:
        """Return the feedback to draw over the flicker."""
        return Gauge()

    def observe(self, chunks: list[Chunk], shown: list[Marker]) -> None:
        """Take in the EEG that came while the task ran, and the markers that the screen sent."""

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        """Take in a selection, and return the markers that say what it meant."""
        return ()

    def interrupt(self) -> None:
        """Take note that the flicker was stopped from outside. The step will begin again."""

    def outcome(self, now_s: float) -> TaskOutcome | None:
        """Return how it ended, once it has."""
        return None

    def cancel(self, now_s: float) -> None:
        """Take note that a carer has ended it."""

    def snapshot(self) -> Any:
        """Return a value from which `restore` can go on in another process."""

    def restore(self, snapshot: Any) -> None:
        """Go on from a `snapshot`."""

    def _finished(self, summary: str) -> TaskOutcome:
        """Return the outcome of a task that the session was started for."""
        context = self._context
        context.note(f"Copied: {summary}" if context.options.copy else summary)
        if context.options.study:
            return self._scored(Event.DONE, notices.finished(summary))
        return self._scored(Event.RESULT, notices.copied(summary, context.result_s))

    def _scored(self, event: Event, notice: Notice, then: "Task | None" = None) -> TaskOutcome:
        """Return an outcome whose notice has a score, which the person may not be meant to see."""
        is_shown = self._context.settings.protocol.show_score
        return TaskOutcome(event, notice if is_shown else notices.without_score(notice), then)


def feedback(evidence: Evidence | None) -> Gauge:
    """Return the decoder's feedback, rounded so that tiny changes need no new message."""
    if evidence is None:
        return Gauge()
    key, share = evidence.filling or (0, 0.0)
    filling = (key, round(share, 1)) if share >= LEAST_FILL else None
    return Gauge(level=round(evidence.feedback or 0, 2), framed=evidence.framed, filling=filling)
