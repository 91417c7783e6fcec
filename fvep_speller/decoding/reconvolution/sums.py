"""The structure matrix M of a key's edges, and the regression's sufficient statistics.

With weights W and time-embedded EEG X, those are MᵀWM and MᵀWX. They add up over trials, and their
size does not grow with the data, so a profile can go on learning.
"""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.shared.background import ORDER, STRIDE, LaggedEeg, columns_of
from fvep_speller.preprocessing.dsp.regression import event_trains, lagged
from fvep_speller.preprocessing.signal import to_samples

# Onset, offset, and what an onset adds when it is a key's first after a rest. That one is much
# unlike the others in real EEG, and it opens every selection.
KINDS = 3
REST = to_samples(0.6)
FIRST_WEIGHT = 2.0  # widens its prior
RESPONSE_LAGS = 44  # 350 ms
DELAY_LAGS = 38  # 300 ms
LAGS = DELAY_LAGS + RESPONSE_LAGS + ORDER
REACH = STRIDE * (LAGS + 1) + REST  # samples back to the oldest edge that can still matter


def design_matrix(
    rows: LaggedEeg, edges: Edges, keys: int, delay: int = 0, lags: int = LAGS
) -> Floats:
    """The structure matrix, as (rows, keys, KINDS * lags).

    A row holds the edges that came `delay` to `delay + lags` rows before it.
    """
    at = edges.at / STRIDE - rows.first + delay + lags - 1
    column = KINDS * edges.key + ~edges.is_onset
    first = _after_rest(edges)
    at, column = np.concatenate([at, at[first]]), np.concatenate([column, column[first] + 2])
    trains = event_trains(at, column, KINDS * keys, len(rows.good) + lags - 1)
    trains[:, 2::KINDS] *= FIRST_WEIGHT
    return lagged(trains, lags).reshape(len(rows.good), keys, -1)


def own_design(rows: LaggedEeg, own: Edges) -> Floats:
    """(rows, KINDS * LAGS) for the edges of one key."""
    return design_matrix(rows, Edges(own.at, 0 * own.key, own.is_onset), 1)[:, 0]


@dataclass(frozen=True)
class SufficientStatistics:
    """Weighted normal equations; with a leading axis, one set per key."""

    design: Floats  # (KINDS * LAGS, KINDS * LAGS)
    cross: Floats  # (KINDS * LAGS, (ORDER + 1) * channels)

    @classmethod
    def of(cls, design: Floats, rows: LaggedEeg, weights: Floats) -> "SufficientStatistics":
        weighted = np.swapaxes(design * weights[:, None], -1, -2)
        return cls(weighted @ design, weighted @ rows.values)

    @classmethod
    def empty(cls, channels: int) -> "SufficientStatistics":
        size = KINDS * LAGS
        return cls(np.zeros((size, size)), np.zeros((size, (ORDER + 1) * channels)))

    def only(self, keep: Bools) -> "SufficientStatistics":
        return SufficientStatistics(self.design, self.cross[:, columns_of(keep)])

    def plus(self, other: "SufficientStatistics", share: float = 1.0) -> "SufficientStatistics":
        return SufficientStatistics(
            self.design + share * other.design, self.cross + share * other.cross
        )


def _after_rest(edges: Edges) -> Ints:
    order = np.argsort(edges.key, kind="stable")
    rested = np.ones(len(order), bool)
    rested[1:] = (np.diff(edges.at[order]) > REST) | (np.diff(edges.key[order]) != 0)
    return np.asarray(order[rested & edges.is_onset[order]])
