"""The structure matrix M of a key's edges, and the sufficient statistics of the regression on M.

With weights W and time-embedded EEG X, the statistics are MᵀWM and MᵀWX. They add up over trials,
and their size does not grow with the data, so a profile can go on learning. Rows and lags count
samples at 125 Hz.

An *edge* is a key's onset or offset. A *profile* is the file that holds one person's calibration.
"""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.shared.background import ORDER, STRIDE, LaggedEeg, columns_of
from fvep_speller.preprocessing.dsp.regression import event_trains, lagged
from fvep_speller.preprocessing.signal import to_samples

# The kinds of event: onset, offset, and what an onset adds when it is a key's first after a rest.
# In real EEG the response to a first onset is much unlike the others, and it opens every selection.
KINDS = 3
REST = to_samples(0.6)  # the gap without edges after which an onset counts as a first one
FIRST_WEIGHT = 2.0  # scales a first onset's impulse, which widens the prior of its response
RESPONSE_LAGS = 44  # a response's length: 350 ms
DELAY_LAGS = 38  # the longest delay before it: 300 ms
LAGS = DELAY_LAGS + RESPONSE_LAGS + ORDER
REACH = STRIDE * (LAGS + 1) + REST  # samples back to the oldest edge that can still matter


def edge_trains(first: int, rows: int, edges: Edges, keys: int) -> Floats:
    """Return the events as impulses, (rows, KINDS, keys), in the rows from `first` on."""
    at, kind = edges.at / STRIDE - first, (~edges.is_onset).astype(int)
    rested = _after_rest(edges)
    columns = np.r_[keys * kind + edges.key, 2 * keys + edges.key[rested]]
    trains = event_trains(np.r_[at, at[rested]], columns, KINDS * keys, rows)
    trains[:, 2 * keys :] *= FIRST_WEIGHT
    return trains.reshape(rows, KINDS, keys)


def design_matrix(
    embedded: LaggedEeg, edges: Edges, keys: int, delay: int = 0, lags: int = LAGS
) -> Floats:
    """Return each key's structure matrix for the rows of `embedded`, (rows, keys, KINDS * lags).

    A row holds the edges that came `delay` to `delay + lags` rows before it.
    """
    rows = len(embedded.good)
    trains = edge_trains(embedded.first - delay - lags + 1, rows + lags - 1, edges, keys)
    by_key = trains.transpose(0, 2, 1).reshape(len(trains), -1)
    return lagged(by_key, lags).reshape(rows, keys, -1)


def own_design(embedded: LaggedEeg, own: Edges) -> Floats:
    """Return the structure matrix (rows, KINDS * LAGS) for the edges of a single key."""
    return design_matrix(embedded, Edges(own.at, 0 * own.key, own.is_onset), 1)[:, 0]


@dataclass(frozen=True)
class SufficientStatistics:
    """The weighted normal equations. With a leading axis, there is one set for each key."""

    design: Floats  # MᵀWM, (KINDS * LAGS, KINDS * LAGS)
    cross: Floats  # MᵀWX, (KINDS * LAGS, (ORDER + 1) * channels)

    @classmethod
    def of(cls, design: Floats, embedded: LaggedEeg, weights: Floats) -> "SufficientStatistics":
        """Compute the sums for a structure matrix (..., rows, columns) and weights (rows,)."""
        weighted = np.swapaxes(design * weights[:, None], -1, -2)
        return cls(weighted @ design, weighted @ embedded.values)

    @classmethod
    def empty(cls, channels: int) -> "SufficientStatistics":
        size = KINDS * LAGS
        return cls(np.zeros((size, size)), np.zeros((size, (ORDER + 1) * channels)))

    def only(self, keep: Bools) -> "SufficientStatistics":
        """Return the sums for the channels in the mask `keep`."""
        return SufficientStatistics(self.design, self.cross[:, columns_of(keep)])

    def plus(self, other: "SufficientStatistics", share: float = 1.0) -> "SufficientStatistics":
        """Return these sums plus `share` times the `other` sums."""
        design, cross = self.design + share * other.design, self.cross + share * other.cross
        return SufficientStatistics(design, cross)


def _after_rest(edges: Edges) -> Ints:
    """Return the indices of the onsets that are a key's first after a rest."""
    order = np.argsort(edges.key, kind="stable")
    rested = np.ones(len(order), bool)
    rested[1:] = (np.diff(edges.at[order]) > REST) | (np.diff(edges.key[order]) != 0)
    return np.asarray(order[rested & edges.is_onset[order]])
