"""Adapt `ica`'s spatial pattern to a moved cap, from the epochs of typed or cued keys.

The pattern is the model's `template`: the response's amplitude in each channel. An *edge* is a
key's onset or offset.

`ica` sums the amplitude after each typed key's edges in every channel, and moves its template by as
much as exceeds twice the noise.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging import amplitudes
from fvep_speller.decoding.averaging.amplitudes import epoch_amplitudes, impulse_trains
from fvep_speller.decoding.averaging.averaging import Trace
from fvep_speller.decoding.averaging.model import PeakModel, smooth
from fvep_speller.decoding.averaging.pairs import PairModel
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.dsp.spatial import whitener
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

SLACK = 2.0  # the pattern moves only if its squared change exceeds this multiple of the noise
LEAST_GOOD = 0.8  # the share of epochs that must be clean: a failing electrode mimics a new pattern


@dataclass(frozen=True)
class ChannelAmplitudes:
    """Epoch amplitudes summed in each calibrated channel. `total / weight` is the pattern."""

    total: Floats  # (calibrated channels,)
    weight: float  # the sum of the epochs' expected amplitudes

    def plus(self, other: "ChannelAmplitudes", share: float = 1.0) -> "ChannelAmplitudes":
        total, weight = self.total + share * other.total, self.weight + share * other.weight
        return ChannelAmplitudes(total, weight)

    @classmethod
    def empty(cls, model: PeakModel) -> "ChannelAmplitudes":
        return cls(np.zeros(_calibrated(model).sum()), 0.0)

    @classmethod
    def of(cls, model: PairModel, signal: Signal, edges: Edges, key: int) -> "ChannelAmplitudes":
        """Sum the epochs of `key`, less the other keys' mean. Empty if too few are clean."""
        known, kernel, white = _calibrated(model), model.kernel, _whitener(model)
        smoothed, usable = smooth(signal.eeg_uv[:, known]), signal.usable(known)
        clean = Trace(signal.begin, smoothed[:, 0], usable).epoch_starts(np.arange(kernel.shape[1]))
        keys = int(edges.key.max(initial=key)) + 1
        trains = impulse_trains(edges, keys, signal.begin, len(clean))
        noise = model.contrast(smoothed, usable) @ white
        if trains[key, :, clean].sum() <= LEAST_GOOD * trains[key].sum() or not len(noise):
            return cls.empty(model)
        values = epoch_amplitudes(smoothed, kernel)
        trains *= amplitudes.noise_weights(np.sum((values @ white) ** 2, axis=(0, 2)), clean)
        trains /= max(float(np.median(np.mean(noise**2, axis=1))), 1)  # today's noise
        expected = trains.sum(axis=2) @ model.shares
        sums = amplitudes.subtract_others(np.tensordot(trains, values, 2), expected[:, None])
        return cls(sums[key], float(expected[key]))


def adapted(model: PairModel, measured: ChannelAmplitudes) -> PairModel:
    """Return the model with its pattern moved toward the measured one, by James-Stein shrinkage.

    In whitened space, let d be the part of the measured pattern that is orthogonal to the old one,
    and n its expected squared length in noise. The step is max(1 - n / |d|², 0) d. The pattern
    keeps its length, so the trace shows a smaller response as smaller.
    """
    if measured.weight <= 0:
        return model
    known, white = _calibrated(model), _whitener(model)
    before, found = model.template[known] @ white, measured.total / measured.weight @ white
    along = max(float(found @ before / (before @ before)), 0.0) * before
    noise = SLACK * len(before) / measured.weight
    if (excess := float(np.sum((found - along) ** 2))) <= noise:
        return model
    now = along + (1 - noise / excess) * (found - along)
    template = model.template.copy()
    template[known] = np.linalg.solve(white, now * np.linalg.norm(before) / np.linalg.norm(now))
    return replace(model, template=template)


def adapted_to_cues(
    model: PeakModel, trials: Sequence[TrainingTrial], shift_ms: float
) -> PeakModel:
    """Return the model adapted to cued trials whose response came `shift_ms` later than before."""
    pairs, measured = PairModel.of(model), ChannelAmplitudes.empty(model)
    for trial in trials:
        edges = trial.edges.between(trial.begin, trial.end).later(shift_ms * RATE_HZ / 1000)
        measured = measured.plus(ChannelAmplitudes.of(pairs, trial.signal, edges, trial.gazed or 0))
    return replace(model, template=adapted(pairs, measured).template)


def _calibrated(model: PeakModel) -> Bools:
    """Return a mask of the channels that worked in the calibration."""
    return np.asarray(np.isfinite(model.template))


def _whitener(model: PeakModel) -> Floats:
    known = _calibrated(model)
    return whitener(model.covariance[np.ix_(known, known)], floor=1e-5)
