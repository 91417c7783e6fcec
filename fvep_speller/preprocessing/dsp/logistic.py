"""Bayesian logistic regression in MacKay's evidence framework."""

import numpy as np
from scipy.special import expit

from fvep_speller.core.arrays import Bools, Floats

PRECISION_LIMITS = (0.3, 30.0)  # of the prior; separable data would drive it to 0, and noise up


def fit_logistic(features: Floats, labels: Bools) -> tuple[Floats, Floats]:
    """The Laplace approximation to the weights' posterior (MacKay 1992). There is no bias term.

    The prior is N(0, I / a). With p the predicted chances, the covariance is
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
    for _ in range(40):
        chances = expit(features @ weights)
        curvature = (features.T * (chances * (1 - chances))) @ features
        covariance = np.linalg.inv(curvature + precision * np.eye(len(weights)))
        weights = weights + covariance @ (features.T @ (labels - chances) - precision * weights)
        determined = len(weights) - precision * np.trace(covariance)
        precision = float(np.clip(determined / (weights @ weights + 1e-12), *PRECISION_LIMITS))
    return weights, covariance


def moderated_log_odds(features: Floats, weights: Floats, covariance: Floats) -> float:
    """MacKay's moderated output for one trial x (features,): w·x / sqrt(1 + π xᵀ S x / 8).

    It is nearer to 0 the less the weights are known in the direction of x.
    """
    return float(features @ weights / np.sqrt(1 + np.pi * (features @ covariance @ features) / 8))
