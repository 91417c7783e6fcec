"""`bin2009`: c-VEP template matching with a circularly shifted m-sequence (Bin et al. 2009).

The template T (samples of one cycle,) is the mean response to one key, on the bipolar derivation
that did best in training. Key k's is Tₖ(t) = T(t - τₖ), and its score is Pearson's r of Tₖ with
the EEG. The lag τₖ is read from the edges that the key showed. It types at rest.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import Curves, DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.training import working_channels
from fvep_speller.decoding.shared.windowed import Windowed
from fvep_speller.preprocessing.signal import RATE_HZ

SAME_CODE = 0.7  # correlation; shifts of an m-sequence and different Gold codes stay far below it
ENOUGH_CYCLES = 30  # from one key; with fewer, the other keys' cycles are shifted to join them


@dataclass(frozen=True)
class Bin2009Settings:
    cycles: Annotated[int, Interval(ge=1, le=10)] = 1


@dataclass(frozen=True)
class CycleModel(bipolar.BipolarModel):
    KIND = "CycleModel"

    period: float  # in samples
    code: Floats  # one cycle in whole-numbered phases: 1 for ON, -1 for OFF
    weights: Floats  # on the channels
    template_uv: Floats  # by the same phases
    accuracy: float  # in training

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"bin2009 uses {bipolar.name_of(self.weights, ch_names)}, with {self.accuracy:.0%} of "
            "training cycles right."
        )


def fit(trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object) -> CycleModel:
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
    taught = [cycle for cycle in cycles if cycle[2] == key or count < ENOUGH_CYCLES]

    def template_for(weights: Floats) -> Floats:
        sums, counts = np.zeros(len(code)), np.zeros(len(code))
        for signal, phases, gazed in taught:
            if (trace_uv := bipolar.trace_of(signal, weights)) is not None:
                np.add.at(sums, phases[gazed], trace_uv)
                np.add.at(counts, phases[gazed], 1)
        return np.asarray(sums / np.maximum(counts, 1))

    def merit(weights: Floats) -> tuple[float, float]:
        template_uv, scores, answers = template_for(weights), [], []
        for signal, phases, gazed in cycles:
            if (trace_uv := bipolar.trace_of(signal, weights)) is not None:
                scores.append(bipolar.correlations(template_uv[list(phases.values())], trace_uv))
                answers.append(list(phases).index(gazed))
        return bipolar.merit_of(scores, answers)

    weights = bipolar.best_reference(ch_names, working_channels(trials, ch_names), merit)
    return CycleModel(period, code, weights, template_for(weights), merit(weights)[0])


def build(settings: Bin2009Settings, model: CycleModel, setup: DecoderSetup) -> Windowed:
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
    return Windowed(scorer, setup.keys, length, step=-(-int(model.period) // 5))


def _states(edges: Edges, times: Floats) -> Floats:
    """1 or -1 at each time, from one key's edges."""
    states = np.r_[-1.0, 2.0 * edges.is_onset - 1]
    return np.asarray(states[np.searchsorted(edges.at, times, "right")])


def _find_cycle(trial: TrainingTrial) -> tuple[float, Floats]:
    """The shortest shift that lays the gazed key's edges on themselves, and one such cycle."""
    edges = trial.gazed_edges.between(trial.begin, trial.end - 1)
    gaps = np.diff(edges.at)
    for count in range(16, len(gaps) - 12, 2):
        if np.mean(abs(gaps[count:] - gaps[:-count]) < 0.5 * np.percentile(gaps, 25)) > 0.85:
            period = float(np.median(edges.at[count:] - edges.at[:-count]))
            return period, _states(
                edges, edges.at[1] + np.arange(int(period)) * period / int(period)
            )
    raise SpellerError("bin2009 needs a code that repeats: calibrate with `code: m-sequence`.")


def _phases(
    edges: Edges, keys: int, begin: int, end: int, period: float, code: Floats
) -> dict[int, Ints]:
    """For each key that shows this code, each sample's place in its cycle."""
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
