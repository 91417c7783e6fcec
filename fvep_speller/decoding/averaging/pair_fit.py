"""Calibration of `ica`: the spatial pattern and valley-peak pairs that best tell the gazed key.

The response is the gazed key's average less the other keys' mean. Pairs are added by forward
selection: each time, the one that adds most to the squared z score of a linear discriminant. The
noise of an average has the EEG's spectrum times that of the key's own edges, so the same search
serves any code.

An *edge* is a key's onset or offset. A *kernel* is a set of pairs written as linear weights on an
epoch's samples.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.signal import get_window

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.averaging import fit
from fvep_speller.decoding.averaging.amplitudes import (
    impulse_trains,
    noise_weights,
    subtract_others,
)
from fvep_speller.decoding.averaging.pairs import PairModel, kernel_of
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.shared.training import held_out_groups, working_channels
from fvep_speller.preprocessing.dsp.spatial import whitener
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

PAIRS = 8  # how many pairs are chosen
SOONEST, LATEST = to_samples(0.032), to_samples(0.52)  # latencies, allowing 300 ms of delay
APART = range(2, to_samples(0.13))  # samples between a valley and its peak, in either order
WIDTHS = (3, 15)  # samples averaged: for a sharp peak, and for the mean amplitude of a broad one
RIDGE = 0.3  # the share added to each pair's variance, since its amplitude is itself an estimate
ROUNDS = 2  # alternations between choosing the pairs and fitting the spatial filter
GAIN_LIMITS = (0.3, 1.0)  # on the ratio of the held-out amplitude to the fitted one
_LAGS = LATEST + max(WIDTHS)  # an epoch's length
_SEGMENT = 256  # the FFT length of the spectra
_TAPS = 63  # the length of `PairModel.noise_filter`
_MS = 1000 / RATE_HZ  # per sample


@dataclass(frozen=True)
class _Noise:
    """The cross-spectra of the EEG and of the edges, from which an average's noise follows.

    No cue is needed to estimate them. Their mean over the frequencies is a variance.
    """

    eeg: Floats  # (frequencies, channels, channels)
    edges: np.ndarray  # (onset and offset, onset and offset, frequencies), per flash of a key

    def weighting(self, kernel: Floats) -> Floats:
        """Return each frequency's power gain into a flash's summed amplitudes, (frequencies,)."""
        gains = fft.fft(kernel, _SEGMENT)
        return np.asarray(np.einsum("if,ijf,jf->f", gains.conj(), self.edges, gains).real.clip(0))

    def over_channels(self, kernel: Floats) -> Floats:
        """Return the noise covariance of a flash's summed amplitudes, (channels, channels)."""
        return np.tensordot(self.weighting(kernel), self.eeg, 1) / _SEGMENT

    def over_lags(self, weights: Floats) -> Floats:
        """Return the covariance of a flash's two epochs under a filter, (2 × lags, 2 × lags)."""
        by_lag = fft.ifft(self.edges * (self.eeg @ weights @ weights)).real
        apart = np.subtract.outer(np.arange(_LAGS), np.arange(_LAGS))
        return np.block([[by_lag[i, j, apart] for j in (0, 1)] for i in (0, 1)])

    def overlapped(self, waves_uv: Floats) -> Floats:
        """Return the averages (2, lags) that these responses to a lone onset and offset give."""
        spectra = np.einsum("ijf,jf->if", self.edges, fft.fft(waves_uv, _SEGMENT))
        return np.asarray(fft.ifft(spectra).real[:, :_LAGS])


def fit_pairs(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> PairModel:
    """Fit the pairs to two estimates of the averages, and keep what held-out trials favour.

    The plain averages can take any shape. The smooth waveform of Lee's decoders needs fewer epochs,
    and also draws on the single flash.
    """
    working = working_channels(trials, ch_names)
    cued = fit.smoothed_trials(trials, working)
    groups = held_out_groups([x.trial for x in cued])
    tested = sorted(i for group in groups for i in group)
    if not tested:
        raise SpellerError("The calibration has no cued key: record a whole one.")
    regressions = [fit.Regression.of(*x) for x in cued]
    sums, flashes, noise = _epoch_sums([cued[i] for i in tested])

    def plain(left_out: Sequence[int]) -> Floats:
        kept = ~np.isin(tested, left_out)
        return np.asarray(sums[kept].sum(axis=0) / max(flashes[kept].sum(), 1))

    def smooth_waveform(left_out: Sequence[int]) -> Floats:
        first, *others = (x for i, x in enumerate(regressions) if i not in left_out)
        waves_uv, pattern, _ = fit.fit_waveform(sum(others, first))
        return noise.overlapped(waves_uv)[..., None] * pattern

    def held_out(estimate: Callable[[Sequence[int]], Floats]) -> tuple[float, float]:
        """Return the z score of all held-out epochs, and their amplitude over the fitted one."""
        found, fitted = 0.0, 0.0
        for group in groups if len(cued) > 1 else []:
            pairs, weights = _search(averages := estimate(group), noise)
            kernel, rows = _padded(kernel_of(pairs)), np.isin(tested, group)
            weights /= np.sqrt(weights @ noise.over_channels(kernel) @ weights) + 1e-12
            found += float(np.sum(kernel * (sums[rows].sum(axis=0) @ weights)))
            fitted += float(np.sum(kernel * (averages @ weights)) * flashes[rows].sum())
        return found / max(flashes.sum(), 1) ** 0.5, found / max(fitted, 1e-12)

    tests = {estimate: held_out(estimate) for estimate in (smooth_waveform, plain)}
    best = max(tests, key=lambda estimate: tests[estimate][0])
    z_score, gain = tests[best]
    model = _model(best([]) * np.clip(gain, *GAIN_LIMITS), noise, list(compress(ch_names, working)))
    epoch_snr = z_score / max(flashes.sum(), 1) ** 0.5
    return replace(fit.on_all_channels(model, working), z_score=z_score, epoch_snr=epoch_snr)


def _epoch_sums(trials: Sequence[fit.SmoothedTrial]) -> tuple[Floats, Floats, _Noise]:
    """Sum the gazed key's epochs in each trial, less the other keys' mean.

    Returns
    -------
    sums : (trials, onset and offset, lags, channels)
    flashes : (trials,)
        The weighted number of flashes in each sum.
    noise
        The spectra over all trials, by Welch's method.
    """
    sums, flashes, segments, edges = [], [], [], np.zeros((2, 2, _SEGMENT), complex)
    taper = get_window("hann", _SEGMENT)
    taper /= np.linalg.norm(taper)
    for trial, smoothed, usable in trials:
        steps = np.diff(smoothed, axis=0, prepend=smoothed[:1])
        weights = noise_weights(np.sum(steps**2, axis=1), usable)
        shown = trial.edges.between(trial.begin, trial.end)
        keys = max(int(trial.edges.key.max()), trial.gazed or 0) + 1
        trains = impulse_trains(shown, keys, trial.signal.begin, len(usable))
        # An epoch gets the weight of its noisiest sample.
        trains *= sliding_window_view(np.r_[weights, np.zeros(_LAGS - 1)], _LAGS).min(axis=1)
        counts = trains.sum(axis=2, keepdims=True)
        own = subtract_others(trains, counts)[trial.gazed]
        rows = np.flatnonzero(own.any(axis=0))
        sums.append(np.tensordot(own[:, rows], smoothed[rows[:, None] + np.arange(_LAGS)], 1))
        flashes.append(counts[trial.gazed].mean())
        padded = np.pad(own, ((0, 0), (_SEGMENT, _SEGMENT)))
        spectra = fft.fft(sliding_window_view(padded, _SEGMENT, 1)[:, :: _SEGMENT // 4] * taper)
        edges += np.einsum("isf,jsf->ijf", spectra.conj(), spectra) * (_SEGMENT // 4)
        quality = sliding_window_view(weights, _SEGMENT)[:: _SEGMENT // 2].min(axis=1)
        pieces = sliding_window_view(smoothed, _SEGMENT, 0)[:: _SEGMENT // 2]
        segments.append((fft.rfft(pieces * taper) * quality[:, None, None], quality))
    spectra, quality = map(np.concatenate, zip(*segments, strict=True))
    spectra = spectra.transpose(2, 1, 0)
    eeg = (spectra @ spectra.conj().swapaxes(1, 2)).real / max(quality @ quality, 1e-9)
    noise = _Noise(np.concatenate([eeg, eeg[-2:0:-1]]), edges / max(sum(flashes), 1))
    return np.array(sums), np.array(flashes), noise


def _search(averages_uv: Floats, noise: _Noise) -> tuple[Floats, Floats]:
    """Return the pairs and the spatial filter for averages (onset and offset, lags, channels)."""
    weights = _first_filter(averages_uv, noise)
    for _ in range(ROUNDS):
        pairs = _best_pairs(averages_uv @ weights, noise.over_lags(weights))
        kernel = _padded(kernel_of(pairs))
        white = whitener(noise.over_channels(kernel), floor=1e-4)
        weights = white @ white @ np.tensordot(kernel, averages_uv, 2)
    return pairs, weights


def _first_filter(averages_uv: Floats, noise: _Noise) -> Floats:
    """Return the spatial filter of the single pair that stands out most over all channels."""
    found = []
    for kind in (0, 1):
        for apart in (4, 6, 9, 13, 19, 27):
            kernel = np.zeros((2, apart + 1))
            kernel[kind, [0, -1]] = -1, 1
            white = whitener(noise.over_channels(kernel), floor=1e-4)
            waves = averages_uv[kind, SOONEST:LATEST] @ white
            rises = waves[apart:] - waves[:-apart]
            best = rises[np.argmax(np.sum(rises**2, axis=1))]
            found.append((best @ best, white @ best))
    return np.asarray(max(found, key=lambda x: x[0])[1])


@cache
def _candidates() -> tuple[Floats, Ints, Ints, Ints]:
    """List the points that can be a valley or a peak, and the pairs that they can form.

    Returns
    -------
    windows : (points, 2 × lags)
        Each point's averaging window over the onset and the offset average, end to end.
    points : (points, 3)
        Its kind of edge, its lag and its width.
    early, late : (pairs,)
        The indices of each pair's two points.
    """
    grid = product((0, 1), WIDTHS, range(SOONEST, LATEST))
    points = np.array([(kind, lag, width) for kind, width, lag in grid])
    kinds, lags, widths = points.T[..., None]
    windows = (abs(np.arange(2 * _LAGS) - kinds * _LAGS - lags) <= widths // 2) / widths
    alike = (kinds == kinds.T) & (widths == widths.T)
    early, late = np.nonzero(alike & np.isin(lags.T - lags, APART))
    return windows, points, early, late


def _best_pairs(averages_uv: Floats, covariance: Floats) -> Floats:
    """Choose the pairs by forward selection, and return them as `PairModel.pairs`.

    After each choice, the chosen pair is regressed out of every point, as in a pivoted Cholesky
    factorisation. `averages_uv` is (onset and offset, lags), and `covariance` is as from
    `_Noise.over_lags`.
    """
    windows, points, early, late = _candidates()
    means, covariance = windows @ averages_uv.ravel(), windows @ covariance @ windows.T
    variances = covariance[early, early] + covariance[late, late] - 2 * covariance[early, late]
    variances = np.maximum(variances, 1e-6 * variances.max() + 1e-30)
    sizes, left = means[late] - means[early], (1 + RIDGE) * variances
    unexplained, factors, chosen = sizes.copy(), np.zeros((0, len(points))), list[int]()
    for _ in range(PAIRS):
        merits = unexplained**2 / np.maximum(left, RIDGE * variances)
        merits[chosen] = -1
        chosen.append(best := int(np.argmax(merits)))
        spread = max(left[best], RIDGE * variances[best]) ** 0.5
        ends = factors[:, late[best]] - factors[:, early[best]]
        factor = (covariance[late[best]] - covariance[early[best]] - ends @ factors) / spread
        factors, shared = np.vstack([factors, factor]), factor[late] - factor[early]
        unexplained, left = unexplained - shared * unexplained[best] / spread, left - shared**2
    rises = np.eye(len(points))[late[chosen]] - np.eye(len(points))[early[chosen]]
    among = rises @ covariance @ rises.T + RIDGE * np.diag(variances[chosen])
    weights = np.linalg.solve(among, sizes[chosen])
    (kinds, first, widths), second = points[early[chosen]].T, points[late[chosen], 1]
    valleys, peaks = np.where(weights > 0, (first, second), (second, first))
    return np.column_stack([kinds, valleys * _MS, peaks * _MS, (widths - 1) * _MS, abs(weights)])


def _model(averages_uv: Floats, noise: _Noise, ch_names: Sequence[str]) -> PairModel:
    """Build the model on the working channels, so that its trace has Oz's polarity and size."""
    pairs, weights = _search(averages_uv, noise)
    kernel = _padded(kernel_of(pairs))
    pattern, covariance = np.tensordot(kernel, averages_uv, 2), noise.over_channels(kernel)
    channel = fit.choose_oz(pattern, covariance, ch_names)
    size = pattern[channel] or 1.0
    template = pattern / size
    waves_uv = averages_uv @ weights / (weights @ template or 1.0)
    if size < 0:
        pairs = pairs[:, [0, 2, 1, 3, 4]]
    pairs[:, 4] *= 2 / abs(size)
    kernel = _padded(kernel_of(pairs))
    parts = np.array([np.sum(_padded(kernel_of(pair[None])) * waves_uv) for pair in pairs])
    latencies = np.array([_largest_pair(pairs, waves_uv, kind) for kind in (0, 1)])
    taps = np.roll(fft.ifft(np.sqrt(noise.weighting(kernel) / 2)).real, _TAPS // 2)[:_TAPS]
    taps = taps * get_window(("tukey", 0.5), _TAPS, fftbins=False)
    covariance = noise.over_channels(kernel) / 2
    amplitudes_uv = np.diff(np.take_along_axis(waves_uv, latencies, 1))[:, 0]
    return PairModel(
        template, covariance, latencies * _MS, amplitudes_uv, channel, 0.0, 0.0, pairs, parts, taps
    )


def _largest_pair(pairs: Floats, waves_uv: Floats, kind: int) -> Ints:
    """Return the valley's and the peak's lag of the largest pair of this `kind` of edge.

    If this kind has no pair, the other kind's pairs are used.
    """
    own = pairs[pairs[:, 0] == kind] if kind in pairs[:, 0] else pairs
    lags = np.round(own[:, 1:3] / _MS).astype(int)
    return np.asarray(lags[np.argmax(own[:, 4] * np.diff(waves_uv[kind, lags])[:, 0])])


def _padded(kernel: Floats) -> Floats:
    """Pad a kernel with zeros to an epoch's length."""
    return np.pad(kernel, ((0, 0), (0, _LAGS - kernel.shape[1])))
