"""Matched filters: each key's whitened prediction against the residuals, at each shift."""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.reconvolution.response import WHITE_LAGS
from fvep_speller.decoding.reconvolution.sums import design_matrix
from fvep_speller.decoding.shared.background import Rows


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
    rows: Rows, edges: Edges, keys: int, delay: int, kernel: Floats, shifts: Ints
) -> tuple[Floats, Ints]:
    """`expected` and `places` of a `MatchedFilter`. The `shifts` ascend, and count rows."""
    count, latest = len(rows.good), int(shifts[-1])
    long = Rows(rows.first - latest, rows.values, np.ones(count + np.ptp(shifts), bool))
    design = design_matrix(long, edges, keys, delay, WHITE_LAGS)
    expected = (design.reshape(-1, len(kernel)) @ kernel).reshape(len(design), keys, -1)
    return expected, np.add.outer(latest - shifts, np.arange(count))


def main_pattern(kernel: Floats) -> Floats:
    """The unit vector over the residuals that carries most of the response."""
    return np.asarray(np.linalg.eigh(kernel.T @ kernel)[1][:, -1])
