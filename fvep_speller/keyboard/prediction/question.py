"""What the keyboard asks of the prediction, and what it gets."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

ENTER = "\n"


@dataclass(frozen=True)
class PredictionRequest:
    line: str
    begun: str  # the end of the line that an offer would replace
    count: int
    case: Literal["as usual", "capital", "upper"]
    may_close: bool  # the line's last space is the keyboard's, which a mark takes away
    # What was on offer for this place and was not taken: how often, and whether just now.
    passed: tuple[tuple[str, int, bool], ...]
    takes: float  # how often the person takes an offer that fits
    forgotten: frozenset[str]


class Prediction(NamedTuple):
    """The chances of the next selection, as far as it writes text."""

    offers: dict[str, float]  # best first
    characters: dict[str, float]  # in lower case; with ENTER, and NUMBER for any digit
