"""Which keys are ON in each frame."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np

from fvep_speller import markers
from fvep_speller.arrays import Bools

STATE_FRAMES_AT_60_HZ = (7, 21)  # Lee 2006
FLASH_HZ = 2.0  # Lee 2006


class Code(Protocol):
    def next_frame(self, dropped: int) -> Bools:
        """The state to draw, given that the frame before came `dropped` frames late."""


class RandomFlicker:
    """Lee's independent random ON and OFF durations. All keys begin OFF."""

    def __init__(self, keys: int, refresh_hz: float, rng: np.random.Generator) -> None:
        self._rng = rng
        self._shortest, self._longest = (round(n * refresh_hz / 60) for n in STATE_FRAMES_AT_60_HZ)
        self._on: Bools = np.zeros(keys, bool)
        self._changed = np.zeros(keys, bool)
        self._left = rng.integers(1, self._longest + 1, keys)

    def next_frame(self, dropped: int) -> Bools:
        # A key that changed in the late frame began its state late too, so it has lost nothing.
        self._left -= 1 + dropped * ~self._changed
        self._changed = self._left <= 0
        self._on = self._on ^ self._changed
        count = int(self._changed.sum())
        self._left[self._changed] = self._rng.integers(self._shortest, self._longest + 1, count)
        return self._on


class SingleFlash:
    """The calibration flash: ON for the first half of each period."""

    def __init__(self, refresh_hz: float) -> None:
        self._period = round(refresh_hz / FLASH_HZ)
        self._frame = -1

    def next_frame(self, dropped: int) -> Bools:
        self._frame += 1 + dropped
        return np.array([self._frame % self._period < self._period / 2])


def code_for(paradigm: str, keys: int, refresh_hz: float, rng: np.random.Generator) -> Code:
    return RandomFlicker(keys, refresh_hz, rng)


def edge_markers(keys: Sequence[str], before: Bools, after: Bools) -> list[str]:
    return [
        markers.tag(markers.ONSET if after[i] else markers.OFFSET, keys[i])
        for i in np.flatnonzero(before != after)
    ]
