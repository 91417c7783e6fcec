"""The one scorer: accuracy and bits/min for the session, `replay`, `evaluate` and `report`.

Typing speed in the units of the field.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

from fvep_speller.core.errors import UsageError
from fvep_speller.core.markers import Span
from fvep_speller.decoding.engine.events import Selected


def itr_bits_per_min(keys: int, accuracy: float, seconds_per_selection: float) -> float:
    """Wolpaw's information transfer rate (Lee 2008, equations 1 and 2); 0 at or below chance."""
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


GAZE_SHIFT_S = 1.0  # added to every selection in the rates, whatever the session used
ROUNDING_S = 0.003  # a selection's time is that of a sample


@dataclass(frozen=True)
class Trial:
    cue: str
    selected: str | None
    seconds: float
    by_window: dict[str, str | None] = field(default_factory=dict)
    by_epochs: dict[str, str | None] = field(default_factory=dict)


def selections_in(span: Span, selections: Sequence[Selected]) -> Sequence[Selected]:
    """`selections` are in time order."""
    first, last = (
        bisect_left(selections, time_s + ROUNDING_S, key=lambda selection: selection.time_s)
        for time_s in (span.begin_s, span.end_s)
    )
    return selections[first:last]


def trial_of(span: Span, selections: Sequence[Selected]) -> Trial:
    """The first selection in a cued span is its answer. Without one, the whole span counts."""
    inside = selections_in(span, selections)
    key, end_s = (inside[0].key, inside[0].time_s) if inside else (None, span.end_s)
    return Trial(span.cue or "", key, round(end_s - span.begin_s, 3))


def trials_so_far(spans: Sequence[Span], selections: Sequence[Selected]) -> list[Trial]:
    """Up to the last selection: the span under way has not failed yet."""
    end_s = selections[-1].time_s if selections else float("-inf")
    return [trial_of(span, selections) for span in spans if span.is_trial and span.begin_s < end_s]


@dataclass(frozen=True)
class Score:
    keys: int
    trials: int
    right: int
    seconds_per_selection: float  # with the gaze shift

    @classmethod
    def of(cls, keys: int, trials: Sequence[Trial]) -> "Score | None":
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
