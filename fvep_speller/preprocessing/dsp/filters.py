"""Causal filters that keep their state between chunks, and zero-phase ones for whole windows."""

from functools import cache

import numpy as np
from scipy import signal

from fvep_speller.core.arrays import Floats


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
    """A zero-phase Butterworth band-pass of (samples, ...), or a low-pass without `low_hz`.

    It runs forwards and backwards, which doubles its order.
    """
    sections = _butterworth(rate_hz, low_hz, high_hz, order)
    pad = min(round(0.1 * rate_hz), len(samples) - 1)
    return np.asarray(signal.sosfiltfilt(sections, samples, axis=0, padlen=pad, padtype="even"))


@cache
def _butterworth(rate_hz: float, low_hz: float | None, high_hz: float, order: int) -> Floats:
    band, kind = ((low_hz, high_hz), "bandpass") if low_hz else (high_hz, "lowpass")
    return np.asarray(signal.butter(order, band, kind, fs=rate_hz, output="sos"))
