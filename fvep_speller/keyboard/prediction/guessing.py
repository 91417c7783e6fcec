"""Answers a prediction request with the offers and the probability of each next selection.

A selection is an offer, a letter, a punctuation mark or the end of the line.
"""

import math
from collections import defaultdict

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.candidates import Candidates
from fvep_speller.keyboard.prediction.choice import choose
from fvep_speller.keyboard.prediction.matching import characters_at, matches
from fvep_speller.keyboard.prediction.predictor import LanguageModel, NextToken, Predictor
from fvep_speller.keyboard.prediction.request import ENTER, Prediction, PredictionRequest
from fvep_speller.keyboard.prediction.words import COMMA, HYPHEN, NUMBER, STOP, UNKNOWN

MOST_TYPO = 0.5  # cap on the probability of a typo, or spelling a name would be slow
TAKES_WHOLE = 0.5  # how often an offer of exactly the typed word is taken instead of the space key
LIKELY_WHOLE = 0.05  # above this probability that the word is complete, predict what follows it
ENDS_LINE = 0.15  # the share of words that end a line, where that is not predicted
ENTER_AFTER_MARK = 0.7  # the probability of Enter after the end of a sentence
MARK_AFTER_SPACE = 0.05  # weight of punctuation after a typed space, where a word usually follows
_TINY = 1e-300


def guess(
    predictor: Predictor, model: LanguageModel | None, request: PredictionRequest
) -> Prediction:
    """Return the offers and the probabilities of the next characters.

    The same request gets the same answer until the predictor learns something.
    """
    candidates = Candidates(predictor, model, request)
    begun, chances = candidates.begun, candidates.next.chances
    exact, corrected = (chances * likelihood for likelihood in matches(predictor, begun))
    candidates.discount_passed(exact)  # after a typo, the person was not reading the offers
    unknown = chances[predictor.lexicon.rows[UNKNOWN]] * _as_unknown(predictor, begun)
    signs = {} if request.begun else _opening_signs(predictor, candidates, request.may_close)
    elided, with_typo = candidates.elided(), corrected.sum() + _TINY
    as_typed = exact.sum() + unknown + sum(signs.values()) + sum(elided.values()) + _TINY
    typo = min(with_typo / (with_typo + as_typed), MOST_TYPO)
    scale = float((1 - typo) / as_typed)
    exact *= scale
    candidates.add_words(exact, corrected * (typo / with_typo))
    for tokens, chance in elided.items():
        candidates.add(tokens, chance * scale)
    whole = predictor.row_of(begun.lower())
    after_whole = candidates.add_longer(whole is not None and bool(exact[whole] > LIKELY_WHOLE))
    allowed = candidates.allowed(is_typo=bool(with_typo > as_typed))
    offers = choose(candidates.found, allowed, request.begun, request.count)
    for text in offers:
        offers[text] *= TAKES_WHOLE if text == request.begun else request.takes
        if (row := predictor.row_of(candidates.found[text].tokens[0].lower())) is not None:
            exact[row] = max(exact[row] - offers[text], 0)
    characters = _next_letters(predictor, begun, exact, unknown * scale)
    if begun:
        ending, after = characters[" "], _signs_after_word(predictor, after_whole)
        signs = {sign: ending * share / scale for sign, share in after.items()}
        characters[" "] *= 1 - sum(after.values())
    for sign, chance in signs.items():
        characters[sign] += chance * scale
    return Prediction(offers, dict(characters))


def _as_unknown(predictor: Predictor, begun: str) -> float:
    """Return the probability that a word on no list begins with these letters."""
    after = predictor.lexicon.letters_after
    return math.prod(after(begun[:i]).get(c, 0) + 1e-3 for i, c in enumerate(begun.lower()))


def _next_letters(
    predictor: Predictor, begun: str, spelled: Floats, unknown: float
) -> dict[str, float]:
    """Return the probability of each next letter, where a space ends the word.

    `spelled` (rows,) is the probability that each word is spelled further, and `unknown` that of a
    word on no list.
    """
    rows = np.flatnonzero(spelled)
    sums = np.bincount(characters_at(predictor, len(begun))[rows], spelled[rows])
    characters = defaultdict[str, float](float)
    characters |= {chr(code or ord(" ")): float(sums[code]) for code in np.flatnonzero(sums)}
    for letter, chance in predictor.lexicon.letters_after(begun).items():
        characters[letter] += float(unknown * chance)
    return characters


def _marks(predictor: Predictor, following: NextToken) -> dict[str, float]:
    """Return the probabilities of punctuation and Enter, by how this person ends sentences."""
    rows, unmarked = predictor.lexicon.rows, predictor.unmarked_share
    stop, comma, hyphen = (float(following.chances[rows[x]]) for x in (STOP, COMMA, HYPHEN))
    ends = {mark: stop * (1 - unmarked) * share for mark, share in following.ends.items()}
    return ends | {ENTER: stop * unmarked, COMMA: comma * (1 - unmarked), HYPHEN: hyphen}


def _opening_signs(
    predictor: Predictor, candidates: Candidates, may_close: bool
) -> dict[str, float]:
    """Return the weights of a digit, punctuation and Enter, where no word is begun."""
    signs = {NUMBER: float(candidates.next.chances[predictor.lexicon.rows[NUMBER]])}
    if candidates.tokens[-1:] == [STOP]:
        return signs | {ENTER: ENTER_AFTER_MARK / (1 - ENTER_AFTER_MARK)}
    share = 1 if may_close else MARK_AFTER_SPACE
    if not candidates.tokens:
        share = 0
    return signs | {mark: share * p for mark, p in _marks(predictor, candidates.next).items()}


def _signs_after_word(predictor: Predictor, following: NextToken | None) -> dict[str, float]:
    """Return the probabilities of punctuation and Enter directly after a complete word."""
    unmarked = predictor.unmarked_share
    usual = {ENTER: ENDS_LINE * unmarked, STOP: ENDS_LINE * (1 - unmarked)}
    return _marks(predictor, following) if following else usual
