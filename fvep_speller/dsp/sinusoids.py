"""Amplitudes at given frequencies."""

import numpy as np
from numpy.typing import ArrayLike

from fvep_speller.arrays import Complex, Floats


def carriers(hz: ArrayLike, count: int, rate_hz: float) -> Complex:
    """(frequencies, samples): multiplying by one brings its frequency to rest."""
    return np.asarray(np.exp(-2j * np.pi * np.outer(np.asarray(hz), np.arange(count)) / rate_hz))


def lock_in(samples: Floats, hz: ArrayLike, rate_hz: float) -> Floats:
    """A lock-in amplifier that averages over all of `samples`: the amplitude at each frequency."""
    centred = samples - samples.mean(axis=0)
    return np.asarray(2 * abs(carriers(hz, len(samples), rate_hz) @ centred) / len(samples))


def without_lines(samples: Floats, hz: ArrayLike, rate_hz: float) -> Floats:
    """What is left when sinusoids of these frequencies are fitted and taken away."""
    waves = carriers(hz, len(samples), rate_hz)
    design = np.vstack([waves.real, waves.imag]).T
    return np.asarray(samples - design @ np.linalg.lstsq(design, samples, rcond=None)[0])
