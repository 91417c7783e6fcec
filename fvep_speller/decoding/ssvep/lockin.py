"""`lockin`: SSVEP buttons read by lock-in amplifiers (Middendorf et al. 2000).

With A(f) the amplitude at f on O1-O2 over the last second, a button gets a frame on the screen
while both A(f) and 2 A(f) / (A(f - 1 Hz) + A(f + 1 Hz)) pass their calibrated criteria. The button
is typed once that has held for the dwell time.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Annotated

import numpy as np
from annotated_types import Interval
from numpy.lib.stride_tricks import sliding_window_view

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.training import working_channels
from fvep_speller.decoding.ssvep.harmonics import spectrum_curves
from fvep_speller.preprocessing.dsp.filters import lock_in
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

# The amplifiers' window and spacing, which the paper does not give. With these values the side
# amplifiers have a null at the middle amplifier's frequency.
WINDOW, SIDE_HZ = to_samples(1.0), 1.0
STEP = to_samples(0.1)
UNIT = "share of its criteria"
DWELL_S = 0.3  # Middendorf 2000
# Candidate criteria, as quantiles of a button's readings while it is not looked at.
QUANTILES = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0)


@dataclass(frozen=True)
class LockInSettings:
    """The config keys of `lockin`. `dwell_s` is how long both criteria must be met."""

    dwell_s: Annotated[float, Interval(ge=0, le=10)] = DWELL_S


@dataclass(frozen=True)
class CriteriaModel(bipolar.BipolarModel):
    """The model of `lockin`: an amplitude criterion and a ratio criterion for each frequency."""

    KIND = "CriteriaModel"

    weights: Floats  # (channels,) the bipolar derivation
    frequencies_hz: Floats  # ascending; criteria for other frequencies are interpolated
    amplitudes_uv: Floats  # (frequencies,)
    ratios: Floats  # (frequencies,) of the amplitude to the side amplifiers' mean

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"lockin uses {bipolar.name_of(self.weights, ch_names)}, with criteria of about "
            f"{self.amplitudes_uv.mean():.2f} µV and a ratio of {self.ratios.mean():.1f}."
        )


def readings(signal: Signal, weights: Floats, frequencies_hz: Sequence[float]) -> Floats:
    """Return each key's amplitude in µV and its ratio to the sides, (2, keys); 0 without EEG."""
    if (trace_uv := bipolar.trace_of(signal, weights)) is None:
        return np.zeros((2, len(frequencies_hz)))
    hz = np.add.outer([0, -SIDE_HZ, SIDE_HZ], frequencies_hz)
    middle, lower, upper = lock_in(trace_uv, hz.ravel(), RATE_HZ).reshape(hz.shape)
    return np.array([middle, 2 * middle / np.maximum(lower + upper, 1e-12)])


def fit(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> CriteriaModel:
    """Choose each button's criteria to maximise its hit rate minus twice its false alarm rate."""
    weights = bipolar.o1_minus_o2(ch_names, working_channels(trials, ch_names))
    hz, dwell = trials[0].frequencies_hz, round(DWELL_S * RATE_HZ / STEP) + 1
    trials = [x for x in trials if x.end - x.begin >= WINDOW + dwell * STEP]
    series, found = [], []
    for x in trials:
        ends = range(x.begin + WINDOW, x.end + 1, STEP)
        series.append(np.array([readings(x.signal.cut(i - WINDOW, i), weights, hz) for i in ends]))
    for key in np.argsort(hz):
        gazed = np.array([trial.gazed == key for trial in trials])
        if gazed.all() or not gazed.any():
            continue
        idle = np.concatenate([series[i][:, :, key] for i in np.flatnonzero(~gazed)])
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
    """The `lockin` decoder. A score is the lesser of a key's two readings over their criteria."""

    step = STEP

    def __init__(self, settings: LockInSettings, model: CriteriaModel, setup: DecoderSetup) -> None:
        self._dwell, self._weights, self._setup = to_samples(settings.dwell_s), model.weights, setup
        calibrated = (model.amplitudes_uv, model.ratios)
        criteria = [np.interp(setup.frequencies_hz, model.frequencies_hz, x) for x in calibrated]
        self._criteria = np.maximum(criteria, 1e-9)  # (2, keys), as `readings` are
        self.restart(0, np.ones(setup.keys), np.zeros(setup.keys, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Clear the frame and its dwell. `prior` only rules out the keys for which it is 0."""
        self._since, self._on_page = since, prior > 0
        self._framed: int | None = None
        self._framed_at = since

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: each step reads its own window from the buffer."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Frame the best key that passes both criteria, and select it after `dwell_s`."""
        signal, setup = buffer.signal(now - WINDOW, now), self._setup
        found = readings(signal, self._weights, setup.frequencies_hz)
        counts = self._on_page & (now - self._since >= WINDOW)
        scores = np.where(counts, (found / self._criteria).min(axis=0), 0)
        framed = int(np.argmax(scores)) if scores.max() > 1 else None
        if framed != self._framed:
            self._framed, self._framed_at = framed, now
        selected = framed if now - self._framed_at >= self._dwell else None
        name = bipolar.name_of(self._weights, setup.ch_names)
        curves = spectrum_curves(signal.eeg_uv @ self._weights, name, setup.frequencies_hz)
        return Evidence(scores, UNIT, selected, 1.0, status=name, curves=curves, framed=framed)

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return each key's amplitude over its amplitude criterion, (keys,). Ignores `epochs`."""
        found = readings(buffer.signal(begin, now), self._weights, self._setup.frequencies_hz)
        return np.asarray(found[0] / self._criteria[0])

    def learned(self) -> None:
        """Return None: this decoder does not learn from its selections."""
