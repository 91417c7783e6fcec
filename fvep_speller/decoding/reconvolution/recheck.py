"""Recalibration from a few cued keys: today's delay, spatial pattern and amplitude."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.reconvolution.matched_filter import (
    MatchedFilter,
    main_pattern,
    predictions,
)
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.response import energy_in, with_new_patterns
from fvep_speller.decoding.reconvolution.sums import SufficientStatistics, own_design
from fvep_speller.decoding.shared.background import (
    HZ,
    LaggedEeg,
    columns_of,
    filter_for,
    fit_moments,
    whiten,
)
from fvep_speller.decoding.shared.delays import BIN, BIN_MS, SHIFTS
from fvep_speller.decoding.shared.mismatch import as_normal

RIVALS = 8  # other keys, which show how wide the noise is
PATTERNS_WORTH = 4.0  # for `with_new_patterns`; a check means that something has changed
OLD_NOISE = 0.25  # a few seconds cannot fill the background's matrix by themselves
FREE_PRICE = 3.0  # of each number in a pattern that is fitted afresh, in chi squared


@dataclass(frozen=True)
class Recheck:
    shift_ms: float
    z_score: float  # standard errors, with the model's own pattern or with any
    fit: float  # the same with its own pattern alone
    kept_size: float  # of the response along that pattern, against the model's
    size: float  # of `model`'s response against the old one
    model: EdgeModel | None  # with today's pattern and these keys; None if a channel is lacking
    noise: Floats  # each channel's amplitude against the model's; NaN if unused


def recheck(model: EdgeModel, trials: Sequence[TrainingTrial], working: Bools) -> Recheck:
    channels = model.channels & working
    keep = channels[model.channels]
    stretches = [LaggedEeg.of(x.signal, x.begin, x.end, channels) for x in trials]
    before, now = model.moments[np.ix_(*[columns_of(keep)] * 2)], fit_moments(stretches)
    moments = (1 - OLD_NOISE) * now + OLD_NOISE * before
    whitening_filter = filter_for(moments)
    response = replace(model.response, patterns=model.patterns[keep])
    kernel = model.gain * response.whitened(whitening_filter)
    whitened = [whiten(rows, whitening_filter) for rows in stretches]
    parts = []
    for trial, rows, (residuals, weights) in zip(trials, stretches, whitened, strict=True):
        expected = predictions(rows, _gazed_first(trial), 1 + RIVALS, model.delay, kernel, SHIFTS)
        matched = MatchedFilter(*expected, residuals, weights)
        parts.append((matched.match, matched.energy, *matched.over_the_scalp(main_pattern(kernel))))
    match, energy, scalp, variance = (np.sum(x, axis=0) for x in zip(*parts, strict=True))
    z = match / np.sqrt(np.maximum(energy, 1e-9))
    scatter = max((1.48 * float(np.median(abs(z[:, 1:])))) ** 2, 1.0)
    own = z[:, 0].clip(0) ** 2 / scatter
    free = np.sum(scalp[:, 0, 1:] ** 2, axis=1) / np.maximum(variance[:, 0], 1e-9) / scatter
    scores = np.maximum(own, free - FREE_PRICE * keep.sum())
    best = int(np.argmax(scores))
    bins = SHIFTS[best] + _beside_peak(scores, best)
    new = reduce(
        SufficientStatistics.plus,
        (
            SufficientStatistics.of(
                own_design(rows, trial.gazed_edges.later(BIN * bins)), rows, weights
            )
            for trial, rows, (_, weights) in zip(trials, stretches, whitened, strict=True)
        ),
    )
    known = model.sums.only(keep)
    today = with_new_patterns(response, response, known, new, whitening_filter, PATTERNS_WORTH)
    energies = [energy_in(known, x, whitening_filter) for x in (today, response)]
    sums, seconds = known.plus(new), sum(rows.good.sum() for rows in stretches) / HZ
    learned = replace(
        model, moments=moments, design=sums.design, cross=sums.cross, patterns=today.patterns,
        seconds=model.seconds + float(seconds),
    )  # fmt: skip
    noise = np.full(len(channels), np.nan)
    noise[channels] = np.sqrt(np.diag(now) / np.diag(before))[: keep.sum()]
    return Recheck(
        float(BIN_MS * bins),
        float(max(own[best] ** 0.5, as_normal(free[best], int(keep.sum())))),
        float(own[best] ** 0.5),
        float(match[best, 0] / max(energy[best, 0], 1e-9)),
        float(np.sqrt(energies[0] / max(energies[1], 1e-9))),
        learned if keep.all() else None,
        noise,
    )


def _gazed_first(trial: TrainingTrial) -> Edges:
    """The gazed key's edges as those of key 0, and then a few other keys'."""
    edges, gazed = trial.edges, trial.gazed or 0
    key = np.where(edges.key == gazed, 0, edges.key + (edges.key < gazed))
    return Edges(edges.at, key, edges.is_onset).where(key <= RIVALS)


def _beside_peak(scores: Floats, best: int) -> float:
    """Where the parabola through the best and its neighbours has its top."""
    if not 0 < best < len(scores) - 1:
        return 0.0
    sooner, here, later = scores[best - 1 : best + 2]
    return float((later - sooner) / 2 / max(2 * here - sooner - later, 1e-9))
