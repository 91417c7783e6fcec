"""A spectrum for the monitor."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.base import Curves
from fvep_speller.preprocessing.signal import RATE_HZ

SHOWN_HZ = (4, 48)
_BINS = 2048


def spectrum_curves(
    trace: Floats, name: str, marks_hz: Sequence[float], rate_hz: float = RATE_HZ, unit: str = "µV"
) -> Curves:
    hz = np.fft.rfftfreq(_BINS, 1 / rate_hz)
    amplitudes = 2 * abs(np.fft.rfft(trace[-_BINS:], _BINS)) / min(max(len(trace), 1), _BINS)
    shown = (hz >= SHOWN_HZ[0]) & (hz <= SHOWN_HZ[1])
    return Curves("Spectrum", hz[shown], "Hz", {name: amplitudes[shown]}, unit, tuple(marks_hz))
