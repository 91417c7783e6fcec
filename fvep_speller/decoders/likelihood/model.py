"""What the `sequential` decoder knows of a person, and how calibration finds it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fvep_speller.arrays import Bools, Floats
from fvep_speller.decoders.base import Lesson
from fvep_speller.decoders.lessons import held_out_groups, working_channels
from fvep_speller.decoders.likelihood.noise import filter_for, fit_moments, whiten
from fvep_speller.decoders.likelihood.response import Response, fit_response
from fvep_speller.decoders.likelihood.sums import HZ, Rows, Sums

GAIN_LIMITS = (0.3, 1.0)


@dataclass(frozen=True)
class EdgeModel:
    channels: Bools  # those of the profile that the other arrays cover
    moments: Floats  # of the background
    design: Floats  # with `cross`, the `Sums` of all that was learned, so that learning can go on
    cross: Floats
    seconds: float  # of gazing that those hold
    delay: int  # this and the next five are a `Response`
    fields: Floats
    waves: Floats
    firmness: Floats
    smoothness_s: float
    freedom: float
    gain: float  # the share of the fitted response that new data bears out
    clarity: float  # in held-out data, standard errors by which the response exceeds nothing

    @property
    def response(self) -> Response:
        return Response(
            self.delay, self.fields, self.waves, self.firmness, self.smoothness_s, self.freedom
        )

    @property
    def sums(self) -> Sums:
        return Sums(self.design, self.cross)

    def describe(self, labels: Sequence[str]) -> str:
        return (
            f"From {self.seconds:.0f} s on {self.channels.sum()} of {len(labels)} channels: "
            f"in held-out data the response stands {max(self.clarity, 0):.0f} standard errors "
            "above nothing."
        )


def fit_edges(lessons: Sequence[Lesson], labels: Sequence[str], settings: object) -> EdgeModel:
    channels = working_channels(lessons, labels)
    stretches = [Rows.of(x.signal, x.begin, x.end, channels) for x in lessons]
    moments = fit_moments(stretches)
    innovation = filter_for(moments)
    shown = [(x, rows) for x, rows in zip(lessons, stretches, strict=True) if x.gazed is not None]
    groups = held_out_groups([lesson for lesson, _ in shown])
    # One set of sums per group, and a last for the lessons that are never held out.
    sums = [Sums.empty(channels.sum())] * (len(groups) + 1)
    for i, (lesson, rows) in enumerate(shown):
        group = next((g for g, members in enumerate(groups) if i in members), -1)
        design = rows.design_of(lesson.gazed_edges)
        sums[group] = sums[group].plus(Sums.of(design, rows, whiten(rows, innovation)[1]))
    total = reduce(Sums.plus, sums)
    match, energy = np.sum(
        [
            fit_response(total.plus(held, -1), innovation, moments).agreement(held, innovation)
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
        **vars(fit_response(total, innovation, moments)),
        gain=float(np.clip(match / max(energy, 1e-9), *GAIN_LIMITS)),
        clarity=float(match / np.sqrt(max(energy, 1e-9))),
    )
