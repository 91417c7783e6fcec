"""Adapts `ica`'s spatial pattern to a moved cap, from the epochs of the keys that were typed.

A *rise* is the peak less the valley after one edge, at the calibrated latencies, in each channel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import RATE_HZ, Signal
from fvep_speller.decoders.base import TrainingTrial
from fvep_speller.decoders.buffer import Edges
from fvep_speller.decoders.fvep.peaks.model import PeakModel, smooth
from fvep_speller.dsp.spatial import whitener

SLACK = 2.0  # times what noise alone gives, by which a pattern must differ before it counts
LOUDEST = 2.0  # an edge whose rise is above this many times the median counts for less
LEAST_GOOD = 0.8  # of the edges. A failing electrode would pass for another pattern


@dataclass(frozen=True)
class Rises:
    """Sums over edges, in the calibrated channels. Their ratio is the response's pattern."""

    total: Floats
    weight: float

    def plus(self, other: "Rises", share: float = 1.0) -> "Rises":
        return Rises(self.total + share * other.total, self.weight + share * other.weight)

    @classmethod
    def empty(cls, model: PeakModel) -> "Rises":
        return cls(np.zeros(_known(model).sum()), 0.0)

    @classmethod
    def of(cls, model: PeakModel, signal: Signal, own: Edges) -> "Rises":
        known, kinds = _known(model), (~own.is_onset).astype(int)
        rows = np.round(own.at[:, None] + model.latencies_ms[kinds] * RATE_HZ / 1000).astype(int)
        rows -= signal.begin
        usable = np.r_[signal.usable(known), False]
        kept = usable[rows.clip(-1, len(usable) - 1)].all(axis=1)
        if kept.sum() <= LEAST_GOOD * len(kept):
            return cls.empty(model)
        smoothed, sizes_uv = smooth(signal.eeg_uv[:, known]), model.amplitudes_uv[kinds[kept]]
        rises_uv = smoothed[rows[kept, 1]] - smoothed[rows[kept, 0]]
        white = _whitener(model)
        power = np.sum((rises_uv @ white) ** 2, axis=1) + 1e-12
        weights = sizes_uv * np.minimum(LOUDEST * np.median(power) / power, 1)
        left = (rises_uv - np.outer(sizes_uv, sizes_uv @ rises_uv / (sizes_uv @ sizes_uv))) @ white
        weights /= max(np.median(np.sum(left**2, axis=1)) / known.sum(), 1)  # today's noise
        return cls(weights @ rises_uv, float(weights @ sizes_uv))


def adapted(model: PeakModel, rises: Rises) -> PeakModel:
    """The model with its pattern moved toward the measured one, by James-Stein shrinkage.

    In whitened space, let d be the part of the measured pattern that is orthogonal to the old one,
    and n its expected squared length in noise. The step is max(1 - n / |d|², 0) d. The pattern
    keeps its length, so the trace shows a smaller response as smaller.
    """
    if rises.weight <= 0:
        return model
    known, white = _known(model), _whitener(model)
    before, found = model.template[known] @ white, rises.total / rises.weight @ white
    along = max(float(found @ before / (before @ before)), 0.0) * before
    noise = SLACK * len(before) / rises.weight
    if (excess := float(np.sum((found - along) ** 2))) <= noise:
        return model
    now = along + (1 - noise / excess) * (found - along)
    template = model.template.copy()
    template[known] = np.linalg.solve(white, now * np.linalg.norm(before) / np.linalg.norm(now))
    return replace(model, template=template)


def adapted_to_cues(
    model: PeakModel, trials: Sequence[TrainingTrial], shift_ms: float
) -> PeakModel:
    """By cued keys, whose response came `shift_ms` later than at calibration."""
    rises = Rises.empty(model)
    for trial in trials:
        own = trial.gazed_edges.between(trial.begin, trial.end).later(shift_ms * RATE_HZ / 1000)
        rises = rises.plus(Rises.of(model, trial.signal, own))
    return adapted(model, rises)


def _known(model: PeakModel) -> Bools:
    return np.asarray(np.isfinite(model.template))


def _whitener(model: PeakModel) -> Floats:
    return whitener(model.covariance[np.ix_(*[_known(model)] * 2)], floor=1e-5)
