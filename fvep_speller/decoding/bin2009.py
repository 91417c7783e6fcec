"""`bin2009`: c-VEP template matching with a circularly shifted m-sequence (Bin et al. 2009).

The template T (samples of one cycle,) is the mean response to one key, on the bipolar derivation
that did best in training. Key k's template is Tₖ(t) = T(t - τₖ), and its score is Pearson's r of Tₖ
with the EEG. The lag τₖ is read from the key's edges (onsets and offsets). There is no threshold,
so the decoder also types while the person rests.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import Curves, DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.windowed import Windowed
from fvep_speller.preprocessing.signal import RATE_HZ

# The correlation from which a key counts as showing the calibrated code. Other shifts of an
# m-sequence, and different Gold codes, stay far below it.
SAME_CODE = 0.7
ENOUGH_CYCLES = 30  # if no key has so many, the template averages all keys' cycles, aligned


@dataclass(frozen=True)
class Bin2009Settings:
    """The config keys of `bin2009`. `cycles` is the window's length, in cycles of the code."""

    cycles: Annotated[int, Interval(ge=1, le=10)] = 1


@dataclass(frozen=True)
class CycleModel(bipolar.BipolarModel):
    """The model of `bin2009`: one cycle of the code, and the mean response to that cycle."""

    KIND = "CycleModel"

    period: float  # in samples
    code: Floats  # (int(period),) one cycle: 1 for ON, -1 for OFF
    weights: Floats  # (channels,) the bipolar derivation
    template_uv: Floats  # (int(period),) the mean response, aligned with `code`
    accuracy: float  # on the training cycles

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"bin2009 uses {bipolar.name_of(self.weights, ch_names)}, with {self.accuracy:.0%} of "
            "training cycles right."
        )


def fit(trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object) -> CycleModel:
    """Find the code's period, cut the cued trials into cycles, and choose the best derivation."""
    shown = [trial for trial in trials if trial.gazed is not None]
    period, code = _find_cycle(max(shown, key=lambda trial: trial.end - trial.begin))
    cycles = []
    for trial in shown:
        for begin in np.arange(trial.begin, trial.end - period + 1, period).round().astype(int):
            keys = int(trial.edges.key.max()) + 1
            phases = _phases(trial.edges, keys, begin, begin + int(period), period, code)
            if trial.gazed in phases and len(phases) > 1:
                cycles.append((trial.signal.cut(begin, begin + int(period)), phases, trial.gazed))
    if not cycles:
        raise SpellerError(
            "bin2009 needs shifts of one sequence: calibrate with `code: m-sequence`."
        )
    key, count = Counter(gazed for *_, gazed in cycles).most_common(1)[0]
    averaged = [cycle for cycle in cycles if cycle[2] == key or count < ENOUGH_CYCLES]

    def template_for(weights: Floats) -> Floats:
        sums, counts = np.zeros(len(code)), np.zeros(len(code))
        for signal, phases, gazed in averaged:
            if (trace_uv := bipolar.trace_of(signal, weights)) is not None:
                np.add.at(sums, phases[gazed], trace_uv)
                np.add.at(counts, phases[gazed], 1)
        return np.asarray(sums / np.maximum(counts, 1))

    def classify(weights: Floats) -> Iterator[tuple[Floats, int]]:
        template_uv = template_for(weights)
        for signal, phases, gazed in cycles:
            if (trace_uv := bipolar.trace_of(signal, weights)) is not None:
                scores = bipolar.correlations(template_uv[list(phases.values())], trace_uv)
                yield scores, list(phases).index(gazed)

    weights, accuracy = bipolar.best_reference(ch_names, trials, classify)
    return CycleModel(period, code, weights, template_for(weights), accuracy)


def build(settings: Bin2009Settings, model: CycleModel, setup: DecoderSetup) -> Windowed:
    """Return a decoder that correlates each window with every key's shifted template."""
    name = bipolar.name_of(model.weights, setup.ch_names)

    def scorer(buffer: RingBuffer, begin: int, now: int) -> Evidence | None:
        if (trace_uv := bipolar.trace_of(buffer.signal(begin, now), model.weights)) is None:
            return None
        edges, scores = buffer.edges(begin - RATE_HZ, now), np.zeros(setup.keys)
        if not (phases := _phases(edges, setup.keys, begin, now, model.period, model.code)):
            return Evidence(scores, "correlation", status="not the calibrated code or refresh rate")
        templates_uv = model.template_uv[list(phases.values())]
        scores[list(phases)] = found = bipolar.correlations(templates_uv, trace_uv)
        lines = {name: trace_uv, "template of the best key": templates_uv[np.argmax(found)]}
        curves = Curves("Template", np.arange(len(trace_uv)) / RATE_HZ, "s", lines, "µV")
        return Evidence(scores, "correlation", status=name, curves=curves)

    length = int(settings.cycles * model.period)
    return Windowed(scorer, setup.keys, length, step=math.ceil(int(model.period) / 5))


def _states(edges: Edges, times: Floats) -> Floats:
    """Return one key's state at each of `times`: 1 for ON and -1 for OFF."""
    states = np.r_[-1.0, np.where(edges.is_onset, 1.0, -1.0)]
    return np.asarray(states[np.searchsorted(edges.at, times, "right")])


def _find_cycle(trial: TrainingTrial) -> tuple[float, Floats]:
    """Return the period in samples of the gazed key's code, and one cycle of its states.

    The period is the shortest shift after which over 85% of the gaps between edges recur.
    """
    edges = trial.gazed_edges.between(trial.begin, trial.end - 1)
    gaps = np.diff(edges.at)
    for count in range(16, len(gaps) - 12, 2):
        if np.mean(abs(gaps[count:] - gaps[:-count]) < 0.5 * np.percentile(gaps, 25)) > 0.85:
            period = float(np.median(edges.at[count:] - edges.at[:-count]))
            times = edges.at[1] + np.arange(int(period)) * period / int(period)
            return period, _states(edges, times)
    raise SpellerError("bin2009 needs a code that repeats: calibrate with `code: m-sequence`.")


def _phases(
    edges: Edges, keys: int, begin: int, end: int, period: float, code: Floats
) -> dict[int, Ints]:
    """Return, for each key that shows `code`, every sample's index into the cycle, (samples,).

    A key's lag is the peak of the circular cross-correlation of its states with `code`.
    """
    places = (np.arange(end - begin) * len(code) / period).round().astype(int) % len(code)
    found = {}
    for key in range(keys):
        states = _states(edges.where(edges.key == key), np.arange(begin, end, dtype=float))
        folded = np.bincount(places, states, len(code))
        match = np.fft.irfft(np.fft.rfft(code) * np.fft.rfft(folded).conj(), len(code))
        if match.max() >= SAME_CODE * len(states) and np.ptp(states):
            # The matches are whole numbers: rounding errors must not choose among equal ones.
            found[key] = (places + np.argmax(match.round())) % len(code)
    return found
