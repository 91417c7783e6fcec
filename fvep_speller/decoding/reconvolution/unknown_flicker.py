"""The likelihood of flicker that is no key, such as a key's code at another delay.

It resembles each key about as much as the keys resemble each other. Where codes are correlated,
its nearest key then fits far better than no response does, and would be typed. So it is modelled
as the keys' mean response plus a mixture of them all, whose Gaussian weights of variance v are
integrated out. With m the keys' matches and C their Gram matrix, the log likelihood ratio is

    v mᵀ (I + v C)⁻¹ m / 2 - ln det(I + v C) / 2.
"""

import math

import numpy as np
from scipy import linalg

from fvep_speller.core.arrays import Floats

MEMORY_S = 2.0
LIKENESS = 0.5  # the mixture's variance, against the keys' mean squared correlation


class UnknownFlicker:
    """One for each selection that is under way."""

    def __init__(self, keys: int) -> None:
        self._match, self._overlap = np.zeros(keys), np.zeros((keys, keys))

    def add(self, match: Floats, overlap: Floats, seconds: float) -> float:
        """What the mixture adds to the log likelihood of a step, given the steps before it.

        Under the noise model the keys' `match` has the covariance `overlap`.
        """
        kept, keys = math.exp(-seconds / MEMORY_S), len(match)
        before = (kept * self._match, kept * self._overlap)
        common = overlap.mean(axis=1)
        self._match, self._overlap = before[0] + match - common, before[1] + overlap
        energies = np.diag(self._overlap)
        if keys < 2 or not energies.any():
            return 0.0
        own = np.sum(energies**2)
        variance = LIKENESS * (np.sum(self._overlap**2) - own) / (own * (keys - 1))
        return _evidence(self._match, self._overlap, variance) - _evidence(*before, variance)


def _evidence(match: Floats, overlap: Floats, variance: float) -> float:
    """The log likelihood ratio of a mixture whose weights are Gaussian with that variance."""
    root = np.linalg.cholesky(np.eye(len(match)) + variance * overlap)
    scaled = linalg.solve_triangular(root, match, lower=True, check_finite=False)
    return float(variance * (scaled @ scaled) / 2 - np.log(np.diag(root)).sum())
