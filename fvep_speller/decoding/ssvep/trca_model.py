"""The model of `trca`: the ensemble of spatial filters, and a phase-locked template for each key.

A template is kept as the amplitudes and phases of its harmonics. So it goes on for as long as the
flicker does, and a key that calibration did not cue takes its own from the frequencies around it.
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
from fvep_speller.decoding.shared.background import (
    ORDER,
    STRIDE,
    LaggedEeg,
    filter_for,
    fit_moments,
    whiten,
)
from fvep_speller.decoding.shared.training import held_out_groups, working_channels
from fvep_speller.decoding.ssvep.harmonics import (
    HARMONICS,
    HIGHEST_HZ,
    nearest_channels,
    passed_on,
    stripped,
)
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.dsp.spatial import trca
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

SETTLE = to_samples(0.3)  # before the response is steady
TRIAL_S = 0.5  # a cued stretch is cut into trials of whole periods, about this long
BANDS = (0.8, 1.8)  # the filter bank: each band begins at this multiple of the key's frequency
RIDGE = 0.01
MOST_COMPONENTS, LEAST_SHARE = 4, 0.02  # of the ensemble
LATENCIES_S = np.arange(0.0, 0.5, 0.002)
SMOOTH_HZ, OWN_SHARE = 2.5, 0.05  # over which the response changes; the power that one key adds
FARTHEST_HZ = 1.5  # from a key's frequency to a calibrated one


@dataclass(frozen=True)
class TemplateModel(Model):
    KIND = "TemplateModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    channels: Bools  # those of the profile that the filters cover
    filters: Floats  # (channels, components)
    moments: Floats  # of the components' background
    frequencies_hz: Floats  # one for each cued stretch
    amplitudes: Complex  # (stretches, harmonics, components), against the light's own phase
    variances: Floats  # of those, from noise
    latency_s: float  # without which the amplitudes change only slowly with the frequency
    z_score: float  # in held-out data, standard errors by which the templates exceed nothing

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
        apart_hz = abs(np.subtract.outer(np.array(frequencies_hz), self.frequencies_hz))
        return bool((apart_hz.min(axis=1) <= FARTHEST_HZ).all())

    def templates(self, frequencies_hz: Floats) -> Complex:
        """(keys, harmonics, components), by Gaussian process regression over the frequency."""
        return _smoothed(self.frequencies_hz, self.amplitudes, self.variances, self.latency_s,
                         frequencies_hz)  # fmt: skip


def component_rows(
    signal: Signal, begin: int, end: int, channels: Bools, filters: Floats
) -> LaggedEeg:
    part = signal.cut(begin - STRIDE * ORDER, end + 1)
    good = np.repeat(part.usable(channels)[:, None], filters.shape[1], axis=1)
    components = Signal(part.begin, part.eeg_uv[:, channels] @ filters, good, part.eog_uv)
    return LaggedEeg.of(components, begin, end, np.ones(filters.shape[1], bool))


def light(rows: LaggedEeg, start: float, frequencies_hz: Floats, phases_rad: Floats) -> Complex:
    """(rows, keys, harmonics): each key's phase as a unit vector. The flicker began at `start`."""
    since_s = (STRIDE * (rows.first + np.arange(len(rows.good))) - start) / RATE_HZ
    turns = 2 * np.pi * np.outer(since_s, frequencies_hz) + phases_rad
    return np.asarray(np.exp(1j * turns[..., None] * HARMONICS))


def as_whitened(templates: Complex, frequencies_hz: Floats, whitening_filter: Floats) -> Complex:
    lines_hz = np.outer(frequencies_hz, HARMONICS)
    passed = np.einsum("khc,khcr->khr", templates, passed_on(whitening_filter, lines_hz))
    return np.asarray(passed * (lines_hz < HIGHEST_HZ)[..., None])


def fit_templates(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> TemplateModel:
    channels = nearest_channels(ch_names, working_channels(trials, ch_names))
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


def _light_of(trial: TrainingTrial) -> tuple[float, float]:
    """The gazed key's frequency and phase."""
    assert trial.gazed is not None
    return trial.frequencies_hz[trial.gazed], trial.phases_rad[trial.gazed]


def _epochs(trial: TrainingTrial, channels: Bools, band: float) -> Floats:
    """(trials, samples, channels). All begin at the same phase of the light."""
    hz, signal = _light_of(trial)[0], trial.signal
    length = max(round(TRIAL_S * hz), 1) / hz * RATE_HZ
    starts = np.arange(trial.begin + SETTLE, trial.end - length, length) - signal.begin
    at = np.add.outer(starts, np.arange(0, int(length), STRIDE))
    at = at[signal.usable(channels)[at.astype(int)].all(axis=1)]
    low_hz = min(band * hz, 0.75 * HIGHEST_HZ)
    passed = zero_phase(signal.eeg_uv[:, channels], RATE_HZ, low_hz, HIGHEST_HZ)
    return np.asarray(CubicSpline(np.arange(len(passed)), passed)(at))


def _ensemble(trials: Sequence[TrainingTrial], filters: Floats, channels: Bools) -> Floats:
    """The few directions that most keys' filters share, each with a variance of 1.

    With one filter for each key and band there are more than channels, and they repeat each other.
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
    own: Sequence[Sequence[Floats]],
    channels: Bools,
    z_score: float = 0,
) -> TemplateModel:
    filters = _ensemble(trials, np.vstack([np.array(x) for x in own]), channels)
    hz, phases_rad = np.array([_light_of(x) for x in trials]).T
    stretches = [
        component_rows(x.signal, x.begin + SETTLE, x.end, channels, filters) for x in trials
    ]
    moments = fit_moments([stripped(rows, f) for rows, f in zip(stretches, hz, strict=True)])
    whitening_filter, found, totals = filter_for(moments), [], []
    for i, (trial, rows) in enumerate(zip(trials, stretches, strict=True)):
        residuals, weights = whiten(rows, whitening_filter)
        turns = light(rows, trial.start, hz[i : i + 1], phases_rad[i : i + 1])[:, 0]
        totals.append(max(weights.sum(), 1))
        found.append(2 * (turns.conj().T * weights) @ residuals / totals[-1])
    back = np.linalg.inv(passed_on(whitening_filter, np.outer(hz, HARMONICS)))
    amplitudes = np.einsum("shr,shrc->shc", found, back)
    variances = 4 * np.sum(abs(back) ** 2, axis=2) / np.array(totals)[:, None, None]
    latency_s = _latency(hz, amplitudes / variances)
    return TemplateModel(channels, filters, moments, hz, amplitudes, variances, latency_s, z_score)


def _latency(hz: Floats, weighted: Complex) -> float:
    """The one that brings neighbouring frequencies best into phase."""
    first, apart_hz = weighted[:, 0], np.subtract.outer(hz, hz)
    pairs = first @ first.conj().T * np.exp(-0.5 * (apart_hz / SMOOTH_HZ) ** 2)
    turns = np.exp(2j * np.pi * np.multiply.outer(LATENCIES_S, apart_hz))
    return float(LATENCIES_S[np.argmax(np.sum(pairs * turns, axis=(1, 2)).real)])


def _smoothed(
    known_hz: Floats, amplitudes: Complex, variances: Floats, latency_s: float, hz: Floats
) -> Complex:
    def alike(first: Floats, harmonic: int) -> Complex:
        apart_hz = np.subtract.outer(first, known_hz) * harmonic
        near = np.exp(-0.5 * (apart_hz / (SMOOTH_HZ * harmonic)) ** 2)
        turned = near * np.exp(-2j * np.pi * apart_hz * latency_s)
        return np.asarray(turned + OWN_SHARE * (abs(apart_hz) < 1e-6))

    templates = np.zeros((len(hz), *amplitudes.shape[1:]), complex)
    for h, harmonic in enumerate(HARMONICS):
        among, across = alike(known_hz, harmonic), alike(hz, harmonic)
        seen = known_hz * harmonic < HIGHEST_HZ
        for c in range(amplitudes.shape[2]) if seen.any() else ():
            found, noise = amplitudes[seen, h, c], variances[seen, h, c]
            power = max(np.average(abs(found) ** 2 - noise, weights=noise**-2), 0)
            spread = power * among[np.ix_(seen, seen)] + np.diag(noise)
            templates[:, h, c] = power * across[:, seen] @ np.linalg.solve(spread, found)
    return templates


def _agreement(model: TemplateModel, trials: Sequence[TrainingTrial]) -> tuple[float, float]:
    """The templates times the residuals of these stretches, and times themselves."""
    whitening_filter, match, energy = filter_for(model.moments), 0.0, 0.0
    for x in trials:
        hz, phase_rad = (np.array([value]) for value in _light_of(x))
        rows = component_rows(x.signal, x.begin + SETTLE, x.end, model.channels, model.filters)
        residuals, weights = whiten(rows, whitening_filter)
        template = as_whitened(model.templates(hz), hz, whitening_filter)[0]
        expected = (light(rows, x.start, hz, phase_rad)[:, 0] @ template).real
        match += weights @ np.sum(expected * residuals, axis=1)
        energy += weights @ np.sum(expected**2, axis=1)
    return match, energy
