"""Flash VEP: each target turns ON and OFF at random times, independently (Lee et al. 2006)."""

import math
from collections.abc import Sequence

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools
from fvep_speller.core.targets import TargetPage
from fvep_speller.paradigms import base
from fvep_speller.paradigms.base import CalibrationNeeds, CueStep, Paradigm, block
from fvep_speller.paradigms.codes import Code, nominal_hz

STATE_FRAMES_AT_60_HZ = (7, 21)  # the shortest and longest ON or OFF state (Lee 2006)
# The same in seconds for the `gentle` setting. Six changes of state then take at least a second, so
# no second holds over three flashes.
GENTLE_STATE_S = (0.2, 0.35)
FLASH_BLOCKS, FLASH_BLOCK_S = 3, 17.5  # 105 single flashes; Lee 2006 averaged 100


class FlashVep(Paradigm):
    """The `fvep` paradigm."""

    name, default_decoder = "fvep", "ica"

    def start(self, names: Sequence[str], refresh_hz: float, rng: np.random.Generator) -> Code:
        """Return new, independent random flicker for each target (key)."""
        return RandomFlicker(len(names), nominal_hz(refresh_hz), rng, self.gentle)

    @property
    def title(self) -> str:
        return "gentle random flashes" if self.gentle else "random flashes"

    def described(self, count: int, refresh_hz: float) -> str:
        low_s, high_s = GENTLE_STATE_S if self.gentle else np.divide(STATE_FRAMES_AT_60_HZ, 60)
        states = f"on and off states of {1000 * low_s:.0f} to {1000 * high_s:.0f} ms"
        return f"{self.title} ({states}, drawn independently for each key)"

    @property
    def can_be_gentle(self) -> bool:
        return True

    def calibration_steps(
        self, page: TargetPage, needs: CalibrationNeeds, shift_s: float, rng: np.random.Generator
    ) -> list[CueStep]:
        """For Lee's decoders, blocks of a single flash take the place of half the cued targets."""
        if not needs.single_flash:
            return super().calibration_steps(page, needs, shift_s, rng)
        return [
            *block([markers.FLASH] * FLASH_BLOCKS, shift_s, FLASH_BLOCK_S),
            *block(self.to_cue(page, base.CUED_KEYS, rng), shift_s, base.CUED_KEY_S),
            *block([markers.NO_KEY], shift_s, base.REST_S),
        ]


class RandomFlicker(Code):
    """ON and OFF states whose lengths are drawn uniformly. All targets begin OFF."""

    def __init__(
        self, count: int, refresh_hz: float, rng: np.random.Generator, gentle: bool = False
    ) -> None:
        self._rng = rng
        self._shortest, self._longest = (round(n * refresh_hz / 60) for n in STATE_FRAMES_AT_60_HZ)
        if gentle:
            self._shortest, self._longest = (
                math.ceil(s * refresh_hz - 1e-6) for s in GENTLE_STATE_S
            )
        self._on: Bools = np.zeros(count, bool)
        self._changed = np.zeros(count, bool)
        self._left = rng.integers(1, self._longest + 1, count)  # frames to each next change

    def next_frame(self, dropped: int) -> Bools:
        # A state that began in the late frame began late too, so it has lost no frame.
        self._left -= np.where(self._changed, 1, 1 + dropped)
        self._changed = self._left <= 0
        self._on = self._on ^ self._changed
        changes = int(self._changed.sum())
        self._left[self._changed] = self._rng.integers(self._shortest, self._longest + 1, changes)
        return self._on
