"""Complex demodulation: the amplitudes of sinusoids at given frequencies."""

import numpy as np
from numpy.typing import ArrayLike

from fvep_speller.core.arrays import Complex, Floats


def carriers(hz: ArrayLike, count: int, rate_hz: float) -> Complex:
    """The complex exponentials exp(-2πi f t / rate), as (frequencies, samples)."""
    return np.asarray(np.exp(-2j * np.pi * np.outer(np.asarray(hz), np.arange(count)) / rate_hz))


def lock_in(samples: Floats, hz: ArrayLike, rate_hz: float) -> Floats:
    """A lock-in amplifier: the amplitude 2 |mean x(t) exp(-2πi f t / rate)| at each frequency.

    It turns (samples, ...) into (frequencies, ...).
    """
    centred = samples - samples.mean(axis=0)
    return np.asarray(2 * abs(carriers(hz, len(samples), rate_hz) @ centred) / len(samples))


def without_lines(samples: Floats, hz: ArrayLike, rate_hz: float) -> Floats:
    """(samples, columns) less their least-squares fit by a sine and a cosine at each frequency."""
    waves = carriers(hz, len(samples), rate_hz)
    design = np.vstack([waves.real, waves.imag]).T
    return np.asarray(samples - design @ np.linalg.lstsq(design, samples, rcond=None)[0])
