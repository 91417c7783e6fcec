"""Every ready config on the virtual person."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figure import Figure
from benchmarks.steps import profile_for
from fvep_speller.config.load import load_config
from fvep_speller.offline.analysis.evaluate import Evaluation, evaluate
from fvep_speller.offline.simulation.person import TABLE_2, Traits
from fvep_speller.offline.simulation.recordings import record
from fvep_speller.paradigms.base import CueStep

CONFIGS = Path(__file__).parents[2] / "configs"
TRIALS = 16


def simulated() -> Iterator[Figure]:
    """Five people on 16 channels; trials of 6 s, and as many again of rest."""
    for name in ("bin2009", "sutter", "spectrum", "lockin", "fbcca", "level", "saccade", "imagery"):
        config = load_config(CONFIGS / f"{name}.yaml")
        cues = (config.targets * TRIALS)[:TRIALS] + ("none",) * TRIALS
        total = Evaluation(len(config.targets))
        for i, person in enumerate(TABLE_2):
            traits = Traits(person, seed=i)
            recording = record(config, traits, [CueStep(cue, 2, 6) for cue in cues])
            total.add(evaluate(recording, config, profile_for(config, traits)))
        summary = total.summary()
        yield Figure(f"{name}, right, %", 100 * summary["accuracy"])
        yield Figure(f"{name}, s a selection", summary["seconds_per_selection"])
        yield Figure(f"{name}, bits/min", summary["itr_bits_per_min"])
        yield Figure(f"{name}, false a minute", total.false_selections / total.rest_minutes)
