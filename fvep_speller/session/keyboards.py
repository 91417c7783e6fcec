"""Builds a session's keyboard, and keeps its word offers up to date without holding it up.

Offers are the predicted words on the word keys. They come from a language model, or else from word
lists.
"""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.joining import Detokenizer
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.memory import PersonalMemory, Preferences
from fvep_speller.keyboard.prediction.predictor import LanguageModel, Predictor
from fvep_speller.keyboard.prediction.request import PredictionRequest
from fvep_speller.keyboard.suggestions import Suggestions
from fvep_speller.session.ports import Ports
from fvep_speller.session.settings import SessionSettings

PATIENCE_S = 1.0  # the longest wait for the language model, before the word lists answer instead
MOST_FAULTS = 4  # in a row, after which the model is given up
LISTS_SERVE = "Meanwhile the word lists serve."


def own_keyboard(
    settings: SessionSettings,
    finished_lines: Iterable[str],
    preferences: Preferences,
    documents: Mapping[str, str] | None = None,
) -> OnScreenKeyboard:
    """Return the person's keyboard, which knows their words, earlier lines and documents."""
    memory = PersonalMemory(finished_lines, preferences, _suggestions(settings, settings.words))
    detokenizer = Detokenizer(settings.language, settings.capitals)
    if memory.suggestions and documents:
        memory.suggestions.predictor.learn("\n".join(documents.values()).splitlines())
    return OnScreenKeyboard(settings.layout, detokenizer, memory, settings.scheme, documents)


def study_keyboard(settings: SessionSettings) -> OnScreenKeyboard:
    """Return a keyboard that is the same for every person, and writes just what is cued."""
    memory = PersonalMemory(suggestions=_suggestions(settings, ()))
    detokenizer = Detokenizer(settings.language)
    return OnScreenKeyboard(settings.layout, detokenizer, memory, settings.scheme)


def _suggestions(settings: SessionSettings, words: Iterable[str]) -> Suggestions | None:
    if not settings.layout.key_for(Action.WORD):
        return None
    predictor = Predictor(settings.language)
    predictor.give(words)
    return Suggestions(predictor)


class PredictionClient:
    """Loads and asks the language model in the background. If it fails, word lists answer."""

    def __init__(
        self, keyboard: OnScreenKeyboard, load: Callable[[], LanguageModel | None], ports: Ports
    ) -> None:
        self._keyboard, self._compute, self._monitor = keyboard, ports.compute, ports.monitor
        self._loading: Future[LanguageModel | None] | None = None
        if keyboard.suggestions and not keyboard.suggestions.model:
            self._loading = ports.compute(load)
        self._asked: tuple[PredictionRequest | None, float] = (None, 0.0)  # and since when
        self._faults = 0  # in a row
        self._failed: PredictionRequest | None = None

    def is_ready(self, now_s: float) -> bool:
        """Return whether the keyboard's offers can be read without waiting."""
        suggestions, request = self._keyboard.suggestions, self._keyboard.request
        if not suggestions or not request:
            return True
        if request != self._asked[0]:
            self._asked = (request, now_s)
        try:
            if self._loading and self._loading.done():
                loaded, self._loading = self._loading, None
                suggestions.model = loaded.result()
            if suggestions.is_ready(request, self._compute):
                if request != self._failed:
                    self._faults = 0
                return True
            if now_s - self._asked[1] < PATIENCE_S:
                return False
            self._fail(suggestions, request, "was late")
        except SpellerError as error:
            self._monitor.note(f"{error} {LISTS_SERVE}")
        except Exception as error:
            self._fail(suggestions, request, f"raised {for_log(error)}")
        try:
            suggestions.answer(request, by_lists=True)
        except Exception as error:  # the letters must work, whatever becomes of the offers
            self._monitor.log(f"The word lists raised {for_log(error)}")
            suggestions.leave_unanswered(request)
        return True

    def _fail(self, suggestions: Suggestions, request: PredictionRequest, how: str) -> None:
        self._monitor.log(f"The language model {how}")
        self._faults, self._failed = self._faults + 1, request
        if self._faults >= MOST_FAULTS and suggestions.model:
            suggestions.model = None
            self._monitor.note(f"The language model keeps failing. {LISTS_SERVE}")
