"""Has the language model loaded and asked beside the session, which never waits for it."""

from concurrent.futures import Future

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.prediction.predictor import LanguageModel
from fvep_speller.keyboard.prediction.question import PredictionRequest
from fvep_speller.session.ports import Ports

PATIENCE_S = 1.0  # with the model, before the word lists answer in its place
MOST_FAULTS = 4
LISTS_SERVE = "Meanwhile the word lists serve."


class PredictionClient:
    def __init__(self, keyboard: OnScreenKeyboard, ports: Ports) -> None:
        self._keyboard, self._ports = keyboard, ports
        self._loading: Future[LanguageModel | None] | None = None
        if keyboard.suggestions:
            self._loading = ports.compute(ports.language_model)
        self._asked: tuple[PredictionRequest | None, float] = (None, 0.0)
        self._faults = 0  # in a row
        self._failed: PredictionRequest | None = None

    def is_ready(self, now_s: float) -> bool:
        """Whether the keyboard's offers can be read at once."""
        suggestions, question = self._keyboard.suggestions, self._keyboard.question
        if not suggestions or not question:
            return True
        if question != self._asked[0]:
            self._asked = (question, now_s)
        try:
            if self._loading and self._loading.done():
                loaded, self._loading = self._loading, None
                suggestions.model = loaded.result()
            if suggestions.is_ready(question, self._ports.compute):
                self._faults *= self._failed == question
                return True
            if now_s - self._asked[1] < PATIENCE_S:
                return False
            self._fail(question, "was late")
        except SpellerError as error:
            self._ports.monitor.note(f"{error} {LISTS_SERVE}")
        except Exception as error:
            self._fail(question, f"raised {for_log(error)}")
        try:
            suggestions.answer(question, by_lists=True)
        except Exception as error:  # the letters must work, whatever becomes of the offers
            self._ports.monitor.log(f"The word lists raised {for_log(error)}")
            suggestions.leave_unanswered(question)
        return True

    def _fail(self, question: PredictionRequest, how: str) -> None:
        self._ports.monitor.log(f"The language model {how}")
        self._faults, self._failed = self._faults + 1, question
        suggestions = self._keyboard.suggestions
        if self._faults >= MOST_FAULTS and suggestions and suggestions.model:
            suggestions.model = None
            self._ports.monitor.note(f"The language model keeps failing. {LISTS_SERVE}")
