"""What could be offered at one place in a line: words, runs of words, and earlier lines.

The person's earlier lines, as ways for the one being written to go on.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.choice import Candidate
from fvep_speller.keyboard.prediction.matching import matches
from fvep_speller.keyboard.prediction.predictor import VOWELS, LanguageModel, Next, Predictor
from fvep_speller.keyboard.prediction.question import PredictionRequest
from fvep_speller.keyboard.prediction.words import (
    COMMA,
    HYPHEN,
    SIGNS,
    STOP,
    elision_of,
    folded,
    joined,
)

REPEATED_SHARE = 0.15  # of lines are ones that were written before
LEAST_DOUBT = 2.0  # as many lines as this begin in the same way and go on in a new one
CONTEXT_GAIN = 8.0  # how much likelier a word is in its place than its frequency says
MOST_ENDINGS = 3


def endings(
    predictor: Predictor, head: str, word: str, longest: int, forgotten: Collection[str]
) -> dict[str, float]:
    """The rests of the lines that began with `head` and then `word`, from that word on.

    Each has its chance, given that word, and ends within `longest` characters.
    """
    start, found, count = folded(head + word), Counter[str](), 0
    for line, times in list(predictor.sentences.get(start[:1], {}).items()):
        if times > 0 and folded(line[: len(head + word)]) == start:
            rest = line[len(head) :]
            if (tokens := predictor.tokens_of(rest.lower()))[:1] != [word.lower()]:
                continue
            count += times
            rest = rest if len(rest) <= longest else rest[: longest + 1].rpartition(" ")[0]
            if " " in rest and not any(token in forgotten for token in tokens):
                found[word + rest[len(word) :]] += times
    if not found:
        return {}
    lexicon = predictor.lexicon
    rows = [lexicon.rows.get(token) for token in predictor.tokens_of((head + word).lower())]
    afresh = math.prod(
        min(CONTEXT_GAIN * (1e-5 if row is None else lexicon.unigrams[row]), 0.5) for row in rows
    )
    total = count + LEAST_DOUBT + afresh * len(predictor.lines) / REPEATED_SHARE
    return {rest: times / total for rest, times in found.most_common(MOST_ENDINGS)}


LONGEST_OFFER = 40  # characters; all of it must be legible on its key
LONGEST_BEGUN, LONGEST_CONTEXT = 40, 2000  # characters
WORDS = 30
# How many candidates are tried with a second word and with a third, and the least chance of each.
BRANCHES = ((4, 0.02), (2, 0.15))
BRANCH_FROM = 2.0  # times the last offer's chance, below which a longer one cannot pay
LEAST_FURTHER = 0.05  # the chance of a further word, below which it is only more to read
NO_APOSTROPHE = 0.3  # how often that of an elided word is left to the offers
DOMAINS, DOMAIN_CHANCE = ("com", "org", "net"), 0.2  # after a full stop in an address


class Candidates:
    """`found` has each by its text, as that would stand on the key."""

    def __init__(
        self, predictor: Predictor, model: LanguageModel | None, question: PredictionRequest
    ) -> None:
        self._predictor, self._model, self._question = predictor, model, question
        self._language = predictor.language
        self._elision = elision_of(question.begun, self._language.elisions)
        self._head = question.line.removesuffix(question.begun) + self._elision
        self._passed = {text: (times, just) for text, times, just in question.passed}
        self.begun = question.begun[len(self._elision) :][:LONGEST_BEGUN]
        self.tokens = predictor.tokens_of(self._head[-LONGEST_CONTEXT:])
        self.next = self._after([()])[0]
        self.found: dict[str, Candidate] = {}
        if re.search(r"(@|://|www\.)\S+\.$", self._head[-LONGEST_OFFER:]):
            rows = map(predictor.row_of, (*DOMAINS, self._language.code))
            self.next.chances[[row for row in rows if row is not None]] += DOMAIN_CHANCE

    def discount_passed(self, chances: Floats) -> None:
        """A word that the person let pass is theirs only if they overlooked it."""
        words = {text[len(self._elision) :].lower() for text in self._passed}
        for row in {self._predictor.row_of(word) for word in words}:
            if row is not None:
                forms = self._predictor.forms_of(row, self.next).items()
                chances[row] *= sum(p * self._overlooked(self._text((x,))) for x, p in forms)

    def add_words(self, exact: Floats, mended: Floats) -> None:
        both = exact + mended
        count = min(WORDS + len(self._passed), len(both) - 1)
        for row in _likeliest(both, count):
            forms = self._predictor.forms_of(row, self.next) if both[row] else {}
            shares = {x: p * self._overlooked(self._text((x,))) for x, p in forms.items()}
            for form, share in shares.items():
                alike = self.found.get(text := self._text((form,)), Candidate(0, ()))
                chance = alike.chance + float(both[row]) * share / sum(shares.values())
                self.found[text] = Candidate(chance, (form,), is_mend=bool(mended[row]))

    def elided(self) -> dict[tuple[str, str], float]:
        """The likeliest words after an elided one whose apostrophe was left out, as in `jaime`."""
        found, plain = {}, folded(self.begun)
        for elision in self._language.elisions if not self._elision else ():
            rest, first = plain.removeprefix(elision[:-1]), self._predictor.row_of(elision)
            if rest != plain and rest[:1] in tuple(VOWELS) and first is not None:
                chances = self._after([(elision,)])[0]
                fitting = chances.chances * matches(self._predictor, rest).exact
                for row in _likeliest(fitting, 3):
                    form = next(iter(self._predictor.forms_of(row, chances)))
                    found[elision, form] = NO_APOSTROPHE * self.next.chances[first] * fitting[row]
        return {tokens: float(chance) for tokens, chance in found.items() if chance}

    def add(self, tokens: tuple[str, ...], chance: float) -> None:
        text = self._text(tokens)
        self.found[text] = Candidate(chance * self._overlooked(text), tokens)

    def add_longer(self, wants_whole: bool) -> Next | None:
        """If it `wants_whole`, the same pass gives what follows the begun word as it stands."""
        count, after_whole = self._question.count, None
        chances = sorted((self.found[text].chance for text in self.allowed(False)), reverse=True)
        least = BRANCH_FROM * chances[count - 1] if len(chances) >= count else 0.0
        newest = heads = self._ranked([x for x, each in self.found.items() if not each.is_mend])
        for most, worth in BRANCHES if self._language.is_spaced else ():
            tried = [x for x in newest[:most] if self.found[x].chance > max(least, worth)]
            asked = [self.found[text].tokens for text in tried] + [(self.begun,)] * wants_whole
            answers = self._after(asked) if asked else []
            after_whole, wants_whole = answers[-1] if wants_whole else after_whole, False
            pairs = zip(tried, answers, strict=False)
            newest = self._ranked([x for pair in pairs for x in self._add_further(*pair)])
        for text in heads[:count]:
            self._add_sentences(text)
        return after_whole

    def allowed(self, is_slip: bool) -> list[str]:
        """After a likely slip, the word stays in reach whether or not it was passed over."""
        begun, texts = self._question.begun, []
        for text, each in self.found.items():
            starts = (text, self._text(each.tokens[:1]))
            is_passed = any(self._passed.get(start, (0, False))[1] for start in starts)
            # Spelled to its end but for its accents or its case, it has no later chance.
            is_passed &= len(begun) < 2 or folded(text) != folded(begun)
            is_useless = (
                (text == begun and text in self._passed)
                or text.endswith(HYPHEN)
                or (text.endswith("'") and len(text) <= len(begun) + 1)
                or len(text) > LONGEST_OFFER
            )
            texts += [text] * (not is_useless and (not is_passed or (each.is_mend and is_slip)))
        return texts

    def _after(self, continuations: Sequence[Sequence[str]]) -> list[Next]:
        forgotten = self._question.forgotten
        return self._predictor.predict(self.tokens, continuations, self._model, forgotten)

    def _ranked(self, texts: list[str]) -> list[str]:
        return sorted(texts, key=lambda text: -self.found[text].chance)

    def _overlooked(self, text: str) -> float:
        return (1 - self._question.takes) ** self._passed.get(text, (0, False))[0]

    def _text(self, tokens: Sequence[str]) -> str:
        text, case = self._elision + joined(tokens), self._question.case
        if case == "upper":
            return self._language.upper(text)
        return self._language.capital(text) if case == "capital" else text

    def _add_further(self, text: str, following: Next) -> list[str]:
        each, added = self.found[text], []
        for row in _likeliest(following.chances, 3):
            word, share = self._predictor.word_at(row), float(following.chances[row])
            if (word not in SIGNS or word == HYPHEN) and share > LEAST_FURTHER:
                forms = self._predictor.forms_of(row, following)
                longer = self._text(tokens := (*each.tokens, max(forms, key=forms.__getitem__)))
                chance = each.chance * share * self._overlooked(longer)
                self.found[longer] = Candidate(chance, tokens, text)
                added.append(longer)
        return added

    def _add_sentences(self, text: str) -> None:
        first, found = self.found[text], self.found
        shares = endings(
            self._predictor,
            self._head,
            joined(first.tokens),
            LONGEST_OFFER,
            self._question.forgotten,
        )
        for rest, share in shares.items():
            longer = self._text((rest,))
            starts = [x for x in found if longer.startswith(f"{x} ")]
            chance = first.chance * share * self._overlooked(longer)
            tokens = tuple(x for x in self._predictor.tokens_of(rest) if x not in (STOP, COMMA))
            found.setdefault(longer, Candidate(chance, tokens, max(starts or [text], key=len)))
            for start in (*starts, longer):  # none is less likely than what extends it
                found[start] = found[start]._replace(chance=max(chance, found[start].chance))


def _likeliest(chances: Floats, count: int) -> list[int]:
    """The rows of the `count` largest, in their own order. Of equal ones, the first are taken.

    `np.argpartition` would choose among equal ones by the processor's instruction set.
    """
    least = np.partition(chances, -count)[-count]
    above, equal = np.flatnonzero(chances > least), np.flatnonzero(chances == least)
    return sorted([*above.tolist(), *equal[: count - len(above)].tolist()])
