"""The two training tasks of Middendorf et al. 2000 for the `level` switch, a two-command BCI.

The person practises raising (`right`) and lowering (`left`) their steady-state response.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.session.tasks.base import Task, TaskContext, TaskOutcome, feedback

LEFT, RIGHT = markers.COMMANDS
LEAD_S = 3.0  # to read the prompt
# The roll per command, and the target angles. The paper gives the step and the spacing.
STEP_DEG, ANGLES_DEG = 0.5, range(-30, 31, 10)
LIMIT_DEG = 45.0  # the largest roll to either side
SWITCHES, CYCLE_S = 3, 2.5  # boxes, and the time for which the frame stays on each


class Training(Task):
    """Commands steer a value to a target, for the protocol's `seconds` times its `repeats`."""

    is_paced = False
    prompt = ""

    def __init__(self, context: TaskContext) -> None:
        super().__init__(context)
        protocol = context.settings.protocol
        # Counts of commands scored, of correct ones, and of target angles reached.
        self.tried = self.right = self.reached = 0
        self._name, self._rng = protocol.task, np.random.default_rng(context.options.seed)
        self._left_s = protocol.seconds * protocol.repeats
        self._began_s: float | None = None
        self._now_s = self._value = 0.0  # `_value` is an angle in degrees, or a box's index
        self._cued = ""
        self._target = self._new_target()

    @property
    def label(self) -> str:
        return f"Training, {max(self._left_s, 0):.0f} s left"

    @property
    def progress(self) -> Any:
        return self._left_s

    def outcome(self, now_s: float) -> TaskOutcome | None:
        if self._left_s > 0:
            return None
        self._context.runs.note(result=self._summary())
        return self._finished(self._summary())

    def interrupt(self) -> None:
        self._began_s, self._cued = None, ""

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        """Carry out the command, and return the marker that records it."""
        self._obey(selection.key, now_s)
        return (markers.tag(markers.SWITCH, selection.key),)

    def scene(self, now_s: float) -> Scene:
        if self._began_s is None:
            self._began_s = self._now_s = now_s
        lit = now_s - self._began_s >= LEAD_S
        if lit:
            self._left_s -= now_s - self._now_s
        self._now_s = now_s
        return Scene("sides", lit, self.prompt)

    def gauge(self, evidence: Evidence | None) -> Gauge:
        """Return the value and its target, with a cue whenever the right command changes."""
        cued, self._cued = self._cued, self._wanted()
        sent = () if cued == self._cued else (markers.tag(markers.CUE, self._cued),)
        return replace(
            feedback(evidence),
            task=self._name,
            value=self._value,
            target=self._target,
            markers=sent,
        )

    def snapshot(self) -> Any:
        return math.ceil(self._left_s), self.tried, self.right, self.reached

    def restore(self, snapshot: Any) -> None:
        self._left_s, self.tried, self.right, self.reached = snapshot

    def _new_target(self) -> float:
        """Return a random target other than the present value."""
        raise NotImplementedError

    def _wanted(self) -> str:
        """Return the command that would be right now."""
        raise NotImplementedError

    def _obey(self, command: str, now_s: float) -> None:
        """Apply a `left` or `right` command to the value, and update the counts."""
        raise NotImplementedError

    def _summary(self) -> str:
        raise NotImplementedError


class Roll(Training):
    """The flight simulator: each command rolls a line by half a degree, toward a target angle."""

    prompt = "Roll the white line onto the amber one: raise for right, lower for left"

    def _new_target(self) -> float:
        return float(self._rng.choice([x for x in ANGLES_DEG if 0 < abs(x - self._value) <= 10]))

    def _wanted(self) -> str:
        return RIGHT if self._target > self._value else LEFT

    def _obey(self, command: str, now_s: float) -> None:
        self.tried, self.right = self.tried + 1, self.right + (command == self._wanted())
        rolled = self._value + (STEP_DEG if command == RIGHT else -STEP_DEG)
        self._value = min(max(rolled, -LIMIT_DEG), LIMIT_DEG)
        if self._value == self._target:
            self.reached, self._target = self.reached + 1, self._new_target()

    def _summary(self) -> str:
        return f"{self.right} of {self.tried} steps right; angles reached: {self.reached}."


class SwitchSelection(Training):
    """Switch selection: start a frame moving, and stop it at the marked one of three boxes."""

    prompt = "Raise to start the frame moving; lower to stop it at the amber box"
    _moved_s: float | None = None  # when the frame last moved, while it is cycling

    def scene(self, now_s: float) -> Scene:
        if self._moved_s is not None and now_s - self._moved_s >= CYCLE_S:
            self._move(now_s)
        return super().scene(now_s)

    def _move(self, now_s: float) -> None:
        self._value, self._moved_s = (self._value + 1) % SWITCHES, now_s

    def _new_target(self) -> float:
        return float(self._rng.choice([x for x in range(SWITCHES) if x != self._value]))

    def _wanted(self) -> str:
        return LEFT if self._value == self._target and self._moved_s is not None else RIGHT

    def _obey(self, command: str, now_s: float) -> None:
        if command == RIGHT and self._moved_s is None:
            self._move(now_s)
        elif command == LEFT and self._moved_s is not None:
            self.tried, self.right = self.tried + 1, self.right + (self._value == self._target)
            self._moved_s, self._target = None, self._new_target()

    def _summary(self) -> str:
        return f"{self.right} of {self.tried} switches right."
