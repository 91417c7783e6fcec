"""Predicts the next word by mixing the language's n-grams, a neural model and the person's text."""

import re
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.lexicon import (
    Ngrams,
    characters_of,
    inside_sentences,
    lexicon_of,
)
from fvep_speller.keyboard.prediction.words import (
    HYPHEN,
    SENTENCE_ENDS,
    SIGNS,
    STOP,
    folded,
    sentence_so_far,
    tokens_of,
)

MODEL_SHARE = 0.8  # the neural model's weight against the language's n-grams
# For the person's 4-grams; see `Ngrams`.
OWN_SMOOTHING, OWN_UNIGRAMS = (20.0, 10.0, 5.0), (0.2, 1000.0)
GIVEN_WORD_COUNT = 5  # a word that the config lists counts as written this often
USUAL_ENDS = {".": 0.6, "?": 0.3, "!": 0.1}  # how sentences end, unless the neural model says
LONGEST_LEARNED = 400  # tokens of one line
# Of a long history, this many of the latest lines are learned whole, and so are the commonest of
# the older ones. The others give their words alone, so that five years cost a second at the start.
RECENT_LINES, REPEATED_LINES = 5000, 1000
VOWELS = "aeiouyh"  # the letters that may follow an elided word such as j'


class NextToken(NamedTuple):
    """The probability distribution of the next word or sign."""

    chances: Floats  # (rows,) in the order of the lexicon's or the predictor's rows
    capital: Floats  # for each of the lexicon's words, the chance of its capital form
    ends: dict[str, float]  # how the marks that end a sentence share the chance of STOP


class LanguageModel(Protocol):
    """A neural model that predicts the next word."""

    def predict(
        self,
        earlier: Sequence[str],
        tokens: Sequence[str],
        continuations: Sequence[Sequence[str]],
        usual: Sequence[NextToken],
    ) -> list[NextToken]:
        """Return the distribution after the line's `tokens` and each continuation of them.

        `earlier` holds the previous lines, and `usual` the n-gram prediction for each continuation.
        The same call gives the same result.
        """


class Predictor:
    """Learns one person's words and lines, and predicts their next word.

    Each token has a row in a vector of probabilities: first the lexicon's rows, then `own_words`,
    the person's words that the lexicon lacks.
    """

    def __init__(self, language: Language) -> None:
        self.language, self.lexicon = language, lexicon_of(language)
        self.lines: list[str] = []  # the learned lines, oldest first
        self._sentences = Counter[str]()  # how often each line was written
        self._sorted: list[tuple[str, str]] = []  # those lines, each after its folded spelling
        self.own_words: list[str] = []
        self.own_folded: list[str] = []
        self.own_characters = characters_of([])
        self._own_rows: dict[str, int] = {}
        self._ngrams = Ngrams(OWN_SMOOTHING, OWN_UNIGRAMS)
        self._forms: dict[str, Counter[str]] = defaultdict(Counter)  # counts of each word's cases
        self._unmarked = 0  # lines that end without a mark
        self._after_elision = np.zeros(len(self.lexicon.rows))
        for vowel in VOWELS:
            self._after_elision[self.lexicon.starting(vowel)] = 1

    @property
    def unmarked_share(self) -> float:
        """The share of the person's lines that end with Enter alone, without a mark."""
        return (self._unmarked + 1) / (len(self.lines) + 2)

    def tokens_of(self, text: str) -> list[str]:
        return tokens_of(text, self.language.elisions)

    def row_of(self, token: str) -> int | None:
        return self.lexicon.rows.get(token, self._own_rows.get(token))

    def word_at(self, row: int) -> str:
        words, own = self.lexicon.words, row - len(self.lexicon.rows)
        if own >= 0:
            return self.own_words[own]
        return words[row] if row < len(words) else SIGNS[row - len(words)]

    def give(self, words: Iterable[str]) -> None:
        """Add the words that the config lists to the person's vocabulary."""
        for text in words:
            self._count(self.tokens_of(text), GIVEN_WORD_COUNT, is_sentence=False)
        self.own_characters = characters_of(self.own_words)

    def learn(self, lines: Iterable[str]) -> None:
        """Count the words and n-grams of finished lines."""
        given = list(lines)
        older = Counter(given[:-RECENT_LINES])
        for line, times in older.most_common(REPEATED_LINES):
            if times > 1:
                self._count_line(line, older.pop(line))
                self.lines += [line] * times
        self._count_words(older)
        for line in given[-RECENT_LINES:]:
            self.lines.append(line)
            self._count_line(line, 1)
        self.own_characters = characters_of(self.own_words)

    def sentences_from(self, plain: str) -> list[tuple[str, int]]:
        """Return the lines whose folded spelling begins with `plain`, and how often each came."""
        begin, end = (bisect_left(self._sorted, (x,)) for x in (plain, f"{plain}\U0010ffff"))
        return [(line, self._sentences[line]) for _, line in self._sorted[begin:end]]

    def unlearn(self, line: str) -> None:
        """Undo the latest learning of this line, if it was learned."""
        if line in self.lines:
            del self.lines[len(self.lines) - 1 - self.lines[::-1].index(line)]
            self._count_line(line, -1)

    def predict(
        self,
        tokens: Sequence[str],
        continuations: Sequence[Sequence[str]],
        model: LanguageModel | None,
        forgotten: Collection[str],
    ) -> list[NextToken]:
        """Return the distribution after the line's `tokens` and each continuation of them.

        Words in `forgotten` get probability 0.
        """
        sentences = [sentence_so_far([*tokens, *more]) for more in continuations]
        found = [self._from_lexicon(sentence) for sentence in sentences]
        asked = [i for i, sentence in enumerate(sentences) if sentence[-1] != HYPHEN]
        if model and asked:
            usual = [found[i] for i in asked]
            said = model.predict(self.lines, tokens, [continuations[i] for i in asked], usual)
            for i, neural in zip(asked, said, strict=True):
                mixed = MODEL_SHARE * neural.chances + (1 - MODEL_SHARE) * found[i].chances
                found[i] = neural._replace(chances=mixed)
        barred = [row for word in forgotten if (row := self.row_of(word)) is not None]
        for i, sentence in enumerate(sentences):
            chances = np.r_[found[i].chances, np.zeros(len(self.own_words))]
            chances = self._ngrams.mixed_into(chances, sentence)
            chances[barred] = 0
            found[i] = found[i]._replace(chances=chances)
        return found

    def forms_of(self, row: int, following: NextToken) -> dict[str, float]:
        """Return how a word is capitalised in mid-sentence, with each form's probability."""
        word, lexicon = self.word_at(row), self.lexicon
        # Lower case proves nothing: it is what a person writes who spares themselves the shift key.
        forms = self._forms.get(word, Counter())
        if own := [form for form in forms if form != word and 4 * forms[form] > forms[word]]:
            return {max(own, key=forms.__getitem__): 1.0}
        if row >= len(lexicon.words):
            return {word: 1.0}
        capital = float(following.capital[row])
        if min(capital, 1 - capital) < 0.25 or lexicon.capital_forms[row] == word:
            return {lexicon.capital_forms[row] if capital > 0.5 else word: 1.0}
        return {lexicon.capital_forms[row]: capital, word: 1 - capital}

    def _from_lexicon(self, sentence: tuple[str, ...]) -> NextToken:
        """Return the distribution from the language's word list and n-grams alone."""
        lexicon = self.lexicon
        chances = lexicon.talk.mixed_into(lexicon.unigrams, sentence)
        if sentence[-1] in self.language.elisions:
            chances *= self._after_elision + 1e-3
            chances /= chances.sum()
        raised = lexicon.capital * lexicon.capital_odds_after(sentence[-1])
        return NextToken(chances, raised / (raised + 1 - lexicon.capital), USUAL_ENDS)

    def _count_line(self, line: str, times: int) -> None:
        self._count(self.tokens_of(line)[:LONGEST_LEARNED], times, is_sentence=True)
        if line.rstrip()[-1:] not in SENTENCE_ENDS:
            self._unmarked += times
        if plain := folded(line).strip():
            if line.strip() not in self._sentences:
                insort(self._sorted, (plain, line.strip()))
            self._sentences[line.strip()] += times

    def _count_words(self, lines: Counter[str]) -> None:
        """Count the words of these lines without their order, each different one only once."""
        opening, inside = Counter[str](), Counter[str]()
        for line, times in lines.items():
            for pieces in map(str.split, re.split(r"(?<=[.?!]) ", line)):
                first = len(pieces) if line.isupper() else 1
                opening.update(pieces[:first] * times)
                inside.update(pieces[first:] * times)
        for piece, times in inside.items():
            self._count(self.tokens_of(piece), times, is_sentence=False)
        for piece, times in opening.items():  # their capitals say nothing, except of a name
            self._ngrams.add(tokens := self.tokens_of(piece), self._new_row, times, whole=False)
            for word in (x for x in tokens if x.lower() in self._own_rows and not x.isupper()):
                self._forms[word.lower()][word] += times
        if unmarked := sum(
            times for line, times in lines.items() if line[-1:] not in SENTENCE_ENDS
        ):
            self._ngrams.add([STOP], self._new_row, unmarked, whole=False)

    def _count(self, tokens: list[str], times: int, is_sentence: bool) -> None:
        """Count tokens `times` times. They are a sentence, or else single words."""
        if not tokens:
            return
        self._ngrams.add(tokens, self._new_row, times, is_sentence)
        if is_sentence and "".join(tokens).isupper():  # all capitals say nothing of a word's case
            return
        words = [word for _, word in inside_sentences(tokens)] if is_sentence else tokens
        # A name that only ever opens a sentence is known by being on no list.
        for word in {*words, *(x for x in tokens if x.lower() in self._own_rows)}:
            self._forms[word.lower()][word] += times

    def _new_row(self, token: str) -> int:
        """Return a token's row, adding it to the person's words if it is unknown."""
        if (row := self.row_of(token)) is None:
            row = self._own_rows[token] = len(self.lexicon.rows) + len(self.own_words)
            self.own_words.append(token)
            self.own_folded.append(folded(token))
        return row
