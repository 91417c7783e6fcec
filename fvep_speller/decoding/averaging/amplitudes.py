"""The scores of `ica`: the peak-to-valley amplitude of each key's average, as a z score.

The latencies are fixed, so the amplitude of an average is the average of its epochs' amplitudes.
`EpochAmplitudes` computes those once, for an epoch at every sample, and `key_amplitudes` sums the
ones at each key's edges. `look_log_ratios` uses single epochs to tell when a look began and ended,
since averaging would blur those times.

An *edge* is a key's onset or offset. A *look* is an unbroken gaze at one key. The *trace* is the
spatially filtered EEG, and the *register* is the set of edges whose epochs are averaged.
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
STEP_S = 0.1  # the resolution with which a look is timed
LONGEST = to_samples(20)  # in samples; longer than any look that the settings can ask for
SIZE, SIZE_SPREAD = 0.8, 0.3  # the prior mean and SD of the response's size; 1 is calibration's
_BLOCK = to_samples(0.5)  # over which noise power is measured
_MARGIN = to_samples(0.05)  # before and after the peaks, which must be clean too


@dataclass(frozen=True)
class EpochAmplitudes:
    """The amplitude that an onset epoch and an offset epoch would have at each sample of a trace.

    Noisy epochs are weighted down.
    """

    begin: int  # the trace's first sample
    values: Floats  # (onset and offset, samples), weighted
    expected: Floats  # `values` of the gazed key without noise; 0 where an epoch is rejected

    @classmethod
    def of(cls, trace: Trace, model: PairModel) -> "EpochAmplitudes":
        """Measure a trace. Each pair counts once it is clean, so new epochs count in part."""
        values, expected = np.zeros((2, 2, len(trace.clean)))
        for pair, part in zip(model.pairs, model.parts, strict=True):
            kernel, kind = kernel_of(pair[None]), int(pair[0])
            clean = trace.epoch_starts(np.array([-_MARGIN, kernel.shape[1] + _MARGIN]))
            values += epoch_amplitudes(trace.values_uv[:, None], kernel)[..., 0] * clean
            expected[kind] += part * clean
        weights = noise_weights(np.sum(values**2, axis=0), expected.max(axis=0) > 0)
        return cls(trace.begin, values * weights, expected.clip(0) * weights)

    @property
    def clean(self) -> Bools:
        return np.asarray(self.expected.any(axis=0))

    def trains(self, edges: Edges, keys: int) -> Floats:
        return impulse_trains(edges, keys, self.begin, self.values.shape[1])

    def register(self, edges: Edges, most: int, first: bool = False) -> Edges:
        """Return the edges to average: each key's last clean ones, up to `most` of either kind.

        With `first`, take the earliest instead.
        """
        rows = np.round(edges.at).astype(int) - self.begin
        edges = edges.where(np.r_[self.clean, False][rows.clip(-1, len(self.clean))])
        kinds = 2 * edges.key + edges.is_onset
        order, counts = np.argsort(kinds, kind="stable"), np.bincount(kinds)
        ranks = np.empty(len(kinds), int)
        ranks[order] = np.arange(len(kinds)) - np.repeat(np.cumsum(counts) - counts, counts)
        return edges.where(ranks < most if first else ranks >= counts[kinds] - most)


@dataclass(frozen=True)
class KeyAmplitudes:
    """The amplitude of each key's average, and the noise that it is measured against."""

    sizes: Floats  # (keys,) as a share of the calibrated amplitude
    z_scores: Floats  # (keys,) in standard deviations of the surrogates
    variance: float  # the noise variance of a sum of amplitudes, per unit of its expected value


def key_amplitudes(epochs: EpochAmplitudes, register: Edges, keys: int) -> KeyAmplitudes:
    """Score each key's epochs at the edges in `register` against surrogate sequences.

    The surrogates are the keys' own sequences, at every circular shift against the same EEG. So
    they are as regular as the keys, and meet the same noise. Their variance is estimated from the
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
    sums = subtract_others(fft.irfft(spectra, len(rows)), expected[:, None])
    usual = trains.sum(axis=2) @ each.mean(axis=1)
    shown = usual > 0
    variance = np.median(sums[shown] ** 2 / usual[shown, None]) / 0.455 + 1e-12  # χ²'s median
    expected = np.maximum(expected, 1e-9)
    totals = np.where(expected > 1e-9, sums[:, 0], 0)  # masks the keys that have no epoch
    return KeyAmplitudes(totals / expected, totals / np.sqrt(variance * expected), float(variance))


def subtract_others(sums: Floats, counts: Floats) -> Floats:
    """Subtract from each key's sum what the other keys' mean gives for as many epochs.

    That removes activity that is locked to the frames or to the start, and so is the same for all
    keys. `sums` and their epoch `counts` are (keys, ...). With fewer than `FEWEST_OTHERS` other
    keys, only a part of their mean is subtracted.
    """
    others = np.maximum(counts.sum(axis=0) - counts, FEWEST_OTHERS * counts)
    return np.asarray(sums - counts * (sums.sum(axis=0) - sums) / np.maximum(others, 1e-12))


def impulse_trains(edges: Edges, keys: int, begin: int, length: int) -> Floats:
    """Return the edges from sample `begin` on as impulses, (keys, onset and offset, length)."""
    trains = event_trains(edges.at - begin, 2 * edges.key + ~edges.is_onset, 2 * keys, length)
    return trains.T.reshape(keys, 2, length)


def epoch_amplitudes(values_uv: Floats, kernel: Floats) -> Floats:
    """Return the amplitude of an epoch at each sample, (onset and offset, samples, channels).

    `values_uv` is (samples, channels), and `kernel` is as from `kernel_of`.
    """
    full = fftconvolve(values_uv[None], kernel[:, ::-1, None], axes=1)
    return np.asarray(full[:, kernel.shape[1] - 1 :])


def noise_weights(power: Floats, clean: Bools) -> Floats:
    """Return weights (samples,): 0 if not clean, else 1, or less in a noisy half second."""
    weights = np.zeros(len(power))
    weights[clean] = quiet_weights(power[clean], _BLOCK) if clean.any() else 0
    return weights


def look_log_ratios(
    epochs: EpochAmplitudes, trains: Floats, key: int, begin: int, variance: float
) -> Floats:
    """Return the log likelihood ratios of a look at `key` from step i to j, (steps, steps).

    Under the gaze, an epoch's amplitude is the calibrated one times a Gaussian size, which is
    integrated out. Otherwise it is noise of this `variance`. `trains` is as from `impulse_trains`.
    """
    end, step = int(np.flatnonzero(epochs.clean)[-1]) + 1, to_samples(STEP_S)
    bounds = np.arange(end, max(begin - epochs.begin, end - LONGEST) - step, -step)[::-1]
    expected = np.einsum("ket,et->kt", trains, epochs.expected)
    values = np.einsum("ket,et->kt", trains, epochs.values)
    own = subtract_others(values, expected.sum(axis=1, keepdims=True))[key]
    match = np.r_[0, np.cumsum(own)][bounds.clip(0)] / variance
    energy = np.r_[0, np.cumsum(expected[key])][bounds.clip(0)] / variance
    match, energy = match - match[:, None], np.maximum(energy - energy[:, None], 0)
    precision = SIZE_SPREAD**-2
    fit = (match + precision * SIZE) ** 2 / (energy + precision) - precision * SIZE**2
    return np.asarray((fit - np.log1p(energy / precision)) / 2)
