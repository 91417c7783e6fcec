"""Chooses which candidate completions go on the word keys, to save the most selections."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

# The selections that an offer saves. An ordinary word saves 1, because it would usually be offered
# again one letter later.
FURTHER_WORD = 1.2  # for each word after the first
CORRECTED_WORD = 4.0  # for a corrected typo, which then need not be erased
WHOLE_WORD = 0.1  # for a word that is already spelled out, where only the spacing is saved
# Reading an offer takes a tenth of the time of a selection, and far less effort. Within a word, a
# key stays empty rather than show one that saves less than this for a person who reads that far.
WORTH_READING = 0.035


class Candidate(NamedTuple):
    """A text that could be offered, such as a word or a run of words."""

    chance: float  # the probability that the line continues with it
    tokens: tuple[str, ...]
    shorter: str = ""  # the text of the candidate that it extends, if any
    is_correction: bool = False  # it corrects a typo in the letters typed so far


def choose(
    candidates: Mapping[str, Candidate], allowed: Collection[str], begun: str, count: int
) -> dict[str, float]:
    """Pick up to `count` of the `allowed` candidates, greedily by expected selections saved.

    `begun` is the part of the word that is already typed. Return the offers best first, each with
    the probability that it is the longest offer that fits.
    """
    left = sorted(allowed, key=lambda text: -candidates[text].chance)[: 3 * count]
    prefixes = {text: _prefixes(text, candidates) for text in left}
    chosen: list[str] = []

    def chosen_prefix(text: str, also: str = "") -> str:
        """Return the longest prefix of `text` that is chosen or is `also`, or else ""."""
        return next((x for x in prefixes[text] if x in chosen or x == also), "")

    def own_chance(text: str) -> float:
        """Return the probability that `text` fits and no chosen extension of it does."""
        longer = (candidates[x].chance for x in chosen if chosen_prefix(x, text) == text)
        return max(candidates[text].chance - sum(longer), 0)

    def expected_saving(text: str) -> float:
        each, prefix = candidates[text], chosen_prefix(text)
        if prefix:
            saved = FURTHER_WORD * (len(each.tokens) - len(candidates[prefix].tokens))
        else:
            first = WHOLE_WORD if text == begun else CORRECTED_WORD if each.is_correction else 1
            saved = FURTHER_WORD * (len(each.tokens) - 1) + first
        return own_chance(text) * saved

    while left and len(chosen) < count:
        best, unmet = max(left, key=expected_saving), 1 - sum(map(own_chance, chosen))
        if chosen and begun and expected_saving(best) < WORTH_READING * unmet:
            break
        chosen.append(best)
        left.remove(best)

    def sort_key(text: str) -> tuple[float, int]:
        """Sort an offer before its own prefix, or a reader would stop at the prefix."""
        shortest = [x for x in (text, *prefixes[text]) if x in chosen][-1]
        return -candidates[shortest].chance, -len(candidates[text].tokens)

    return {text: own_chance(text) for text in sorted(chosen, key=sort_key)}


def _prefixes(text: str, candidates: Mapping[str, Candidate]) -> list[str]:
    """Return the candidates that `text` extends, longest first."""
    found = []
    while text := candidates[text].shorter:
        found.append(text)
    return found
