"""Regression tools that the decoders share.

- Design matrices for linear deconvolution, which separates overlapping responses.
- Bayesian logistic regression in MacKay's evidence framework.
- Autoregressive (AR) models: multichannel whitening, and the spectrum of one channel.
"""

import numpy as np
from scipy import linalg
from scipy.special import expit

from fvep_speller.core.arrays import Bools, Floats, Ints

# Bounds on the logistic prior's precision, which separable data would drive to 0 and noise upwards.
PRECISION_LIMITS = (0.3, 30.0)


def event_trains(at: Floats, kind: Ints, kinds: int, length: int) -> Floats:
    """Return one impulse train for each kind of event, shape (length, kinds).

    `at` (events,) holds fractional sample times, and `kind` (events,) each event's column. An event
    between two samples is shared between them by linear interpolation.
    """
    whole = np.floor(at).astype(int)
    rows = np.concatenate([whole, whole + 1])
    weights = np.concatenate([1 - (at - whole), at - whole])
    inside = (rows >= 0) & (rows < length)
    cells = (rows * kinds + np.concatenate([kind, kind]))[inside]  # flat indices into the result
    return np.bincount(cells, weights[inside], length * kinds).reshape(length, kinds).astype(float)


def lagged(samples: Floats, lags: int) -> Floats:
    """Return a Toeplitz view of (samples, columns), as (samples - lags + 1, columns, lags).

    Along the last axis are the value now, the value one sample ago, and so on.
    """
    # NumPy's sliding_window_view spends more on its checks than a decoder's step does on the sums.
    rows, columns = samples.strides
    shape = (len(samples) - lags + 1, samples.shape[1], lags)
    return np.lib.stride_tricks.as_strided(
        samples[lags - 1 :], shape, (rows, columns, -rows), writeable=False
    )


def fit_logistic(features: Floats, labels: Bools) -> tuple[Floats, Floats]:
    """Fit a logistic regression without a bias, by the Laplace approximation (MacKay 1992).

    The weights' prior is N(0, I / a). With p the predicted probabilities, their covariance is
    S = (Xᵀ diag(p (1 - p)) X + a I)⁻¹, and the evidence update is a ← (features - a tr S) / |w|².

    Parameters
    ----------
    features : (trials, features)
    labels : (trials,)

    Returns
    -------
    weights : (features,)
    covariance : (features, features)
    """
    weights, precision = np.zeros(features.shape[1]), 1.0
    for _ in range(40):  # each round is a Newton step, then an update of the prior's precision
        chances = expit(features @ weights)
        curvature = (features.T * (chances * (1 - chances))) @ features
        covariance = np.linalg.inv(curvature + precision * np.eye(len(weights)))
        weights = weights + covariance @ (features.T @ (labels - chances) - precision * weights)
        # MacKay's effective number of parameters: those that the data determine.
        determined = len(weights) - precision * np.trace(covariance)
        precision = float(np.clip(determined / (weights @ weights + 1e-12), *PRECISION_LIMITS))
    return weights, covariance


def moderated_log_odds(features: Floats, weights: Floats, covariance: Floats) -> float:
    """Return MacKay's moderated output for a trial x (features,): w·x / sqrt(1 + π xᵀ S x / 8).

    It is nearer to 0 the less the weights are known in the direction of x.
    """
    return float(features @ weights / np.sqrt(1 + np.pi * (features @ covariance @ features) / 8))


def with_history(samples: Floats, order: int) -> Floats:
    """Return the time-delay embedding: row t is [x(t), x(t - 1), ..., x(t - order)].

    It turns (samples, channels) into (samples - order, (order + 1) * channels).
    """
    return lagged(samples, order + 1).transpose(0, 2, 1).reshape(len(samples) - order, -1)


def innovation_filter(moments: Floats, channels: int, ridge: float) -> Floats:
    """Return the prediction-error filter of a vector autoregressive model, scaled to whiten.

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
    # The terms beside `power` keep a silent column from making the matrix singular.
    loaded = moments + np.diag(ridge * (power + 0.01 * np.median(power)) + 1e-12)
    # With the present ordered last, the last rows of the inverse Cholesky factor are its residuals.
    factor = linalg.cholesky(loaded[::-1, ::-1], lower=True, check_finite=False)
    last = np.eye(len(power))[:, -channels:]
    solved = linalg.solve_triangular(factor, last, trans="T", lower=True, check_finite=False)
    return np.ascontiguousarray(solved[::-1, ::-1])


def ar_spectrum(samples: Floats, order: int, hz: Floats, rate_hz: float) -> Floats:
    """Return the Yule-Walker power spectrum of (samples,) at the frequencies `hz`.

    It is v / |1 - Σₖ aₖ exp(-2πi f k / rate)|², where the aₖ are the AR coefficients and v is the
    variance of the prediction error.
    """
    lags = np.array([samples[: len(samples) - k] @ samples[k:] for k in range(order + 1)])
    # `lags` is the autocorrelation. A trace of white noise at lag 0 keeps the system solvable.
    lags[0] = lags[0] * (1 + 1e-6) + 1e-12
    weights = linalg.solve_toeplitz(lags[:-1], lags[1:])
    delays = np.exp(-2j * np.pi * np.outer(hz, np.arange(1, order + 1)) / rate_hz)
    return np.asarray(
        (lags[0] - weights @ lags[1:]) / len(samples) / abs(1 - delays @ weights) ** 2
    )
