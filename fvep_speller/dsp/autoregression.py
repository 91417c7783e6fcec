"""Multichannel autoregressive whitening."""

import numpy as np
from scipy import linalg

from fvep_speller.arrays import Floats
from fvep_speller.dsp.regression import lagged


def with_history(samples: Floats, order: int) -> Floats:
    """(samples - order, (order + 1) * channels): each row is now, one sample ago, and so on."""
    return lagged(samples, order + 1).transpose(0, 2, 1).reshape(len(samples) - order, -1)


def innovation_filter(moments: Floats, channels: int, ridge: float) -> Floats:
    """The matrix that turns `with_history` rows into uncorrelated residuals of variance 1.

    `moments` is the mean outer product of such rows. `ridge` adds that share of each column's
    power as white noise, so that empty bands and missing ranks are not blown up.
    """
    power = np.diag(moments)
    loaded = moments + np.diag(ridge * (power + 0.01 * np.median(power)) + 1e-12)
    # With the present ordered last, the last rows of the inverse Cholesky factor are its residuals.
    factor = linalg.cholesky(loaded[::-1, ::-1], lower=True, check_finite=False)
    last = np.eye(len(power))[:, -channels:]
    solved = linalg.solve_triangular(factor, last, trans="T", lower=True, check_finite=False)
    return np.ascontiguousarray(solved[::-1, ::-1])


def ar_spectrum(samples: Floats, order: int, hz: Floats, rate_hz: float) -> Floats:
    """Power at `hz` of the Yule-Walker model of one channel."""
    lags = np.array([samples[: len(samples) - k] @ samples[k:] for k in range(order + 1)])
    lags[0] = lags[0] * (1 + 1e-6) + 1e-12
    weights = linalg.solve_toeplitz(lags[:-1], lags[1:])
    delays = np.exp(-2j * np.pi * np.outer(hz, np.arange(1, order + 1)) / rate_hz)
    return np.asarray(
        (lags[0] - weights @ lags[1:]) / len(samples) / abs(1 - delays @ weights) ** 2
    )
