"""The model of `trca`: the ensemble of spatial filters, and a phase-locked template for each key.

The filters come from task-related component analysis (TRCA; Nakanishi et al. 2018). A template is
stored as the complex amplitudes of its harmonics. So it lasts for as long as the flicker does, and
a key that calibration did not cue gets a template from the frequencies around its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.interpolate import CubicSpline

from fvep_speller.core.arrays import Bools, Complex, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared import background
from fvep_speller.decoding.shared.background import ORDER, STRIDE, LaggedEeg, filter_for, whiten
from fvep_speller.decoding.shared.training import held_out_groups, working_channels
from fvep_speller.decoding.ssvep import harmonics
from fvep_speller.decoding.ssvep.harmonics import HARMONICS, HIGHEST_HZ, frequency_response
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.dsp.spatial import trca
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

SETTLE = to_samples(0.3)  # skipped at the start of a trial, until the response is steady
TRIAL_S = 0.5  # a cued trial is cut into epochs of whole periods, about this long
BANDS = (0.8, 1.8)  # the filter bank: each band begins at this multiple of the key's frequency
RIDGE = 0.01  # the share of a covariance's mean diagonal that is added to it
# The ensemble keeps at most so many components, each with at least this share of its variance.
MOST_COMPONENTS, LEAST_SHARE = 4, 0.02
LATENCIES_S = np.arange(0.0, 0.5, 0.002)  # the candidates for `latency_s`
# The Gaussian process over frequency: its length scale, and the power that is one key's alone.
SMOOTH_HZ, OWN_SHARE = 2.5, 0.05
FARTHEST_HZ = 1.5  # the greatest distance allowed from a key's frequency to a calibrated one


@dataclass(frozen=True)
class TemplateModel(Model):
    """The TRCA spatial filters, and the complex amplitudes measured in each cued trial."""

    KIND = "TemplateModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    channels: Bools  # a mask of the profile's channels that the filters cover
    filters: Floats  # (channels, components)
    moments: Floats  # the second moments of the components' background
    frequencies_hz: Floats  # (trials,) the gazed frequency in each cued trial
    amplitudes: Complex  # (trials, harmonics, components), relative to the stimulus phase
    variances: Floats  # the noise variance of each of those amplitudes
    latency_s: float  # with this delay removed, the amplitudes change only slowly with frequency
    z_score: float  # the templates' match with held-out data, in standard errors above zero

    @property
    def least_z(self) -> float:
        return 5.0

    @property
    def needed(self) -> Bools:
        return self.channels

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"In held-out data, the response that keeps the light's phase stands "
            f"{max(self.z_score, 0):.0f} standard errors above nothing."
        )

    def covers(self, frequencies_hz: Sequence[float]) -> bool:
        """Return whether every frequency lies within `FARTHEST_HZ` of a calibrated one."""
        apart_hz = abs(np.subtract.outer(np.array(frequencies_hz), self.frequencies_hz))
        return bool((apart_hz.min(axis=1) <= FARTHEST_HZ).all())

    def templates(self, frequencies_hz: Floats) -> Complex:
        """Return the complex amplitudes at these frequencies, (keys, harmonics, components).

        They are the posterior mean of a Gaussian process regression over frequency.
        """
        templates = np.zeros((len(frequencies_hz), *self.amplitudes.shape[1:]), complex)
        for h, harmonic in enumerate(HARMONICS):
            among = self._prior(self.frequencies_hz, harmonic)
            across = self._prior(frequencies_hz, harmonic)
            seen = self.frequencies_hz * harmonic < HIGHEST_HZ
            if not seen.any():
                continue
            for c in range(self.amplitudes.shape[2]):
                found, noise = self.amplitudes[seen, h, c], self.variances[seen, h, c]
                power = max(np.average(abs(found) ** 2 - noise, weights=noise**-2), 0)
                covariance = power * among[np.ix_(seen, seen)] + np.diag(noise)
                templates[:, h, c] = power * across[:, seen] @ np.linalg.solve(covariance, found)
        return templates

    def _prior(self, hz: Floats, harmonic: int) -> Complex:
        """Return the prior covariance of amplitudes at `hz` with the calibrated ones."""
        apart_hz = np.subtract.outer(hz, self.frequencies_hz) * harmonic
        near = np.exp(-0.5 * (apart_hz / (SMOOTH_HZ * harmonic)) ** 2)
        delayed = near * np.exp(-2j * np.pi * apart_hz * self.latency_s)
        return np.asarray(delayed + np.where(abs(apart_hz) < 1e-6, OWN_SHARE, 0))


def component_rows(
    signal: Signal, begin: int, end: int, channels: Bools, filters: Floats
) -> LaggedEeg:
    """Apply the spatial `filters` (channels, components), and time-embed the components."""
    part = signal.cut(begin - STRIDE * ORDER, end + 1)
    good = np.repeat(part.usable(channels)[:, None], filters.shape[1], axis=1)
    components = Signal(part.begin, part.eeg_uv[:, channels] @ filters, good, part.eog_uv)
    return LaggedEeg.of(components, begin, end, np.ones(filters.shape[1], bool))


def light(lagged: LaggedEeg, start: float, frequencies_hz: Floats, phases_rad: Floats) -> Complex:
    """Return the stimulus phase as unit phasors, shape (rows, keys, harmonics).

    `start` is the sample at which the flicker began with the phases `phases_rad`.
    """
    since_s = (STRIDE * (lagged.first + np.arange(len(lagged.good))) - start) / RATE_HZ
    angles = 2 * np.pi * np.outer(since_s, frequencies_hz) + phases_rad
    return np.asarray(np.exp(1j * angles[..., None] * HARMONICS))


def as_whitened(templates: Complex, frequencies_hz: Floats, whitening_filter: Floats) -> Complex:
    """Return the templates after whitening, (keys, harmonics, residuals); 0 from 48 Hz up."""
    lines_hz = np.outer(frequencies_hz, HARMONICS)
    passed = np.einsum("khc,khcr->khr", templates, frequency_response(whitening_filter, lines_hz))
    return np.asarray(passed * (lines_hz < HIGHEST_HZ)[..., None])


def fit_templates(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> TemplateModel:
    """Fit a TRCA filter for each cued trial and band, and from those the templates.

    The z score is match / sqrt(energy), both summed over the held-out trials of four folds.
    """
    channels = harmonics.nearest_channels(ch_names, working_channels(trials, ch_names))
    cued = [x for x in trials if x.gazed is not None and len(_epochs(x, channels, BANDS[0])) > 1]
    if len(cued) < 4:
        raise SpellerError("trca needs four clean, cued keys of 1.5 s or more: calibrate again.")
    filters = [[trca(_epochs(x, channels, band), RIDGE) for band in BANDS] for x in cued]
    match = energy = 0.0
    for held in held_out_groups(cued):
        kept = [i for i in range(len(cued)) if i not in held]
        model = _fit([cued[i] for i in kept], [filters[i] for i in kept], channels)
        match, energy = np.add((match, energy), _agreement(model, [cued[i] for i in held]))
    return _fit(cued, filters, channels, float(match / max(energy, 1e-9) ** 0.5))


def _gazed_flicker(trial: TrainingTrial) -> tuple[float, float]:
    """Return the gazed key's frequency in Hz and its phase in radians."""
    assert trial.gazed is not None
    return trial.frequencies_hz[trial.gazed], trial.phases_rad[trial.gazed]


def _epochs(trial: TrainingTrial, channels: Bools, band: float) -> Floats:
    """Return band-passed epochs that begin at one stimulus phase, (epochs, samples, channels)."""
    hz, signal = _gazed_flicker(trial)[0], trial.signal
    length = max(round(TRIAL_S * hz), 1) / hz * RATE_HZ
    starts = np.arange(trial.begin + SETTLE, trial.end - length, length) - signal.begin
    at = np.add.outer(starts, np.arange(0, int(length), STRIDE))
    at = at[signal.usable(channels)[at.astype(int)].all(axis=1)]
    low_hz = min(band * hz, 0.75 * HIGHEST_HZ)
    passed = zero_phase(signal.eeg_uv[:, channels], RATE_HZ, low_hz, HIGHEST_HZ)
    return np.asarray(CubicSpline(np.arange(len(passed)), passed)(at))


def _ensemble(trials: Sequence[TrainingTrial], filters: Floats, channels: Bools) -> Floats:
    """Reduce `filters` (filters, channels) to their principal directions, (channels, components).

    With one filter for each key and band there are more filters than channels, so they are
    redundant. Each component has a variance of 1.
    """
    samples = np.vstack([np.vstack(list(_epochs(x, channels, BANDS[0]))) for x in trials])
    covariance = samples.T @ samples / len(samples)
    covariance += RIDGE * np.trace(covariance) / len(covariance) * np.eye(len(covariance))
    root = np.linalg.cholesky(covariance)
    white = filters @ root
    white /= np.linalg.norm(white, axis=1, keepdims=True)
    _, sizes, axes = np.linalg.svd(white, full_matrices=False)
    count = min(int(np.sum(sizes**2 >= LEAST_SHARE * np.sum(sizes**2))), MOST_COMPONENTS)
    return np.linalg.solve(root.T, axes[:count].T)


def _fit(
    trials: Sequence[TrainingTrial],
    trial_filters: Sequence[Sequence[Floats]],
    channels: Bools,
    z_score: float = 0,
) -> TemplateModel:
    """Fit a model to `trials`. `trial_filters` has each trial's TRCA filter for each band."""
    filters = _ensemble(trials, np.vstack([np.array(x) for x in trial_filters]), channels)
    hz, phases_rad = np.array([_gazed_flicker(x) for x in trials]).T
    stretches = [
        component_rows(x.signal, x.begin + SETTLE, x.end, channels, filters) for x in trials
    ]
    moments = background.fit_moments(list(map(harmonics.without_harmonics, stretches, hz)))
    whitening_filter, found, totals = filter_for(moments), [], []
    for i, (trial, lagged) in enumerate(zip(trials, stretches, strict=True)):
        residuals, weights = whiten(lagged, whitening_filter)
        phasors = light(lagged, trial.start, hz[i : i + 1], phases_rad[i : i + 1])[:, 0]
        totals.append(max(weights.sum(), 1))
        found.append(2 * (phasors.conj().T * weights) @ residuals / totals[-1])
    unwhitening = np.linalg.inv(frequency_response(whitening_filter, np.outer(hz, HARMONICS)))
    amplitudes = np.einsum("shr,shrc->shc", found, unwhitening)
    variances = 4 * np.sum(abs(unwhitening) ** 2, axis=2) / np.array(totals)[:, None, None]
    latency_s = _latency(hz, amplitudes / variances)
    return TemplateModel(channels, filters, moments, hz, amplitudes, variances, latency_s, z_score)


def _latency(hz: Floats, weighted: Complex) -> float:
    """Return the latency in s that brings neighbouring frequencies' responses best into phase."""
    first, apart_hz = weighted[:, 0], np.subtract.outer(hz, hz)
    pairs = first @ first.conj().T * np.exp(-0.5 * (apart_hz / SMOOTH_HZ) ** 2)
    phasors = np.exp(2j * np.pi * np.multiply.outer(LATENCIES_S, apart_hz))
    return float(LATENCIES_S[np.argmax(np.sum(pairs * phasors, axis=(1, 2)).real)])


def _agreement(model: TemplateModel, trials: Sequence[TrainingTrial]) -> tuple[float, float]:
    """Return match and energy: the weighted sums of template × residual, and of template²."""
    whitening_filter, match, energy = filter_for(model.moments), 0.0, 0.0
    for x in trials:
        hz, phase_rad = (np.array([value]) for value in _gazed_flicker(x))
        lagged = component_rows(x.signal, x.begin + SETTLE, x.end, model.channels, model.filters)
        residuals, weights = whiten(lagged, whitening_filter)
        template = as_whitened(model.templates(hz), hz, whitening_filter)[0]
        expected = (light(lagged, x.start, hz, phase_rad)[:, 0] @ template).real
        match += weights @ np.sum(expected * residuals, axis=1)
        energy += weights @ np.sum(expected**2, axis=1)
    return match, energy
