"""What Middendorf 2000's two training tasks for `level` share."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.session.tasks.base import Task, feedback

LEFT, RIGHT = markers.COMMANDS
LEAD_S = 3.0


class Training(Task):
    """Commands steer a value to a target, for the protocol's `seconds` times its `repeats`."""

    is_paced = False
    prompt = ""

    def __init__(self, config: Config, rng: np.random.Generator) -> None:
        self.tried = self.right = self.reached = 0
        self._name, self._rng = config.protocol.task, rng
        self._left_s = config.protocol.seconds * config.protocol.repeats
        self._began_s: float | None = None
        self._now_s = self._value = 0.0
        self._cued = ""
        self._target = self._new_target()

    @property
    def label(self) -> str:
        return f"Training, {max(self._left_s, 0):.0f} s left"

    @property
    def outcome(self) -> str | None:
        return self._summary() if self._left_s <= 0 else None

    def interrupt(self) -> None:
        self._began_s, self._cued = None, ""

    def select(self, selection: Selected, now_s: float) -> tuple[str, ...]:
        self._obey(selection.key, now_s)
        return (markers.tag(markers.SWITCH, selection.key),)

    def scene(self, now_s: float) -> Scene:
        if self._began_s is None:
            self._began_s = self._now_s = now_s
        lit = now_s - self._began_s >= LEAD_S
        self._left_s, self._now_s = self._left_s - (now_s - self._now_s) * lit, now_s
        return Scene("sides", lit, self.prompt)

    def gauge(self, evidence: Evidence | None) -> Gauge:
        """With a cue whenever the command that is called for changes."""
        cued, self._cued = self._cued, self._wanted()
        sent = () if cued == self._cued else (markers.tag(markers.CUE, self._cued),)
        return replace(
            feedback(evidence),
            task=self._name,
            value=self._value,
            target=self._target,
            markers=sent,
        )

    def progress(self) -> Any:
        return math.ceil(self._left_s), self.tried, self.right, self.reached

    def resume(self, progress: Any) -> None:
        self._left_s, self.tried, self.right, self.reached = progress

    def _new_target(self) -> float:
        raise NotImplementedError

    def _wanted(self) -> str:
        raise NotImplementedError

    def _obey(self, command: str, now_s: float) -> None:
        raise NotImplementedError

    def _summary(self) -> str:
        raise NotImplementedError
