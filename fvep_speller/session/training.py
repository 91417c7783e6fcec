"""Middendorf 2000's two training tasks for `level`."""

import numpy as np

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.stimulus.messages import Gauge, Scene

LEFT, RIGHT = markers.COMMANDS
ROLL_STEP_DEG, ANGLES_DEG = 0.5, range(-30, 31, 10)  # the paper gives the step and the spacing
SWITCHES, CYCLE_S = 3, 2.5
LEAD_S = 3.0
PROMPTS = {
    "roll": "Roll the white line onto the amber one: raise for right, lower for left",
    "switch-selection": "Raise to start the frame moving; lower to stop it at the amber box",
}


class Training:
    """Runs for the protocol's `seconds` of light, times its `repeats`."""

    def __init__(self, config: Config, rng: np.random.Generator) -> None:
        self._task, self._rng = config.protocol.task, rng
        self._left_s = config.protocol.seconds * config.protocol.repeats
        self._began_s: float | None = None
        self._now_s = 0.0
        self._value = self._target = 0.0
        self._moved_s: float | None = None  # when the frame last moved, while it is cycling
        self._cued = ""
        self.tried = self.right = self.reached = 0
        self._new_target()

    @property
    def finished(self) -> bool:
        return self._left_s <= 0

    @property
    def state(self) -> str:
        return f"Training, {max(self._left_s, 0):.0f} s left"

    @property
    def summary(self) -> str:
        if self._task == "roll":
            return f"{self.right} of {self.tried} steps right; angles reached: {self.reached}."
        return f"{self.right} of {self.tried} switches right."

    def interrupt(self) -> None:
        self._began_s = None

    def command(self, name: str, now_s: float) -> None:
        if self._task == "roll":
            self.tried, self.right = self.tried + 1, self.right + (name == self._wanted)
            self._value = float(
                np.clip(self._value + ROLL_STEP_DEG * (1 if name == RIGHT else -1), -45, 45)
            )
            if self._value == self._target:
                self.reached += 1
                self._new_target()
        elif name == RIGHT and self._moved_s is None:
            self._value, self._moved_s = (self._value + 1) % SWITCHES, now_s
        elif name == LEFT and self._moved_s is not None:
            self.tried, self.right = self.tried + 1, self.right + (self._value == self._target)
            self._moved_s = None
            self._new_target()

    def scene(self, now_s: float) -> Scene:
        if self._began_s is None:
            self._began_s = self._now_s = now_s
        lit = now_s - self._began_s >= LEAD_S
        self._left_s, self._now_s = self._left_s - (now_s - self._now_s) * lit, now_s
        if self._moved_s is not None and now_s - self._moved_s >= CYCLE_S:
            self._value, self._moved_s = (self._value + 1) % SWITCHES, now_s
        return Scene("sides", lit, PROMPTS[self._task])

    def gauge(self) -> Gauge:
        """With a cue whenever the command that is called for changes."""
        cued, self._cued = self._cued, self._wanted
        sent = () if cued == self._cued else (markers.tag(markers.CUE, self._cued),)
        return Gauge(task=self._task, value=self._value, target=self._target, markers=sent)

    @property
    def _wanted(self) -> str:
        if self._task == "roll":
            return RIGHT if self._target > self._value else LEFT
        return LEFT if self._value == self._target and self._moved_s is not None else RIGHT

    def _new_target(self) -> None:
        near = [x for x in ANGLES_DEG if 0 < abs(x - self._value) <= 10]
        others = near if self._task == "roll" else [x for x in range(SWITCHES) if x != self._value]
        self._target = float(self._rng.choice(others))
