"""Connects the keyboard to word prediction: builds requests and caches their answers.

It also tracks which offers (predicted words) the person saw and did not take. Those become less
likely, and show how often this person overlooks an offer that fits.
"""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple

from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.prediction.guessing import guess
from fvep_speller.keyboard.prediction.matching import unspaced_begun
from fvep_speller.keyboard.prediction.predictor import LanguageModel, Predictor
from fvep_speller.keyboard.prediction.request import Prediction, PredictionRequest
from fvep_speller.keyboard.prediction.words import folded, in_word

Compute = Callable[[Callable[[], Any]], Future[Any]]  # runs a function, usually in the background

# Prior counts for a new person: fitting offers that were taken, and that were overlooked.
TAKEN, OVERLOOKED = 17.0, 3.0
MOST_TAKEN = 0.95  # cap on the estimated probability of taking a fitting offer
DECAY = 0.98  # with each finished line, the counts decay towards the prior by this factor
MOST_SHOWN = 100  # how many earlier sets of offers are kept


class Shown(NamedTuple):
    """The offers that were on the screen when a key was pressed."""

    line: str  # before that key
    begun: str  # the unfinished word at its end
    offers: tuple[str, ...]
    was_taken: bool  # the key was one of the offers


class Suggestions:
    """One keyboard's word prediction: its predictor, neural model and history of offers."""

    def __init__(self, predictor: Predictor) -> None:
        self.predictor = predictor
        self.model: LanguageModel | None = None
        self.shown: tuple[Shown, ...] = ()  # while the current line was typed
        self._taken, self._overlooked = TAKEN, OVERLOOKED
        self._answered: tuple[PredictionRequest, Prediction] | None = None
        # What is being worked out, by whether that is from the word lists alone.
        self._pending: dict[bool, tuple[PredictionRequest, Future[Prediction]]] = {}

    def request(
        self, text: Text, detokenizer: Detokenizer, count: int, forgotten: tuple[str, ...]
    ) -> PredictionRequest:
        """Build the request for `count` offers that continue `text`."""
        if detokenizer.language.is_spaced:
            begun = detokenizer.begun(text.line)
        else:
            begun = unspaced_begun(self.predictor, text.line)
        capital = detokenizer.wants_capital_offers(text)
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

    def answer(self, request: PredictionRequest) -> Prediction:
        """Return the prediction, computing it now unless it is cached."""
        if self._answered is None or self._answered[0] != request:
            self._answered = (request, guess(self.predictor, self.model, request))
        return self._answered[1]

    def is_ready(self, request: PredictionRequest, compute: Compute, by_lists: bool) -> bool:
        """Return whether the prediction is cached; if not, start it with `compute`.

        With `by_lists`, it comes from the word lists alone, without the neural model. An exception
        from the computation is raised here, once.
        """
        if self._answered and self._answered[0] == request:
            return True
        model = None if by_lists else self.model
        pending = self._pending.get(by_lists := model is None)
        if pending is None or (pending[0] != request and pending[1].done()):
            pending = (request, compute(partial(guess, self.predictor, model, request)))
            self._pending[by_lists] = pending
        if pending[0] != request or not pending[1].done():
            return False
        del self._pending[by_lists]
        self._answered = (request, pending[1].result())
        return True

    def leave_unanswered(self, request: PredictionRequest) -> None:
        """Cache an empty prediction for this request, so that no offers are shown."""
        self._answered = (request, Prediction({}, {}))

    def follow(self, before: Shown, line: str) -> None:
        """Record the offers `before` a key that changed the line to `line`.

        Offers that were shown for text that has since been erased are dropped.
        """
        plain = _plain(line)
        self.shown = tuple(
            each
            for each in (*self.shown[-MOST_SHOWN:], before)
            if len(each.line) < len(line) and plain.startswith(_plain(each.line))
        )

    def learn(self, line: str) -> None:
        """Learn a finished line, and count how many fitting offers were taken for it."""
        fitting = [
            each.was_taken
            for each in self.shown
            if any(_fits(each.line.removesuffix(each.begun) + x, line) for x in each.offers)
        ]
        self._taken = DECAY * self._taken + (1 - DECAY) * TAKEN + sum(fitting)
        self._overlooked *= DECAY
        self._overlooked += (1 - DECAY) * OVERLOOKED + fitting.count(False)
        self.predictor.learn([line])
        self._answered, self._pending = None, {}

    def unlearn(self, line: str) -> None:
        self.predictor.unlearn(line)
        self._answered, self._pending = None, {}

    def _passed(self, head: str) -> tuple[tuple[str, int, bool], ...]:
        """Return the offers not taken after `head`, as (text, times shown, whether just now).

        Taking `thank` while `thank you` is on offer counts as passing over `you`, but not just now.
        """
        times, just = Counter[str](), set[str]()
        for each in self.shown:
            before = each.line.removesuffix(each.begun)
            written = [before + offer for offer in each.offers]
            rests = {x[len(head) :] for x in written if x.lower().startswith(head.lower())} - {""}
            just = rests if before == head else set()
            if before == head or each.was_taken:
                times.update(rests)
        return tuple((text, times[text], text in just) for text in sorted(times))


def _plain(line: str) -> str:
    return folded(line).rstrip()


def _fits(written: str, line: str) -> bool:
    """Return whether `line` begins with `written`, up to the end of a word."""
    return line.lower().startswith(written.lower()) and not in_word(f"{line} "[len(written)])
