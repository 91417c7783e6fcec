"""The noise model: a vector autoregressive (VAR) model of the background EEG.

With x(t) the channels at 125 Hz, the model of order 8 is x(t) = Σₖ Aₖ x(t - k) + L e(t). Its
innovation filter recovers the residuals e(t), which are white in space and time. The filter is
fitted from second moments with exponential forgetting, continuously and without labels.
`sequential`, `fbcca` and `trca` whiten the EEG with it before they score.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.preprocessing.dsp.regression import innovation_filter, with_history
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

STRIDE = 2  # the decimation factor; the signal has nothing above 50 Hz
HZ = RATE_HZ // STRIDE  # the sampling rate after decimation
ORDER = 8  # of the autoregressive model
MEMORY_S = 25.0  # the time constant of forgetting
# The share of the moments that stays calibration's, for quick recovery from a long spell of closed
# eyes, such as ten minutes.
ANCHOR_SHARE = 0.15
RIDGE = 4e-3  # the share of each column's power that is added as white noise
LEVEL_ROWS = 20  # over which `whiten` measures the variance
LEAST_VARIANCE = 0.6  # a floor on that variance, which caps the weights
FADED = 0.2  # the share of its amplitude below which the background counts as faded
WARM_UP = STRIDE * LEVEL_ROWS  # samples that the weights look back


@dataclass(frozen=True)
class LaggedEeg:
    """Time-embedded EEG: each row is one sample at 125 Hz, followed by the eight before it."""

    first: int  # the first row's sample index at 125 Hz
    values: Floats  # (rows, (ORDER + 1) * channels)
    good: Bools  # (rows,) True where all nine samples are usable

    @classmethod
    def of(cls, signal: Signal, begin: int, end: int, channels: Bools) -> "LaggedEeg":
        """Embed the masked `channels` of `signal` from `begin` to `end`, in samples at 250 Hz."""
        first, stop = math.ceil(begin / STRIDE), math.ceil(end / STRIDE)
        part = signal.cut(STRIDE * (first - ORDER), STRIDE * max(stop, first + 1) - 1)
        good = np.convolve(~part.usable(channels)[::STRIDE], np.ones(ORDER + 1), "valid") == 0
        values = with_history(part.eeg_uv[::STRIDE, channels], ORDER)
        return cls(first, values[: stop - first], np.asarray(good)[: stop - first])

    @classmethod
    def in_buffer(cls, buffer: RingBuffer, begin: int, end: int, channels: Bools) -> "LaggedEeg":
        return cls.of(buffer.signal(begin - STRIDE * ORDER, end + 1), begin, end, channels)


def columns_of(keep: Bools) -> Ints:
    """Return the columns of `LaggedEeg.values` that belong to the channels in the mask `keep`."""
    return np.flatnonzero(np.tile(keep, ORDER + 1))


def whiten(lagged: LaggedEeg, whitening_filter: Floats) -> tuple[Floats, Floats]:
    """Whiten the EEG in space and time, and weight each row for robustness.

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
    residuals = lagged.values @ whitening_filter
    power = np.cumsum(np.mean(residuals**2, axis=1) * lagged.good)
    count = np.cumsum(lagged.good.astype(float))
    for total in (power, count):
        total[LEVEL_ROWS:] -= total[:-LEVEL_ROWS].copy()
    return residuals, lagged.good / np.maximum(power / np.maximum(count, 1), LEAST_VARIANCE)


def whiten_after_warm_up(
    lagged: LaggedEeg, whitening_filter: Floats
) -> tuple[LaggedEeg, Floats, Floats]:
    """Whiten EEG that begins `WARM_UP` samples early, and drop that lead-in.

    Return the remaining EEG, its residuals and its weights, as in `whiten`.
    """
    (residuals, weights), skip = whiten(lagged, whitening_filter), WARM_UP // STRIDE
    kept = LaggedEeg(lagged.first + skip, lagged.values[skip:], lagged.good[skip:])
    return kept, residuals[skip:], weights[skip:]


def has_faded(lagged: LaggedEeg, moments: Floats) -> bool:
    """Return whether most channels are far quieter than in `moments`, as when gel has bridged them.

    The response has then shrunk with the background, though the noise looks better than ever.
    """
    power = np.mean(lagged.values[lagged.good] ** 2, axis=0) if lagged.good.any() else 0.0
    return bool(np.median(power / np.diag(moments)) < FADED**2)


def filter_for(moments: Floats) -> Floats:
    """Return the whitening filter, ((ORDER + 1) * channels, channels), for these moments."""
    return innovation_filter(moments, len(moments) // (ORDER + 1), RIDGE)


def fit_moments(stretches: Sequence[LaggedEeg]) -> Floats:
    """Return the second moments: the mean outer product of the time-embedded rows.

    A second pass weights noisy rows down. Both axes have (ORDER + 1) * channels entries.
    """

    def mean(weights: list[Floats]) -> Floats:
        scaled = (r.values * np.sqrt(w)[:, None] for r, w in zip(stretches, weights, strict=True))
        return np.asarray(sum(x.T @ x for x in scaled) / max(sum(w.sum() for w in weights), 1))

    whitening_filter = filter_for(mean([lagged.good.astype(float) for lagged in stretches]))
    return mean([whiten(lagged, whitening_filter)[1] for lagged in stretches])


class NoiseModel:
    """A running estimate of the background's second moments, with their whitening filter.

    It starts from `anchor`, usually calibration's moments, which weigh as much as `worth_s` seconds
    of EEG.
    """

    def __init__(self, anchor: Floats, worth_s: float = MEMORY_S / 4) -> None:
        self._anchor = anchor
        self._count = worth_s * HZ
        self._sum = anchor * self._count
        self.moments = anchor
        self.whitening_filter = filter_for(anchor)

    @classmethod
    def from_scratch(cls, lagged: LaggedEeg, loading: float) -> "NoiseModel":
        """Start from a few seconds of EEG, without a calibration.

        So few rows cannot fill the matrix, so the share `loading` of its diagonal is added to it.
        """
        moments = fit_moments([lagged])
        return cls(moments + loading * np.diag(np.diag(moments)), worth_s=2.0)

    def only(self, keep: Bools) -> "NoiseModel":
        """Return a new model of the channels in the mask `keep`."""
        columns = columns_of(keep)
        return NoiseModel(self.moments[np.ix_(columns, columns)])

    def update(self, lagged: LaggedEeg, anchored: bool) -> None:
        """Add new EEG. If `anchored`, 15% of the moments stay those of the anchor."""
        weights = np.minimum(whiten(lagged, self.whitening_filter)[1], 1)
        # A burst adds no more than a quiet stretch does, yet a lasting change is followed.
        scaled = lagged.values * np.sqrt(np.minimum(1.5 * weights, 1))[:, None]
        kept = np.exp(-lagged.good.sum() / (MEMORY_S * HZ))
        self._sum = kept * self._sum + scaled.T @ scaled
        self._count = kept * self._count + lagged.good.sum()
        own = self._sum / self._count
        self._anchor = self._anchor if anchored else own
        self.moments = (1 - ANCHOR_SHARE) * own + ANCHOR_SHARE * self._anchor
        self.whitening_filter = filter_for(self.moments)
