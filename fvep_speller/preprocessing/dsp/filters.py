"""Temporal filters: causal and zero-phase IIR filters, resampling, and complex demodulation."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from fvep_speller.core.arrays import Bools, Complex, Floats


class StreamFilter:
    """A causal IIR filter in second-order sections, for chunks of (samples, channels).

    It starts in its steady state, as if the first sample had always been there.
    """

    def __init__(self, sections: Floats) -> None:
        self._sections = sections
        self._state: Floats | None = None

    def __call__(self, samples: Floats) -> Floats:
        if self._state is None:
            self._state = signal.sosfilt_zi(self._sections)[:, :, None] * samples[0]
        filtered, self._state = signal.sosfilt(self._sections, samples, axis=0, zi=self._state)
        return np.asarray(filtered)


def zero_phase(
    samples: Floats, rate_hz: float, low_hz: float | None, high_hz: float, order: int = 3
) -> Floats:
    """Band-pass (samples, ...) with a zero-phase Butterworth; low-pass if `low_hz` is None.

    The filter runs forwards and backwards, which doubles its order.
    """
    sections = _butterworth(rate_hz, low_hz, high_hz, order)
    pad = min(round(0.1 * rate_hz), len(samples) - 1)  # 0.1 s, mirrored at each end
    return np.asarray(signal.sosfiltfilt(sections, samples, axis=0, padlen=pad, padtype="even"))


class GridResampler:
    """Resamples chunks to the times k / `rate_hz` by cubic interpolation.

    The input must be low-passed already.
    """

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        # The last three input samples, since each interpolation needs four: times, values, good.
        self._tail: tuple[Floats, Floats, Bools] | None = None
        self._next: int | None = None  # the index k of the next grid point

    def __call__(self, times_s: Floats, values: Floats, good: Bools) -> tuple[int, Floats, Bools]:
        """Resample one more chunk.

        Parameters
        ----------
        times_s : (samples,)
        values : (samples, columns)
        good : (samples, channels)

        Returns
        -------
        begin
            The index k of the first new grid point.
        values : (points, columns)
        good : (points, channels)
            True where the input samples on both sides are good.
        """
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
        places = times_s * self._rate_hz  # the input's times in grid steps
        begin = math.ceil(places[1]) if self._next is None else self._next
        self._next = max(math.ceil(places[-2]), begin)
        grid = np.arange(begin, self._next)
        # Each grid point lies between input samples i and i + 1, at the fraction f of the way.
        i = np.searchsorted(places, grid, "right") - 1
        f = ((grid - places[i]) / (places[i + 1] - places[i]))[:, None]
        # Lagrange's polynomial through the two samples on either side.
        outer = f * (f - 1) / 6 * ((2 - f) * values[i - 1] + (f + 1) * values[i + 2])
        inner = (f + 1) * (f - 2) / 2 * ((f - 1) * values[i] - f * values[i + 1])
        return begin, outer + inner, good[i] & good[i + 1]


def carriers(hz: ArrayLike, count: int, rate_hz: float) -> Complex:
    """Return the complex exponentials exp(-2πi f t / rate), shape (frequencies, count)."""
    return np.asarray(np.exp(-2j * np.pi * np.outer(np.asarray(hz), np.arange(count)) / rate_hz))


def lock_in(samples: Floats, hz: ArrayLike, rate_hz: float) -> Floats:
    """Return the amplitude at each frequency, as a lock-in amplifier measures it.

    It is 2 |mean x(t) exp(-2πi f t / rate)|, and turns (samples, ...) into (frequencies, ...).
    """
    centred = samples - samples.mean(axis=0)
    return np.asarray(2 * abs(carriers(hz, len(samples), rate_hz) @ centred) / len(samples))


def remove_sinusoids(samples: Floats, hz: ArrayLike, rate_hz: float) -> Floats:
    """Remove a least-squares sine and cosine at each frequency from (samples, columns)."""
    waves = carriers(hz, len(samples), rate_hz)
    design = np.vstack([waves.real, waves.imag]).T
    return np.asarray(samples - design @ np.linalg.lstsq(design, samples, rcond=None)[0])


@cache
def _butterworth(rate_hz: float, low_hz: float | None, high_hz: float, order: int) -> Floats:
    band, kind = ((low_hz, high_hz), "bandpass") if low_hz else (high_hz, "lowpass")
    return np.asarray(signal.butter(order, band, kind, fs=rate_hz, output="sos"))
