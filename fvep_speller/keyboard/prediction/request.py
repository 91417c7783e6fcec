"""The request that the keyboard sends to word prediction, and the answer that it gets."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

ENTER = "\n"


@dataclass(frozen=True)
class PredictionRequest:
    """The state of the keyboard on which a prediction depends."""

    line: str
    begun: str  # the end of the line that an offer would replace
    count: int  # the number of word keys
    case: Literal["as usual", "capital", "upper"]
    may_close: bool  # the line ends in an automatic space, which a punctuation mark removes
    # Offers for this word that were not taken: (text, times shown, whether at the last key).
    passed: tuple[tuple[str, int, bool], ...]
    takes: float  # the probability that the person takes an offer that fits
    forgotten: frozenset[str]  # words that must not be offered


class Prediction(NamedTuple):
    """The probability of each offer and each character as the next selection."""

    offers: dict[str, float]  # best first
    characters: dict[str, float]  # in lower case; with ENTER, and NUMBER for any digit
