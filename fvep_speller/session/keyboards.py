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
from fvep_speller.keyboard.prediction.lexicon import lexicon_of
from fvep_speller.keyboard.prediction.predictor import LanguageModel, Predictor
from fvep_speller.keyboard.prediction.request import PredictionRequest
from fvep_speller.keyboard.suggestions import Suggestions
from fvep_speller.session.ports import Ports
from fvep_speller.session.settings import SessionSettings

# The longest wait for the language model, before the word lists answer instead, and for any answer.
# With the rest after late offers, the flicker is held up for a second at most.
MODEL_PATIENCE_S, PATIENCE_S = 0.7, 0.85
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


def load_word_list(settings: SessionSettings) -> None:
    """Do the slow part of building a keyboard beforehand. Any thread may call this."""
    if settings.layout.key_for(Action.WORD):
        lexicon_of(settings.language)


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
        # How the model has failed this request, and whether that has been dealt with.
        self._fault, self._is_settled = "", False

    def is_ready(self, now_s: float) -> bool:
        """Return whether the keyboard's offers can be read without waiting."""
        suggestions, request = self._keyboard.suggestions, self._keyboard.request
        if not suggestions or not request:
            return True
        if request != self._asked[0]:
            self._asked, self._fault, self._is_settled = (request, now_s), "", False
        self._take_model(suggestions)
        if suggestions.model and not self._fault:
            try:
                if suggestions.is_ready(request, self._compute, by_lists=False):
                    self._faults = 0
                    return True
            except Exception as error:
                self._fault = f"raised {for_log(error)}"
            if not self._fault and now_s - self._asked[1] < MODEL_PATIENCE_S:
                return False
            self._fault = self._fault or "was late"
        return self._by_lists(suggestions, request, now_s)

    def _take_model(self, suggestions: Suggestions) -> None:
        if self._loading and self._loading.done():
            loaded, self._loading = self._loading, None
            try:
                suggestions.model = loaded.result()
            except SpellerError as error:
                self._monitor.note(f"{error} {LISTS_SERVE}")
            except Exception as error:
                self._monitor.log(f"The language model raised {for_log(error)}")

    def _by_lists(self, suggestions: Suggestions, request: PredictionRequest, now_s: float) -> bool:
        """Return whether the word lists have answered, or have been given up for this key."""
        try:
            if suggestions.is_ready(request, self._compute, by_lists=True):
                self._blame_model(suggestions)
                return True
            if now_s - self._asked[1] < PATIENCE_S:
                return False
            self._monitor.log("The word lists were late.")
        except Exception as error:  # the letters must work, whatever becomes of the offers
            self._monitor.log(f"The word lists raised {for_log(error)}")
        suggestions.leave_unanswered(request)
        self._is_settled = True
        return True

    def _blame_model(self, suggestions: Suggestions) -> None:
        """Count a fault, once. If the lists fail too, it is not the model that is at fault."""
        if self._fault and not self._is_settled:
            self._monitor.log(f"The language model {self._fault}")
            self._faults, self._is_settled = self._faults + 1, True
            if self._faults >= MOST_FAULTS and suggestions.model:
                suggestions.model = None
                self._monitor.note(f"The language model keeps failing. {LISTS_SERVE}")
