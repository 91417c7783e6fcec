"""Predicts the next word with a transformer, which itself predicts only subword tokens.

One forward pass gives every word of the lexicon a probability: that of its first subword token,
shared among the words that begin with that token in proportion to their n-gram probabilities. Most
words of conversation are a single subword token.

Here `tokens` are the keyboard's words and signs. A "piece" is a tuple of the model's token ids that
are read in one pass.

The model's tokenizer must put the space before a word.
"""

import threading
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import tokenizers

from fvep_speller.adapters.models.graph import Array
from fvep_speller.adapters.models.transformer import Transformer
from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.lexicon import Lexicon
from fvep_speller.keyboard.prediction.predictor import USUAL_ENDS, NextToken
from fvep_speller.keyboard.prediction.words import (
    COMMA,
    HYPHEN,
    NUMBER,
    SENTENCE_ENDS,
    STOP,
    UNKNOWN,
    joined,
    tokens_of,
)

OPENING = "-"  # begins every line, so that its first word has a space before it like any other
PROMPT_LINES = 12  # example sentences from the language file, which the model reads first
# Context is dropped in blocks, since all that follows a cut has to be read again.
LINES_KEPT, LINES_A_BLOCK = 2, 8
TOKENS_KEPT, TOKENS_A_BLOCK, TOKENS_A_PIECE = 20, 20, 4
LONGEST_LINE, LONGEST_PIECE = 40, 16  # in the model's tokens; GPT-2 has room for 1024 in all
OTHER_CASE = 0.02  # the least probability of a word's rarer form, capitalised or not


class Reading(NamedTuple):
    """The result of one forward pass over a piece."""

    added: Array  # the piece's keys and values, for the cache
    chances: Floats  # (vocabulary,) probabilities of the next subword token


class NeuralModel:
    """A `LanguageModel` that runs the transformer in a folder.

    Text is always split into the same pieces, because rounding depends on what is read together.
    """

    def __init__(self, folder: Path, lexicon: Lexicon) -> None:
        tokenizers.set_max_threads(1)
        self._tokenizer = tokenizers.Tokenizer.from_file(str(folder / "tokenizer.json")).compile()
        self._transformer, self._lexicon = Transformer(folder), lexicon
        self._lock = threading.Lock()
        self._read = lru_cache(maxsize=48)(self._read_last)
        self._branch = lru_cache(maxsize=8)(self._branch_from)
        talk = lexicon.language.talk
        lines = talk[:: max(len(talk) // PROMPT_LINES, 1)][:PROMPT_LINES]
        self._prompt = self._encoded("".join(f"{OPENING} {x}\n" for x in lines) + OPENING)
        size = len(self._read((self._prompt,)).chances)
        lower, capital = (
            [self._encoded(f" {form}") for form in forms]
            for forms in (lexicon.words, lexicon.capital_forms)
        )
        # The first subword token of each word, in lower case and capitalised.
        self._lower, self._capital = (np.array([x[0] for x in y], int) for y in (lower, capital))
        # If the capitalised form has several subword tokens, the first says little about the case.
        self._knows_case = np.array([len(tokens) == 1 for tokens in capital], bool)
        texts = [self._tokenizer.decode([i], skip_special_tokens=False) for i in range(size)]
        marks = {
            x: np.array([t.startswith(x) for t in texts]) for x in (*USUAL_ENDS, COMMA, HYPHEN)
        }
        marks["\n"] = np.array([text.startswith("\n") for text in texts])
        marks[NUMBER] = np.array([text == " " or text.strip().isdigit() for text in texts])
        marks[UNKNOWN] = np.array([text[:1] == " " and text[1:2].isalpha() for text in texts])
        marks[UNKNOWN][np.r_[self._lower, self._capital]] = False
        # The subword tokens that stand for each sign.
        self._marks = {mark: np.flatnonzero(is_it) for mark, is_it in marks.items()}

    def predict(
        self,
        earlier: Sequence[str],
        tokens: Sequence[str],
        continuations: Sequence[Sequence[str]],
        usual: Sequence[NextToken],
    ) -> list[NextToken]:
        """Return the next word's probabilities after each continuation of the line's `tokens`.

        `earlier` holds the previous lines, and `usual` the n-gram prediction for each continuation.
        """
        lines = earlier[_dropped(len(earlier), LINES_KEPT, LINES_A_BLOCK) :]
        pieces = [self._prompt, *map(self._earlier_line, lines)]
        for i in range(
            _dropped(len(tokens), TOKENS_KEPT, TOKENS_A_BLOCK), len(tokens), TOKENS_A_PIECE
        ):
            pieces.append(self._piece(tokens[:i], tokens[i : i + TOKENS_A_PIECE]))
        paths = tuple(self._piece(tokens, more) for more in continuations if more)
        with self._lock:
            here = self._read_all(tuple(pieces))[-1].chances
            branches = iter(self._branch(tuple(pieces), paths) if paths else ())
        return [
            self._by_word(
                next(branches) if more else here, each, _at_sentence_start([*tokens, *more])
            )
            for more, each in zip(continuations, usual, strict=True)
        ]

    def _by_word(self, chances: Floats, usual: NextToken, opens: bool) -> NextToken:
        """Convert the subword probabilities (vocabulary,) into probabilities of words.

        If the word `opens` a sentence, its capital says nothing about its case elsewhere.
        """
        count, rows = len(self._lower), self._lexicon.rows
        capital = np.ones_like(usual.capital) if opens else usual.capital
        capital = np.clip(capital, OTHER_CASE, 1 - OTHER_CASE)
        parts = []
        for firsts, share in ((self._lower, 1 - capital), (self._capital, capital)):
            weights = usual.chances[:count] * share + 1e-12
            totals = np.bincount(firsts, weights, len(chances))
            parts.append(chances[firsts] * weights / totals[firsts])
        marks = {mark: float(chances[tokens].sum()) for mark, tokens in self._marks.items()}
        found = np.zeros(len(rows))
        found[:count] = parts[0] + parts[1]
        stop = sum(marks[mark] for mark in USUAL_ENDS) + 1e-12
        found[rows[STOP]] = stop + marks["\n"]
        for sign in (COMMA, HYPHEN, NUMBER, UNKNOWN):
            found[rows[sign]] = marks[sign]
        capital = parts[1] / np.maximum(found[:count], 1e-30)
        capital = usual.capital if opens else np.where(self._knows_case, capital, usual.capital)
        return NextToken(found / found.sum(), capital, {x: marks[x] / stop for x in USUAL_ENDS})

    def _read_all(self, pieces: tuple[tuple[int, ...], ...]) -> list[Reading]:
        return [self._read(pieces[: i + 1]) for i in range(len(pieces))]

    def _cache(self, pieces: tuple[tuple[int, ...], ...]) -> Array:
        """Return the key-value cache of the pieces, reading those that are not yet cached."""
        parts = [self._transformer.empty, *(reading.added for reading in self._read_all(pieces))]
        return np.concatenate(parts, axis=1)

    def _read_last(self, pieces: tuple[tuple[int, ...], ...]) -> Reading:
        """Run the model on the last piece, with the others as its context."""
        chances, added = self._transformer.read(self._cache(pieces[:-1]), pieces[-1])
        return Reading(added, chances)

    def _branch_from(
        self, pieces: tuple[tuple[int, ...], ...], paths: tuple[tuple[int, ...], ...]
    ) -> Array:
        return self._transformer.branch(self._cache(pieces), paths)

    def _earlier_line(self, line: str) -> tuple[int, ...]:
        """Encode a finished line, with its final mark and the next line's opening."""
        tokens = tokens_of(line[-400:], self._lexicon.language.elisions)
        mark = line.rstrip()[-1:] if tokens[-1:] == [STOP] else ""
        text = self._as_printed([], tokens[:-1] if mark else tokens)
        mark = mark if mark and mark in SENTENCE_ENDS else STOP
        return self._encoded(f"{text}{mark}\n{OPENING}")[-LONGEST_LINE:]

    def _piece(self, before: Sequence[str], tokens: Sequence[str]) -> tuple[int, ...]:
        return self._encoded(self._as_printed(before, tokens))[-LONGEST_PIECE:]

    def _as_printed(self, before: Sequence[str], tokens: Sequence[str]) -> str:
        """Join `tokens` into text with normal capitals, whether or not the person writes them."""
        lexicon, forms, last = self._lexicon, [], before[-1] if before else STOP
        for previous, token in zip([last, *tokens], tokens, strict=False):
            row = lexicon.rows.get(token, len(lexicon.words))
            if row < len(lexicon.words) and lexicon.capital[row] > 0.8:
                token = lexicon.capital_forms[row]
            token = "2" if token == NUMBER else token
            forms.append(lexicon.language.capital(token) if previous == STOP else token)
        return joined([last, *forms])[len(last) :]

    def _encoded(self, text: str) -> tuple[int, ...]:
        encoding = self._tokenizer.encode(
            text, add_special_tokens=False, encode_special_tokens=True
        )
        return tuple(encoding.ids)


def _dropped(count: int, kept: int, block: int) -> int:
    """Return how many of `count` items to drop, in whole blocks, so that `kept` or more remain."""
    return max(count - kept, 0) // block * block


def _at_sentence_start(tokens: Sequence[str]) -> bool:
    return not tokens or tokens[-1] == STOP
