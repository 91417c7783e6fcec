"""Middendorf 2000's buttons: three lock-in amplifiers each, two criteria, and a dwell."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated, ClassVar

import numpy as np
from annotated_types import Interval
from numpy.lib.stride_tricks import sliding_window_view

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import RATE_HZ, Signal, to_samples
from fvep_speller.decoders import bipolar
from fvep_speller.decoders.base import Evidence, Lesson, Rig
from fvep_speller.decoders.lessons import working_channels
from fvep_speller.decoders.past import Past
from fvep_speller.decoders.steady.view import spectrum_curves
from fvep_speller.dsp.sinusoids import lock_in
from fvep_speller.errors import SpellerError

# The paper gives neither. At these the side amplifiers are blind to the middle one's frequency.
WINDOW, SIDE_HZ = to_samples(1.0), 1.0
STEP = to_samples(0.1)
DWELL_S = 0.3  # Middendorf 2000
QUANTILES = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)  # of a button that is not looked at


@dataclass(frozen=True)
class Settings:
    dwell_s: Annotated[float, Interval(ge=0, le=10)] = DWELL_S


@dataclass(frozen=True)
class CriteriaModel:
    weights: Floats  # on the channels
    frequencies_hz: Floats  # rising; criteria for others are interpolated
    amplitudes_uv: Floats
    ratios: Floats
    clarity: ClassVar[float] = 0.0  # it is not judged on held-out data

    @property
    def needed(self) -> Bools:
        return np.asarray(self.weights != 0)

    def describe(self, labels: Sequence[str]) -> str:
        return (
            f"lockin uses {bipolar.name_of(self.weights, labels)}, with criteria of about "
            f"{self.amplitudes_uv.mean():.2f} µV and a ratio of {self.ratios.mean():.1f}."
        )


def readings(signal: Signal, weights: Floats, frequencies_hz: Sequence[float]) -> Floats:
    """(amplitude and its ratio to the sides, keys); 0 without usable EEG."""
    if (trace_uv := bipolar.trace_of(signal, weights)) is None:
        return np.zeros((2, len(frequencies_hz)))
    hz = np.add.outer([0, -SIDE_HZ, SIDE_HZ], frequencies_hz)
    middle, lower, upper = lock_in(trace_uv, hz.ravel(), RATE_HZ).reshape(hz.shape)
    return np.array([middle, 2 * middle / np.maximum(lower + upper, 1e-12)])


def fit(lessons: Sequence[Lesson], labels: Sequence[str], settings: object) -> CriteriaModel:
    """The criteria under which most gazed trials select, less twice the share of the others."""
    weights = bipolar.across_the_back(labels, working_channels(lessons, labels))
    hz, dwell = lessons[0].frequencies_hz, round(DWELL_S * RATE_HZ / STEP) + 1
    lessons = [x for x in lessons if x.end - x.begin >= WINDOW + dwell * STEP]
    series = [
        np.array(
            [
                readings(x.signal.cut(end - WINDOW, end), weights, hz)
                for end in range(x.begin + WINDOW, x.end + 1, STEP)
            ]
        )
        for x in lessons
    ]
    found = []
    for key in np.argsort(hz):
        gazed = np.array([lesson.gazed == key for lesson in lessons])
        if gazed.all() or not gazed.any():
            continue
        idle = np.concatenate(
            [s[:, :, key] for s, own in zip(series, gazed, strict=True) if not own]
        )
        tried = []
        for criteria in product(*np.quantile(idle, QUANTILES, axis=0).T):
            met = ((s[:, :, key] > criteria).all(axis=1) for s in series)
            fired = np.array([sliding_window_view(m, dwell).all(axis=1).any() for m in met])
            tried.append((fired[gazed].mean() - 2 * fired[~gazed].mean(), *criteria))
        found.append((hz[key], *max(tried)[1:]))
    if not found:
        raise SpellerError(
            "lockin needs cued trials of 2 s or more on each button: calibrate again."
        )
    return CriteriaModel(weights, *np.array(found).T)


class LockIn:
    step = STEP

    def __init__(self, settings: Settings, model: CriteriaModel, rig: Rig) -> None:
        self._dwell, self._weights, self._rig = to_samples(settings.dwell_s), model.weights, rig
        own = (model.amplitudes_uv, model.ratios)
        self._criteria = np.array(
            [np.interp(rig.frequencies_hz, model.frequencies_hz, x) for x in own]
        )
        self.restart(0, np.ones(rig.keys), np.zeros(rig.keys, bool))

    def restart(self, since: int, prior: Floats, dear: Bools) -> None:
        self._since, self._shown = since, prior > 0
        self._framed: int | None = None
        self._framed_at = since

    def observe(self, past: Past, now: int) -> None:
        """The amplifiers look back over their own window."""

    def decide(self, past: Past, now: int) -> Evidence:
        signal, rig = past.signal(now - WINDOW, now), self._rig
        shares = readings(signal, self._weights, rig.frequencies_hz) / np.maximum(
            self._criteria, 1e-9
        )
        scores = shares.min(axis=0) * self._shown * (now - self._since >= WINDOW)
        framed = int(np.argmax(scores)) if scores.max() > 1 else None
        if framed != self._framed:
            self._framed, self._framed_at = framed, now
        selected = framed if now - self._framed_at >= self._dwell else None
        name = bipolar.name_of(self._weights, rig.labels)
        curves = spectrum_curves(signal.eeg_uv @ self._weights, name, rig.frequencies_hz)
        return Evidence(
            scores,
            "share of its criteria",
            selected,
            1.0,
            status=name,
            curves=curves,
            framed=framed,
        )

    def score(self, past: Past, begin: int, now: int, epochs: int | None) -> Floats:
        found = readings(past.signal(begin, now), self._weights, self._rig.frequencies_hz)
        return np.asarray(found[0] / np.maximum(self._criteria[0], 1e-9))

    def learned(self) -> None:
        """It keeps to its calibration."""
