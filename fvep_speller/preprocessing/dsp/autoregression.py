"""Autoregressive (AR) models: multichannel whitening, and the spectrum of one channel."""

import numpy as np
from scipy import linalg

from fvep_speller.core.arrays import Floats
from fvep_speller.preprocessing.dsp.regression import lagged


def with_history(samples: Floats, order: int) -> Floats:
    """Time-delay embedding: row t is [x(t), x(t - 1), ..., x(t - order)].

    It turns (samples, channels) into (samples - order, (order + 1) * channels).
    """
    return lagged(samples, order + 1).transpose(0, 2, 1).reshape(len(samples) - order, -1)


def innovation_filter(moments: Floats, channels: int, ridge: float) -> Floats:
    """The prediction-error filter of a vector autoregressive model, scaled to whiten.

    For x(t) = Σₖ Aₖ x(t - k) + L e(t), it turns a row of `with_history` into the white e(t).

    Parameters
    ----------
    moments : ((order + 1) * channels, (order + 1) * channels)
        The mean outer product of such rows.
    ridge
        This share of each column's power is added as white noise, so that empty bands and missing
        ranks are not blown up.

    Returns
    -------
    ((order + 1) * channels, channels)
    """
    power = np.diag(moments)
    loaded = moments + np.diag(ridge * (power + 0.01 * np.median(power)) + 1e-12)
    # With the present ordered last, the last rows of the inverse Cholesky factor are its residuals.
    factor = linalg.cholesky(loaded[::-1, ::-1], lower=True, check_finite=False)
    last = np.eye(len(power))[:, -channels:]
    solved = linalg.solve_triangular(factor, last, trans="T", lower=True, check_finite=False)
    return np.ascontiguousarray(solved[::-1, ::-1])


def ar_spectrum(samples: Floats, order: int, hz: Floats, rate_hz: float) -> Floats:
    """The Yule-Walker spectrum of (samples,) at `hz`: v / |1 - Σₖ aₖ exp(-2πi f k / rate)|².

    The aₖ are the model's coefficients, and v is the variance of its prediction error.
    """
    lags = np.array([samples[: len(samples) - k] @ samples[k:] for k in range(order + 1)])
    lags[0] = lags[0] * (1 + 1e-6) + 1e-12
    weights = linalg.solve_toeplitz(lags[:-1], lags[1:])
    delays = np.exp(-2j * np.pi * np.outer(hz, np.arange(1, order + 1)) / rate_hz)
    return np.asarray(
        (lags[0] - weights @ lags[1:]) / len(samples) / abs(1 - delays @ weights) ** 2
    )
