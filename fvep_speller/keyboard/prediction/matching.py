"""Which words the letters typed so far may be the start of."""

from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.lexicon import LONGEST_WORD
from fvep_speller.keyboard.prediction.predictor import Predictor
from fvep_speller.keyboard.prediction.words import APOSTROPHES, folded, last_word

SLIP = 1e-3  # the chance of one particular wrong, missing, extra or swapped letter
SHORTEST_MENDED = 3  # letters; fewer with a slip among them could be any word
LONGEST_UNSPACED = 3  # characters of a begun word, in a script without spaces
WRONG_ACCENT = 0.01  # leaving one out is usual, but one that was typed was meant


class Matches(NamedTuple):
    """The chance of those letters, for each row's word."""

    exact: Floats
    mended: Floats


def matches(predictor: Predictor, begun: str) -> Matches:
    lexicon, plain = predictor.lexicon, folded(begun)
    first_own = len(lexicon.rows)
    exact, mended = np.zeros((2, first_own + len(predictor.own_words)))
    exact[lexicon.starting(plain)] = 1
    exact[first_own:] = [word.startswith(plain) for word in predictor.own_folded]
    if len(plain) >= SHORTEST_MENDED and predictor.language.is_spaced:
        starts = _one_slip_from(plain[:LONGEST_WORD], lexicon.alphabet)
        for start in starts:
            mended[lexicon.starting(start)] = SLIP
        lengths = range(len(plain) - 1, len(plain) + 2)
        mended[first_own:] = [
            SLIP * any(word[:n] in starts for n in lengths) for word in predictor.own_folded
        ]
        mended *= (1 - exact) * (not any(x in begun for x in APOSTROPHES))  # that was no slip
    for place, character in enumerate(begun.lower().replace("\u2019", "'")[:LONGEST_WORD]):
        if folded(character) != character:
            exact *= np.where(characters_at(predictor, place) == ord(character), 1, WRONG_ACCENT)
    return Matches(exact, mended)


def unspaced_begun(predictor: Predictor, line: str) -> str:
    """In a script without spaces: the longest end of the line that some longer word begins with."""
    lexicon, run = predictor.lexicon, last_word(line)
    for ending in (run[-length:] for length in range(LONGEST_UNSPACED, 0, -1)):
        if any(len(word) > len(ending) for word in lexicon.words[lexicon.starting(folded(ending))]):
            return ending
    return ""


def characters_at(predictor: Predictor, place: int) -> np.ndarray:
    """The code point at that place in each row's word; 0 if it has ended."""
    lexicon, place = predictor.lexicon, min(place, LONGEST_WORD - 1)
    signs = np.zeros(len(lexicon.rows) - len(lexicon.words), np.uint32)
    return np.concatenate([lexicon.characters[:, place], signs, predictor.own_characters[:, place]])


def _one_slip_from(plain: str, alphabet: list[str]) -> set[str]:
    starts = set()
    for head, tail in ((plain[:i], plain[i:]) for i in range(len(plain))):
        starts |= {head + tail[1:], head + tail[1:2] + tail[0] + tail[2:]}
        starts |= {head + letter + rest for letter in alphabet for rest in (tail, tail[1:])}
    return starts
