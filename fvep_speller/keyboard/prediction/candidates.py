"""Collects what could be offered at the end of a line, with the probability of each.

The candidates are single words, runs of words, and the rests of the person's earlier lines.
"""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.keyboard.prediction.choice import Candidate
from fvep_speller.keyboard.prediction.matching import matches
from fvep_speller.keyboard.prediction.predictor import VOWELS, LanguageModel, NextToken, Predictor
from fvep_speller.keyboard.prediction.request import PredictionRequest
from fvep_speller.keyboard.prediction.words import (
    COMMA,
    HYPHEN,
    SIGNS,
    STOP,
    elision_of,
    folded,
    joined,
)

REPEATED_SHARE = 0.15  # the share of lines that repeat an earlier line
NEW_LINE_COUNT = 2.0  # pseudo-count of lines that begin like an earlier one but go on differently
CONTEXT_GAIN = 8.0  # how much likelier a word is in its place than its frequency says
MOST_ENDINGS = 3  # earlier lines that are tried for each word
LONGEST_OFFER = 40  # characters; all of it must be legible on its key
LONGEST_BEGUN, LONGEST_CONTEXT = 40, 2000  # characters
WORDS = 30  # single words that become candidates
# How many candidates are tried with a second word and with a third, and the least chance of each.
BRANCHES = ((4, 0.02), (2, 0.15))
BRANCH_FROM = 2.0  # a candidate is extended only if this many times likelier than the last offer
LEAST_FURTHER = 0.05  # the chance of a further word, below which it is only more to read
NO_APOSTROPHE = 0.3  # how often a person leaves out the apostrophe of an elided word
DOMAINS, DOMAIN_CHANCE = ("com", "org", "net"), 0.2  # after a full stop in an address


class Candidates:
    """The candidates for one request, which the `add` methods collect in `found`.

    `found` is keyed by the text as it would stand on the key. `begun` is the typed part of the
    word, `tokens` are the words before it, and `next` is the distribution of the word after
    `tokens`.
    """

    def __init__(
        self, predictor: Predictor, model: LanguageModel | None, request: PredictionRequest
    ) -> None:
        self._predictor, self._model, self._request = predictor, model, request
        self._language = predictor.language
        self._elision = elision_of(request.begun, self._language.elisions)
        self._head = request.line.removesuffix(request.begun) + self._elision
        self._passed = {text: (times, just) for text, times, just in request.passed}
        self.begun = request.begun[len(self._elision) :][:LONGEST_BEGUN]
        self.tokens = predictor.tokens_of(self._head[-LONGEST_CONTEXT:])
        self.next = self._after([()])[0]
        self.found: dict[str, Candidate] = {}
        if re.search(r"(@|://|www\.)\S+\.$", self._head[-LONGEST_OFFER:]):
            rows = map(predictor.row_of, (*DOMAINS, self._language.code))
            self.next.chances[[row for row in rows if row is not None]] += DOMAIN_CHANCE

    def discount_passed(self, chances: Floats) -> None:
        """Lower, in place, the `chances` (rows,) of words that were offered and not taken.

        Such a word is the intended one only if the person overlooked it.
        """
        words = {text[len(self._elision) :].lower() for text in self._passed}
        for row in {self._predictor.row_of(word) for word in words}:
            if row is not None:
                forms = self._predictor.forms_of(row, self.next).items()
                chances[row] *= sum(p * self._overlooked(self._text((x,))) for x, p in forms)

    def add_words(self, exact: Floats, corrected: Floats) -> None:
        """Add the likeliest words, from their probabilities (rows,) without and with a typo."""
        both = exact + corrected
        count = min(WORDS + len(self._passed), len(both) - 1)
        for row in _likeliest(both, count):
            forms = self._predictor.forms_of(row, self.next) if both[row] else {}
            shares = {x: p * self._overlooked(self._text((x,))) for x, p in forms.items()}
            for form, share in shares.items():
                alike = self.found.get(text := self._text((form,)), Candidate(0, ()))
                chance = alike.chance + float(both[row]) * share / sum(shares.values())
                self.found[text] = Candidate(chance, (form,), is_correction=bool(corrected[row]))

    def elided(self) -> dict[tuple[str, str], float]:
        """Return the likeliest (elided word, word) pairs for letters such as `jaime`."""
        found, plain = {}, folded(self.begun)
        if self._elision:
            return {}
        for elision in self._language.elisions:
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

    def add_longer(self, wants_whole: bool) -> NextToken | None:
        """Extend the likeliest candidates by further words and by earlier lines.

        If `wants_whole`, also return the distribution after the begun word as it stands, which the
        same pass of the model gives.
        """
        count, after_whole = self._request.count, None
        chances = sorted((self.found[text].chance for text in self.allowed(False)), reverse=True)
        least = BRANCH_FROM * chances[count - 1] if len(chances) >= count else 0.0
        newest = heads = self._ranked(
            [x for x, each in self.found.items() if not each.is_correction]
        )
        for most, worth in BRANCHES if self._language.is_spaced else ():
            tried = [x for x in newest[:most] if self.found[x].chance > max(least, worth)]
            asked = [self.found[text].tokens for text in tried]
            if wants_whole:
                *answers, after_whole = self._after([*asked, (self.begun,)])
                wants_whole = False
            else:
                answers = self._after(asked) if asked else []
            pairs = zip(tried, answers, strict=False)
            newest = self._ranked([x for pair in pairs for x in self._add_further(*pair)])
        for text in heads[:count]:
            self._add_sentences(text)
        return after_whole

    def allowed(self, is_typo: bool) -> list[str]:
        """Return the candidates that may be shown: not useless, and not just passed over.

        If a typo is likely, its corrections are allowed even if they were passed over.
        """
        begun, texts = self._request.begun, []
        for text, each in self.found.items():
            starts = (text, self._text(each.tokens[:1]))
            is_passed = any(self._passed.get(start, (0, False))[1] for start in starts)
            # A word that lacks only its accents or its case cannot be offered a letter later.
            is_passed &= len(begun) < 2 or folded(text) != folded(begun)
            is_useless = (
                (text == begun and text in self._passed)
                or text.endswith(HYPHEN)
                or (text.endswith("'") and len(text) <= len(begun) + 1)
                or len(text) > LONGEST_OFFER
            )
            if not is_useless and (not is_passed or (each.is_correction and is_typo)):
                texts.append(text)
        return texts

    def _after(self, continuations: Sequence[Sequence[str]]) -> list[NextToken]:
        forgotten = self._request.forgotten
        return self._predictor.predict(self.tokens, continuations, self._model, forgotten)

    def _ranked(self, texts: list[str]) -> list[str]:
        return sorted(texts, key=lambda text: -self.found[text].chance)

    def _overlooked(self, text: str) -> float:
        """Return the probability that the person overlooked this offer each time it was shown."""
        return (1 - self._request.takes) ** self._passed.get(text, (0, False))[0]

    def _text(self, tokens: Sequence[str]) -> str:
        """Return the tokens as they would stand on the key, in the requested case."""
        text, case = self._elision + joined(tokens), self._request.case
        if case == "upper":
            return self._language.upper(text)
        return self._language.capital(text) if case == "capital" else text

    def _add_further(self, text: str, following: NextToken) -> list[str]:
        """Add a candidate's likeliest extensions by one word, and return their texts."""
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
        """Add the rests of earlier lines that continue with this candidate."""
        first, found = self.found[text], self.found
        word = joined(first.tokens)
        shares = _endings(self._predictor, self._head, word, self._request.forgotten)
        for rest, share in shares.items():
            longer = self._text((rest,))
            starts = [x for x in found if longer.startswith(f"{x} ")]
            chance = first.chance * share * self._overlooked(longer)
            tokens = tuple(x for x in self._predictor.tokens_of(rest) if x not in (STOP, COMMA))
            found.setdefault(longer, Candidate(chance, tokens, max(starts or [text], key=len)))
            for start in (*starts, longer):  # none is less likely than what extends it
                found[start] = found[start]._replace(chance=max(chance, found[start].chance))


def _endings(
    predictor: Predictor, head: str, word: str, forgotten: Collection[str]
) -> dict[str, float]:
    """Return the rests of earlier lines that began with `head` and `word`, from that word on.

    Each comes with its probability given the word, and is cut to LONGEST_OFFER characters.
    """
    start, found, count = folded(head + word), Counter[str](), 0
    # Most rests begin alike, so only their first few characters are split into words.
    begins_with = cache(lambda text: predictor.tokens_of(text.lower())[:1] == [word.lower()])
    for line, times in predictor.sentences_from(start.strip()):
        rest = line[len(head) :]
        if (
            times > 0
            and begins_with(rest[: len(word) + 2])
            and folded(line[: len(head + word)]) == start
        ):
            count += times
            plain = rest.lower().replace("\u2019", "'")
            is_barred = any(x in plain and x in predictor.tokens_of(plain) for x in forgotten)
            if len(rest) > LONGEST_OFFER:
                rest = rest[: LONGEST_OFFER + 1].rpartition(" ")[0]
            if " " in rest and not is_barred:
                found[word + rest[len(word) :]] += times
    if not found:
        return {}
    lexicon = predictor.lexicon
    rows = [lexicon.rows.get(token) for token in predictor.tokens_of((head + word).lower())]
    by_chance = math.prod(
        min(CONTEXT_GAIN * (1e-5 if row is None else lexicon.unigrams[row]), 0.5) for row in rows
    )
    total = count + NEW_LINE_COUNT + by_chance * len(predictor.lines) / REPEATED_SHARE
    return {rest: times / total for rest, times in found.most_common(MOST_ENDINGS)}


def _likeliest(chances: Floats, count: int) -> list[int]:
    """Return the rows of the `count` largest chances, in row order. Ties go to the first rows.

    `np.argpartition` would choose among equal ones by the processor's instruction set.
    """
    least = np.partition(chances, -count)[-count]
    above, equal = np.flatnonzero(chances > least), np.flatnonzero(chances == least)
    return sorted([*above.tolist(), *equal[: count - len(above)].tolist()])
