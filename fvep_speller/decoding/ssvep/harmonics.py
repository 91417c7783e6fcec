"""What `fbcca` and `trca` share: the channels, the harmonics, and how whitening passes those.

A spectrum for the monitor.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Complex, Floats
from fvep_speller.decoding.base import Curves
from fvep_speller.decoding.shared.background import HZ, ORDER, LaggedEeg
from fvep_speller.preprocessing.dsp.filters import carriers, without_lines
from fvep_speller.preprocessing.signal import RATE_HZ

HARMONICS = np.array([1, 2, 3])
HIGHEST_HZ = 48.0  # the signal's own limit
MOST_CHANNELS = 12  # the nearest to Oz


def nearest_channels(ch_names: Sequence[str], working: Bools) -> Bools:
    sites = electrodes.sites(ch_names)
    order = sorted(np.flatnonzero(working), key=lambda i: electrodes.angle_between(sites[i], "Oz"))
    named = any(sites) and not any(electrodes.numbered(ch_names))
    return np.isin(np.arange(len(ch_names)), order[: MOST_CHANNELS if named else None])


def lines_of(frequency_hz: float) -> Floats:
    return np.asarray(frequency_hz * HARMONICS[frequency_hz * HARMONICS < HIGHEST_HZ])


def stripped(rows: LaggedEeg, frequency_hz: float) -> LaggedEeg:
    """Without the response, which the background model would otherwise learn to cancel."""
    return replace(rows, values=without_lines(rows.values, lines_of(frequency_hz), HZ))


def passed_on(whitening_filter: Floats, hz: Floats) -> Complex:
    """(..., channels, residuals): what whitening does to a sinusoid."""
    taps = whitening_filter.reshape(ORDER + 1, whitening_filter.shape[1], -1)
    return np.tensordot(carriers(hz.ravel(), ORDER + 1, HZ).reshape(*hz.shape, -1), taps, 1)


SHOWN_HZ = (4, 48)
_BINS = 2048


def spectrum_curves(
    trace: Floats, name: str, marks_hz: Sequence[float], rate_hz: float = RATE_HZ, unit: str = "µV"
) -> Curves:
    hz = np.fft.rfftfreq(_BINS, 1 / rate_hz)
    amplitudes = 2 * abs(np.fft.rfft(trace[-_BINS:], _BINS)) / min(max(len(trace), 1), _BINS)
    shown = (hz >= SHOWN_HZ[0]) & (hz <= SHOWN_HZ[1])
    return Curves("Spectrum", hz[shown], "Hz", {name: amplitudes[shown]}, unit, tuple(marks_hz))
