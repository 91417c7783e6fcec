"""Recalibration from a few cued keys: today's delay, spatial pattern and amplitude.

The engine calls `recheck` during a check (a short cued recalibration in mid-session), to test the
stored `EdgeModel` and to update it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.reconvolution import matched_filter
from fvep_speller.decoding.reconvolution.matched_filter import MatchedFilter, predictions
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.response import energy_in, with_new_patterns
from fvep_speller.decoding.reconvolution.sums import SufficientStatistics, own_design
from fvep_speller.decoding.shared.background import HZ, LaggedEeg, filter_for, fit_moments, whiten
from fvep_speller.decoding.shared.delays import BIN, BIN_MS, SHIFTS
from fvep_speller.decoding.shared.mismatch import chi_square_to_z

RIVALS = 8  # other keys that are scored too, to estimate the noise's variance
PATTERNS_WORTH = 4.0  # for `with_new_patterns`: a weak prior, since a check means a change
OLD_NOISE = 0.25  # the old moments' share: a few seconds cannot fill the matrix by themselves
MISS_Z, MISS_LEAD = 4.0, 2.5  # the z score of a key that is looked at instead, and its lead
FREE_PENALTY = 3.0  # in chi squared, for each channel of a freely fitted pattern


@dataclass(frozen=True)
class Recheck:
    """What a few cued keys show of today's response, relative to a stored model."""

    shift_ms: float  # by which the response comes later
    z_score: float  # the better of the z scores with the model's own pattern and with any pattern
    fit: float  # the z score with the model's own pattern
    kept_size: float  # the response's size along that pattern; 1 is the stored model's
    size: float  # the size of the updated response; 1 is the stored model's
    model: EdgeModel | None  # updated with today's pattern and keys; None if a channel is lacking
    noise: Floats  # (channels,) background amplitude over the model's; NaN if unused
    misses: int  # trials in which the EEG clearly follows another key than the cued one


def recheck(model: EdgeModel, trials: Sequence[TrainingTrial], working: Bools) -> Recheck:
    """Find the shift at which the cued keys match best, and refit the spatial patterns there."""
    known = model.only(working)
    channels, response = known.channels, known.response
    stretches = [LaggedEeg.of(x.signal, x.begin, x.end, channels) for x in trials]
    before, now = known.moments, fit_moments(stretches)
    moments = (1 - OLD_NOISE) * now + OLD_NOISE * before
    whitening_filter = filter_for(moments)
    kernel = model.gain * response.whitened(whitening_filter)
    whitened = [whiten(lagged, whitening_filter) for lagged in stretches]
    pattern, parts = matched_filter.main_pattern(kernel), []
    for trial, lagged, (residuals, weights) in zip(trials, stretches, whitened, strict=True):
        expected = predictions(lagged, _gazed_first(trial), 1 + RIVALS, model.delay, kernel, SHIFTS)
        matched = MatchedFilter(*expected, residuals, weights)
        parts.append((matched.match, matched.energy, *matched.per_channel(pattern)))
    match, energy, scalp, variance = (np.sum(x, axis=0) for x in zip(*parts, strict=True))
    z = match / np.sqrt(np.maximum(energy, 1e-9))
    # The other keys' variance; 1.48 turns a median absolute value into a standard deviation.
    dispersion = max((1.48 * float(np.median(abs(z[:, 1:])))) ** 2, 1.0)
    own = z[:, 0].clip(0) ** 2 / dispersion
    free = np.sum(scalp[:, 0, 1:] ** 2, axis=1) / np.maximum(variance[:, 0], 1e-9) / dispersion
    scores = np.maximum(own, free - FREE_PENALTY * channels.sum())
    best = int(np.argmax(scores))
    bins = SHIFTS[best] + _parabolic_offset(scores, best)
    trial_sums, misses, shift = [], 0, SHIFTS[best : best + 1]
    for trial, lagged, (residuals, weights) in zip(trials, stretches, whitened, strict=True):
        keys = int(trial.edges.key.max()) + 1
        expected = predictions(lagged, trial.edges, keys, model.delay, kernel, shift)
        matched = MatchedFilter(*expected, residuals, weights)
        by_key = matched.match[0] / np.sqrt(dispersion * np.maximum(matched.energy[0], 1e-9))
        misses += bool(by_key.max() > max(MISS_Z, by_key[trial.gazed] + MISS_LEAD))
        design = own_design(lagged, trial.gazed_edges.later(BIN * bins))
        trial_sums.append(SufficientStatistics.of(design, lagged, weights))
    old, new = known.sums, reduce(SufficientStatistics.plus, trial_sums)
    today = with_new_patterns(response, response, old, new, whitening_filter, PATTERNS_WORTH)
    energies = [energy_in(old, x, whitening_filter) for x in (today, response)]
    sums, seconds = old.plus(new), sum(lagged.good.sum() for lagged in stretches) / HZ
    learned = replace(
        model, moments=moments, design=sums.design, cross=sums.cross, patterns=today.patterns,
        seconds=model.seconds + float(seconds),
    )  # fmt: skip
    noise = np.full(len(channels), np.nan)
    noise[channels] = np.sqrt(np.diag(now) / np.diag(before))[: channels.sum()]
    return Recheck(
        float(BIN_MS * bins),
        float(max(own[best] ** 0.5, chi_square_to_z(free[best], int(channels.sum())))),
        float(own[best] ** 0.5),
        float(match[best, 0] / max(energy[best, 0], 1e-9)),
        float(np.sqrt(energies[0] / max(energies[1], 1e-9))),
        learned if (channels == model.channels).all() else None,
        noise,
        misses,
    )


def _gazed_first(trial: TrainingTrial) -> Edges:
    """Return the edges with the gazed key renumbered as 0, and up to `RIVALS` other keys."""
    edges, gazed = trial.edges, trial.gazed or 0
    key = np.where(edges.key == gazed, 0, edges.key + (edges.key < gazed))
    return Edges(edges.at, key, edges.is_onset).where(key <= RIVALS)


def _parabolic_offset(scores: Floats, best: int) -> float:
    """Return the offset from `best` of the peak of the parabola through it and its neighbours."""
    if not 0 < best < len(scores) - 1:
        return 0.0
    sooner, here, later = scores[best - 1 : best + 2]
    return float((later - sooner) / 2 / max(2 * here - sooner - later, 1e-9))
