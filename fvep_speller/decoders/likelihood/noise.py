"""The background in space and time, learned all the time and without labels."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.arrays import Bools, Floats
from fvep_speller.decoders.likelihood.sums import HZ, ORDER, Rows, columns_of
from fvep_speller.dsp.autoregression import innovation_filter

MEMORY_S = 25.0
ANCHOR_SHARE = 0.15  # of calibration's background, so that ten minutes of closed eyes pass quickly
RIDGE = 4e-3
LEVEL_ROWS = (10, 30)  # a burst counts at once, and for a little while afterwards
QUIETEST = 0.6


def whiten(rows: Rows, innovation: Floats) -> tuple[Floats, Floats]:
    """The residuals, and a weight per row that falls with the noise up to that row."""
    residuals = rows.values @ innovation
    power = np.cumsum(np.mean(residuals**2, axis=1) * rows.good)
    count = np.cumsum(rows.good.astype(float))
    level = np.full(len(power), QUIETEST)
    for span in LEVEL_ROWS:
        recent, counted = power.copy(), count.copy()
        recent[span:] -= power[:-span]
        counted[span:] -= count[:-span]
        level = np.maximum(level, recent / np.maximum(counted, 1))
    return residuals, rows.good / level


def filter_for(moments: Floats) -> Floats:
    return innovation_filter(moments, len(moments) // (ORDER + 1), RIDGE)


def fit_moments(stretches: Sequence[Rows]) -> Floats:
    """The mean outer product of the rows; a second pass weights the noisy ones down."""

    def mean(weights: list[Floats]) -> Floats:
        scaled = (r.values * np.sqrt(w)[:, None] for r, w in zip(stretches, weights, strict=True))
        return np.asarray(sum(x.T @ x for x in scaled) / max(sum(w.sum() for w in weights), 1))

    innovation = filter_for(mean([rows.good.astype(float) for rows in stretches]))
    return mean([whiten(rows, innovation)[1] for rows in stretches])


class Noise:
    def __init__(self, anchor: Floats, worth_s: float = MEMORY_S / 4) -> None:
        self._anchor = anchor
        self._count = worth_s * HZ
        self._sum = anchor * self._count
        self.moments = anchor
        self.innovation = filter_for(anchor)

    def only(self, keep: Bools) -> "Noise":
        columns = columns_of(keep)
        return Noise(self.moments[np.ix_(columns, columns)])

    def update(self, rows: Rows, anchored: bool) -> None:
        weights = np.minimum(whiten(rows, self.innovation)[1], 1)
        # A burst adds no more than a quiet stretch does, yet a lasting change is followed.
        scaled = rows.values * np.sqrt(np.minimum(1.5 * weights, 1))[:, None]
        kept = np.exp(-rows.good.sum() / (MEMORY_S * HZ))
        self._sum = kept * self._sum + scaled.T @ scaled
        self._count = kept * self._count + rows.good.sum()
        own = self._sum / self._count
        self._anchor = self._anchor if anchored else own
        self.moments = (1 - ANCHOR_SHARE) * own + ANCHOR_SHARE * self._anchor
        self.innovation = filter_for(self.moments)
