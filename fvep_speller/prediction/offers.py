"""Chooses the offers that save the most selections, and says what else may be selected."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.prediction import sentences
from fvep_speller.prediction.matching import characters_at, matches
from fvep_speller.prediction.predictor import LanguageModel, Next, Predictor
from fvep_speller.prediction.words import (
    COMMA,
    HYPHEN,
    NUMBER,
    SIGNS,
    STOP,
    UNKNOWN,
    elision_of,
    folded,
    joined,
    last_word,
)

LONGEST_OFFER = 40  # characters; all of it must be legible on its key
LONGEST_UNSPACED = 3  # characters of a begun word, in a script without spaces
LONGEST_BEGUN, LONGEST_CONTEXT = 40, 2000  # characters
CANDIDATES = 30
# How many offers are tried with a second word and with a third, and the least chance of each.
BRANCHES = ((4, 0.02), (2, 0.15))
BRANCH_FROM = 2.0  # times the last offer's chance, below which a longer one cannot pay
FURTHER_WORD = 1.2  # selections that each word after the first saves
WHOLE_WORD = 0.1  # a word that is spelled to its end saves none, but has its spaces seen to
LEAST_FURTHER = 0.05  # the chance of a further word, below which it is only more to read
# Reading an offer takes a tenth of the time of a selection, and is far less effort. So a key stays
# empty rather than show one that saves less than this, for a person who has read that far.
WORTH_READING = 0.035
MOST_MENDED = 0.5  # of the chance, or a name that is being spelled would be costly
ENTER_AFTER_MARK = 0.7
ENTER = "\n"
DOMAINS = ("com", "org", "net")  # that end an address


@dataclass(frozen=True)
class Question:
    line: str
    begun: str  # the end of the line that an offer would replace
    count: int
    case: Literal["as usual", "capital", "upper"] = "as usual"
    may_close: bool = False  # the line's last space is the keyboard's, which a mark takes away
    # What was on offer for this place and was not taken: how often, and whether just now.
    passed: tuple[tuple[str, int, bool], ...] = ()
    takes: float = 0.8  # how often the person takes an offer that fits
    forgotten: frozenset[str] = frozenset()


class Guess(NamedTuple):
    """The chances of the next selection, as far as it writes text."""

    offers: dict[str, float]  # best first
    characters: dict[str, float]  # in lower case; with ENTER, and NUMBER for any digit


class Candidate(NamedTuple):
    chance: float  # that the text goes on so
    tokens: tuple[str, ...]
    shorter: str = ""  # the candidate that it extends
    is_mend: bool = False


def guess(predictor: Predictor, model: LanguageModel | None, question: Question) -> Guess:
    """The same question always gets the same answer, until something is learned."""
    return _Guesser(predictor, model, question).guess()


def unspaced_begun(predictor: Predictor, line: str) -> str:
    """In a script without spaces: the longest end of the line that some longer word begins with."""
    lexicon, run = predictor.lexicon, last_word(line)
    for ending in (run[-length:] for length in range(LONGEST_UNSPACED, 0, -1)):
        if any(len(word) > len(ending) for word in lexicon.words[lexicon.starting(folded(ending))]):
            return ending
    return ""


class _Guesser:
    def __init__(
        self, predictor: Predictor, model: LanguageModel | None, question: Question
    ) -> None:
        self._predictor, self._model, self._question = predictor, model, question
        self._language = predictor.language
        self._elision = elision_of(question.begun, self._language.elisions)
        self._begun = question.begun[len(self._elision) :][:LONGEST_BEGUN]
        self._head = question.line.removesuffix(question.begun) + self._elision
        self._tokens = predictor.tokens_of(self._head[-LONGEST_CONTEXT:])
        self._passed = {text: (times, just) for text, times, just in question.passed}
        self._next = self._after([()])[0]
        if re.search(r"(@|://|www\.)\S+\.$", self._head[-LONGEST_OFFER:]):
            rows = map(predictor.row_of, (*DOMAINS, self._language.code))
            self._next.chances[[row for row in rows if row is not None]] += 0.2
        self._is_slip = False  # the begun word is likelier to have a wrong letter than not

    def guess(self) -> Guess:
        question, row_of = self._question, self._predictor.lexicon.rows
        exact, mended = (self._next.chances * x for x in matches(self._predictor, self._begun))
        unknown = self._next.chances[row_of[UNKNOWN]] * self._as_unknown()
        signs = {} if question.begun else self._signs(self._next, question.may_close)
        candidates = self._words(exact, mended)
        meant = exact.sum() + unknown + sum(signs.values()) + 1e-300
        self._is_slip = mended.sum() > meant
        if not question.begun:
            signs[ENTER] = signs[ENTER] or self._enter_at_start() * meant
            meant = exact.sum() + unknown + sum(signs.values()) + 1e-300
        slips = min(mended.sum() / (mended.sum() + meant), MOST_MENDED)
        scales = ((1 - slips) / meant, slips / max(mended.sum(), 1e-300))
        candidates = {
            text: each._replace(chance=each.chance * scales[each.is_mend])
            for text, each in candidates.items()
        }
        whole = self._predictor.row_of(self._begun.lower()) if self._begun else None
        ends = float(exact[whole] * scales[0]) if whole is not None else 0.0
        after_whole = self._extend(candidates, wants_whole=ends > 0.05)
        chosen = self._choose(candidates)
        offers = {
            text: (0.5 if text == question.begun else question.takes)  # the space key does as well
            * max(each.chance - sum(x.chance for x in _nearest_longer(text, chosen, candidates)), 0)
            for text, each in chosen.items()
        }
        spelled = exact * scales[0]
        for text, chance in offers.items():
            if (row := self._predictor.row_of(chosen[text].tokens[0].lower())) is not None:
                spelled[row] = max(spelled[row] - chance, 0)
        characters = self._characters(spelled, unknown * scales[0], after_whole)
        for sign, chance in signs.items():
            characters[sign] += chance * scales[0]
        return Guess(offers, dict(characters))

    def _after(self, continuations: Sequence[Sequence[str]]) -> list[Next]:
        forgotten = self._question.forgotten
        return self._predictor.predict(self._tokens, continuations, self._model, forgotten)

    def _as_unknown(self) -> float:
        """The chance that a word on no list begins so."""
        after, begun = self._predictor.lexicon.letters_after, self._begun.lower()
        return math.prod(after(begun[:i]).get(c, 0) + 1e-3 for i, c in enumerate(begun))

    def _enter_at_start(self) -> float:
        """As odds, where a sentence has just ended with its mark."""
        has_ended = self._tokens[-1:] == [STOP]
        return ENTER_AFTER_MARK / (1 - ENTER_AFTER_MARK) * has_ended

    def _signs(self, following: Next, may_close: bool) -> dict[str, float]:
        rows, unmarked = self._predictor.lexicon.rows, self._predictor.unmarked_share
        stop, comma, hyphen, number = (
            float(following.chances[rows[sign]]) for sign in (STOP, COMMA, HYPHEN, NUMBER)
        )
        stop *= following is not self._next or self._tokens[-1:] not in ([], [STOP])
        marks = {mark: stop * (1 - unmarked) * share for mark, share in following.ends.items()}
        marks |= {COMMA: comma * (1 - unmarked), HYPHEN: hyphen}
        # After a space of their own, a person is about to write a word.
        closing = 1 if may_close else 0.05
        return {x: closing * p for x, p in (marks | {ENTER: stop * unmarked}).items()} | {
            NUMBER: number
        }

    def _words(self, exact: Floats, mended: Floats) -> dict[str, Candidate]:
        """The likeliest. Those that were passed over are made less likely, in the arrays too."""
        both, predictor = exact + mended, self._predictor
        count = min(CANDIDATES + len(self._passed), len(both) - 1)
        found: dict[str, Candidate] = {}
        for row in sorted(np.argpartition(-both, count)[:count].tolist()):
            left = 0.0
            for form, share in predictor.forms_of(row, self._next).items() if both[row] else ():
                text = self._text((form,))
                left += (share := share * self._unnoticed(text))
                chance = both[row] * share + (found[text].chance if text in found else 0)
                found[text] = Candidate(float(chance), (form,), is_mend=bool(mended[row]))
            exact[row] *= left
        return found

    def _unnoticed(self, text: str) -> float:
        return (1 - self._question.takes) ** self._passed.get(text, (0, False))[0]

    def _text(self, tokens: Sequence[str]) -> str:
        """As it would stand on the key."""
        text = self._elision + joined(tokens)
        cases: Mapping[str, Callable[[str], str]] = {
            "capital": self._language.capital,
            "upper": self._language.upper,
        }
        return cases.get(self._question.case, str)(text)

    def _extend(self, candidates: dict[str, Candidate], wants_whole: bool) -> Next | None:
        """Adds the offers of several words. Returns what follows the begun word, if wanted."""
        count, after_whole = self._question.count, None
        chances = sorted((x.chance for t, x in candidates.items() if self._may(t, x)), reverse=True)
        least = chances[count - 1] if len(chances) >= count else 0.0
        newest = {text: each for text, each in candidates.items() if not each.is_mend}
        heads = sorted(newest, key=lambda text: -newest[text].chance)[:count]
        for most, worth in BRANCHES if self._language.is_spaced else ():
            ranked = sorted(newest, key=lambda text: -newest[text].chance)[:most]
            tried = [x for x in ranked if newest[x].chance > max(BRANCH_FROM * least, worth)]
            asked = [newest[text].tokens for text in tried] + [(self._begun,)] * wants_whole
            answers, grown = self._after(asked) if asked else [], dict[str, Candidate]()
            after_whole, wants_whole = answers[-1] if wants_whole else after_whole, False
            for text, following in zip(tried, answers, strict=False):
                grown |= self._longer(text, newest[text], following)
            candidates |= (newest := grown)
        for text in heads:
            self._add_sentences(text, candidates)
        return after_whole

    def _longer(self, text: str, each: Candidate, following: Next) -> dict[str, Candidate]:
        found = {}
        for row in sorted(np.argpartition(-following.chances, 3)[:3].tolist()):
            word, share = self._predictor.word_at(row), float(following.chances[row])
            if (word not in SIGNS or word == HYPHEN) and share > LEAST_FURTHER:
                forms = self._predictor.forms_of(row, following)
                longer = self._text(tokens := (*each.tokens, max(forms, key=forms.__getitem__)))
                chance = each.chance * share * self._unnoticed(longer)
                found[longer] = Candidate(chance, tokens, text)
        return found

    def _add_sentences(self, text: str, candidates: dict[str, Candidate]) -> None:
        first, forgotten = candidates[text], self._question.forgotten
        found = sentences.endings(
            self._predictor, self._head, first.tokens[0], LONGEST_OFFER, forgotten
        )
        for rest, share in found.items():
            longer = self._text((rest,))
            starts = [x for x in candidates if longer.startswith(f"{x} ")]
            chance = first.chance * share * self._unnoticed(longer)
            for start in [*starts, *{longer} & candidates.keys()]:  # none is less likely than it
                candidates[start] = candidates[start]._replace(
                    chance=max(chance, candidates[start].chance)
                )
            tokens = tuple(x for x in self._predictor.tokens_of(rest) if x not in (STOP, COMMA))
            candidates.setdefault(longer, Candidate(chance, tokens, max(starts or [text], key=len)))

    def _may(self, text: str, each: Candidate) -> bool:
        """Whether it may be offered. After a slip the word stays in reach, passed over or not."""
        starts = (text, self._text(each.tokens[:1]))
        is_passed = any(self._passed.get(start, (0, False))[1] for start in starts)
        is_passed &= not (each.is_mend and self._is_slip)
        is_whole = (text == self._question.begun and text in self._passed) or text.endswith(HYPHEN)
        saves = not text.endswith("'") or len(text) > len(self._question.begun) + 1
        return not is_passed and not is_whole and saves and len(text) <= LONGEST_OFFER

    def _choose(self, candidates: dict[str, Candidate]) -> dict[str, Candidate]:
        """One at a time, whichever adds most to the selections that are saved."""
        open_ = {text: each for text, each in candidates.items() if self._may(text, each)}
        likeliest = sorted(open_, key=lambda text: -open_[text].chance)
        open_ = {text: open_[text] for text in likeliest[: 3 * self._question.count]}
        chosen, begun = dict[str, Candidate](), self._question.begun

        def gain(text: str) -> tuple[float, str]:
            each = open_[text]
            covered = sum(x.chance for x in _nearest_longer(text, chosen, candidates))
            shorter = next((x for x in _shorter(text, candidates) if x in chosen), None)
            words = len(each.tokens) - (len(chosen[shorter].tokens) if shorter else 1)
            saved = FURTHER_WORD * words + (not shorter)
            return (each.chance - covered) * (WHOLE_WORD if text == begun else saved), text

        while open_ and len(chosen) < self._question.count:
            best = max(open_, key=gain)
            unmet = 1 - sum(
                x.chance for t, x in chosen.items() if not _has_start(t, chosen, candidates)
            )
            if chosen and begun and gain(best)[0] < WORTH_READING * unmet:
                break
            chosen[best] = open_.pop(best)

        def place(text: str) -> tuple[float, int, str]:
            """A longer one stands before its own start, or a reader would stop at that."""
            starts = [x for x in (text, *_shorter(text, candidates)) if x in chosen]
            return -chosen[starts[-1]].chance, -len(chosen[text].tokens), text

        return {text: chosen[text] for text in sorted(chosen, key=place)}

    def _characters(
        self, spelled: Floats, unknown: float, after_whole: Next | None
    ) -> dict[str, float]:
        rows = np.flatnonzero(spelled)
        sums = np.bincount(characters_at(self._predictor, len(self._begun))[rows], spelled[rows])
        characters: dict[str, float] = defaultdict(float)
        characters |= {chr(code or 32): float(sums[code]) for code in np.flatnonzero(sums)}
        for letter, chance in self._predictor.lexicon.letters_after(self._begun).items():
            characters[letter] += unknown * chance
        if self._begun:
            unmarked, ending = self._predictor.unmarked_share, characters[" "]
            usual = {ENTER: 0.15 * unmarked, STOP: 0.1 * (1 - unmarked)}
            for sign, share in (self._signs(after_whole, True) if after_whole else usual).items():
                characters[sign] += (moved := ending * share * (sign != NUMBER))
                characters[" "] -= moved
        return characters


def _shorter(text: str, candidates: Mapping[str, Candidate]) -> list[str]:
    """The candidates that it extends, longest first."""
    found = []
    while text := candidates[text].shorter:
        found.append(text)
    return found


def _has_start(
    text: str, chosen: Mapping[str, Candidate], candidates: Mapping[str, Candidate]
) -> bool:
    return any(start in chosen for start in _shorter(text, candidates))


def _nearest_longer(
    text: str, chosen: Mapping[str, Candidate], candidates: Mapping[str, Candidate]
) -> list[Candidate]:
    """The chosen ones that extend it, with no other chosen one between."""
    return [
        each
        for longer, each in chosen.items()
        if each.shorter
        and next((x for x in _shorter(longer, candidates) if x in chosen or x == text), None)
        == text
    ]
