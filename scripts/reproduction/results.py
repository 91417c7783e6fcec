"""What a decoder did on one recording, ours or a peer, and the cells of a table from several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.scoring import Score, Trial, selections_in
from fvep_speller.offline.analysis.evaluate import evaluate

Rows = Iterator[list[Any]]  # of a table; the first is its head
PLOTS = Path("build")
TYPING = ["Right", "Wrong", "Seconds", "Bits/min"]


@dataclass(frozen=True)
class Result:
    keys: int
    trials: list[Trial]
    typed: int = 0  # in trials, counting every selection and not just the first
    mistyped: int = 0
    rests: int = 0  # spans in which no key is meant
    disturbed: int = 0  # those in which one was typed
    false: int = 0
    rest_minutes: float = 0.0

    def best_at(self, window_s: float) -> float:
        """The share of trials in which the cued key has the best score after so long."""
        return float(np.mean([x.by_window[str(window_s)] == x.cue for x in self.trials]))


def ours(
    recording: Recording, config: Config, profile: Profile | None, windows_s: Sequence[float] = ()
) -> Result:
    found = evaluate(recording, config, profile, {str(s): s for s in windows_s})
    typed = [(span, selections_in(span, found.selections)) for span in recording.spans]
    wrong = [x.key != span.cue for span, keys in typed if span.is_trial for x in keys]
    rests = [bool(keys) for span, keys in typed if not span.is_trial]
    return Result(
        found.keys, found.trials, len(wrong), sum(wrong), len(rests), sum(rests),
        found.false_selections, found.rest_minutes,
    )  # fmt: skip


def percent(share: float) -> str:
    return f"{100 * share:.{1 if 0 < share < 0.02 or 0.98 < share < 1 else 0}f}%"


def best_at(results: Sequence[Result], window_s: float) -> str:
    return percent(np.mean([result.best_at(window_s) for result in results]))


def bits_per_min(results: Sequence[Result]) -> float:
    return float(np.mean([Score.of(x.keys, x.trials).itr_bits_per_min for x in results]))


def typing(results: Sequence[Result]) -> list[str]:
    """The cells under TYPING, each a mean over people. A trial that typed nothing is neither."""
    scores = [Score.of(result.keys, result.trials) for result in results]
    wrong = [np.mean([x.selected not in (None, x.cue) for x in r.trials]) for r in results]
    return [
        percent(np.mean([score.accuracy for score in scores])),
        percent(np.mean(wrong)),
        f"{np.mean([score.seconds_per_selection for score in scores]):.1f}",
        f"{bits_per_min(results):.0f}",
    ]


def disturbed(results: Sequence[Result]) -> str:
    return f"{sum(x.disturbed for x in results)} of {sum(x.rests for x in results)}"


def false_per_min(results: Sequence[Result]) -> str:
    minutes = sum(result.rest_minutes for result in results)
    return f"{sum(result.false for result in results) / minutes:.2f}" if minutes else ""


def save(plot: Any, name: str) -> None:
    PLOTS.mkdir(exist_ok=True)
    plot.savefig(PLOTS / name, dpi=100, metadata={"Software": None})
    print(f"The plot is in {PLOTS / name}.\n")
