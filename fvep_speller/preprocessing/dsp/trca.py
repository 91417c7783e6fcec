"""Task-related component analysis (Tanaka et al. 2013; Nakanishi et al. 2018)."""

import numpy as np
from scipy import linalg

from fvep_speller.core.arrays import Floats


def trca(trials: Floats, ridge: float = 0.0) -> Floats:
    """The spatial filter under which repeated trials are most alike.

    It maximises wᵀ S w / wᵀ Q w, with S = Σ_{i≠j} Xᵢᵀ Xⱼ between trials and Q = Σᵢ Xᵢᵀ Xᵢ within
    them, and is the first generalised eigenvector of S and Q.

    Parameters
    ----------
    trials : (trials, samples, channels)
    ridge
        This share of Q's mean diagonal is added to it.

    Returns
    -------
    (channels,)
        The filtered trials have a variance of 1.
    """
    centred = trials - trials.mean(axis=1, keepdims=True)
    samples, total = centred.reshape(-1, trials.shape[2]), centred.sum(axis=0)
    within = samples.T @ samples
    between = total.T @ total - within
    within += (ridge * np.trace(within) / len(within) + 1e-12) * np.eye(len(within))
    return np.asarray(linalg.eigh(between, within)[1][:, -1] * len(samples) ** 0.5)
