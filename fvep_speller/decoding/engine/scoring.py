"""Accuracy and information transfer rate (ITR) of cued trials.

The session, `replay`, `evaluate` and `report` all compute their figures here.

A *span* is one stretch of flicker, from a `start` marker to its `stop`.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

from fvep_speller.core.errors import UsageError
from fvep_speller.core.markers import Span
from fvep_speller.decoding.engine.events import Selected

GAZE_SHIFT_S = 1.0  # added to every selection in the rates, whatever the session used
ROUNDING_S = 0.003  # a tolerance, since a selection's time is rounded to a sample


def itr_bits_per_min(keys: float, accuracy: float, seconds_per_selection: float) -> float:
    """Return Wolpaw's information transfer rate, or 0 at or below chance.

    With N keys and accuracy P, a selection carries log2(N) + P log2(P) + (1 - P) log2((1 - P) / (N
    - 1)) bits (Lee 2008, equations 1 and 2).
    """
    if keys < 2 or not 0 <= accuracy <= 1 or seconds_per_selection <= 0:
        raise UsageError(
            "A rate needs 2 or more keys, an accuracy from 0 to 1, and a time above 0."
        )
    if accuracy <= 1 / keys:
        return 0.0
    bits = math.log2(keys) + accuracy * math.log2(accuracy)
    if accuracy < 1:
        bits += (1 - accuracy) * math.log2((1 - accuracy) / (keys - 1))
    return bits * 60 / seconds_per_selection


@dataclass(frozen=True)
class Trial:
    """One cued trial: the cued key, the selected key if any, and the time that it took."""

    cue: str
    selected: str | None
    seconds: float
    # The best key from the first so many seconds, and from the first so many epochs:
    by_window: dict[str, str | None] = field(default_factory=dict)
    by_epochs: dict[str, str | None] = field(default_factory=dict)


def selections_in(span: Span, selections: Sequence[Selected]) -> Sequence[Selected]:
    """Return the selections made during a span. `selections` must be in time order."""
    first, last = (
        bisect_left(selections, time_s + ROUNDING_S, key=lambda selection: selection.time_s)
        for time_s in (span.begin_s, span.end_s)
    )
    return selections[first:last]


def trial_of(span: Span, selections: Sequence[Selected]) -> Trial:
    """Score a cued span by its first selection. Without one, its whole duration counts."""
    inside = selections_in(span, selections)
    key, end_s = (inside[0].key, inside[0].time_s) if inside else (None, span.end_s)
    return Trial(span.cue or "", key, round(end_s - span.begin_s, 3))


def trials_so_far(spans: Sequence[Span], selections: Sequence[Selected]) -> list[Trial]:
    """Return the trials begun before the last selection, so that one under way is no miss."""
    end_s = selections[-1].time_s if selections else float("-inf")
    return [trial_of(span, selections) for span in spans if span.is_trial and span.begin_s < end_s]


@dataclass(frozen=True)
class Score:
    """Accuracy and speed over a set of trials."""

    keys: float  # how many keys there were to choose from, on average
    trials: int
    right: int
    seconds_per_selection: float  # with the gaze shift

    @classmethod
    def of(cls, keys: float, trials: Sequence[Trial]) -> "Score | None":
        """Summarise trials on a keyboard of so many `keys`. Return None if there are no trials."""
        if not trials:
            return None
        right = sum(trial.selected == trial.cue for trial in trials)
        seconds = sum(trial.seconds for trial in trials) / len(trials)
        return cls(keys, len(trials), right, seconds + GAZE_SHIFT_S)

    @property
    def accuracy(self) -> float:
        return self.right / self.trials

    @property
    def itr_bits_per_min(self) -> float:
        return itr_bits_per_min(self.keys, self.accuracy, self.seconds_per_selection)

    def __str__(self) -> str:
        return (
            f"{self.right} of {self.trials} right ({self.accuracy:.0%}), "
            f"{self.seconds_per_selection:.1f} s a selection, {self.itr_bits_per_min:.1f} bits/min"
        )
