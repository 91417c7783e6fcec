"""Matched filters: each key's whitened prediction against the residuals, at each shift.

The likelihood of flicker that is no key, such as a key's code at another delay.

It resembles each key about as much as the keys resemble each other. Where codes are correlated,
its nearest key then fits far better than no response does, and would be typed. So it is modelled
as the keys' mean response plus a mixture of them all, whose Gaussian weights of variance v are
integrated out. With m the keys' matches and C their Gram matrix, the log likelihood ratio is

    v mᵀ (I + v C)⁻¹ m / 2 - ln det(I + v C) / 2.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.reconvolution.response import WHITE_LAGS
from fvep_speller.decoding.reconvolution.sums import design_matrix
from fvep_speller.decoding.shared.background import LaggedEeg


@dataclass(frozen=True)
class MatchedFilter:
    expected: Floats  # (rows and more, keys, channels): each shift reads its own stretch of it
    places: Ints  # (shifts, rows): that stretch
    residuals: Floats  # (rows, channels)
    weights: Floats

    @property
    def match(self) -> Floats:
        """(shifts, keys): each prediction times the residuals."""
        products = self.expected @ (self.residuals * self.weights[:, None]).T
        return np.asarray(products[self.places, :, np.arange(len(self.weights))].sum(axis=1))

    @property
    def energy(self) -> Floats:
        """(shifts, keys): each prediction times itself."""
        power = np.einsum("rkc,rkc->rk", self.expected, self.expected)
        return np.asarray(self.weights @ power[self.places])

    def overlap(self, shift: int) -> Floats:
        """(keys, keys): at the shift in that place, each prediction times each other."""
        scaled = self.expected[self.places[shift]] * np.sqrt(self.weights)[:, None, None]
        flat = scaled.transpose(1, 0, 2).reshape(self.expected.shape[1], -1)
        return np.asarray(flat @ flat.T)

    def over_the_scalp(self, pattern: Floats) -> tuple[Floats, Floats]:
        """The prediction along one unit `pattern`, times the residuals there and at each channel.

        Those are (shifts, keys, 1 + channels), and their variance in noise is (shifts, keys).
        """
        waveforms = (self.expected @ pattern)[self.places].transpose(0, 2, 1)
        columns = np.column_stack([self.residuals @ pattern, self.residuals])
        return waveforms @ (columns * self.weights[:, None]), waveforms**2 @ self.weights


def predictions(
    rows: LaggedEeg, edges: Edges, keys: int, delay: int, kernel: Floats, shifts: Ints
) -> tuple[Floats, Ints]:
    """`expected` and `places` of a `MatchedFilter`. The `shifts` ascend, and count rows."""
    count, latest = len(rows.good), int(shifts[-1])
    long = LaggedEeg(rows.first - latest, rows.values, np.ones(count + np.ptp(shifts), bool))
    design = design_matrix(long, edges, keys, delay, WHITE_LAGS)
    expected = (design.reshape(-1, len(kernel)) @ kernel).reshape(len(design), keys, -1)
    return expected, np.add.outer(latest - shifts, np.arange(count))


def main_pattern(kernel: Floats) -> Floats:
    """The unit vector over the residuals that carries most of the response."""
    return np.asarray(np.linalg.eigh(kernel.T @ kernel)[1][:, -1])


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
