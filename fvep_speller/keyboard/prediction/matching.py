"""Finds the words that begin with the letters typed so far, allowing for one typo."""

from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.lexicon import LONGEST_WORD
from fvep_speller.keyboard.prediction.predictor import Predictor
from fvep_speller.keyboard.prediction.words import APOSTROPHES, folded, last_word

TYPO = 1e-3  # the chance of one particular wrong, missing, extra or swapped letter
SHORTEST_CORRECTED = 3  # letters; fewer than this with a typo among them could be any word
LONGEST_UNSPACED = 3  # characters of a begun word, in a script without spaces
WRONG_ACCENT = 0.01  # likelihood of a word that lacks a typed accent; omitting one is free


class Matches(NamedTuple):
    """The likelihood of the typed letters given each word, shape (predictor's rows,)."""

    exact: Floats  # if they were typed correctly
    corrected: Floats  # if they contain one typo


def matches(predictor: Predictor, begun: str) -> Matches:
    """Return how well each known word fits `begun`, the typed start of a word."""
    lexicon, plain = predictor.lexicon, folded(begun)
    first_own = len(lexicon.rows)
    exact, corrected = np.zeros((2, first_own + len(predictor.own_words)))
    exact[lexicon.starting(plain)] = 1
    exact[first_own:] = [word.startswith(plain) for word in predictor.own_folded]
    has_apostrophe = any(x in begun for x in APOSTROPHES)  # nobody types one by mistake
    if len(plain) >= SHORTEST_CORRECTED and predictor.language.is_spaced and not has_apostrophe:
        starts = _one_edit_from(plain[:LONGEST_WORD], lexicon.alphabet)
        for start in starts:
            corrected[lexicon.starting(start)] = TYPO
        lengths = range(len(plain) - 1, len(plain) + 2)
        for row, word in enumerate(predictor.own_folded, first_own):
            if any(word[:n] in starts for n in lengths):
                corrected[row] = TYPO
        corrected *= 1 - exact
    for place, character in enumerate(begun.lower().replace("\u2019", "'")[:LONGEST_WORD]):
        if folded(character) != character:
            exact *= np.where(characters_at(predictor, place) == ord(character), 1, WRONG_ACCENT)
    return Matches(exact, corrected)


def unspaced_begun(predictor: Predictor, line: str) -> str:
    """Return the unfinished word in a script without spaces, or else "".

    It is the longest end of the line with which some longer word begins.
    """
    lexicon, run = predictor.lexicon, last_word(line)
    for ending in (run[-length:] for length in range(LONGEST_UNSPACED, 0, -1)):
        if any(len(word) > len(ending) for word in lexicon.words[lexicon.starting(folded(ending))]):
            return ending
    return ""


def characters_at(predictor: Predictor, place: int) -> np.ndarray:
    """Return the code point at index `place` of each row's word, or 0 past its end."""
    lexicon, place = predictor.lexicon, min(place, LONGEST_WORD - 1)
    signs = np.zeros(len(lexicon.rows) - len(lexicon.words), np.uint32)
    return np.concatenate([lexicon.characters[:, place], signs, predictor.own_characters[:, place]])


def _one_edit_from(plain: str, alphabet: list[str]) -> set[str]:
    """Return `plain` with each possible deletion, swap, insertion or substitution."""
    starts = set()
    for head, tail in ((plain[:i], plain[i:]) for i in range(len(plain))):
        starts |= {head + tail[1:], head + tail[1:2] + tail[0] + tail[2:]}
        starts |= {head + letter + rest for letter in alphabet for rest in (tail, tail[1:])}
    return starts
