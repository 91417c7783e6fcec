"""Each key's expected response held against the EEG, at many delays at once."""

from dataclasses import dataclass

import numpy as np

from fvep_speller.arrays import Floats, Ints
from fvep_speller.decoders.likelihood.response import WHITE_LAGS
from fvep_speller.decoders.likelihood.sums import Rows
from fvep_speller.decoders.past import Edges


@dataclass(frozen=True)
class Weighing:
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

    def over_the_scalp(self, field: Floats) -> tuple[Floats, Floats]:
        """The prediction along one unit `field`, times the residuals there and at each channel.

        Those are (shifts, keys, 1 + channels), and their variance in noise is (shifts, keys).
        """
        waves = (self.expected @ field)[self.places].transpose(0, 2, 1)
        columns = np.column_stack([self.residuals @ field, self.residuals])
        return waves @ (columns * self.weights[:, None]), waves**2 @ self.weights


def predictions(
    rows: Rows, edges: Edges, keys: int, delay: int, kernel: Floats, shifts: Ints
) -> tuple[Floats, Ints]:
    """`expected` and `places` of a `Weighing`. The `shifts` ascend, and count rows."""
    count, latest = len(rows.good), int(shifts[-1])
    long = Rows(rows.first - latest, rows.values, np.ones(count + np.ptp(shifts), bool))
    design = long.design(edges, keys, delay, WHITE_LAGS)
    expected = (design.reshape(-1, len(kernel)) @ kernel).reshape(len(design), keys, -1)
    return expected, np.add.outer(latest - shifts, np.arange(count))


def main_field(kernel: Floats) -> Floats:
    """The unit vector over the residuals that carries most of the response."""
    return np.asarray(np.linalg.eigh(kernel.T @ kernel)[1][:, -1])
