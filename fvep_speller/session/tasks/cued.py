"""Tasks made of cued steps of a fixed length, in which nothing is typed.

A step is one trial: a cue says where to look, and then the keys flicker. The protocol is the
config's description of a study. A check is a short recalibration on a few cued keys.
"""

import math
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import asdict, replace
from typing import Any, TypeVar

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.core.placement import Placement
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.paradigms.base import BREAK, CueStep
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session.runs import Run
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.tasks.base import Task, TaskContext, TaskOutcome

LONGEST_FIT_S = 180.0  # the final analysis fails if it takes longer

Result = TypeVar("Result")
Work = Callable[[list[Recording]], Result]


def break_scene(left_s: float, progress: str) -> Scene:
    return Scene(
        prompt=f"Break {progress}", body=f"Rest your eyes. It goes on in {math.ceil(left_s)} s."
    )


def with_cue_time(steps: list[CueStep], cue_s: float | None) -> list[CueStep]:
    """Return the steps with this time from each key's cue to its flicker, if one is given."""
    return [x._replace(lead_s=cue_s) if cue_s and x.is_key else x for x in steps]


def study_steps(
    settings: SessionSettings, rng: np.random.Generator, placement: Placement | None = None
) -> list[CueStep]:
    """Return the trials and breaks of the protocol; none unless its steps last a fixed time."""
    protocol, condition, steps = settings.protocol, settings.condition, []
    names = (placement or condition.targets.home).names
    paradigm, shift_s = condition.paradigm, condition.gaze_shift_s
    for _ in range(protocol.repeats):
        steps += paradigm.study_round(protocol.task, names, shift_s, protocol.seconds, rng)
    steps = [step._replace(placement=placement) for step in steps]
    every = protocol.break_every or len(steps) + 1
    for place in reversed(range(every, len(steps), every)):
        steps.insert(place, CueStep(BREAK, protocol.break_s, 0))
    return with_cue_time(steps, protocol.cue_s)


def needs_tones(settings: SessionSettings) -> bool:
    """Return whether any trial of the protocol is cued by a tone."""
    return any(step.heard for step in study_steps(settings, np.random.default_rng(0)))


class CuedSteps(Task):
    """Shows one step after another: its cue, and then its flicker."""

    doing = "Recording"  # the task's label in the monitor (the operator's window)

    def __init__(self, context: TaskContext, steps: list[CueStep]) -> None:
        super().__init__(context)
        self._steps, self._index = steps, 0
        self.interrupt()

    @property
    def finished(self) -> bool:
        return self._index == len(self._steps)

    @property
    def label(self) -> str:
        left_s = sum(step.lead_s + step.flicker_s for step in self._steps[self._index :])
        return f"{self.doing}, {max(left_s - self._elapsed_s, 0):.0f} s left"

    @property
    def progress(self) -> Any:
        return self._index, self._elapsed_s

    @property
    def is_working_out(self) -> bool:
        return self.finished

    def interrupt(self) -> None:
        """Make the current step begin again, from its cue."""
        self._began_s: float | None = None  # when the current step began
        self._elapsed_s = 0.0
        self._is_cued = False

    def snapshot(self) -> Any:
        return self._index

    def restore(self, snapshot: Any) -> None:
        self._index = snapshot

    def scene(self, now_s: float) -> Scene:
        """Return the current step's cue or flicker, moving to the next step when it is over."""
        if self.finished:
            return Scene(prompt="Working out the result", body="Thank you. You can rest your eyes.")
        self._began_s = now_s if self._began_s is None else self._began_s
        step, self._elapsed_s = self._steps[self._index], now_s - self._began_s
        if self._elapsed_s >= step.lead_s + step.flicker_s:
            self._index += 1
            self.interrupt()
            return self.scene(now_s)
        is_trial = [other.cue != BREAK for other in self._steps]
        progress = f"({sum(is_trial[: self._index + 1])} of {sum(is_trial)})"
        if step.cue == BREAK:
            return break_scene(step.lead_s - self._elapsed_s, progress)
        # A cue is always shown once without flicker, however short its lead.
        flicker, self._is_cued = self._is_cued and self._elapsed_s >= step.lead_s, True
        scene = _scene_of(step, flicker, progress)
        return scene if flicker else replace(scene, markers=self._cue_markers(step))

    def _cue_markers(self, step: CueStep) -> tuple[str, ...]:
        tags = {markers.TASK: self.cued_task, markers.CUE: step.cue, markers.TARGET: step.target}
        sent = tuple(markers.tag(kind, value) for kind, value in tags.items() if value)
        if step.placement:
            return (markers.with_table(markers.PLACES, asdict(step.placement)), *sent)
        return sent


class TimedStudy(CuedSteps):
    """The protocols `keys`, `rest`, `saccade-visual` and `saccade-auditory`."""

    def __init__(self, context: TaskContext) -> None:
        rng = np.random.default_rng(context.options.seed)
        super().__init__(context, study_steps(context.settings, rng, context.placement))

    def outcome(self, now_s: float) -> TaskOutcome | None:
        return self._finished("The recording is saved.") if self.finished else None


class Collecting(CuedSteps):
    """Cued steps whose EEG is analysed in the background: a calibration, or a check.

    The data is held in memory, so that the result does not depend on room on the disk.
    """

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context, [])
        self._data: dict[Run, tuple[list[Chunk], list[Marker]]] = {}
        self._trial: Future[Any] | None = None  # an analysis of the steps so far
        self._tried_at = 0  # the index of the step at which the last such analysis began
        self._fit: Future[Any] | None = None  # the analysis of all steps
        self._fit_by_s = -math.inf
        self._go_on(self._first_steps())

    @property
    def label(self) -> str:
        return "Working out the result" if self.finished else super().label

    def observe(self, chunks: list[Chunk], shown: list[Marker]) -> None:
        """Keep the EEG and the markers, separately for each run (each recording)."""
        if run := self._context.runs.run:
            kept_chunks, kept_markers = self._data.setdefault(run, ([], []))
            kept_chunks += [] if self.finished else chunks
            kept_markers += shown

    def _first_steps(self) -> list[CueStep]:
        raise NotImplementedError

    def _go_on(self, steps: list[CueStep]) -> None:
        """Add steps, and drop any analysis of all steps."""
        self._steps, self._fit = self._steps + steps, None

    def _interim(self, work: Work[Result], is_wanted: bool) -> Result | None:
        """Return the result of `work` on the steps so far, once one is in; None if it raised.

        While it `is_wanted`, the work begins anew after each step.
        """
        if self._trial and self._trial.done():
            trial, self._trial = self._trial, None
            return None if trial.exception() else trial.result()
        if not self._trial and is_wanted and self._index > self._tried_at:
            self._trial, self._tried_at = self._start(work), self._index
        return None

    def _final(self, work: Work[Result], now_s: float) -> Result | None:
        """Return the result of `work` on all steps; None until it is in. Raises what it raised."""
        if self._fit is None:
            self._fit, self._fit_by_s = self._start(work), now_s + LONGEST_FIT_S
        if now_s > self._fit_by_s and not self._fit.done():
            raise SpellerError(
                f"Working out the {self.cued_task} took too long: close other programs."
            )
        return self._fit.result() if self._fit.done() else None

    def _start(self, work: Work[Any]) -> Future[Any]:
        recordings = [
            Recording.of_chunks(f"the {self.cued_task}", run.source.stream, chunks, shown)
            for run, (chunks, shown) in self._data.items()
            if chunks
        ]
        return self._context.compute(lambda: work(recordings))


def _scene_of(step: CueStep, flicker: bool, progress: str) -> Scene:
    if step.instruction:
        lit = () if step.heard else (step.target or step.cue,)
        tone = step.target if step.heard and flicker else ""
        return Scene("sides", flicker, f"{step.instruction} {progress}", lit_sides=lit, tone=tone)
    if step.cue == markers.FLASH:
        return Scene("flash", flicker, f"Look at the dot {progress}")
    if step.cue == markers.NO_KEY:
        prompt = f"Rest: look at these words {progress}"
        return Scene("keys", flicker, prompt, placement=step.placement)
    if step.placement:
        prompt = f"Look at the marked dot, or as near to it as you can {progress}"
        return Scene("keys", flicker, prompt, cue=step.cue, placement=step.placement)
    name = step.cue if step.cue.isalnum() else f"“{step.cue}”"  # a lone mark is easily missed
    return Scene("keys", flicker, f"Look at {name} {progress}", cue=step.cue)
