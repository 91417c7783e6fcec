"""A language's vocabulary and statistics: word frequencies, capitals, and n-grams.

Words are sorted by their folded spelling (without case, accents or apostrophes), so that all words
with one prefix are a range of rows.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.orthography import Entry, listed_words
from fvep_speller.keyboard.prediction.words import (
    SIGNS,
    STOP,
    UNKNOWN,
    folded,
    sentence_so_far,
    tokens_of,
)

CARE_SHARE, UNKNOWN_SHARE = 0.01, 0.02  # unigram mass of care words and of unlisted words
# For the example sentences' trigrams; see `Ngrams`.
TALK_SMOOTHING, TALK_UNIGRAMS = (2.5, 4.0), (0.35, 500.0)
LONGEST_WORD = 24  # characters that are told apart
COMMON_WORDS = 8_000  # the letter n-grams are counted in this many of the commonest words
_LAST = "\U0010ffff"  # sorts after every other character


class Ngrams:
    """Word n-gram counts, interpolated as by Witten and Bell (1991).

    A token is identified by its row in a vector of probabilities.

    Parameters
    ----------
    smoothing
        A context of n + 1 tokens has the weight count / (count + smoothing[n] × types), where
        types is the number of different tokens that were seen after it.
    unigrams
        The largest weight of the unigram counts, and the count at which they get half of it.
    """

    def __init__(self, smoothing: Sequence[float], unigrams: tuple[float, float]) -> None:
        self._smoothing, self._unigrams = smoothing, unigrams
        self._counts: dict[tuple[str, ...], Counter[int]] = defaultdict(Counter)

    def add(
        self, tokens: Sequence[str], row: Callable[[str], int], times: int = 1, whole: bool = True
    ) -> None:
        """Count the n-grams of `tokens`, or remove them if `times` is negative.

        `row` gives a token's row. Unless `whole`, the tokens are loose words, without a sentence's
        start and end.
        """
        for context, token in self._pairs(tokens, whole):
            counts, i = self._counts[context], row(token)
            counts[i] += times
            if counts[i] <= 0:
                del counts[i]

    def mixed_into(self, chances: Floats, sentence: tuple[str, ...]) -> Floats:
        """Return `chances` (rows,) interpolated with the counts of what followed `sentence`.

        `sentence` is a result of `sentence_so_far`.
        """
        chances = chances.copy()
        for length in range(min(len(sentence), len(self._smoothing)) + 1):
            if not (counts := self._counts.get(sentence[len(sentence) - length :])):
                break
            total, (most, half) = counts.total(), self._unigrams
            if length:
                each = 1 / (total + self._smoothing[length - 1] * len(counts))
            else:
                each = most / (total + half)
            chances *= 1 - each * total
            chances[list(counts)] += each * np.fromiter(counts.values(), float)
        return chances

    def _pairs(self, tokens: Sequence[str], whole: bool) -> Iterator[tuple[tuple[str, ...], str]]:
        """Yield (context, token) for each token and each length of context."""
        order = len(self._smoothing)
        tokens = [*tokens, STOP] if whole and tokens[-1:] != [STOP] else tokens
        for i, token in enumerate(tokens):
            before = sentence_so_far(tokens[max(i - order, 0) : i])
            before = before if whole else before[1:]
            for length in range(min(len(before), order) + 1):
                yield before[len(before) - length :], token.lower()


class Lexicon:
    """The words of one language, in lower case, with their statistics.

    A vector of probabilities, such as `unigrams`, has a row for each of `words` and then one for
    each of the SIGNS. `capital` (words,) is the probability that a word has its `capital_forms`
    entry in mid-sentence. `talk` holds the n-grams of the language file's example sentences.
    """

    def __init__(self, language: Language) -> None:
        self.language = language
        talk = [tokens_of(line, language.elisions) for line in language.talk]
        care = [tokens_of(word, language.elisions) for word in language.care]
        entries = _with_cases(listed_words(language), talk, care, language)
        self.has_word_list = any(entry.frequency for entry in entries.values())
        barred = {word.lower() for word in language.unoffered}
        pairs = sorted((folded(w), w) for w in entries if w.removesuffix("'s") not in barred)
        self._folded, self.words = [plain for plain, _ in pairs], [word for _, word in pairs]
        self.rows = {token: row for row, token in enumerate([*self.words, *SIGNS])}
        self.capital_forms = [entries[word].capital_form for word in self.words]
        self.capital = np.array([entries[word].capital for word in self.words])
        self.characters = characters_of(self.words)
        self.unigrams = self._unigrams(entries, care)
        self.talk = Ngrams(TALK_SMOOTHING, TALK_UNIGRAMS)
        for tokens in talk:
            self.talk.add(tokens, lambda token: self.rows.get(token, self.rows[UNKNOWN]))
        self._capitals_after = _capitals_after(talk)
        self._letters: dict[str, Counter[str]] = defaultdict(Counter)
        for row in np.argsort(-self.unigrams[: len(self.words)], kind="stable")[:COMMON_WORDS]:
            word = f"  {self.words[row]} "
            for i in range(2, len(word)):
                for before in (word[i - 2 : i], word[i - 1], ""):
                    self._letters[before][word[i]] += 1
        commonest = self._letters[""].most_common(45)
        self.alphabet = sorted({plain for c, _ in commonest if (plain := folded(c).strip())})

    def starting(self, plain: str) -> slice:
        """Return the rows of the words whose folded spelling begins with `plain`."""
        return slice(bisect_left(self._folded, plain), bisect_left(self._folded, plain + _LAST))

    def capital_odds_after(self, token: str) -> float:
        """Return the odds ratio of a capital after `token`, as of a German noun after `das`."""
        return self._capitals_after.get(token, 1.0)

    def letters_after(self, begun: str) -> dict[str, float]:
        """Return the next letter's probabilities in an unlisted word; a space ends the word."""
        chances: dict[str, float] = defaultdict(float)
        last, left = f"  {begun.lower()}"[-2:], 1.0
        for before in (last, last[1], ""):
            counts = self._letters.get(before, Counter())
            unseen = 4 * len(counts) if before else 0
            each = left / (counts.total() + unseen + 1e-9)
            for letter, count in counts.items():
                chances[letter] += each * count
            left -= each * counts.total()
        return chances

    def _unigrams(self, entries: dict[str, Entry], care: list[list[str]]) -> Floats:
        chances = np.array([*(entries[word].frequency for word in self.words), *[0] * len(SIGNS)])
        chances = chances * (1 - CARE_SHARE - UNKNOWN_SHARE) / max(chances.sum(), 1e-12)
        rows = [self.rows[x.lower()] for tokens in care for x in tokens if x.lower() in self.rows]
        weights = 1 / (np.arange(len(rows)) + 50)
        np.add.at(chances, rows, CARE_SHARE * weights / max(weights.sum(), 1e-12))
        chances[[self.rows[UNKNOWN], self.rows[STOP]]] = UNKNOWN_SHARE, 0.1
        return np.asarray(chances / chances.sum())


@cache
def lexicon_of(language: Language) -> Lexicon:
    return Lexicon(language)


def characters_of(words: list[str]) -> np.ndarray:
    """Return the code points, shape (words, LONGEST_WORD), with zeros after a word's end."""
    return np.array(words, f"<U{LONGEST_WORD}").view(np.uint32).reshape(-1, LONGEST_WORD)


def inside_sentences(tokens: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield (previous token, word) for each word that does not begin a sentence."""
    return ((a, b) for a, b in pairwise(tokens) if a != STOP and b not in SIGNS)


def _with_cases(
    entries: dict[str, Entry], talk: list[list[str]], care: list[list[str]], language: Language
) -> dict[str, Entry]:
    """Add the language file's words to `entries`. Its capitals outweigh the dictionary's."""
    for word in {token.lower() for tokens in talk + care for token in tokens} - set(SIGNS):
        entries.setdefault(word, Entry(0.0, language.capital(word), 0.0))
    seen: dict[str, list[str]] = defaultdict(list)
    for tokens in [*talk, *([UNKNOWN, *words] for words in 4 * care)]:
        for before, word in inside_sentences(tokens):
            if not (before.istitle() and before != tokens[0] and word.istitle()):  # New Year
                seen[word.lower()].append(word)
    for word, forms in seen.items():
        if entry := entries.get(word):
            capitals = [form for form in forms if form != word]
            chance = (len(capitals) + 0.5 * entry.capital) / (len(forms) + 0.5)
            entries[word] = Entry(entry.frequency, max(capitals or [entry.capital_form]), chance)
    for form in language.capitalised:
        entries[form.lower()] = Entry(entries.get(form.lower(), (0.0,))[0], form, 1.0)
    return entries


def _capitals_after(talk: list[list[str]]) -> dict[str, float]:
    """Return, for each token, the odds of a capital after it over the usual odds."""
    seen: dict[str, list[bool]] = defaultdict(list)
    for before, word in (pair for tokens in talk for pair in inside_sentences(tokens)):
        seen[before.lower()].append(word[0].isupper())
    usual = (sum(map(sum, seen.values())) + 1) / (sum(map(len, seen.values())) + 2)
    shares = {before: (sum(x) + 2 * usual) / (len(x) + 2) for before, x in seen.items()}
    return {before: p / (1 - p) * (1 - usual) / usual for before, p in shares.items()}
