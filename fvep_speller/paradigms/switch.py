"""EEG switches: the person gives one of two commands, `left` or `right`, which drive a scan.

The keys do not flicker. The decoder's name says what the person does: `level` raises or lowers the
steady-state response to a light (Middendorf et al. 2000), `saccade` moves the eyes to one side
(Funase et al.), and `imagery` imagines a movement.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple, Self

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.targets import TargetPage, Targets
from fvep_speller.paradigms.base import READ_S, CalibrationNeeds, CueStep, Paradigm, Sines, too_fast
from fvep_speller.paradigms.codes import Code, Sine

LIGHT_HZ = 13.25  # of `level`'s light (Middendorf 2000)
# A saccade study: its trials to each side, a trial's length, and the range of the wait before it.
SACCADES, SACCADE_S, SACCADE_WAIT_S = 25, 1.4, (1.8, 2.6)  # Funase had 25 to each side
SACCADE_LISTEN_S = 1.4  # while typing, the dots go out after this, so that the eyes can return
SACCADE_STUDIES = {"saccade-visual": False, "saccade-auditory": True}  # whether a tone is the cue
LEVEL_TRAININGS = ("roll", "switch-selection")  # in which commands follow one another with no pause
# The protocol tasks that work with only one decoder, and its name.
TASK_DECODERS = dict.fromkeys(LEVEL_TRAININGS, "level") | dict.fromkeys(SACCADE_STUDIES, "saccade")
# What the person is told for left, for right and for rest.
INSTRUCTIONS = {
    "level": ("← Lower your response", "Raise your response →", "Just watch the cross"),
    "saccade": ("Look at the cross; jump to the dot that lights",) * 2
    + ("Keep your eyes on the cross",),
    "auditory": ("Look at the cross; jump to the side of the tone",) * 2
    + ("Keep your eyes on the cross",),
    "hands": ("← Imagine squeezing your left hand", "Imagine squeezing your right hand →", "Rest"),
    "rest": ("← Imagine opening and closing your hand", "Rest →", "Rest"),
    "arithmetic": (
        "← Imagine opening and closing your hand",
        "Count down from 900 in sevens →",
        "Rest",
    ),
}


class MentalTask(NamedTuple):
    """How one kind of switch is calibrated and shown."""

    trials: int  # of each command
    rests: int  # the number of rest trials
    trial_s: float
    side_panels: tuple[str, ...]  # what is drawn beside the keys; see `Paradigm.side_panels`
    advice: str  # what to tell the user after a poor calibration


MENTAL_TASKS = {
    "level": MentalTask(
        8, 8, 5.0, ("lights", "bar"),
        "Control of this response is learned: practise with `protocol: {task: roll}`.",
    ),
    "saccade": MentalTask(
        15, 15, SACCADE_S, ("dots",),
        "Add or check F7 and F8, beside the eyes, and calibrate again; or try `imagery`.",
    ),
    "imagery": MentalTask(
        20, 12, 4.0, ("dots", "bar"),
        "Try another pair of `tasks`, practise on several days, or use another switch.",
    ),
}  # fmt: skip


class Switch(Paradigm):
    """The `switch` paradigm."""

    name, default_decoder, has_edges = "switch", "level", False
    scheme, unit = "scanning", "command"
    no_response = "The two commands could not be told apart, beyond chance"

    def completed(self, targets: Targets, sines: Sines, decoder: str, settings: Any) -> Self:
        """Return it with the decoder's mental task, and the instructions for that task."""
        instructions = INSTRUCTIONS[getattr(settings, "tasks", decoder)]
        return replace(self, mental_task=decoder, instructions=instructions)

    def start(self, names: Sequence[str], refresh_hz: float, rng: np.random.Generator) -> Code:
        """Return the 13.25 Hz sinusoid for `level`. For the other tasks nothing flickers."""
        return Sine({"level": LIGHT_HZ} if self.mental_task == "level" else {}, refresh_hz)

    @property
    def title(self) -> str:
        return "a switch's cues"

    @property
    def side_panels(self) -> tuple[str, ...]:
        return MENTAL_TASKS[self.mental_task].side_panels

    @property
    def listen_s(self) -> float:
        return SACCADE_LISTEN_S if self.mental_task == "saccade" else super().listen_s

    @property
    def advice(self) -> str:
        return MENTAL_TASKS[self.mental_task].advice

    def objection(self, refresh_hz: float) -> str:
        return too_fast(LIGHT_HZ, refresh_hz) if self.mental_task == "level" else ""

    def calibration_steps(
        self, page: TargetPage, needs: CalibrationNeeds, shift_s: float, rng: np.random.Generator
    ) -> list[CueStep]:
        """Return both commands in random order, and then the rests.

        The rests come together, so that a person who looks at the cross need not read each cue.
        """
        task = MENTAL_TASKS[self.mental_task]
        cues = [*rng.permutation(markers.COMMANDS * task.trials), *[markers.NO_KEY] * task.rests]
        steps = [self.study_step(str(cue), shift_s, task.trial_s, rng) for cue in cues]
        for first in (0, 2 * task.trials):
            steps[first] = steps[first]._replace(lead_s=steps[first].lead_s + 2 * READ_S)
        return steps

    def study_round(
        self, task: str, names: Sequence[str], shift_s: float, seconds: float,
        rng: np.random.Generator,
    ) -> list[CueStep]:  # fmt: skip
        """Return one repeat of a protocol's task, which may be a study of saccades."""
        steps = saccade_study(SACCADE_STUDIES[task], rng) if task in SACCADE_STUDIES else []
        return steps + super().study_round(task, names, shift_s, seconds, rng)

    def study_step(
        self, cue: str, shift_s: float, seconds: float, rng: np.random.Generator
    ) -> CueStep:
        """Return one trial with its instruction. A saccade trial has a random wait, and a side."""
        instruction = self.instructions[(*markers.COMMANDS, markers.NO_KEY).index(cue)]
        if self.mental_task != "saccade":
            return CueStep(cue, shift_s + 1, seconds, instruction)
        side = str(rng.choice(markers.COMMANDS)) if cue == markers.NO_KEY else cue
        return CueStep(cue, rng.uniform(*SACCADE_WAIT_S), seconds, instruction, side)


def saccade_study(heard: bool, rng: np.random.Generator) -> list[CueStep]:
    """Return Funase's task, cued by lights or tones, and then its control with the eyes still."""
    steps = []
    for moves in (True, False):
        instruction = INSTRUCTIONS["auditory" if heard else "saccade"][0 if moves else 2]
        for i, side in enumerate(map(str, rng.permutation(markers.COMMANDS * SACCADES))):
            wait_s = rng.uniform(*SACCADE_WAIT_S) + (0 if i else 2 * READ_S)
            cue = side if moves else markers.NO_KEY
            steps.append(CueStep(cue, wait_s, SACCADE_S, instruction, side, heard))
    return steps
