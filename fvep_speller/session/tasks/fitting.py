"""The calibration and the check of large targets, which go in rounds.

Each round cues the targets of one placement, and its analysis chooses the next. The flicker begins
almost with the cue, so that the EEG shows how long the eyes take to move.

A check never widens a fit that works, so eyes that have become better need a calibration.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.messages import Item, Scene
from fvep_speller.core.placement import Placement
from fvep_speller.decoding.engine.check import CheckResult
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.fitting import first_probe, next_round
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.eyes.survey import is_probe
from fvep_speller.keyboard.layout import Action
from fvep_speller.paradigms.base import REST_S, CueStep
from fvep_speller.session.recalibration import Reason
from fvep_speller.session.states import Event
from fvep_speller.session.tasks.base import TaskContext, TaskOutcome
from fvep_speller.session.tasks.calibration import Calibration
from fvep_speller.session.tasks.check import Check, can_check
from fvep_speller.session.tasks.cued import Collecting

LEAD_S, FIRST_LEAD_S, FLICKER_S = 0.12, 3.0, 4.0  # the first cue of a round leaves time to read
LOST = "The person's eyes no longer reach every target. New ones are being fitted."
PROBE_TRIALS, GRID_TRIALS = 8, 12  # in a round, at least


def round_of(placement: Placement, rng: np.random.Generator) -> list[CueStep]:
    """Return steps that cue each target equally often, and none twice in a row."""
    cues, least = list[str](), PROBE_TRIALS if is_probe(placement) else GRID_TRIALS
    while len(cues) < least:
        more = [str(name) for name in rng.permutation(placement.names)]
        cues += more[::-1] if cues[-1:] == more[:1] else more
    return [
        CueStep(cue, LEAD_S if i else FIRST_LEAD_S, FLICKER_S, placement=placement)
        for i, cue in enumerate(cues)
    ]


class Rounds(Collecting):
    """Adds rounds until the targets are fitted."""

    _is_fitted = False

    def _needs_more(self, known: Profile | None, rng: np.random.Generator, now_s: float) -> bool:
        """Return whether a round is under way or being chosen. Raises what the analysis raised."""
        if self._is_fitted or not self.finished:
            return not self._is_fitted
        work = partial(next_round, condition=self._context.condition, known=known)
        if (answer := self._final(lambda recordings: [work(recordings)], now_s)) is None:
            return True
        self._is_fitted = answer[0] is None
        self._go_on(round_of(answer[0], rng) if answer[0] else [])
        return not self._is_fitted


class EyeCalibration(Calibration, Rounds):
    """Finds where the person can look, and learns their response meanwhile."""

    def _first_steps(self) -> list[CueStep]:
        """Return the first probe and a rest, from which other decoders learn their thresholds."""
        probe = first_probe(self._context.condition)
        rest = CueStep(markers.NO_KEY, FIRST_LEAD_S, REST_S, placement=probe)
        return [*round_of(probe, self._context.calibration_rng), rest]

    def _is_collecting(self, now_s: float) -> bool:
        return self._needs_more(None, self._context.calibration_rng, now_s)

    def _calibrated(self, profile: Profile, now_s: float) -> TaskOutcome:
        """Call a carer if typing goes on although no targets could be fitted."""
        outcome = super()._calibrated(profile, now_s)
        if profile.eyes or outcome.event is not Event.RESULT:
            return outcome
        return outcome._replace(alarm="The person could not type: no targets suit their eyes.")


class EyeCheck(Check, Rounds):
    """Tries the present targets, and fits new ones if the eyes no longer tell them apart.

    That calls a carer. If none of them gives a response, it fails, and the next try begins with the
    probes, as it does if there is no fit. HELP is on the target farthest from the cues.
    """

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        if self.finished or selection.key != self._help_target:
            return ()
        return self._call(self._help.name)

    def scene(self, now_s: float) -> Scene:
        scene = super().scene(now_s)
        if not scene.placement:
            return scene
        groups = ((self._help,) * (x == self._help_target) for x in scene.placement.names)
        return replace(scene, groups=tuple(groups))

    def _first_steps(self) -> list[CueStep]:
        context = self._context
        placement = (
            first_probe(context.condition) if self._failures % 2 or context.lacks_fit else None
        )
        return round_of(placement or context.eyes.placement, context.check_rng)

    def _cue_markers(self, step: CueStep) -> tuple[str, ...]:
        assert step.placement
        names, calls = step.placement.names, self._help_target
        tables: dict[str, dict[str, Any]] = {
            markers.DWELLS: dict.fromkeys(names, self._context.eyes.slowness),
            markers.ROLES: {x: ["help", True] for x in names if x == calls},
            markers.GROUPS: {x: [self._help.name] * (x == calls) for x in names},
        }
        return (*super()._cue_markers(step), *(markers.with_table(*x) for x in tables.items()))

    def _analysed(self, own: Profile, now_s: float) -> CheckResult | None:
        context, steps = self._context, len(self._steps)
        if self._needs_more(own, context.check_rng, now_s):
            is_refit = len(self._steps) > steps and self._steps[steps - 1].placement == self._had
            if is_refit and not context.ports.alarm.cause:  # HELP may be among what is lost
                context.ports.alarm.sound(LOST)
            return None
        return super()._analysed(own, now_s)

    @property
    def _had(self) -> Placement:
        return self._context.eyes.placement

    @property
    def _help(self) -> Item:
        key = self._context.settings.layout.key_for(Action.HELP)
        assert key
        return Item(key.name, key.label, "help")

    @property
    def _help_target(self) -> str:
        """The target farthest from this cue, but not the last cue's if there is another."""
        step, before = self._steps[self._index], self._steps[max(self._index - 1, 0)]
        assert step.placement
        places = dict(zip(step.placement.names, step.placement.patches, strict=True))
        others = [name for name in places if name != step.cue]
        return max(others, key=lambda x: (x != before.cue, math.dist(places[x], places[step.cue])))


def new_calibration(context: TaskContext) -> Calibration:
    """Return the calibration of the keyboard in use."""
    return (EyeCalibration if context.condition.targets.are_placed else Calibration)(context)


def first_fit(context: TaskContext) -> Collecting:
    """Return the task that fits targets for someone whose profile can already type.

    In a check HELP works. But while an alarm sounds the profile is in doubt, and nothing is lost.
    """
    is_trusted = can_check(context.profile) and not context.ports.alarm.cause
    if is_trusted and context.options.is_daily:
        return EyeCheck(context, Reason.ASKED)
    return EyeCalibration(context)


def new_check(context: TaskContext, reason: Reason) -> Check:
    """Return the check of the keyboard in use."""
    return (EyeCheck if context.condition.targets.are_placed else Check)(context, reason)
