"""The peak-to-valley amplitude of each key's average, and what noise alone would give.

The latencies are fixed, so the amplitude of an average is the average of its epochs' amplitudes.
Those are worked out once, for an epoch at every sample. Each key's edges then pick their own.

When a look at a key began and ended, from single epochs. Averaging would blur those times.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.signal import fftconvolve

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging.averaging import Trace
from fvep_speller.decoding.averaging.pairs import PairModel, kernel_of
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.dsp.regression import event_trains
from fvep_speller.preprocessing.dsp.spatial import quiet_weights
from fvep_speller.preprocessing.signal import to_samples

FEWEST_OTHERS = 8  # the mean of fewer keys would add more noise than it takes away
_BLOCK = to_samples(0.5)
_MARGIN = to_samples(0.05)  # around the peaks, that must be clean too


@dataclass(frozen=True)
class EpochAmplitudes:
    """Of an onset and of an offset at each sample of a trace. A loud epoch counts for less."""

    begin: int
    values: Floats  # (onset and offset, samples), weighted
    expected: Floats  # the same under the gaze and without noise; 0 where an epoch is rejected

    @classmethod
    def of(cls, trace: Trace, model: PairModel) -> "EpochAmplitudes":
        """A pair counts once the epoch is clean up to it, so the newest epochs count in part."""
        values, expected = np.zeros((2, 2, len(trace.clean)))
        for pair, part in zip(model.pairs, model.parts, strict=True):
            kernel, kind = kernel_of(pair[None]), int(pair[0])
            clean = trace.epoch_starts(np.array([-_MARGIN, kernel.shape[1] + _MARGIN]))
            values += epoch_amplitudes(trace.values_uv[:, None], kernel)[..., 0] * clean
            expected[kind] += part * clean
        weights = loudness_weights(np.sum(values**2, axis=0), expected.max(axis=0) > 0)
        return cls(trace.begin, values * weights, expected.clip(0) * weights)

    @property
    def clean(self) -> Bools:
        return np.asarray(self.expected.any(axis=0))

    def trains(self, edges: Edges, keys: int) -> Floats:
        return trains_of(edges, keys, self.begin, self.values.shape[1])

    def register(self, edges: Edges, most: int, first: bool = False) -> Edges:
        """Each key's last clean epochs, or its `first`, up to `most` of either kind."""
        rows = np.round(edges.at).astype(int) - self.begin
        edges = edges.where(np.r_[self.clean, False][rows.clip(-1, len(self.clean))])
        kinds = 2 * edges.key + edges.is_onset
        order, counts = np.argsort(kinds, kind="stable"), np.bincount(kinds)
        ranks = np.empty(len(kinds), int)
        ranks[order] = np.arange(len(kinds)) - np.repeat(np.cumsum(counts) - counts, counts)
        return edges.where(ranks < most if first else ranks >= counts[kinds] - most)


@dataclass(frozen=True)
class KeyAmplitudes:
    sizes: Floats  # (keys,) of each average, as a share of the calibrated amplitude
    z_scores: Floats  # (keys,) in standard deviations of the surrogates
    variance: float  # that noise gives a sum of amplitudes, for each 1 that is expected of it


def key_amplitudes(epochs: EpochAmplitudes, register: Edges, keys: int) -> KeyAmplitudes:
    """The surrogates are the keys' own sequences, at every circular shift against the same EEG.

    So they are as regular as the keys, and meet the same noise. Their spread is taken from the
    median, since at a few shifts they meet the response too.
    """
    trains = epochs.trains(register, keys)
    used = np.flatnonzero(trains.any(axis=(0, 1)) & epochs.clean)
    if len(used) < 2:
        return KeyAmplitudes(np.zeros(keys), np.zeros(keys), np.inf)
    rows = used[0] + np.flatnonzero(epochs.clean[used[0] : used[-1] + 1])
    trains, values, each = trains[..., rows], epochs.values[:, rows], epochs.expected[:, rows]
    expected = np.einsum("ket,et->k", trains, each)
    spectra = np.einsum("kef,ef->kf", fft.rfft(trains).conj(), fft.rfft(values))
    sums = less_others(fft.irfft(spectra, len(rows)), expected[:, None])
    usual = trains.sum(axis=2) @ each.mean(axis=1)
    shown = usual > 0
    variance = np.median(sums[shown] ** 2 / usual[shown, None]) / 0.455 + 1e-12  # χ²'s median
    expected = np.maximum(expected, 1e-9)
    totals = sums[:, 0] * (expected > 1e-9)
    return KeyAmplitudes(totals / expected, totals / np.sqrt(variance * expected), float(variance))


def less_others(sums: Floats, counts: Floats) -> Floats:
    """Each key's sum less what the other keys' mean gives for as many epochs; keys come first.

    That removes what is locked to the frames, or to the start, and so is the same for all keys.
    """
    others = np.maximum(counts.sum(axis=0) - counts, FEWEST_OTHERS * counts)
    return np.asarray(sums - counts * (sums.sum(axis=0) - sums) / np.maximum(others, 1e-12))


def trains_of(edges: Edges, keys: int, begin: int, length: int) -> Floats:
    """Impulse trains as (keys, onset and offset, samples)."""
    trains = event_trains(edges.at - begin, 2 * edges.key + ~edges.is_onset, 2 * keys, length)
    return trains.T.reshape(keys, 2, length)


def epoch_amplitudes(values_uv: Floats, kernel: Floats) -> Floats:
    """Of (samples, channels), as (onset and offset, samples, channels)."""
    full = fftconvolve(values_uv[None], kernel[:, ::-1, None], axes=1)
    return np.asarray(full[:, kernel.shape[1] - 1 :])


def loudness_weights(power: Floats, clean: Bools) -> Floats:
    """For (samples,): 1, less in a half second that is louder than the median, 0 if not clean."""
    weights = np.zeros(len(power))
    weights[clean] = quiet_weights(power[clean], _BLOCK) if clean.any() else 0
    return weights


STEP_S = 0.1
LONGEST = to_samples(20)  # beyond any look that the settings can ask for
SIZE, SIZE_SPREAD = 0.8, 0.3  # of the response, against calibration's


def log_ratios(
    epochs: EpochAmplitudes, trains: Floats, key: int, begin: int, variance: float
) -> Floats:
    """(steps, steps): the log likelihood ratio of a look at this key from one step to another.

    Under the gaze an epoch's amplitude is the calibrated one times a Gaussian size, which is
    integrated out; otherwise it is noise of this `variance`.
    """
    end, step = int(np.flatnonzero(epochs.clean)[-1]) + 1, to_samples(STEP_S)
    bounds = np.arange(end, max(begin - epochs.begin, end - LONGEST) - step, -step)[::-1]
    expected = np.einsum("ket,et->kt", trains, epochs.expected)
    values = np.einsum("ket,et->kt", trains, epochs.values)
    own = less_others(values, expected.sum(axis=1, keepdims=True))[key]
    match, energy = (
        np.r_[0, np.cumsum(x)][bounds.clip(0)] / variance for x in (own, expected[key])
    )
    match, energy = match - match[:, None], np.maximum(energy - energy[:, None], 0)
    precision = SIZE_SPREAD**-2
    fit = (match + precision * SIZE) ** 2 / (energy + precision) - precision * SIZE**2
    return np.asarray((fit - np.log1p(energy / precision)) / 2)
