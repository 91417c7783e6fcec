"""The encoding model of `sequential` and `sutter`, as a profile stores it.

`fit_edges` fits the model to calibration trials. `merge_day` merges what a day of typing has taught
into the model for the next day.

An *edge* is a key's onset or offset. A *profile* is the file that holds one person's calibration.
The *sums* are the regression's sufficient statistics.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from functools import reduce
from typing import ClassVar

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.reconvolution.response import Response, energy_in, fit_response, refine
from fvep_speller.decoding.reconvolution.sums import SufficientStatistics, own_design
from fvep_speller.decoding.shared.background import (
    HZ,
    LaggedEeg,
    columns_of,
    filter_for,
    fit_moments,
    whiten,
)
from fvep_speller.decoding.shared.training import held_out_groups, working_channels

GAIN_LIMITS = (0.3, 1.0)  # on `EdgeModel.gain`
# A faint response is taken for smaller still, by the share (FAINT_Z / z)² up to FAINT_SHARE. Noise
# that resembles it ends selections sooner, so what is learned from them makes it seem larger.
FAINT_Z, FAINT_SHARE = 4.0, 0.15
# A day counts for at most this many seconds of gazing, and for at most twice the data before it. So
# a bad day is outweighed.
LONGEST_DAY_S = 150.0
MEMORY_S = 1200.0  # the time constant with which learned data fade; the cued calibration never does
NOISE_SHARE = 0.2  # a day's share of the background; it may end with closed eyes or a loose cap


@dataclass(frozen=True)
class EdgeModel(Model):
    """The response to a key's edges, the noise model, and the sums from which learning goes on."""

    KIND = "EdgeModel"
    STORED_AS: ClassVar = {
        "patterns": "fields",
        "waveforms": "waves",
        "precision": "firmness",
        "z_score": "clarity",
    }

    channels: Bools  # a mask of the profile's channels that the other arrays cover
    moments: Floats  # the background's second moments, as from `fit_moments`
    design: Floats  # with `cross`, the `SufficientStatistics`
    cross: Floats
    seconds: float  # of gazing that those sums hold
    delay: int  # this, the next three and `freedom` are a `Response`
    patterns: Floats
    waveforms: Floats
    precision: Floats
    # Unused. Releases 1.0 and 1.1 stored it, and it is part of their profiles' fingerprints.
    smoothness_s: float = field(default=0.0, kw_only=True)
    freedom: float
    gain: float  # the share of the fitted response that new data bears out
    z_score: float  # the response's size in held-out data, in standard errors above zero

    @property
    def response(self) -> Response:
        return Response(**{x.name: getattr(self, x.name) for x in fields(Response)})

    @property
    def sums(self) -> SufficientStatistics:
        return SufficientStatistics(self.design, self.cross)

    @property
    def peak_ms(self) -> float:
        """The time from an onset's marker to the largest power of its response over the scalp."""
        power = np.sum((self.patterns @ self.waveforms[:, 0]) ** 2, axis=0)
        return float(self.delay + np.argmax(power)) * 1000 / HZ

    def only(self, channels: Bools) -> "EdgeModel":
        """Return the model for those of its channels that are in this mask of the profile's."""
        keep = channels[self.channels]
        columns = columns_of(keep)
        return replace(
            self, channels=self.channels & channels, moments=self.moments[np.ix_(columns, columns)],
            cross=self.cross[:, columns], patterns=self.patterns[keep],
        )  # fmt: skip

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

    With `match` and `energy` summed over the held-out trials, the z score is
    match / sqrt(energy), and the gain is match / energy, or less for a faint response.
    """
    channels = working_channels(trials, ch_names)
    stretches = [LaggedEeg.of(x.signal, x.begin, x.end, channels) for x in trials]
    moments = fit_moments(stretches)
    whitening_filter = filter_for(moments)
    shown = [
        (x, lagged) for x, lagged in zip(trials, stretches, strict=True) if x.gazed is not None
    ]
    groups = held_out_groups([trial for trial, _ in shown])
    # One set of sums per group, and a last for the trials that are never held out.
    sums = [SufficientStatistics.empty(channels.sum())] * (len(groups) + 1)
    for i, (trial, lagged) in enumerate(shown):
        group = next((g for g, members in enumerate(groups) if i in members), -1)
        design = trial.size * own_design(lagged, trial.gazed_edges)
        _, weights = whiten(lagged, whitening_filter)
        sums[group] = sums[group].plus(SufficientStatistics.of(design, lagged, weights))
    total = reduce(SufficientStatistics.plus, sums)
    agreements = []
    for held in sums[:-1]:
        response = fit_response(total.plus(held, -1), whitening_filter, moments)
        agreements.append(response.agreement(held, whitening_filter))
    match, energy = np.sum(agreements, axis=0)
    z_score = float(match / np.sqrt(energy := max(energy, 1e-9)))
    gain = match / energy * (1 - min((FAINT_Z / max(z_score, FAINT_Z)) ** 2, FAINT_SHARE))
    return EdgeModel(
        channels,
        moments,
        total.design,
        total.cross,
        float(sum(x.size**2 * lagged.good.sum() for x, lagged in shown) / HZ),
        **vars(fit_response(total, whitening_filter, moments)),
        gain=float(np.clip(gain, *GAIN_LIMITS)),
        z_score=z_score,
    )


def merge_day(
    cued: EdgeModel | None, morning: EdgeModel, evening: EdgeModel, afresh: bool
) -> EdgeModel:
    """Return the model with which the next day starts.

    The day's data are added to the sums with a limited weight. The day's own spatial patterns are
    not carried over, since the cap will sit elsewhere.

    Parameters
    ----------
    cued
        The model from the cued calibration, if there was one.
    morning, evening
        The models with which the day began and ended.
    afresh
        Fit the response anew, which is slow but lets its rank and delay change.
    """
    day_s = max(evening.seconds - morning.seconds, 0)
    counted_s = min(day_s, LONGEST_DAY_S, 2 * morning.seconds)
    kept, share = math.exp(-counted_s / MEMORY_S), counted_s / max(day_s, 1e-9)
    base = cued.sums if cued else SufficientStatistics.empty(len(morning.patterns))
    base_s = cued.seconds if cued else 0.0
    sums = base.plus(morning.sums.plus(base, -1), kept)
    sums = sums.plus(evening.sums.plus(morning.sums, -1), share)
    seconds = base_s + kept * (morning.seconds - base_s) + counted_s
    noise_share = NOISE_SHARE * counted_s / LONGEST_DAY_S
    moments = morning.moments + noise_share * (evening.moments - morning.moments)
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


def relative_amplitude(model: EdgeModel, other: EdgeModel) -> float:
    """Return the whitened amplitude of `model`'s response as a multiple of `other`'s."""
    whitening_filter = filter_for(model.moments)
    own, others = (energy_in(model.sums, x.response, whitening_filter) for x in (model, other))
    return math.sqrt(own / max(others, 1e-9))
