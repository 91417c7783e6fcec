"""Bayesian logistic regression in MacKay's evidence framework."""

import numpy as np
from scipy.special import expit

from fvep_speller.arrays import Bools, Floats

PRECISION_LIMITS = (0.3, 30.0)  # of the prior; separable data would drive it to 0, and noise up


def fit_logistic(features: Floats, labels: Bools) -> tuple[Floats, Floats]:
    """The weights' posterior mean and covariance, by Laplace's approximation. It has no bias."""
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
    """Nearer to 0 the less the weights are known in the direction of these features."""
    return float(features @ weights / np.sqrt(1 + np.pi * (features @ covariance @ features) / 8))
