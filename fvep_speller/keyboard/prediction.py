"""Which words, and which letters, are likely to come next."""

import copy
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources
from itertools import pairwise

import numpy as np

from fvep_speller.keyboard.words import folded, in_word, is_spaced, last_word, words_of

USUAL_PAIRS_SHARE, EVERYDAY_SHARE = 0.5, 0.35
OWN_WORDS_SHARE, OWN_PAIRS_SHARE = 0.4, 0.7  # at most; each grows to it with the text that is known
OWN_WORDS_DOUBT, OWN_PAIRS_DOUBT = 400, 3  # the counts at which half of that share is reached
PASSED_OVER = 0.1  # a word that was offered one letter ago and not taken; it may have been missed
LONGEST_UNSPACED = 3  # characters of a begun word, in a script without spaces
_LAST = "\U0010ffff"


@dataclass(frozen=True)
class Guess:
    words: dict[str, float]  # the likeliest, each with its chance
    letters: dict[str, float]  # chance of each that was asked about; "" is the end of the word


class Predictor:
    """A language's word frequencies and usual pairs, mixed with the person's own."""

    def __init__(
        self, frequencies: Mapping[str, float], pairs: Mapping[str, Sequence[str]], spaced: bool
    ) -> None:
        self._spaced = spaced
        entries = sorted((folded(word), word) for word in frequencies if all(map(in_word, word)))
        self._folded, self._words = [f for f, _ in entries], [word for _, word in entries]
        self._frequencies = frequencies
        self._shares = np.array([frequencies[word] for word in self._words], float)
        self._running = np.r_[0, np.cumsum(self._shares)]
        self._pairs = pairs
        self._forget()

    @classmethod
    def for_language(cls, language: str) -> "Predictor":
        """With no word list for the language, it knows only what it learns."""
        fresh = copy.copy(cls._listed(language))
        fresh._forget()
        return fresh

    def _forget(self) -> None:
        self._own_words = Counter[str]()
        self._own_pairs: dict[str, Counter[str]] = defaultdict(Counter)
        self._own_by_letter: dict[str, dict[str, str]] = defaultdict(dict)

    @classmethod
    @cache
    def _listed(cls, language: str) -> "Predictor":
        import wordfreq  # slow, and only layouts with word keys need it

        code = language.partition("-")[0]
        listed = code in wordfreq.available_languages("small")
        frequencies = wordfreq.get_frequency_dict(code, "small") if listed else {}
        file = resources.files(__package__) / "pairs" / f"{code}.txt"
        lines = file.read_text("utf-8").splitlines() if file.is_file() else []
        rows = [line.split(":") for line in lines if not line.startswith("#")]
        pairs = {first: after.split() for firsts, after in rows for first in firsts.split() or [""]}
        if everyday := list(dict.fromkeys(pairs.pop("*", ()))):
            weights = 1 / (np.arange(len(everyday)) + 20)
            frequencies = {word: (1 - EVERYDAY_SHARE) * f for word, f in frequencies.items()}
            for word, weight in zip(everyday, weights / weights.sum(), strict=True):
                frequencies[word] = frequencies.get(word, 0) + EVERYDAY_SHARE * float(weight)
        return cls(frequencies, pairs, is_spaced(language))

    @property
    def has_word_list(self) -> bool:
        return bool(self._words)

    def learn(self, line: str) -> None:
        for before, word in pairwise(words_of(line)):
            if plain := folded(word):
                self._own_words[word] += 1
                self._own_pairs[before.lower()][word] += 1
                self._own_by_letter[plain[0]][word] = plain

    def guess(self, line: str, count: int, letters: Iterable[str] = ()) -> Guess:
        begun = self._begun(line)
        before = words_of(line.removesuffix(begun)[-80:])[-1].lower()
        start = folded(begun)
        listed, extra = self._mixture(before, start)
        chances = self._likeliest(start, listed, extra, 4 * count)
        offered: dict[str, float] = {}
        passed: set[str] = set()
        for length in range(len(start)):
            earlier = self._likeliest(
                start[:length], *self._mixture(before, start[:length]), 4 * count
            )
            passed |= set(_best(earlier, passed, count, begun[:length]))
        total = listed * self._mass(start, start + _LAST) + sum(extra.values()) + 1e-12
        for word in _best(chances, passed, count, begun):
            offered[word] = chances[word] / total
        following: dict[str, float] = defaultdict(float)
        for word, chance in extra.items():
            following[folded(word)[len(start) : len(start) + 1]] += chance
        after = {"": listed * self._mass(start, start + "\0") + following[""]}
        for letter in letters:
            if plain := folded(letter)[:1]:
                mass = self._mass(start + plain, start + plain + _LAST)
                after[letter] = listed * mass + following[plain]
        return Guess(offered, {letter: mass / total for letter, mass in after.items()})

    def _begun(self, line: str) -> str:
        begun = last_word(line)
        if self._spaced:
            return begun[-40:]
        endings = (begun[-length:] for length in range(LONGEST_UNSPACED, 0, -1))
        return next((e for e in endings if self._mass(folded(e) + "\0", folded(e) + _LAST)), "")

    def _mass(self, low: str, high: str) -> float:
        first, last = bisect_left(self._folded, low), bisect_left(self._folded, high)
        return float(self._running[last] - self._running[first])

    def _mixture(self, before: str, start: str) -> tuple[float, dict[str, float]]:
        """The word list's share, and what the other sources give to words that begin so."""
        extra: dict[str, float] = defaultdict(float)
        own = self._own_pairs.get(before, Counter())
        share = OWN_PAIRS_SHARE / (own.total() + OWN_PAIRS_DOUBT)
        for word, times in own.items():
            if folded(word).startswith(start):
                extra[word] += share * times
        left = 1 - share * own.total()
        if usual := self._pairs.get(before):
            weights = 1 / (np.arange(len(usual)) + 2)
            for word, weight in zip(usual, weights / weights.sum(), strict=True):
                if folded(word).startswith(start):
                    extra[word] += left * USUAL_PAIRS_SHARE * float(weight)
            left *= 1 - USUAL_PAIRS_SHARE
        share = OWN_WORDS_SHARE / (self._own_words.total() + OWN_WORDS_DOUBT)
        groups = [self._own_by_letter.get(start[0], {})] if start else self._own_by_letter.values()
        for group in groups:
            for word, plain in group.items():
                if plain.startswith(start):
                    extra[word] += left * share * self._own_words[word]
        return left * (1 - share * self._own_words.total()), extra

    def _likeliest(
        self, start: str, listed: float, extra: dict[str, float], count: int
    ) -> dict[str, float]:
        first, last = (bisect_left(self._folded, text) for text in (start, start + _LAST))
        rows = np.arange(first, last)
        if len(rows) > count:
            rows = rows[np.argpartition(-self._shares[rows], count)[:count]]
        words = {self._words[row] for row in rows} | extra.keys()
        return {w: listed * self._frequencies.get(w, 0) + extra.get(w, 0) for w in words}


def _best(chances: dict[str, float], passed: set[str], count: int, begun: str) -> list[str]:
    def rank(word: str) -> tuple[float, str]:
        return -chances[word] * (PASSED_OVER if word in passed else 1), word

    return sorted(chances.keys() - {begun}, key=rank)[:count]
