"""All that regression needs to know of a stretch of EEG, in a size that does not grow with it."""

from dataclasses import dataclass

import numpy as np

from fvep_speller.arrays import Bools, Floats, Ints
from fvep_speller.conditioning.signal import RATE_HZ, Signal, to_samples
from fvep_speller.decoders.past import Edges
from fvep_speller.dsp.autoregression import with_history
from fvep_speller.dsp.regression import event_trains, lagged

STRIDE = 2  # the signal ends at 50 Hz, so every second sample says it all
HZ = RATE_HZ // STRIDE
ORDER = 8  # of the noise model
# Onset, offset, and what an onset adds when it is a key's first after a rest. That one is much
# unlike the others in real EEG, and it opens every selection.
KINDS = 3
REST = to_samples(0.6)
FIRST_WEIGHT = 2.0  # widens its prior
RESPONSE_LAGS = 44  # 350 ms
DELAY_LAGS = 38  # 300 ms
LAGS = DELAY_LAGS + RESPONSE_LAGS + ORDER
REACH = STRIDE * (LAGS + 1) + REST  # samples back to the oldest edge that can still matter


@dataclass(frozen=True)
class Rows:
    """Every second sample of a stretch, each with those just before it."""

    first: int  # counted at HZ
    values: Floats  # (rows, (ORDER + 1) * channels)
    good: Bools

    @classmethod
    def of(cls, signal: Signal, begin: int, end: int, channels: Bools) -> "Rows":
        first, stop = -(-begin // STRIDE), -(-end // STRIDE)
        part = signal.cut(STRIDE * (first - ORDER), STRIDE * max(stop, first + 1) - 1)
        good = np.convolve(~part.usable(channels)[::STRIDE], np.ones(ORDER + 1), "valid") == 0
        values = with_history(part.eeg_uv[::STRIDE, channels], ORDER)
        return cls(first, values[: stop - first], np.asarray(good)[: stop - first])

    def design(self, edges: Edges, keys: int, delay: int = 0, lags: int = LAGS) -> Floats:
        """(rows, keys, KINDS * lags): for each row, the edges `delay` and more rows before it."""
        at = edges.at / STRIDE - self.first + delay + lags - 1
        column = KINDS * edges.key + ~edges.is_onset
        first = _after_rest(edges)
        at, column = np.concatenate([at, at[first]]), np.concatenate([column, column[first] + 2])
        trains = event_trains(at, column, KINDS * keys, len(self.good) + lags - 1)
        trains[:, 2::KINDS] *= FIRST_WEIGHT
        return lagged(trains, lags).reshape(len(self.good), keys, -1)

    def design_of(self, own: Edges) -> Floats:
        """(rows, KINDS * LAGS) for the edges of one key."""
        return self.design(Edges(own.at, 0 * own.key, own.is_onset), 1)[:, 0]


@dataclass(frozen=True)
class Sums:
    """Weighted normal equations; with a leading axis, one set per key."""

    design: Floats  # (KINDS * LAGS, KINDS * LAGS)
    cross: Floats  # (KINDS * LAGS, (ORDER + 1) * channels)

    @classmethod
    def of(cls, design: Floats, rows: Rows, weights: Floats) -> "Sums":
        weighted = np.swapaxes(design * weights[:, None], -1, -2)
        return cls(weighted @ design, weighted @ rows.values)

    @classmethod
    def empty(cls, channels: int) -> "Sums":
        size = KINDS * LAGS
        return cls(np.zeros((size, size)), np.zeros((size, (ORDER + 1) * channels)))

    def only(self, keep: Bools) -> "Sums":
        return Sums(self.design, self.cross[:, columns_of(keep)])

    def plus(self, other: "Sums", share: float = 1.0) -> "Sums":
        return Sums(self.design + share * other.design, self.cross + share * other.cross)


def _after_rest(edges: Edges) -> Ints:
    order = np.argsort(edges.key, kind="stable")
    rested = np.ones(len(order), bool)
    rested[1:] = (np.diff(edges.at[order]) > REST) | (np.diff(edges.key[order]) != 0)
    return np.asarray(order[rested & edges.is_onset[order]])


def columns_of(keep: Bools) -> Ints:
    """The columns of `Rows.values` that belong to these channels."""
    return np.flatnonzero(np.tile(keep, ORDER + 1))
