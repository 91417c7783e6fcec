"""The encoding model of `sequential` as a profile keeps it, and its fit to training trials.

Transfer between sessions: what a day of typing leaves in the model for the next day.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import ClassVar

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.reconvolution.response import Response, energy_in, fit_response, refine
from fvep_speller.decoding.reconvolution.sums import SufficientStatistics, own_design
from fvep_speller.decoding.shared.background import HZ, LaggedEeg, filter_for, fit_moments, whiten
from fvep_speller.decoding.shared.training import held_out_groups, working_channels

GAIN_LIMITS = (0.3, 1.0)


@dataclass(frozen=True)
class EdgeModel(Model):
    KIND = "EdgeModel"
    STORED_AS: ClassVar = {
        "patterns": "fields",
        "waveforms": "waves",
        "precision": "firmness",
        "z_score": "clarity",
    }

    channels: Bools  # those of the profile that the other arrays cover
    moments: Floats  # of the background
    design: Floats  # with `cross`, the sufficient statistics, from which learning goes on
    cross: Floats
    seconds: float  # of gazing that those hold
    delay: int  # this and the next five are a `Response`
    patterns: Floats
    waveforms: Floats
    precision: Floats
    smoothness_s: float
    freedom: float
    gain: float  # the share of the fitted response that new data bears out
    z_score: float  # in held-out data, standard errors by which the response exceeds nothing

    @property
    def response(self) -> Response:
        return Response(
            self.delay,
            self.patterns,
            self.waveforms,
            self.precision,
            self.smoothness_s,
            self.freedom,
        )

    @property
    def sums(self) -> SufficientStatistics:
        return SufficientStatistics(self.design, self.cross)

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"From {self.seconds:.0f} s on {self.channels.sum()} of {len(ch_names)} channels: "
            f"in held-out data the response stands {max(self.z_score, 0):.0f} standard errors "
            "above nothing."
        )


def fit_edges(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> EdgeModel:
    """Fit the noise model and then the response, and cross-validate them in four folds.

    With `match` and `energy` summed over the held-out trials, the gain is match / energy and the z
    score is match / sqrt(energy).
    """
    channels = working_channels(trials, ch_names)
    stretches = [LaggedEeg.of(x.signal, x.begin, x.end, channels) for x in trials]
    moments = fit_moments(stretches)
    whitening_filter = filter_for(moments)
    shown = [(x, rows) for x, rows in zip(trials, stretches, strict=True) if x.gazed is not None]
    groups = held_out_groups([trial for trial, _ in shown])
    # One set of sums per group, and a last for the trials that are never held out.
    sums = [SufficientStatistics.empty(channels.sum())] * (len(groups) + 1)
    for i, (trial, rows) in enumerate(shown):
        group = next((g for g, members in enumerate(groups) if i in members), -1)
        design = own_design(rows, trial.gazed_edges)
        sums[group] = sums[group].plus(
            SufficientStatistics.of(design, rows, whiten(rows, whitening_filter)[1])
        )
    total = reduce(SufficientStatistics.plus, sums)
    match, energy = np.sum(
        [
            fit_response(total.plus(held, -1), whitening_filter, moments).agreement(
                held, whitening_filter
            )
            for held in sums[:-1]
        ],
        axis=0,
    )
    return EdgeModel(
        channels,
        moments,
        total.design,
        total.cross,
        float(sum(rows.good.sum() for _, rows in shown) / HZ),
        **vars(fit_response(total, whitening_filter, moments)),
        gain=float(np.clip(match / max(energy, 1e-9), *GAIN_LIMITS)),
        z_score=float(match / np.sqrt(max(energy, 1e-9))),
    )


# In seconds of gazing. However long a day was, it counts for so much, and for no more than twice
# what was known before it. So a bad one is outweighed.
LONGEST_DAY_S = 150.0
MEMORY_S = 1200.0  # of what is learned; the cued calibration is never forgotten
NOISE_SHARE = 0.2  # of the day's background, which may end with closed eyes or a loose cap


def overnight(
    cued: EdgeModel | None, morning: EdgeModel, evening: EdgeModel, afresh: bool
) -> EdgeModel:
    """`evening` grew from `morning`, and that from `cued`. The cap's place is not kept.

    Only if the response is fitted `afresh`, which is slow, may its shape change.
    """
    day_s = max(evening.seconds - morning.seconds, 0)
    counted_s = min(day_s, LONGEST_DAY_S, 2 * morning.seconds)
    kept, share = math.exp(-counted_s / MEMORY_S), counted_s / max(day_s, 1e-9)
    base, base_s = (
        (cued.sums, cued.seconds)
        if cued
        else (SufficientStatistics.empty(len(morning.patterns)), 0.0)
    )
    sums = base.plus(morning.sums.plus(base, -1), kept)
    sums = sums.plus(evening.sums.plus(morning.sums, -1), share)
    seconds = base_s + kept * (morning.seconds - base_s) + counted_s
    moments = morning.moments + NOISE_SHARE * counted_s / LONGEST_DAY_S * (
        evening.moments - morning.moments
    )
    whitening_filter = filter_for(moments)
    if afresh:
        response = fit_response(sums, whitening_filter, moments)
    else:
        response = refine(refine(morning.response, sums, whitening_filter), sums, whitening_filter)
    gain = 1 - (1 - morning.gain) * math.sqrt(min(morning.seconds / seconds, 1))
    return replace(
        morning, moments=moments, design=sums.design, cross=sums.cross, seconds=seconds,
        **vars(response), gain=gain,
        z_score=gain * energy_in(sums, response, whitening_filter) ** 0.5,
    )  # fmt: skip


def size_against(model: EdgeModel, other: EdgeModel) -> float:
    """Of the one's response against the other's, as the decoder sees them."""
    whitening_filter = filter_for(model.moments)
    own, others = (energy_in(model.sums, x.response, whitening_filter) for x in (model, other))
    return math.sqrt(own / max(others, 1e-9))
