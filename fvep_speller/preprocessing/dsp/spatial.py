"""Spatial filtering: robust covariances and whitening."""

import numpy as np

from fvep_speller.core.arrays import Bools, Floats


def robust_covariance(samples: Floats, block: int) -> Floats:
    """Return a covariance (channels, channels) of (samples, channels) that resists artefacts.

    It is the weighted second moment Σ w x xᵀ / Σ w. A block of `block` samples with more power than
    the median block is weighted down to that block's power.
    """
    plain = samples.T @ samples / len(samples)
    power = np.mean((samples @ whitener(plain)) ** 2, axis=1)
    weights = quiet_weights(power, block)
    return np.asarray((samples.T * weights) @ samples / weights.sum())


def quiet_weights(power: Floats, block: int) -> Floats:
    """Return a weight for each of (samples,): min(1, median block power / its block's power)."""
    index = np.arange(len(power)) // block
    level = np.bincount(index, power) / np.bincount(index)
    typical = np.median(level[level > 0]) if level.any() else 1.0
    return np.asarray(typical / np.maximum(level, typical))[index]


def whitener(covariance: Floats, floor: float = 1e-6) -> Floats:
    """Return the ZCA whitening matrix C^-½ of a covariance C (channels, channels).

    It is symmetric, so similar covariances give similar axes. Directions weaker than `floor` times
    the mean, as left by an average reference, are damped.
    """
    values, vectors = np.linalg.eigh(covariance)
    values = np.maximum(values, 0) + floor * max(values.mean(), 1e-12)
    return np.asarray((vectors / np.sqrt(values)) @ vectors.T)


def over_channels(values: Floats, working: Bools, fill: float) -> Floats:
    """Expand (working channels,) to (channels,), with `fill` where `working` is False."""
    spread = np.full(len(working), fill)
    spread[working] = values
    return spread
