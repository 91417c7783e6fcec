"""From samples at known times to a regular grid, chunk by chunk."""

import math

import numpy as np

from fvep_speller.core.arrays import Bools, Floats


class GridResampler:
    """Cubic interpolation at multiples of `1 / rate_hz`. The input must be low-passed already."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._tail: tuple[Floats, Floats, Bools] | None = None
        self._next: int | None = None

    def __call__(self, times_s: Floats, values: Floats, good: Bools) -> tuple[int, Floats, Bools]:
        """The index of the first new grid point, and the values and flags from there on."""
        if self._tail is not None:
            times_s = np.concatenate([self._tail[0], times_s])
            values = np.concatenate([self._tail[1], values])
            good = np.concatenate([self._tail[2], good])
        # A clock correction can step back; skip samples until time has caught up.
        ahead = times_s > np.maximum.accumulate(np.r_[-np.inf, times_s[:-1]])
        if not ahead.all():
            times_s, values, good = times_s[ahead], values[ahead], good[ahead]
        self._tail = (times_s[-3:], values[-3:], good[-3:])
        if len(times_s) < 4:
            return self._next or 0, values[:0], good[:0]
        places = times_s * self._rate_hz
        begin = math.ceil(places[1]) if self._next is None else self._next
        self._next = max(math.ceil(places[-2]), begin)
        grid = np.arange(begin, self._next)
        i = np.searchsorted(places, grid, "right") - 1
        f = ((grid - places[i]) / (places[i + 1] - places[i]))[:, None]
        # Lagrange's polynomial through the two samples on either side.
        outer = f * (f - 1) / 6 * ((2 - f) * values[i - 1] + (f + 1) * values[i + 2])
        inner = (f + 1) * (f - 2) / 2 * ((f - 1) * values[i] - f * values[i + 1])
        return begin, outer + inner, good[i] & good[i + 1]
