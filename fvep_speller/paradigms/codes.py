"""Codes: generators of each frame's light, for one stretch of flicker from `start` to `stop`.

The codes that only one paradigm uses are in that paradigm's module.

`start` and `stop` are markers. A *target* is a key's patch of light, an *edge* is its onset or
offset, and a *flip* is the buffer swap that puts a frame on the screen.
"""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats

FLASH_HZ = 2.0  # of the single calibration flash (Lee 2006)
_USUAL_HZ = (30, 50, 60, 72, 75, 85, 90, 100, 120, 144, 165, 180, 240, 360)


def nominal_hz(measured_hz: float) -> float:
    """Round a measured refresh rate to the screen's mode, so that frame counts are repeatable."""
    nearest = min(_USUAL_HZ, key=lambda hz: abs(hz - measured_hz))
    return nearest if abs(measured_hz / nearest - 1) < 0.015 else round(measured_hz)


class Code:
    """The light of every target, frame by frame."""

    opening: Sequence[str] = (markers.START,)  # the markers of the first frame

    def next_frame(self, dropped: int) -> Bools | Floats:
        """Return (targets,): ON or OFF, or a level from 0 to 1.

        `dropped` is the number of frames by which the last one came late.
        """
        raise NotImplementedError

    def flipped(self, flip_s: float) -> None:
        """Take the time at which the last frame was shown."""


class SingleFlash(Code):
    """The lone calibration flash, which is ON for the first half of each period."""

    def __init__(self, refresh_hz: float) -> None:
        self._period = round(nominal_hz(refresh_hz) / FLASH_HZ)
        self._frame = -1

    def next_frame(self, dropped: int) -> Bools:
        self._frame += 1 + dropped
        return np.array([self._frame % self._period < self._period / 2])


class Cycle(Code):
    """Fixed (targets, bits) sequences, repeated. A frame shows the bit due at its middle."""

    def __init__(self, bits: Bools, frames_a_bit: float) -> None:
        self._bits, self.length, self.frames_a_bit = bits.T, bits.shape[1], frames_a_bit
        self._frame = -1

    def next_frame(self, dropped: int) -> Bools:
        self._frame += 1 + dropped
        bit = int((self._frame + 0.5) / self.frames_a_bit)
        return np.asarray(self._bits[bit % len(self._bits)])


class Sine(Code):
    """Sinusoids, (1 + sin(2π f t + φ)) / 2, where t is the time since the first flip.

    The frequencies and phases go out as markers with the first frame, as there are no edges.
    """

    def __init__(
        self, frequencies_hz: dict[str, float], refresh_hz: float, phases_rad: Sequence[float] = ()
    ) -> None:
        self._hz, self._period_s = np.array([*frequencies_hz.values()]), 1 / refresh_hz
        self._phases_rad = np.array(phases_rad or 0.0)
        self._first_s: float | None = None
        self._next_s = 0.0
        phases = dict(zip(frequencies_hz, phases_rad, strict=True)) if any(phases_rad) else {}
        tables = {markers.FREQUENCIES: frequencies_hz, markers.PHASES: phases}
        self.opening = [*(markers.with_table(k, x) for k, x in tables.items() if x), markers.START]

    def flipped(self, flip_s: float) -> None:
        # Follow the real flips, since the measured refresh rate is never exact.
        self._first_s = flip_s if self._first_s is None else self._first_s
        self._next_s = flip_s - self._first_s + self._period_s

    def next_frame(self, dropped: int) -> Floats:
        angles = 2 * np.pi * self._hz * self._next_s + self._phases_rad
        return np.asarray(0.5 + 0.5 * np.sin(angles))


def edge_markers(names: Sequence[str], before: Bools | Floats, after: Bools | Floats) -> list[str]:
    """Return `onset/` or `offset/` for each target that changed. Graded levels have no edges."""
    if before.dtype != bool or after.dtype != bool:
        return []
    return [
        markers.tag(markers.ONSET if after[i] else markers.OFFSET, names[i])
        for i in np.flatnonzero(before != after)
    ]


def played(
    code: Code, names: Sequence[str], refresh_hz: float
) -> Iterator[tuple[Bools | Floats, list[str]]]:
    """Yield each frame's levels and edge markers, as on a screen that drops no frame."""
    shown: Bools | Floats = np.zeros(len(names), bool)
    for frame in itertools.count():
        before, shown = shown, code.next_frame(0)
        code.flipped(frame / refresh_hz)
        yield shown, edge_markers(names, before, shown)
