"""Helpers of the SSVEP decoders: channel choice, harmonics, and a spectrum to plot.

The plot is for the monitor (the operator's window).
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Complex, Floats
from fvep_speller.decoding.base import Curves
from fvep_speller.decoding.shared.background import HZ, ORDER, LaggedEeg
from fvep_speller.preprocessing.dsp.filters import carriers, remove_sinusoids
from fvep_speller.preprocessing.signal import RATE_HZ

HARMONICS = np.array([1, 2, 3])  # the multiples of a key's frequency that are used
HIGHEST_HZ = 48.0  # harmonics from here up are outside the signal's passband
MOST_CHANNELS = 12
SHOWN_HZ = (4, 48)  # the range of the monitor's spectrum
_BINS = 2048  # the length of its FFT


def nearest_channels(ch_names: Sequence[str], working: Bools) -> Bools:
    """Return a mask of the 12 working channels nearest to Oz, or of all if sites are unknown."""
    sites = electrodes.sites(ch_names)
    order = sorted(np.flatnonzero(working), key=lambda i: electrodes.angle_between(sites[i], "Oz"))
    named = any(sites) and not any(electrodes.numbered(ch_names))
    return np.isin(np.arange(len(ch_names)), order[: MOST_CHANNELS if named else None])


def without_harmonics(lagged: LaggedEeg, frequency_hz: float) -> LaggedEeg:
    """Regress out a frequency's harmonics, which the noise model would else learn to cancel."""
    lines_hz = frequency_hz * HARMONICS
    return replace(
        lagged, values=remove_sinusoids(lagged.values, lines_hz[lines_hz < HIGHEST_HZ], HZ)
    )


def frequency_response(whitening_filter: Floats, hz: Floats) -> Complex:
    """Return the whitening filter's complex gain at `hz`, as (*hz.shape, channels, residuals)."""
    taps = whitening_filter.reshape(ORDER + 1, whitening_filter.shape[1], -1)
    return np.tensordot(carriers(hz.ravel(), ORDER + 1, HZ).reshape(*hz.shape, -1), taps, 1)


def spectrum_curves(
    trace: Floats, name: str, marks_hz: Sequence[float], rate_hz: float = RATE_HZ, unit: str = "µV"
) -> Curves:
    """Return the amplitude spectrum of `trace` (samples,) as a plot for the monitor."""
    hz = np.fft.rfftfreq(_BINS, 1 / rate_hz)
    amplitudes = 2 * abs(np.fft.rfft(trace[-_BINS:], _BINS)) / min(max(len(trace), 1), _BINS)
    shown = (hz >= SHOWN_HZ[0]) & (hz <= SHOWN_HZ[1])
    return Curves("Spectrum", hz[shown], "Hz", {name: amplitudes[shown]}, unit, tuple(marks_hz))
