"""Middendorf 2000's flight simulator: roll a line to an angle."""

from fvep_speller.session.tasks.training import LEFT, RIGHT, Training

STEP_DEG, ANGLES_DEG = 0.5, range(-30, 31, 10)  # the paper gives the step and the spacing
LIMIT_DEG = 45.0


class Roll(Training):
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
