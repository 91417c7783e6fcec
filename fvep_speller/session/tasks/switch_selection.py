"""Middendorf 2000's switch selection: start a frame moving, and stop it at one of three boxes."""

from fvep_speller.core.messages import Scene
from fvep_speller.session.tasks.training import LEFT, RIGHT, Training

SWITCHES, CYCLE_S = 3, 2.5


class SwitchSelection(Training):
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
