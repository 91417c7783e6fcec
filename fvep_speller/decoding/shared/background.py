"""The noise model: a vector autoregressive (VAR) model of the background EEG.

With x(t) the channels at 125 Hz, the model of order 8 is x(t) = Σₖ Aₖ x(t - k) + L e(t). Its
innovation filter recovers the residuals e(t), which are white in space and time. It is fitted
from second moments with exponential forgetting, all the time and without labels.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.preprocessing.dsp.regression import innovation_filter, with_history
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

STRIDE = 2  # the signal ends at 50 Hz, so every second sample says it all
HZ = RATE_HZ // STRIDE
ORDER = 8  # of the noise model
MEMORY_S = 25.0
ANCHOR_SHARE = 0.15  # of calibration's background, so that ten minutes of closed eyes pass quickly
RIDGE = 4e-3
LEVEL_ROWS = (10, 30)  # a burst counts at once, and for a little while afterwards
QUIETEST = 0.6
WARM_UP = STRIDE * max(LEVEL_ROWS)  # samples that the weights look back


@dataclass(frozen=True)
class LaggedEeg:
    """Time-embedded EEG: each row is one sample at 125 Hz, followed by the eight before it."""

    first: int  # counted at HZ
    values: Floats  # (rows, (ORDER + 1) * channels)
    good: Bools

    @classmethod
    def of(cls, signal: Signal, begin: int, end: int, channels: Bools) -> "LaggedEeg":
        first, stop = -(-begin // STRIDE), -(-end // STRIDE)
        part = signal.cut(STRIDE * (first - ORDER), STRIDE * max(stop, first + 1) - 1)
        good = np.convolve(~part.usable(channels)[::STRIDE], np.ones(ORDER + 1), "valid") == 0
        values = with_history(part.eeg_uv[::STRIDE, channels], ORDER)
        return cls(first, values[: stop - first], np.asarray(good)[: stop - first])

    @classmethod
    def in_buffer(cls, buffer: RingBuffer, begin: int, end: int, channels: Bools) -> "LaggedEeg":
        return cls.of(buffer.signal(begin - STRIDE * ORDER, end + 1), begin, end, channels)


def columns_of(keep: Bools) -> Ints:
    """The columns of `Rows.values` that belong to these channels."""
    return np.flatnonzero(np.tile(keep, ORDER + 1))


def whiten(rows: LaggedEeg, whitening_filter: Floats) -> tuple[Floats, Floats]:
    """Spatio-temporal whitening, with robust weights.

    Parameters
    ----------
    whitening_filter : ((ORDER + 1) * channels, channels)

    Returns
    -------
    residuals : (rows, channels)
    weights : (rows,)
        The inverse of the residuals' recent variance, so an artefact counts for little; 0 for a
        row that is not good.
    """
    residuals = rows.values @ whitening_filter
    power = np.cumsum(np.mean(residuals**2, axis=1) * rows.good)
    count = np.cumsum(rows.good.astype(float))
    level = np.full(len(power), QUIETEST)
    for span in LEVEL_ROWS:
        recent, counted = power.copy(), count.copy()
        recent[span:] -= power[:-span]
        counted[span:] -= count[:-span]
        level = np.maximum(level, recent / np.maximum(counted, 1))
    return residuals, rows.good / level


def whiten_after_warm_up(
    rows: LaggedEeg, whitening_filter: Floats
) -> tuple[LaggedEeg, Floats, Floats]:
    """`whiten` for rows that begin `WARM_UP` samples early. All three results lack those."""
    (residuals, weights), skip = whiten(rows, whitening_filter), WARM_UP // STRIDE
    kept = LaggedEeg(rows.first + skip, rows.values[skip:], rows.good[skip:])
    return kept, residuals[skip:], weights[skip:]


def filter_for(moments: Floats) -> Floats:
    """The innovation filter, ((ORDER + 1) * channels, channels), for these second moments."""
    return innovation_filter(moments, len(moments) // (ORDER + 1), RIDGE)


def fit_moments(stretches: Sequence[LaggedEeg]) -> Floats:
    """The mean outer product of the rows; a second pass weights the noisy ones down."""

    def mean(weights: list[Floats]) -> Floats:
        scaled = (r.values * np.sqrt(w)[:, None] for r, w in zip(stretches, weights, strict=True))
        return np.asarray(sum(x.T @ x for x in scaled) / max(sum(w.sum() for w in weights), 1))

    whitening_filter = filter_for(mean([rows.good.astype(float) for rows in stretches]))
    return mean([whiten(rows, whitening_filter)[1] for rows in stretches])


class NoiseModel:
    """The running estimate. A share of it stays the `anchor`, which is calibration's moments."""

    def __init__(self, anchor: Floats, worth_s: float = MEMORY_S / 4) -> None:
        self._anchor = anchor
        self._count = worth_s * HZ
        self._sum = anchor * self._count
        self.moments = anchor
        self.whitening_filter = filter_for(anchor)

    def only(self, keep: Bools) -> "NoiseModel":
        columns = columns_of(keep)
        return NoiseModel(self.moments[np.ix_(columns, columns)])

    def update(self, rows: LaggedEeg, anchored: bool) -> None:
        weights = np.minimum(whiten(rows, self.whitening_filter)[1], 1)
        # A burst adds no more than a quiet stretch does, yet a lasting change is followed.
        scaled = rows.values * np.sqrt(np.minimum(1.5 * weights, 1))[:, None]
        kept = np.exp(-rows.good.sum() / (MEMORY_S * HZ))
        self._sum = kept * self._sum + scaled.T @ scaled
        self._count = kept * self._count + rows.good.sum()
        own = self._sum / self._count
        self._anchor = self._anchor if anchored else own
        self.moments = (1 - ANCHOR_SHARE) * own + ANCHOR_SHARE * self._anchor
        self.whitening_filter = filter_for(self.moments)
