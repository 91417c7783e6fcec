"""Fits the model of `trca` to cued trials, and tests it on trials that were held out.

*Rows* are samples at 125 Hz. *Residuals* are the channels after whitening.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import map_coordinates

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.shared import background
from fvep_speller.decoding.shared.background import HZ, ORDER, STRIDE, LaggedEeg
from fvep_speller.decoding.shared.training import FOLDS, working_channels
from fvep_speller.decoding.ssvep import harmonics, trca_response
from fvep_speller.decoding.ssvep.harmonics import frequency_response
from fvep_speller.decoding.ssvep.trca_model import LATENCY, TemplateModel
from fvep_speller.decoding.ssvep.trca_response import HARMONICS, CuedTrials, Lines
from fvep_speller.preprocessing.dsp.filters import carriers
from fvep_speller.preprocessing.dsp.regression import with_history

FEWEST_ROWS = HZ // 5  # of usable EEG in a trial, after the latency
LOOK = HZ  # the rows over which held-out evidence is summed: about as many as decide a key


def fit_templates(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> TemplateModel:
    """Fit the noise model, and then each cued key's response to the whitened trials."""
    channels = harmonics.nearest_channels(ch_names, working_channels(trials, ch_names))
    cued = [x for x in trials if x.gazed is not None]
    rows = int(np.median([x.end - x.start for x in cued] or [0]) / STRIDE)
    pairs = [(x, _from_start(x, channels, rows)) for x in cued if rows >= FEWEST_ROWS]
    pairs = [(x, lagged) for x, lagged in pairs if lagged.good.sum() >= FEWEST_ROWS]
    if len(pairs) < FOLDS:
        raise SpellerError("trca needs four clean, cued keys of 0.4 s or more: calibrate again.")
    flickers = [(x.frequencies_hz[x.gazed or 0], x.phases_rad[x.gazed or 0]) for x, _ in pairs]
    keys, gazed = np.unique(flickers, axis=0, return_inverse=True)
    (hz, phases_rad), stretches = keys.T, [lagged for _, lagged in pairs]
    moments = background.fit_moments(_without_response(stretches, gazed, hz))
    whitening_filter = background.filter_for(moments)
    whitened = [background.whiten(lagged, whitening_filter) for lagged in stretches]
    residuals, weights = map(np.array, zip(*whitened, strict=True))
    white = CuedTrials(residuals, weights, gazed, hz, phases_rad)
    pace = trca_response.pace_of(white)
    lines = Lines.of(white, pace)
    response = trca_response.estimate(white, lines)
    # Past the end of the cued trials, the harmonics go on at their stated frequencies.
    lines_hz = np.outer(hz, np.arange(1, HARMONICS + 1))
    turned = response.amplitudes * np.exp(2j * np.pi * lines_hz * (pace - 1) * rows / HZ)[..., None]
    unwhitening = np.linalg.inv(frequency_response(whitening_filter, lines_hz))
    amplitudes = np.einsum("khr,khrc->khc", turned, unwhitening)
    z_score, dispersion = _held_out(white, lines)
    return TemplateModel(
        channels, np.eye(channels.sum()), moments, hz, amplitudes,
        np.full(amplitudes.shape, 1e-9),  # the noise has been taken out of them
        response.latency_s, z_score, phases_rad,
        _unwhitened(response.waves, whitening_filter).astype(np.float32),
        dispersion,
    )  # fmt: skip


def _from_start(trial: TrainingTrial, channels: Bools, rows: int) -> LaggedEeg:
    """Resample a trial to so many rows from the start of its flicker, and time-embed it."""
    signal, at = trial.signal, trial.start + STRIDE * np.arange(-ORDER, rows)
    places = [at - signal.begin]
    eeg_uv = [map_coordinates(x, places, mode="nearest") for x in signal.eeg_uv[:, channels].T]
    usable = map_coordinates(signal.usable(channels).astype(float), places, order=1) > 0.999
    good = np.convolve(~usable, np.ones(ORDER + 1), "valid") == 0
    good &= (at[ORDER:] >= max(trial.start + LATENCY, trial.begin)) & (at[ORDER:] < trial.end)
    return LaggedEeg(0, with_history(np.column_stack(eeg_uv), ORDER), good)


def _without_response(stretches: list[LaggedEeg], gazed: Ints, hz: Floats) -> list[LaggedEeg]:
    """Regress each key's harmonics out of its trials, or the noise model would cancel them."""
    cleaned = []
    for key, lines_hz in enumerate(np.outer(hz, harmonics.HARMONICS)):
        own = [stretches[i] for i in np.flatnonzero(gazed == key)]
        waves = carriers(lines_hz[lines_hz < harmonics.HIGHEST_HZ], len(own[0].good), HZ)
        design = np.vstack([waves.real, waves.imag])
        sums = sum(design * x.good @ x.values for x in own)
        gram = design * sum(x.good.astype(float) for x in own) @ design.T
        fitted = design.T @ (np.linalg.pinv(gram) @ sums)
        cleaned += [replace(x, values=x.values - fitted) for x in own]
    return cleaned


def _unwhitened(waves: Floats, whitening_filter: Floats) -> Floats:
    """Return the EEG (keys, rows, channels) whose residuals are `waves`."""
    keys, rows, count = waves.shape
    inverse = np.linalg.inv(whitening_filter[:count])
    eeg = np.zeros((keys, rows + ORDER, count))  # backwards in time, as a row's history is
    for i in reversed(range(rows)):
        past = eeg[:, i + 1 : i + 1 + ORDER].reshape(keys, -1) @ whitening_filter[count:]
        eeg[:, i] = (waves[:, rows - 1 - i] - past) @ inverse
    return eeg[:, :rows][:, ::-1]


def _held_out(trials: CuedTrials, lines: Lines) -> tuple[float, float]:
    """Return the model's `z_score` and `dispersion`, from the held-out trials of four folds.

    The z score is match / sqrt(energy) of the gazed keys' templates. For the dispersion, what the
    template leaves of a look is matched with each other key's template.
    """
    folds = np.argsort(np.argsort(trials.gazed, kind="stable")) % FOLDS  # a key's trials are spread
    used = np.flatnonzero(trials.weights.any(axis=0))
    looks = [x[0] for x in np.array_split(used, max(len(used) // LOOK, 1))]
    match = energy = scatter = expected = 0.0
    for fold in range(FOLDS):
        seen = replace(trials, weights=trials.weights * (folds != fold)[:, None])
        waves = trca_response.estimate(seen, lines).waves
        for i in np.flatnonzero(folds == fold):
            own, weights = waves[trials.gazed[i]], trials.weights[i, :, None]
            match += np.sum(weights * own * trials.residuals[i])
            energy += np.sum(weights * own**2)
            left = weights * (trials.residuals[i] - own)
            others = np.delete(waves, trials.gazed[i], axis=0)
            matches = np.einsum("ktr,tr->kt", others, left)
            scatter += np.sum(np.add.reduceat(matches, looks, axis=1) ** 2)
            expected += np.einsum("ktr,ktr->t", others, others) @ weights[:, 0]
    return float(match / max(energy, 1e-9) ** 0.5), float(max(scatter / max(expected, 1e-9), 1))
