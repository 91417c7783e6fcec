"""The chance of each way to go on: an offer, a letter, a mark, or the end of the line."""

import math
from collections import defaultdict

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.candidates import Candidates
from fvep_speller.keyboard.prediction.choice import choose
from fvep_speller.keyboard.prediction.matching import characters_at, matches
from fvep_speller.keyboard.prediction.predictor import LanguageModel, Next, Predictor
from fvep_speller.keyboard.prediction.question import ENTER, Prediction, PredictionRequest
from fvep_speller.keyboard.prediction.words import COMMA, HYPHEN, NUMBER, STOP, UNKNOWN

MOST_MENDED = 0.5  # of the chance, or a name that is being spelled would be costly
TAKES_WHOLE = 0.5  # an offer of just what was spelled, for which the space key does as well
LIKELY_WHOLE = 0.05  # the chance that the word has ended, above which what follows is asked
ENDS_LINE = 0.15  # of words, where it is not asked
ENTER_AFTER_MARK = 0.7
MARK_AFTER_SPACE = 0.05  # after a space of their own, a person is about to write a word
_TINY = 1e-300


def guess(
    predictor: Predictor, model: LanguageModel | None, question: PredictionRequest
) -> Prediction:
    """The same question always gets the same answer, until something is learned."""
    candidates = Candidates(predictor, model, question)
    begun, chances = candidates.begun, candidates.next.chances
    exact, mended = (chances * likelihood for likelihood in matches(predictor, begun))
    candidates.discount_passed(exact)  # whoever has slipped was not reading the offers
    unknown = chances[predictor.lexicon.rows[UNKNOWN]] * _as_unknown(predictor, begun)
    signs = {} if question.begun else _opening_signs(predictor, candidates, question.may_close)
    elided, slipped = candidates.elided(), mended.sum() + _TINY
    meant = exact.sum() + unknown + sum(signs.values()) + sum(elided.values()) + _TINY
    slips = min(slipped / (slipped + meant), MOST_MENDED)
    scale = float((1 - slips) / meant)
    exact *= scale
    candidates.add_words(exact, mended * (slips / slipped))
    for tokens, chance in elided.items():
        candidates.add(tokens, chance * scale)
    whole = predictor.row_of(begun.lower())
    after_whole = candidates.add_longer(whole is not None and bool(exact[whole] > LIKELY_WHOLE))
    allowed = candidates.allowed(is_slip=bool(slipped > meant))
    offers = choose(candidates.found, allowed, question.begun, question.count)
    for text in offers:
        offers[text] *= TAKES_WHOLE if text == question.begun else question.takes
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
    """The chance that a word on no list begins so."""
    after = predictor.lexicon.letters_after
    return math.prod(after(begun[:i]).get(c, 0) + 1e-3 for i, c in enumerate(begun.lower()))


def _next_letters(
    predictor: Predictor, begun: str, spelled: Floats, unknown: float
) -> dict[str, float]:
    """Of the words that are `spelled` on, and of one on no list. A space is the word's end."""
    rows = np.flatnonzero(spelled)
    sums = np.bincount(characters_at(predictor, len(begun))[rows], spelled[rows])
    characters = defaultdict[str, float](float)
    characters |= {chr(code or ord(" ")): float(sums[code]) for code in np.flatnonzero(sums)}
    for letter, chance in predictor.lexicon.letters_after(begun).items():
        characters[letter] += float(unknown * chance)
    return characters


def _marks(predictor: Predictor, following: Next) -> dict[str, float]:
    """A sentence ends with a mark or with Enter alone, as is the person's habit."""
    rows, unmarked = predictor.lexicon.rows, predictor.unmarked_share
    stop, comma, hyphen = (float(following.chances[rows[x]]) for x in (STOP, COMMA, HYPHEN))
    ends = {mark: stop * (1 - unmarked) * share for mark, share in following.ends.items()}
    return ends | {ENTER: stop * unmarked, COMMA: comma * (1 - unmarked), HYPHEN: hyphen}


def _opening_signs(predictor: Predictor, place: Candidates, may_close: bool) -> dict[str, float]:
    """Where no word is begun."""
    signs = {NUMBER: float(place.next.chances[predictor.lexicon.rows[NUMBER]])}
    if place.tokens[-1:] == [STOP]:
        return signs | {ENTER: ENTER_AFTER_MARK / (1 - ENTER_AFTER_MARK)}
    share = bool(place.tokens) * (1 if may_close else MARK_AFTER_SPACE)
    return signs | {mark: share * p for mark, p in _marks(predictor, place.next).items()}


def _signs_after_word(predictor: Predictor, following: Next | None) -> dict[str, float]:
    unmarked = predictor.unmarked_share
    usual = {ENTER: ENDS_LINE * unmarked, STOP: ENDS_LINE * (1 - unmarked)}
    return _marks(predictor, following) if following else usual
