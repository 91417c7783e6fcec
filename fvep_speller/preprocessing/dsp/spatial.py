"""Covariances and whitening across channels."""

import numpy as np

from fvep_speller.core.arrays import Bools, Floats


def robust_covariance(samples: Floats, block: int) -> Floats:
    """The weighted second moment Σ w x xᵀ / Σ w of (samples, channels), as (channels, channels).

    A block of samples that is louder than the median block counts for no more than that one does.
    """
    plain = samples.T @ samples / len(samples)
    power = np.mean((samples @ whitener(plain)) ** 2, axis=1)
    weights = quiet_weights(power, block)
    return np.asarray((samples.T * weights) @ samples / weights.sum())


def quiet_weights(power: Floats, block: int) -> Floats:
    """For each of (samples,): min(1, the median block's power / its own block's power)."""
    index = np.arange(len(power)) // block
    level = np.bincount(index, power) / np.bincount(index)
    typical = np.median(level[level > 0]) if level.any() else 1.0
    return np.asarray(typical / np.maximum(level, typical))[index]


def whitener(covariance: Floats, floor: float = 1e-6) -> Floats:
    """ZCA whitening: C^-½ of a covariance C (channels, channels).

    It is symmetric, so similar covariances give similar axes. Directions weaker than `floor` times
    the mean, as left by an average reference, are damped.
    """
    values, vectors = np.linalg.eigh(covariance)
    values = np.maximum(values, 0) + floor * max(values.mean(), 1e-12)
    return np.asarray((vectors / np.sqrt(values)) @ vectors.T)


def over_channels(values: Floats, working: Bools, fill: float) -> Floats:
    """One value per working channel, spread over all channels."""
    spread = np.full(len(working), fill)
    spread[working] = values
    return spread
