"""Matched filters for `sequential`: each key's whitened prediction against the whitened EEG.

`MatchedFilter` gives the two sums of the log likelihood ratio, match - energy / 2, for each key at
each shift of the delay.

`UnknownFlicker` gives the likelihood of flicker that is no key, such as a key's code at another
delay. Such flicker resembles each key about as much as the keys resemble each other. Where codes
are correlated, its nearest key then fits far better than no response does, and would be typed. So
it is modelled as the keys' mean response plus a mixture of them all, whose Gaussian weights of
variance v are integrated out. With m the keys' matches and C their Gram matrix, the log likelihood
ratio is

    v mᵀ (I + v C)⁻¹ m / 2 - ln det(I + v C) / 2.

A *look* is an unbroken gaze at one key, and its *size* is the response's amplitude, where 1 is the
model's. *Rows* are samples at 125 Hz. *Edges* are onsets and offsets.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy import linalg

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.reconvolution.response import WHITE_LAGS
from fvep_speller.decoding.reconvolution.sums import KINDS, edge_trains
from fvep_speller.decoding.shared.background import LaggedEeg

MEMORY_S = 2.0  # the time constant with which `UnknownFlicker` forgets
LIKENESS = 0.5  # the mixture's variance v, as a share of the variance of the keys' correlations


@dataclass(frozen=True)
class MatchedFilter:
    """The keys' predicted responses and the whitened EEG, with their weighted inner products."""

    expected: Floats  # (rows + the span of the shifts, keys, channels) the whitened predictions
    places: Ints  # (shifts, rows) the rows of `expected` that each shift reads
    residuals: Floats  # (rows, channels) the whitened EEG
    weights: Floats  # (rows,)

    @property
    def match(self) -> Floats:
        """Each prediction's inner product with the residuals, shape (shifts, keys)."""
        rows, keys, channels = self.expected.shape
        flat = self.expected.reshape(-1, channels) @ (self.residuals * self.weights[:, None]).T
        products = flat.reshape(rows, keys, -1)
        return np.asarray(products[self.places, :, np.arange(len(self.weights))].sum(axis=1))

    @property
    def energy(self) -> Floats:
        """Each prediction's inner product with itself, shape (shifts, keys)."""
        power = np.einsum("rkc,rkc->rk", self.expected, self.expected)
        return np.asarray(self.weights @ power[self.places])

    def overlap(self, shift: int) -> Floats:
        """Return the predictions' Gram matrix (keys, keys) at the shift with this index."""
        scaled = self.expected[self.places[shift]] * np.sqrt(self.weights)[:, None, None]
        flat = scaled.transpose(1, 0, 2).reshape(self.expected.shape[1], -1)
        return np.asarray(flat @ flat.T)

    def per_channel(self, pattern: Floats) -> tuple[Floats, Floats]:
        """Match the predicted time course along a unit `pattern` to every channel.

        Returns
        -------
        match : (shifts, keys, 1 + channels)
            With the residuals along `pattern`, and then with those of each channel.
        variance : (shifts, keys)
            The variance of each match in noise.
        """
        waveforms = (self.expected @ pattern)[self.places].transpose(0, 2, 1)
        columns = np.column_stack([self.residuals @ pattern, self.residuals])
        return waveforms @ (columns * self.weights[:, None]), waveforms**2 @ self.weights


def predictions(
    lagged: LaggedEeg, edges: Edges, keys: int, delay: int, kernel: Floats, shifts: Ints
) -> tuple[Floats, Ints]:
    """Convolve each key's edges with `kernel`, and return a `MatchedFilter`'s first two fields.

    `kernel` is the whitened response, (KINDS * WHITE_LAGS, channels). `delay` and the ascending
    `shifts` count rows at 125 Hz.
    """
    count, latest = len(lagged.good), int(shifts[-1])
    rows, first = count + int(np.ptp(shifts)), lagged.first - latest - delay - WHITE_LAGS + 1
    trains = edge_trains(first, rows + WHITE_LAGS - 1, edges, keys)
    # Each row's structure matrix is a stretch of `trains` as it lies in memory, so none is copied.
    by_row, by_kind, by_key = trains.strides
    design = as_strided(trains, (rows, keys, len(kernel)), (by_row, by_key, by_kind))
    oldest_first = kernel.reshape(KINDS, WHITE_LAGS, -1)[:, ::-1].transpose(1, 0, 2)
    expected = design @ oldest_first.reshape(kernel.shape)
    return expected, np.add.outer(latest - shifts, np.arange(count))


def main_pattern(kernel: Floats) -> Floats:
    """Return the unit vector (channels,) that carries most of the whitened response."""
    return np.asarray(np.linalg.eigh(kernel.T @ kernel)[1][:, -1])


class UnknownFlicker:
    """The running likelihood of flicker that is no key, during one selection."""

    def __init__(self, keys: int) -> None:
        self._match, self._overlap = np.zeros(keys), np.zeros((keys, keys))

    def add(self, match: Floats, overlap: Floats, seconds: float) -> float:
        """Return what the mixture adds to a step's log likelihood, given the steps before it.

        Under the noise model, the keys' `match` (keys,) has the covariance `overlap` (keys, keys).
        """
        kept, keys = math.exp(-seconds / MEMORY_S), len(match)
        before = (kept * self._match, kept * self._overlap)
        common = overlap.mean(axis=1)
        self._match, self._overlap = before[0] + match - common, before[1] + overlap
        energies = np.diag(self._overlap)
        if keys < 2 or not energies.any():
            return 0.0
        # What the keys have in common is in their mean response, and must not count twice.
        pairs = self._overlap[~np.eye(keys, dtype=bool)]
        variance = LIKENESS * float(pairs.var() / np.mean(energies**2))
        return _evidence(self._match, self._overlap, variance) - _evidence(*before, variance)


def _evidence(match: Floats, overlap: Floats, variance: float) -> float:
    """Return the log likelihood ratio of a mixture whose Gaussian weights have this variance."""
    root = np.linalg.cholesky(np.eye(len(match)) + variance * overlap)
    scaled = linalg.solve_triangular(root, match, lower=True, check_finite=False)
    return float(variance * (scaled @ scaled) / 2 - np.log(np.diag(root)).sum())
