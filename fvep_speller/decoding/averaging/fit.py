"""Calibration of `lee2006` and `lee2008`: the flash VEP's delay, spatial pattern and four peaks.

The EEG X (samples, channels) is regressed on the lagged onsets and offsets M of the gazed key,
which separates overlapping responses. The model has rank one, X ≈ M r aᵀ. The waveform r and the
pattern a are fitted by alternating least squares, from the mean response of Lee et al. 2008, which
the code calls the *textbook* response. `pair_fit` uses this regression too.

A short flash, an electrode that is not at Oz or a reference near the source gives other waves, or
the same ones upside down. So if the textbook's shape fits poorly, `_own_peaks` tries every pair of
latencies as the valley and the peak.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple, TypeVar

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging.model import TEXTBOOK_P2_MS, PeakModel, contrast, smooth
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.shared.training import held_out_groups, working_channels
from fvep_speller.preprocessing.dsp import spatial
from fvep_speller.preprocessing.dsp.regression import event_trains, lagged
from fvep_speller.preprocessing.dsp.spatial import quiet_weights, robust_covariance, whitener
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

LAGS = to_samples(0.7)  # the length of the regressed response, in samples
TIMES_MS = np.arange(LAGS) * 1000 / RATE_HZ
# Candidate delays of screen and amplifier: 0 to 300 ms, and room for a quick or a slow cortex.
DELAYS_MS = np.arange(-40, 345, 4)
# [[N2, P2], [N1, P1]]: the means of Lee 2008, Table 2. They only seed the search.
TEXTBOOK_MS = np.array([[84.5, TEXTBOOK_P2_MS], [72.2, 113.7]])
TEXTBOOK_UV = np.array([[-1.99, 5.48], [-1.25, 2.16]])
RISE_MS = (20, 68)  # the least and the most time from a valley to its peak
# The textbook's shape is kept if a single epoch's SNR reaches TEXTBOOK_ENOUGH. Otherwise the
# person's own peaks are taken, if their held-out z score is higher by more than OWN_LEAD.
TEXTBOOK_ENOUGH, OWN_LEAD = 1.5, 1.0
_BLOCK = to_samples(0.5)  # over which noise power is measured
_STEP = to_samples(0.02)  # the lag with which the regression differences the EEG

# The search for a person's own peaks:
SOONEST, LATEST = to_samples(0.04), to_samples(0.48)  # the range of latencies
RISES = range(to_samples(0.02), to_samples(0.07) + 1, 2)  # times from a valley to its peak
OFFSET_WITHIN = to_samples(0.1)  # the offset's peak latency lies this near to the onset's
MOST_SHARED = 0.15  # the most that the two amplitudes may correlate: they count as independent
FEWEST_FLASHES = 20  # usable flashes that the search needs

AnyPeakModel = TypeVar("AnyPeakModel", bound=PeakModel)


class SmoothedTrial(NamedTuple):
    """A cued trial with its low-passed EEG in the working channels."""

    trial: TrainingTrial
    eeg_uv: Floats  # (samples, working channels)
    usable: Bools  # (samples,)


@dataclass(frozen=True)
class Regression:
    """The normal equations of the regression of the EEG X on the lagged onsets and offsets M."""

    design: Floats  # MᵀM, (2 LAGS, 2 LAGS)
    cross: Floats  # MᵀX, (2 LAGS, channels)
    power: Floats  # XᵀX, (channels, channels)

    @classmethod
    def of(cls, trial: TrainingTrial, smoothed: Floats, usable: Bools) -> "Regression":
        """Compute the sums for the parts of a `SmoothedTrial`, weighting noisy blocks down."""
        edges, signal = trial.gazed_edges, trial.signal
        at = edges.at - signal.begin + LAGS - 1
        trains = event_trains(at, (~edges.is_onset).astype(int), 2, len(smoothed) + LAGS - 1)
        design = lagged(trains, LAGS).reshape(len(smoothed), -1)
        # Differencing both sides flattens the background's 1/f spectrum, and not the responses.
        design, eeg = design[_STEP:] - design[:-_STEP], smoothed[_STEP:] - smoothed[:-_STEP]
        index = np.arange(signal.begin + _STEP, signal.end)
        keep = usable[_STEP:] & usable[:-_STEP] & (index >= trial.begin) & (index < trial.end)
        design, eeg = design[keep], eeg[keep]
        root = np.sqrt(quiet_weights(np.mean(eeg**2, axis=1), _BLOCK))[:, None]
        design, eeg = design * root, eeg * root
        return cls(design.T @ design, design.T @ eeg, eeg.T @ eeg)

    def __add__(self, other: "Regression") -> "Regression":
        return Regression(
            self.design + other.design, self.cross + other.cross, self.power + other.power
        )


def smoothed_trials(trials: Sequence[TrainingTrial], working: Bools) -> list[SmoothedTrial]:
    """Return the cued trials, low-passed and reduced to the `working` channels."""
    return [
        SmoothedTrial(x, smooth(x.signal.eeg_uv[:, working]), x.signal.usable(working))
        for x in trials
        if x.gazed is not None
    ]


def on_all_channels(model: AnyPeakModel, working: Bools) -> AnyPeakModel:
    """Expand a model that was fitted on the `working` channels to the whole montage."""
    template = spatial.over_channels(model.template, working, np.nan)
    covariance = np.zeros((len(working), len(working)))
    covariance[np.ix_(working, working)] = model.covariance
    channel = int(np.flatnonzero(working)[model.channel])
    return replace(model, template=template, covariance=covariance, channel=channel)


def fit_peaks(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> PeakModel:
    """Fit the textbook's peaks, or the person's own if held-out trials clearly favour those."""
    working = working_channels(trials, ch_names)
    cued, names = smoothed_trials(trials, working), list(compress(ch_names, working))
    sums = [Regression.of(*x) for x in cued]
    epochs = [_flash_epochs(*x) for x in cued]

    def learn(chosen: Sequence[int], is_own: bool) -> PeakModel:
        total = sum((sums[i] for i in chosen[1:]), sums[chosen[0]])
        if own := is_own and _own_peaks([epochs[i] for i in chosen]):
            pattern, latencies_ms, share = own
            channel = choose_oz(pattern, total.power, names)
            size_uv = max(abs(pattern[channel]), 1e-9)
            template, amplitudes_uv = pattern / size_uv, size_uv * np.array([1, share])
        else:
            template, channel, latencies_ms, amplitudes_uv = _find_response(total, names)
        noise = [contrast(cued[i].eeg_uv, cued[i].usable, latencies_ms) for i in chosen]
        covariance = robust_covariance(np.concatenate(noise), _BLOCK)
        return PeakModel(template, covariance, latencies_ms, amplitudes_uv, channel, 0.0, 0.0)

    def held_out(is_own: bool) -> tuple[float, float]:
        """Return a held-out epoch's size in standard deviations, and the z score of all."""
        found = []
        for left_out in held_out_groups([x.trial for x in cued]):
            if rest := [i for i in range(len(cued)) if i not in left_out]:
                model = learn(rest, is_own)
                found += [_single_epochs(model, *cued[i]) for i in left_out]
        sizes = np.concatenate([[], *found])
        snr = float(sizes.mean() / sizes.std()) if len(sizes) >= 10 else 0.0
        return snr, snr * len(sizes) ** 0.5

    (snr, z_score), is_own = held_out(False), False
    if snr < TEXTBOOK_ENOUGH and (own := held_out(True))[1] > max(z_score, 0) + OWN_LEAD:
        (snr, z_score), is_own = own, True
    model = on_all_channels(learn(range(len(cued)), is_own), working)
    return replace(model, z_score=z_score, epoch_snr=snr)


def fit_waveform(sums: Regression) -> tuple[Floats, Floats, float]:
    """Fit one waveform and one spatial pattern in turn, starting from the textbook response.

    Returns
    -------
    waveforms : (onset and offset, LAGS)
    pattern : (channels,)
        Its product with the waveforms is in µV.
    delay_ms
        The delay at which the textbook response explains most variance.
    """
    white = whitener(sums.power, floor=1e-5)
    cross = sums.cross @ white
    seeds = np.array([_textbook(delay_ms) for delay_ms in DELAYS_MS])
    explained = np.sum((seeds @ cross) ** 2, axis=1) / np.sum(seeds @ sums.design * seeds, axis=1)
    best = int(np.argmax(np.nan_to_num(explained)))
    wave, light_ms = seeds[best], TIMES_MS - DELAYS_MS[best]
    # The waveform may be anything smooth near the seed, and fades out where no response is due.
    spread = np.exp(-0.5 * ((light_ms - 130) / 80) ** 4)
    near = np.exp(-0.5 * (np.subtract.outer(TIMES_MS, TIMES_MS) / 12) ** 2)
    prior = np.kron(np.eye(2), near * np.outer(spread, spread))
    prior *= 20 / np.mean(np.diag(sums.design))
    solver = np.linalg.solve(prior @ sums.design + np.eye(2 * LAGS), prior)
    for _ in range(4):
        pattern = wave @ cross
        wave = solver @ cross @ pattern / np.linalg.norm(pattern)
    pattern = wave @ sums.cross / (wave @ sums.design @ wave)
    return wave.reshape(2, LAGS), pattern, float(DELAYS_MS[best])


def _find_response(sums: Regression, ch_names: Sequence[str]) -> tuple[Floats, int, Floats, Floats]:
    """Return a `PeakModel`'s template, channel, latencies and amplitudes from the regression."""
    waves, pattern, delay_ms = fit_waveform(sums)
    channel, light_ms = choose_oz(pattern, sums.power, ch_names), TIMES_MS - delay_ms
    onset, offset = waves * pattern[channel]
    n2, p2 = _steepest_rise(onset, (light_ms > 60) & (light_ms < 220))
    n1, p1 = _steepest_rise(offset, abs(TIMES_MS - TIMES_MS[p2] + 10) <= 40)
    amplitudes_uv = np.array([onset[p2] - onset[n2], offset[p1] - offset[n1]])
    return pattern / pattern[channel], channel, TIMES_MS[[[n2, p2], [n1, p1]]], amplitudes_uv


def choose_oz(pattern: Floats, covariance: Floats, ch_names: Sequence[str]) -> int:
    """Return the channel to use as Oz: Oz itself, unless the response is far clearer elsewhere.

    If the electrodes' sites are unknown, it is the channel with the best signal-to-noise ratio.
    """
    visual = electrodes.visual_channels(ch_names)
    strength = abs(pattern) / np.sqrt(np.diag(covariance))
    share = 0.5 if electrodes.sites(ch_names)[visual[0]] else 1.0
    return next(i for i in visual if strength[i] >= share * strength[visual].max())


def _textbook(delay_ms: float) -> Floats:
    """Return the textbook response at this delay as Gaussian bumps, (2 LAGS,): onset, offset."""
    bumps = np.exp(-0.5 * ((TIMES_MS - delay_ms - TEXTBOOK_MS[..., None]) / 15) ** 2)
    return np.asarray((TEXTBOOK_UV[..., None] * bumps).sum(axis=1).ravel())


def _steepest_rise(wave: Floats, peak_allowed: Bools) -> tuple[int, int]:
    """Return the indices of the valley and the later peak that are furthest apart in voltage."""
    apart_ms = TIMES_MS[None, :] - TIMES_MS[:, None]
    allowed = (apart_ms >= RISE_MS[0]) & (apart_ms <= RISE_MS[1]) & peak_allowed
    rise = np.where(allowed, wave[None, :] - wave[:, None], -np.inf)
    valley, peak = np.unravel_index(np.argmax(rise), rise.shape)
    return int(valley), int(peak)


def _single_epochs(
    model: PeakModel, trial: TrainingTrial, smoothed: Floats, usable: Bools
) -> Floats:
    """Return each flash's onset plus offset amplitude at the model's latencies, (flashes,)."""
    white = whitener(model.covariance, floor=1e-5)
    weights = white @ white @ model.template
    trace = np.where(usable, smoothed @ weights / (weights @ model.template), np.nan)
    edges = trial.gazed_edges.between(trial.begin, trial.end)
    sizes = []
    for is_onset, latencies_ms in zip((True, False), model.latencies_ms, strict=True):
        at = edges.at[edges.is_onset == is_onset, None] + latencies_ms * RATE_HZ / 1000
        rows = np.round(at).astype(int) - trial.signal.begin
        rows = rows[rows[:, 1] < len(trace)]
        sizes.append(trace[rows[:, 1]] - trace[rows[:, 0]])
    count = min(map(len, sizes))
    pairs = sizes[0][:count] + sizes[1][:count]
    return np.asarray(pairs[np.isfinite(pairs)])


def _flash_epochs(trial: TrainingTrial, smoothed: Floats, usable: Bools) -> Floats:
    """Return the gazed key's usable epochs, (flashes, onset and offset, samples, channels)."""
    edges = trial.gazed_edges.between(trial.begin, trial.end)
    onsets = np.flatnonzero(edges.is_onset[:-1] & ~edges.is_onset[1:])
    at = np.round(edges.at[np.column_stack([onsets, onsets + 1])]).astype(int)
    rows = at[..., None] - trial.signal.begin + np.arange(LATEST)
    rows = rows[np.r_[usable, False][rows.clip(max=len(usable))].all(axis=(1, 2))]
    return np.asarray(smoothed[rows])


def _own_peaks(parts: Sequence[Floats]) -> tuple[Floats, Floats, float] | None:
    """Find the valley and the peak with the best signal-to-noise ratio, for onset and offset.

    `parts` are results of `_flash_epochs`. Return None if there are too few flashes.

    Returns
    -------
    pattern : (channels,)
        The onset's peak-to-valley amplitude in µV.
    latencies_ms : (onset and offset, valley and peak)
    share
        The offset's amplitude as a share of the onset's.
    """
    epochs = np.concatenate(parts)
    if len(epochs) < FEWEST_FLASHES:
        return None
    power = np.mean(epochs**2, axis=(1, 2, 3)) + 1e-12
    epochs = epochs * np.sqrt(np.minimum(np.median(power) / power, 1))[:, None, None, None]
    found = []
    for lag in RISES:
        rises = epochs[:, 0, SOONEST + lag :] - epochs[:, 0, SOONEST:-lag]
        noise = rises[:, ::4].reshape(-1, rises.shape[2])
        white, means = whitener(noise.T @ noise / len(noise), floor=1e-3), rises.mean(axis=0)
        sizes = np.sum((means @ white) ** 2, axis=1)
        best = int(np.argmax(sizes))
        found.append((sizes[best], SOONEST + best, lag, means[best], white @ white @ means[best]))
    _, valley, lag, pattern, weights = max(found, key=lambda x: x[0])
    traces = epochs @ weights
    onset = traces[:, 0, valley + lag] - traces[:, 0, valley]
    peaks = range(valley + lag - OFFSET_WITHIN, min(valley + lag + OFFSET_WITHIN, LATEST))
    pairs = np.array([(at - rise, at) for at in peaks for rise in RISES if at - rise >= SOONEST])
    offsets = traces[:, 1, pairs[:, 1]] - traces[:, 1, pairs[:, 0]]
    spreads = offsets.std(axis=0) + 1e-12
    shared = (onset - onset.mean()) @ offsets / (len(onset) * spreads * onset.std() + 1e-12)
    best = int(np.argmax(offsets.mean(axis=0) / spreads - np.where(shared > MOST_SHARED, 1, 0)))
    latencies_ms = np.array([(valley, valley + lag), pairs[best]]) * 1000 / RATE_HZ
    return pattern, latencies_ms, max(float(offsets[:, best].mean() / (onset.mean() + 1e-12)), 0.0)
