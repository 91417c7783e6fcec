"""Bin 2009's f-VEP system: power at each key's frequency over that of the neighbouring bins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from annotated_types import Interval

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import RATE_HZ, to_samples
from fvep_speller.decoders import bipolar
from fvep_speller.decoders.base import Evidence, Lesson, Rig
from fvep_speller.decoders.lessons import working_channels
from fvep_speller.decoders.past import Past
from fvep_speller.decoders.steady.view import spectrum_curves
from fvep_speller.decoders.windowed import Windowed

NEIGHBOURS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])  # the paper does not say how many
PADDING = 16  # so that a bin falls on any frequency
TRAINING_WINDOW = to_samples(2.0)


@dataclass(frozen=True)
class Settings:
    seconds: Annotated[float, Interval(ge=0.5, le=30)] = 2.0


@dataclass(frozen=True)
class ReferenceModel:
    weights: Floats  # on the channels
    accuracy: float  # in training
    clarity: ClassVar[float] = 0.0  # it is not judged on held-out data

    @property
    def needed(self) -> Bools:
        return np.asarray(self.weights != 0)

    def describe(self, labels: Sequence[str]) -> str:
        return (
            f"spectrum uses {bipolar.name_of(self.weights, labels)}, with {self.accuracy:.0%} of "
            "training windows right."
        )


def signal_to_noise(trace_uv: Floats, frequencies_hz: Sequence[float]) -> Floats:
    size = PADDING * len(trace_uv)
    power = abs(np.fft.rfft(trace_uv - trace_uv.mean(), size)) ** 2
    bins = np.round(np.array(frequencies_hz) * size / RATE_HZ).astype(int)
    beside = power[np.minimum(abs(bins[:, None] + PADDING * NEIGHBOURS), len(power) - 1)]
    return np.asarray(power[bins] / np.maximum(beside.mean(axis=1), 1e-12))


def fit(lessons: Sequence[Lesson], labels: Sequence[str], settings: object) -> ReferenceModel:
    windows = [
        (lesson, lesson.signal.cut(begin, begin + TRAINING_WINDOW), lesson.gazed)
        for lesson in lessons
        if lesson.gazed is not None
        for begin in range(lesson.begin, lesson.end - TRAINING_WINDOW + 2, TRAINING_WINDOW // 2)
    ]

    def merit(weights: Floats) -> tuple[float, float]:
        scores, answers = [], []
        for lesson, signal, gazed in windows:
            if (trace_uv := bipolar.trace_of(signal, weights)) is not None:
                scores.append(np.log1p(signal_to_noise(trace_uv, lesson.frequencies_hz)))
                answers.append(gazed)
        return bipolar.merit_of(scores, answers)

    weights = bipolar.best_reference(labels, working_channels(lessons, labels), merit)
    return ReferenceModel(weights, merit(weights)[0])


def build(settings: Settings, model: ReferenceModel, rig: Rig) -> Windowed:
    name = bipolar.name_of(model.weights, rig.labels)

    def scorer(past: Past, begin: int, now: int) -> Evidence | None:
        if (trace_uv := bipolar.trace_of(past.signal(begin, now), model.weights)) is None:
            return None
        scores = signal_to_noise(trace_uv, rig.frequencies_hz)
        curves = spectrum_curves(trace_uv, name, rig.frequencies_hz)
        return Evidence(scores, "signal to noise", status=name, curves=curves)

    return Windowed(scorer, rig.keys, to_samples(settings.seconds))
