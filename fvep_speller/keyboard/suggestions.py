"""The offers for the line as it stands. They follow what the person has let pass."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple

from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.prediction.guessing import guess
from fvep_speller.keyboard.prediction.matching import unspaced_begun
from fvep_speller.keyboard.prediction.predictor import LanguageModel, Predictor
from fvep_speller.keyboard.prediction.question import Prediction, PredictionRequest
from fvep_speller.keyboard.prediction.words import folded, in_word

Compute = Callable[[Callable[[], Any]], Future[Any]]

# Offers that fit, taken and overlooked, as which a new person counts.
TAKEN, OVERLOOKED = 17.0, 3.0
MOST_TAKEN = 0.95
MEMORY = 0.98  # a line
MOST_SHOWN = 100


class Shown(NamedTuple):
    line: str  # as it was then
    begun: str
    offers: tuple[str, ...]
    was_taken: bool  # one of them


class Suggestions:
    def __init__(self, predictor: Predictor) -> None:
        self.predictor = predictor
        self.model: LanguageModel | None = None
        self.shown: tuple[Shown, ...] = ()  # on the way to this line
        self._taken, self._overlooked = TAKEN, OVERLOOKED
        self._answered: tuple[PredictionRequest, Prediction] | None = None
        self._pending: tuple[PredictionRequest, Future[Prediction]] | None = None

    def question(
        self, text: Text, joiner: Detokenizer, count: int, forgotten: tuple[str, ...]
    ) -> PredictionRequest:
        is_spaced = joiner.language.is_spaced
        begun = joiner.begun(text.line) if is_spaced else unspaced_begun(self.predictor, text.line)
        capital = joiner.wants_capital_offers(text)
        return PredictionRequest(
            text.line,
            begun,
            count,
            "upper" if text.shift == LOCKED else "capital" if capital else "as usual",
            text.spaced,
            self._passed(text.line.removesuffix(begun)),
            min(self._taken / (self._taken + self._overlooked), MOST_TAKEN),
            frozenset(form for word in forgotten for form in (word, f"{word}'s")),
        )

    def answer(self, question: PredictionRequest, by_lists: bool = False) -> Prediction:
        """Worked out at once, unless it has been."""
        if self._answered is None or self._answered[0] != question:
            model = None if by_lists else self.model
            self._answered = (question, guess(self.predictor, model, question))
        return self._answered[1]

    def is_ready(self, question: PredictionRequest, compute: Compute) -> bool:
        """Sets the model to work beside the caller. What it raises is raised here, once."""
        if self.model is None or (self._answered and self._answered[0] == question):
            self.answer(question)
            return True
        if self._pending is None or (self._pending[0] != question and self._pending[1].done()):
            self._pending = (
                question,
                compute(partial(guess, self.predictor, self.model, question)),
            )
        asked, future = self._pending
        if asked != question or not future.done():
            return False
        self._pending = None
        self._answered = (question, future.result())
        return True

    def leave_unanswered(self, question: PredictionRequest) -> None:
        self._answered = (question, Prediction({}, {}))

    def follow(self, before: Shown, line: str) -> None:
        """A key has changed the line."""
        plain = _plain(line)
        self.shown = tuple(
            each
            for each in (*self.shown[-MOST_SHOWN:], before)
            if len(each.line) < len(line) and plain.startswith(_plain(each.line))
        )

    def learn(self, line: str) -> None:
        fitting = [
            each.was_taken
            for each in self.shown
            if any(_fits(each.line.removesuffix(each.begun) + x, line) for x in each.offers)
        ]
        self._taken = MEMORY * self._taken + (1 - MEMORY) * TAKEN + sum(fitting)
        self._overlooked *= MEMORY
        self._overlooked += (1 - MEMORY) * OVERLOOKED + fitting.count(False)
        self.predictor.learn([line])
        self._answered = self._pending = None

    def unlearn(self, line: str) -> None:
        self.predictor.unlearn(line)
        self._answered = self._pending = None

    def _passed(self, head: str) -> tuple[tuple[str, int, bool], ...]:
        """Whoever takes `thank` while `thank you` is on offer has half let `you` pass."""
        times, just = Counter[str](), set[str]()
        for each in self.shown:
            before = each.line.removesuffix(each.begun)
            written = [before + offer for offer in each.offers]
            rests = {x[len(head) :] for x in written if x.lower().startswith(head.lower())} - {""}
            just = rests if before == head else set()
            times.update(rests if before == head or each.was_taken else ())
        return tuple((text, times[text], text in just) for text in sorted(times))


def _plain(line: str) -> str:
    return folded(line).rstrip()


def _fits(written: str, line: str) -> bool:
    return line.lower().startswith(written.lower()) and not in_word(f"{line} "[len(written)])
