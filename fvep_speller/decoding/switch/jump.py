"""The model behind `saccade`: one jump of the eyes, of unknown latency and size, in coloured noise.

An epoch X (samples, channels) is reduced to the component x = X w. A jump to the left at latency τ
adds a hτ to it, and one to the right takes that away. After whitening in time the noise is
multivariate Student's t, so an epoch with a blink or with muscle counts for little. The latency τ
and the size a are integrated out. Eyes at rest also jump, at any latency and to either side.

Expectation-maximisation fits w, h and the distribution of τ. Fast ICA with a reference (FICAR;
Funase et al.) gives w, and its reference is each epoch's own jump.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import linalg, signal
from scipy.special import logsumexp, softmax

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.dsp.ica import ficar
from fvep_speller.preprocessing.front_end import BAND_HZ
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

WINDOW, STRIDE, LOW_PASS_HZ = to_samples(1.0), 5, 12.0  # epochs keep every fifth sample
SAMPLES = WINDOW // STRIDE  # of an epoch
LATENCIES_S = np.arange(5, 30) * STRIDE / RATE_HZ  # 0.1 to 0.58 s, one sample of an epoch apart

# The first guess: the mean and SD of the latency, a jump's duration, and how far over the scalp its
# voltage spreads from F7 and F8.
USUAL_LATENCY_S, LATENCY_SD_S, JUMP_S, SPREAD_RAD = 0.26, 0.12, 0.05, 0.6
ROUNDS = 2  # of expectation-maximisation
# FICAR's regularisation, and how near its component must stay to the reference. Thirty trials
# cannot fit 64 weights freely, and unconstrained kurtosis converges on the blinks.
SHRINKAGE, CLOSENESS = 0.3, 0.98
NOISE_LAGS, NOISE_FLOOR = 10, 0.1  # of the autocorrelation: its taper, and the white share added
LATENCY_BLUR_S, ANY_LATENCY = 0.03, 0.02  # smooth the latencies' histogram, and spread this evenly

FREEDOM = 20  # the degrees of freedom of Student's t
# Log likelihoods are scaled by this. An epoch is low-passed to half of its bandwidth, so its
# samples are not independent.
TEMPER = 0.35
STRAY = 0.03  # the share of windows at rest in which the eyes jump all the same
# The equally likely sizes of a command, and of a stray jump, as multiples of the median command's.
SIZES, STRAY_SIZES = 2 ** np.arange(-1.5, 1.6, 0.5), 2 ** np.arange(-1.0, 2.6, 0.5)


@dataclass(frozen=True)
class JumpModel:
    """What a jump to the left adds to the component, and the noise in which it does so."""

    waveforms: Floats  # (latencies, samples) at the median size
    latency_prior: Floats  # (latencies,)
    whitening_filter: Floats  # (samples, samples); a usual epoch's noise gets a variance of 1

    @property
    def mean_waveform(self) -> Floats:
        return np.asarray(self.latency_prior @ self.waveforms)

    def log_likelihoods(self, trace: Floats) -> Floats:
        """Return those of left, right and rest, shape (3,), for one epoch's component."""
        commands = logsumexp(self._log_ratios(trace, SIZES), axis=1, b=self.latency_prior)
        stray = logsumexp(self._log_ratios(trace, STRAY_SIZES)) - np.log(2 * len(LATENCIES_S))
        return np.append(commands, np.logaddexp(np.log1p(-STRAY), np.log(STRAY) + stray))

    def leftward(self, trace: Floats) -> float:
        """Return the matched filter's output at the likeliest latency, in units of the noise."""
        white, expected = trace @ self.whitening_filter, self.waveforms @ self.whitening_filter
        latency = np.argmax(self._log_ratios(trace, SIZES).max(axis=0) + np.log(self.latency_prior))
        match = white @ expected[latency] / max(np.linalg.norm(expected[latency]), 1e-12)
        return float(match / np.sqrt((FREEDOM + white @ white - match**2) / (FREEDOM + SAMPLES)))

    def _log_ratios(self, trace: Floats, sizes: Floats) -> Floats:
        """Return the log likelihood ratios of a jump against noise alone, (sides, latencies)."""
        white, expected = trace @ self.whitening_filter, self.waveforms @ self.whitening_filter
        signed = np.outer((1, -1), sizes)[..., None]
        change = signed**2 * np.sum(expected**2, axis=1) - 2 * signed * (expected @ white)
        logs = -TEMPER * (FREEDOM + SAMPLES) / 2 * np.log1p(change / (FREEDOM + white @ white))
        return np.asarray(logsumexp(logs, axis=1) - np.log(len(sizes)))


def as_epoch(samples: Floats) -> Floats:
    """Low-pass and decimate one second of (samples, ...) at 250 Hz."""
    return zero_phase(samples, RATE_HZ, None, LOW_PASS_HZ)[::STRIDE]


def fit_jump(
    cued: Floats, is_left: Bools, still: Floats, ch_names: Sequence[str]
) -> tuple[Floats, JumpModel]:
    """Return the spatial filter (channels,), and the model of its component.

    `cued` and `still` are (epochs, samples, channels), with a jump and without one. `still` may be
    empty.
    """
    epochs, signs = np.concatenate([cued, still]), np.where(is_left, 1.0, -1.0)[:, None]
    waveforms = _steps()
    prior = softmax(-0.5 * ((LATENCIES_S - USUAL_LATENCY_S) / LATENCY_SD_S) ** 2)
    whitener = _whitener(epochs.transpose(0, 2, 1).reshape(-1, SAMPLES))
    jumps = np.zeros(epochs.shape[:2])  # each epoch's own, as estimated so far
    jumps[: len(cued)] = signs * (prior @ waveforms)
    for done in range(ROUNDS + 1):
        weights = _spatial_filter(whitener @ epochs, jumps @ whitener, () if done else ch_names)
        traces = epochs @ weights
        noise = traces - jumps * np.sum(traces * jumps) / max(np.sum(jumps**2), 1e-12)
        whitener = _whitener(noise / np.maximum(noise.std(axis=1, keepdims=True), 1e-12))
        whitener /= max(np.median((noise @ whitener).std(axis=1)), 1e-12)
        leftward = signs * traces[: len(cued)]
        waveforms = _unit(waveforms, whitener)
        sizes = np.maximum(leftward @ whitener @ (waveforms @ whitener).T, 0)
        misfits = np.sum((leftward @ whitener) ** 2, axis=1, keepdims=True) - sizes**2
        precisions = SAMPLES / np.maximum(misfits, 1e-12)
        posterior = softmax(np.log(prior) + TEMPER * precisions * sizes**2 / 2, axis=1)
        if done < ROUNDS:
            prior = _smoothed(posterior.sum(axis=0))
            trusted = posterior * precisions.max(axis=1, keepdims=True)
            waveforms = _unit(_aligned_mean(leftward, trusted), whitener)
            jumps[: len(cued)] = signs * (posterior * sizes @ waveforms)
    size = np.median(np.sum(posterior * sizes, axis=1))
    return weights, JumpModel(size * waveforms, prior, whitener)


@cache
def _steps() -> Floats:
    """Return a step at each latency after the front end's high-pass, (latencies, samples)."""
    turned = np.subtract.outer(np.arange(WINDOW) / RATE_HZ, LATENCIES_S) / JUMP_S
    high_pass = signal.butter(2, BAND_HZ[0], "highpass", fs=RATE_HZ, output="sos")
    return as_epoch(signal.sosfilt(high_pass, turned.clip(0, 1), axis=0)).T


def _spatial_filter(epochs: Floats, jumps: Floats, ch_names: Sequence[str]) -> Floats:
    """Return weights (channels,) for `epochs`, in which a noisy epoch counts no more than another.

    If `ch_names` have known sites, it is the minimum-variance filter for the eyes' usual scalp map.
    Otherwise it is FICAR's, with `jumps` (epochs, samples) as the reference.
    """
    levels = np.maximum(np.sqrt(np.mean(epochs**2, axis=(1, 2))), 1e-12)[:, None]
    samples = (epochs / levels[..., None]).reshape(-1, epochs.shape[2])
    angles = np.array(
        [[electrodes.angle_between(x, eye) for x in ch_names] for eye in ("F7", "F8")]
    )
    pattern = np.array([1, -1]) @ (1 + (angles / SPREAD_RAD) ** 2) ** -1.5
    if np.allclose(pattern, 0):
        return ficar(samples, (jumps / levels).ravel(), SHRINKAGE, CLOSENESS, iterations=3)
    covariance = samples.T @ samples / len(samples)
    return np.linalg.solve(covariance + SHRINKAGE * np.eye(len(covariance)), pattern)


def _whitener(traces: Floats) -> Floats:
    """Return the inverse root (samples, samples) of the autocorrelation of (traces, samples)."""
    products, lags = traces.T @ traces, np.arange(SAMPLES)
    sums = np.array([np.trace(products, int(lag)) for lag in lags])
    tapered = sums / max(sums[0], 1e-12) * np.exp(-0.5 * (lags / NOISE_LAGS) ** 2)
    variances, axes = np.linalg.eigh(linalg.toeplitz(tapered))
    return np.asarray(axes / np.sqrt(variances + NOISE_FLOOR) @ axes.T)


def _unit(waveforms: Floats, whitener: Floats) -> Floats:
    """Scale each of (latencies, samples) to a norm of 1 after whitening."""
    norms = np.linalg.norm(waveforms @ whitener, axis=1, keepdims=True)
    return np.asarray(waveforms / np.maximum(norms, 1e-12))


def _smoothed(counts: Floats) -> Floats:
    """Return the probability of each latency, given how often each was seen."""
    near = np.exp(-0.5 * (np.subtract.outer(LATENCIES_S, LATENCIES_S) / LATENCY_BLUR_S) ** 2)
    blurred = near @ counts
    return np.asarray((1 - ANY_LATENCY) * blurred / blurred.sum() + ANY_LATENCY / len(counts))


def _aligned_mean(traces: Floats, weights: Floats) -> Floats:
    """Average (epochs, samples) from each one's jump on, and return that at every latency.

    `weights` are (epochs, latencies), and the result is (latencies, samples).
    """
    count = len(LATENCIES_S)
    # For each latency and sample: where it lies on a time axis that is locked to the jump.
    locked = np.add.outer(count - np.arange(count), np.arange(SAMPLES))
    sums = np.bincount(locked.ravel(), (weights.T @ traces).ravel())
    totals = np.bincount(locked.ravel(), np.repeat(weights.sum(axis=0), SAMPLES))
    mean = sums / (totals + weights.sum() / len(traces))  # few epochs reach the far end
    mean[: count + 2] = 0  # nothing comes over 60 ms before the jump
    return np.asarray(mean[locked])
