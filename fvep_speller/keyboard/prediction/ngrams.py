"""Counts of what followed the last few tokens, interpolated as by Witten and Bell (1991)."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.words import STOP, sentence_so_far


class Ngrams:
    """A token is known by its row in a vector of chances."""

    def __init__(self, doubts: Sequence[float], unigrams: tuple[float, float]) -> None:
        """A context of n + 1 tokens has half the say once it was seen `doubts[n]` times for each
        different token after it. `unigrams` are their share at most, and the count for half of it.
        """
        self._doubts, self._unigrams = doubts, unigrams
        self._counts: dict[tuple[str, ...], Counter[int]] = defaultdict(Counter)

    def add(
        self, tokens: Sequence[str], row: Callable[[str], int], times: int = 1, whole: bool = True
    ) -> None:
        """Negative `times` take them out again. Unless `whole`, they are words and no sentence."""
        for context, token in self._pairs(tokens, whole):
            counts, i = self._counts[context], row(token)
            counts[i] += times
            if counts[i] <= 0:
                del counts[i]

    def mixed_into(self, chances: Floats, sentence: tuple[str, ...]) -> Floats:
        """`sentence` is a `sentence_so_far`."""
        chances = chances.copy()
        for length in range(min(len(sentence), len(self._doubts)) + 1):
            if not (counts := self._counts.get(sentence[len(sentence) - length :])):
                break
            total, (most, half) = counts.total(), self._unigrams
            each = (
                1 / (total + self._doubts[length - 1] * len(counts))
                if length
                else most / (total + half)
            )
            chances *= 1 - each * total
            chances[list(counts)] += each * np.fromiter(counts.values(), float)
        return chances

    def _pairs(self, tokens: Sequence[str], whole: bool) -> Iterator[tuple[tuple[str, ...], str]]:
        order = len(self._doubts)
        tokens = [*tokens, STOP] if whole and tokens[-1:] != [STOP] else tokens
        for i, token in enumerate(tokens):
            before = sentence_so_far(tokens[max(i - order, 0) : i])[not whole :]
            for length in range(min(len(before), order) + 1):
                yield before[len(before) - length :], token.lower()
