"""The chance of each next token: the language's, the neural model's and the person's, mixed."""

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
    folded,
    sentence_so_far,
    tokens_of,
)

MODEL_SHARE = 0.8
OWN_DOUBTS, OWN_UNIGRAMS = (20.0, 10.0, 5.0), (0.2, 1000.0)
GIVEN_WORD_COUNT = 5  # a word that the config lists counts as written this often
USUAL_ENDS = {".": 0.6, "?": 0.3, "!": 0.1}
LONGEST_LEARNED = 400  # tokens of one line
VOWELS = "aeiouyh"  # that an elided word leans on


class Next(NamedTuple):
    """What may follow some tokens."""

    chances: Floats  # by row
    capital: Floats  # for each of the lexicon's words, the chance of its capital form
    ends: dict[str, float]  # how the marks that end a sentence share the chance of STOP


class LanguageModel(Protocol):
    def predict(
        self,
        earlier: Sequence[str],
        tokens: Sequence[str],
        continuations: Sequence[Sequence[str]],
        usual: Sequence[Next],
    ) -> list[Next]:
        """After the `earlier` lines, the line's `tokens`, and each continuation of those.

        `usual` is what the word lists expect for each. The same call gives the same result.
        """


class Predictor:
    """Rows are the lexicon's, followed by the person's words that it lacks."""

    def __init__(self, language: Language) -> None:
        self.language, self.lexicon = language, lexicon_of(language)
        self.lines: list[str] = []  # that were learned, oldest first
        self.sentences: dict[str, Counter[str]] = defaultdict(Counter)  # by their first letter
        self.own_words: list[str] = []
        self.own_folded: list[str] = []
        self.own_characters = characters_of([])
        self._own_rows: dict[str, int] = {}
        self._ngrams = Ngrams(OWN_DOUBTS, OWN_UNIGRAMS)
        self._forms: dict[str, Counter[str]] = defaultdict(Counter)
        self._unmarked = 0  # lines that end without a mark
        self._after_elision = np.zeros(len(self.lexicon.rows))
        for vowel in VOWELS:
            self._after_elision[self.lexicon.starting(vowel)] = 1

    @property
    def unmarked_share(self) -> float:
        """Of the person's sentences, those that they end with Enter alone."""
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
        for text in words:
            self._count(self.tokens_of(text), GIVEN_WORD_COUNT, whole=False)
        self._index()

    def learn(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.lines.append(line)
            self._count_line(line, 1)
        self._index()

    def unlearn(self, line: str) -> None:
        if line in self.lines:
            del self.lines[len(self.lines) - 1 - self.lines[::-1].index(line)]
            self._count_line(line, -1)

    def predict(
        self,
        tokens: Sequence[str],
        continuations: Sequence[Sequence[str]],
        model: LanguageModel | None,
        forgotten: Collection[str],
    ) -> list[Next]:
        """What follows the line's `tokens` and each continuation of them."""
        sentences = [sentence_so_far([*tokens, *more]) for more in continuations]
        found = [self._usual(sentence) for sentence in sentences]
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

    def forms_of(self, row: int, following: Next) -> dict[str, float]:
        """How the word is written in mid-sentence, with the chance of each way."""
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

    def _usual(self, sentence: tuple[str, ...]) -> Next:
        lexicon = self.lexicon
        chances = lexicon.talk.mixed_into(lexicon.unigrams, sentence)
        if sentence[-1] in self.language.elisions:
            chances *= self._after_elision + 1e-3
            chances /= chances.sum()
        raised = lexicon.capital * lexicon.capital_odds_after(sentence[-1])
        return Next(chances, raised / (raised + 1 - lexicon.capital), USUAL_ENDS)

    def _count_line(self, line: str, times: int) -> None:
        self._count(self.tokens_of(line)[:LONGEST_LEARNED], times, whole=True)
        self._unmarked += times * (line.rstrip()[-1:] not in SENTENCE_ENDS)
        if plain := folded(line).strip():
            self.sentences[plain[0]][line.strip()] += times

    def _count(self, tokens: list[str], times: int, whole: bool) -> None:
        if not tokens:
            return
        self._ngrams.add(tokens, self._new_row, times, whole)
        if whole and "".join(tokens).isupper():  # shouted, which says nothing of any word
            return
        words = [word for _, word in inside_sentences(tokens)] if whole else tokens
        # A name that only ever opens a sentence is known by being on no list.
        for word in {*words, *(x for x in tokens if x.lower() in self._own_rows)}:
            self._forms[word.lower()][word] += times

    def _new_row(self, token: str) -> int:
        if (row := self.row_of(token)) is None:
            row = self._own_rows[token] = len(self.lexicon.rows) + len(self.own_words)
            self.own_words.append(token)
            self.own_folded.append(folded(token))
        return row

    def _index(self) -> None:
        self.own_characters = characters_of(self.own_words)
