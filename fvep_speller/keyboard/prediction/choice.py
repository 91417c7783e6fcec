"""Chooses the offers that save the most selections."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

# Selections that an offer saves. A word is usually on offer a letter later, so it saves one.
FURTHER_WORD = 1.2  # for each word after the first
MENDED_WORD = 4.0  # the slip need not be erased
WHOLE_WORD = 0.1  # one that is spelled to its end only has its spaces seen to
# Reading an offer takes a tenth of the time of a selection, and far less effort. Within a word, a
# key stays empty rather than show one that saves less than this for a person who reads that far.
WORTH_READING = 0.035


class Candidate(NamedTuple):
    chance: float  # that the text goes on so
    tokens: tuple[str, ...]
    shorter: str = ""  # the candidate that it extends
    is_mend: bool = False


def choose(
    candidates: Mapping[str, Candidate], allowed: Collection[str], begun: str, count: int
) -> dict[str, float]:
    """Best first, each with the chance that it is the longest one that fits."""
    left = sorted(allowed, key=lambda text: -candidates[text].chance)[: 3 * count]
    starts = {text: _starts(text, candidates) for text in left}
    chosen: list[str] = []

    def within(text: str, also: str = "") -> str:
        """The longest of its starts that is chosen."""
        return next((x for x in starts[text] if x in chosen or x == also), "")

    def own_chance(text: str) -> float:
        longer = (candidates[x].chance for x in chosen if within(x, text) == text)
        return max(candidates[text].chance - sum(longer), 0)

    def gain(text: str) -> float:
        each, start = candidates[text], within(text)
        first = WHOLE_WORD if text == begun else MENDED_WORD if each.is_mend else 1
        words = len(each.tokens) - (len(candidates[start].tokens) if start else 1)
        return own_chance(text) * (FURTHER_WORD * words + first * (not start))

    while left and len(chosen) < count:
        best, unmet = max(left, key=gain), 1 - sum(map(own_chance, chosen))
        if chosen and begun and gain(best) < WORTH_READING * unmet:
            break
        chosen.append(best)
        left.remove(best)

    def place(text: str) -> tuple[float, int]:
        """A longer one stands before its own start, or a reader would stop at that."""
        shortest = [x for x in (text, *starts[text]) if x in chosen][-1]
        return -candidates[shortest].chance, -len(candidates[text].tokens)

    return {text: own_chance(text) for text in sorted(chosen, key=place)}


def _starts(text: str, candidates: Mapping[str, Candidate]) -> list[str]:
    """The candidates that it extends, longest first."""
    found = []
    while text := candidates[text].shorter:
        found.append(text)
    return found
