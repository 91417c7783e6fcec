"""`spectrum`: SSVEP detection by power spectral density, the frequency system of Bin et al. 2009.

A key's score is the narrow-band SNR P(f) / mean P(f ± k Δf), for k from 1 to 4, where P is the
periodogram of one bipolar derivation and Δf its resolution. There is no threshold, so the decoder
also types while the person rests.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.base import DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.windowed import Windowed
from fvep_speller.decoding.ssvep.harmonics import spectrum_curves
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

NEIGHBOURS = np.array([-4, -3, -2, -1, 1, 2, 3, 4])  # noise bins; the paper gives no number
PADDING = 16  # the FFT's zero-padding factor, so that a bin falls on any frequency
TRAINING_WINDOW = to_samples(2.0)


@dataclass(frozen=True)
class SpectrumSettings:
    """The config keys of `spectrum`. `seconds` is the window's length."""

    seconds: Annotated[float, Interval(ge=0.5, le=30)] = 2.0


@dataclass(frozen=True)
class ReferenceModel(bipolar.BipolarModel):
    """The model of `spectrum`: the bipolar derivation that did best in training."""

    KIND = "ReferenceModel"

    weights: Floats  # (channels,)
    accuracy: float  # on the training windows

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"spectrum uses {bipolar.name_of(self.weights, ch_names)}, with {self.accuracy:.0%} of "
            "training windows right."
        )


def signal_to_noise(trace_uv: Floats, frequencies_hz: Sequence[float]) -> Floats:
    """Return the narrow-band SNR of `trace_uv` (samples,) at each frequency, (frequencies,)."""
    size = PADDING * len(trace_uv)
    power = abs(np.fft.rfft(trace_uv - trace_uv.mean(), size)) ** 2
    bins = np.round(np.array(frequencies_hz) * size / RATE_HZ).astype(int)
    beside = power[np.minimum(abs(bins[:, None] + PADDING * NEIGHBOURS), len(power) - 1)]
    return np.asarray(power[bins] / np.maximum(beside.mean(axis=1), 1e-12))


def fit(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object
) -> ReferenceModel:
    """Choose the derivation that classifies half-overlapping windows of 2 s best."""
    windows = [
        (trial, trial.signal.cut(begin, begin + TRAINING_WINDOW), trial.gazed)
        for trial in trials
        if trial.gazed is not None
        for begin in range(trial.begin, trial.end - TRAINING_WINDOW + 2, TRAINING_WINDOW // 2)
    ]

    def classify(weights: Floats) -> Iterator[tuple[Floats, int]]:
        for trial, signal, gazed in windows:
            if (trace_uv := bipolar.trace_of(signal, weights)) is not None:
                yield np.log1p(signal_to_noise(trace_uv, trial.frequencies_hz)), gazed

    return ReferenceModel(*bipolar.best_reference(ch_names, trials, classify))


def build(settings: SpectrumSettings, model: ReferenceModel, setup: DecoderSetup) -> Windowed:
    """Return a decoder that scores each window by the SNR at every key's frequency."""
    name = bipolar.name_of(model.weights, setup.ch_names)

    def scorer(buffer: RingBuffer, begin: int, now: int) -> Evidence | None:
        if (trace_uv := bipolar.trace_of(buffer.signal(begin, now), model.weights)) is None:
            return None
        scores = signal_to_noise(trace_uv, setup.frequencies_hz)
        curves = spectrum_curves(trace_uv, name, setup.frequencies_hz)
        return Evidence(scores, "signal to noise", status=name, curves=curves)

    return Windowed(scorer, setup.keys, to_samples(settings.seconds))
