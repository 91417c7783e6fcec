"""`OnScreenKeyboard`: turns selected keys into text, page changes and word suggestions.

It draws nothing and knows nothing of EEG. Live sessions, replays, reports and benchmarks all use
it.

A *page* is a set of keys that are shown together, and the *line* is the text being typed. An
*offer* is a predicted word or phrase, shown on a *word key*. A *switch* is a two-command BCI.
"""

import copy
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fvep_speller.core.placement import EyeFit
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.actions import KeyResult, apply, with_keystrokes
from fvep_speller.keyboard.documents import Documents
from fvep_speller.keyboard.editor import Editor, EditorState
from fvep_speller.keyboard.groups import Answers, Groups
from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.layout import Action, Key, Layout
from fvep_speller.keyboard.memory import PersonalMemory, Preferences
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.request import Prediction, PredictionRequest
from fvep_speller.keyboard.prior import prior_of
from fvep_speller.keyboard.retractions import Retractions
from fvep_speller.keyboard.revising import Reviser
from fvep_speller.keyboard.scanner import Scanner
from fvep_speller.keyboard.selection import Choice, SelectionScheme
from fvep_speller.keyboard.suggestions import Shown, Suggestions

SCHEMES: dict[str, type[SelectionScheme]] = {
    "direct": SelectionScheme,
    "scanning": Scanner,
    "grouping": Groups,
    "answers": Answers,
}


class OnScreenKeyboard:
    """The state of a keyboard: its page, the text being written, and the person's words.

    `scheme` is a key of `SCHEMES`: keys are selected directly by gaze, or by scanning with a
    switch.
    """

    def __init__(
        self,
        layout: Layout,
        detokenizer: Detokenizer | None = None,
        memory: PersonalMemory | None = None,
        scheme: str = "direct",
        documents: Mapping[str, str] | None = None,
    ) -> None:
        self.layout, self.page = layout, layout.home
        self.editor = Editor(detokenizer or Detokenizer(Language()))
        self.memory = memory or PersonalMemory()
        self.scheme = SCHEMES[scheme](self.page)
        self._retractions, self._presses = Retractions(), 0
        self.documents = Documents(self.editor, documents)
        self.reviser = Reviser(self.editor, self.documents, self.page)
        # REMOVE, DELETE or INSERT, while that is to be done to the next phrase or word.
        self.armed: Action | None = None
        self.opening = ""  # the words that the key which opened this page has begun a phrase with
        self._erased = 0  # how many of the last keys in a row were erases
        # The last prediction request, after the state that it was made for.
        self._cached: tuple[object, PredictionRequest | None] = (None, None)

    @property
    def line(self) -> str:
        """The line being written, on both sides of the cursor; in a document, the paragraph."""
        return self.editor.detokenizer.closed_up(self.editor.text).partition("\n")[0]

    @property
    def document(self) -> str:
        """The name of the document that is being written; empty in the conversation."""
        return self.documents.state.open

    @property
    def saved_line(self) -> str:
        """The conversation's unfinished line as it may be saved: empty if it is private."""
        text = self.documents.conversation
        return "" if text.private else self.editor.detokenizer.closed_up(text)

    @property
    def is_private(self) -> bool:
        return self.editor.text.private

    @property
    def has_capitals_locked(self) -> bool:
        return self.editor.text.shift == LOCKED

    @property
    def preferences(self) -> Preferences:
        return self.memory.preferences

    @preferences.setter
    def preferences(self, preferences: Preferences) -> None:
        self.memory.preferences = preferences

    @property
    def lacks_word_list(self) -> bool:
        """Whether the keyboard suggests words, but its language has no word list."""
        return bool(self.suggestions and not self.suggestions.predictor.lexicon.has_word_list)

    @property
    def asleep(self) -> bool:
        return self.page.name == ASLEEP

    @property
    def is_capital(self) -> bool:
        """Whether the next letter will be a capital."""
        return self.editor.detokenizer.is_capital(self.editor.text)

    @property
    def suggestions(self) -> Suggestions | None:
        return self.memory.suggestions

    @property
    def request(self) -> PredictionRequest | None:
        """The request for word predictions for the present text; None on a page without any."""
        count, suggestions = len(self.page.doing(Action.WORD)), self.suggestions
        if not suggestions or not count:
            return None
        text, forgotten = self.editor.text, self.memory.preferences.forgotten
        forgotten += (text.replaced.lower(),) * bool(text.replaced)
        if (state := (text, count, forgotten, suggestions.shown)) != self._cached[0]:
            self._cached = (
                state,
                suggestions.request(text, self.editor.detokenizer, count, forgotten),
            )
        return self._cached[1]

    @property
    def offers(self) -> dict[str, str]:
        """The suggested text on each word key of the page, by name. Empty keys are left out."""
        names = [key.name for key in self.page.doing(Action.WORD)]
        return dict(zip(names, self._prediction().offers, strict=False))

    @property
    def words(self) -> dict[str, str]:
        """The `offers`, and the text on each key that shows a phrase, line, word or document."""
        words = self.offers | self.reviser.labels
        for what in {key.text for key in self.page.doing(Action.RECALL)}:
            names = self.keys_recalling(what)
            texts = self.memory.recalled(what, len(names), self._is_ready_made)
            pairs = zip(names, texts, strict=False)
            words |= {name: text for name, text in pairs if name in self.page.names}
        return words

    @property
    def prior(self) -> dict[str, float]:
        """The probability that each key of the page is selected next, by name."""
        erased = self._erased if self.line else 0
        return prior_of(self.page, self._prediction(), self.offers, erased, self.scheme.FLOOR_SHARE)

    def arrange(
        self, eyes: EyeFit, is_staring: bool = False, ends_alarm: Key | None = None
    ) -> tuple[str, ...]:
        """Have the scheme place its targets for these eyes, and return its markers."""
        begun, other = self.request.begun if self.request else "", self.translated("other…")
        renamed = {ends_alarm.name: self.translated("end alarm")} if ends_alarm else {}
        return self.scheme.arrange(
            Choice(self.prior, self.words, begun, other, eyes, is_staring, renamed)
        )

    def finished(self, count: int) -> tuple[str, ...]:
        """Return the last finished lines, oldest first."""
        return tuple(self.editor.finished[-count:])

    def restore_line(self, line: str) -> None:
        self.editor.text = Text(line)

    def snapshot(self) -> Any:
        """Return the page, the text and its undo history, for `restore` in another process."""
        modes = (self.armed, self.opening, self.reviser.scrolled)
        return self.page.name, self.editor.snapshot, self.documents.state, modes

    def restore(self, snapshot: Any) -> None:
        """Go back to the state that `snapshot` returned."""
        page, editor_state, self.documents.state, modes = snapshot
        self.turn_to(page)
        self.editor.restore(editor_state)
        self.documents.follow()
        self.armed, self.opening, self.reviser.scrolled = modes

    def take_over(self, other: "OnScreenKeyboard") -> None:
        """Go on with another keyboard's text, undo history and language model, asleep if it was."""
        self.documents.texts, self.documents.state = other.documents.texts, other.documents.state
        self.editor.restore(other.editor.snapshot)
        self.turn_to(ASLEEP if other.asleep else "")
        if not any(map(self.layout.key_for, (Action.WRITE, Action.DOCUMENT))):
            self.documents.set_aside()  # or there would be no way back to the conversation
        own, others = (x.editor.detokenizer.language.code for x in (self, other))
        if self.suggestions and other.suggestions and own == others:
            self.suggestions.model = other.suggestions.model

    def go_home(self) -> None:
        self.turn_to(self.layout.home.name)

    def turn_to(self, page: str) -> None:
        """Show the page of this name, or the home page if there is none."""
        if (turned := self.layout.page(page)) is not self.page:
            self.page, self.armed, self.opening = turned, None, ""
            self.scheme.turn_to(turned)
            self.reviser.turn_to(turned)

    def press(self, name: str, words: Mapping[str, str] | None = None) -> KeyResult:
        """Carry out the key of this name, and return what it did.

        A replay passes as `words` the texts that its markers say were on the keys. The default is
        the keyboard's own `words`.
        """
        key, editor, request = self.layout.keys[name], self.editor, self.request
        words, word_keys = self.words if words is None else words, self.page.doing(Action.WORD)
        head, before, step, document = editor.line, self.line, editor.last_step, self.document
        self._erased = self._erased + 1 if key.action is Action.ERASE else 0
        result = apply(self, key, words)
        self.documents.follow()
        if self.suggestions and editor.line != head:
            offers = tuple(words[k.name] for k in word_keys if k.name in words)
            shown = Shown(head, request.begun if request else "", offers, name in words)
            self.suggestions.follow(shown, editor.line)
        self._presses += 1
        if self.document != document:
            self._retractions = Retractions()
            return result
        taken_back = self._retractions.add(self._presses, key, editor.last_step is not step)
        result = replace(result, retracted=tuple(self._presses - n + 1 for n in taken_back))
        return result if document else with_keystrokes(result, before, self.line)

    def trial(self, text: Text | None = None) -> "OnScreenKeyboard":
        """Return a copy on which to try keys that only write, starting from `text` if given."""
        memory = copy.copy(self.memory)
        memory.suggestions = copy.copy(self.suggestions)
        if memory.suggestions and text is not None:
            memory.suggestions.shown = ()
        other = OnScreenKeyboard(self.layout, self.editor.detokenizer, memory)
        other.page, other._cached = self.page, self._cached
        other.editor.restore(EditorState(self.editor.text if text is None else text))
        return other

    def end_line(self) -> str:
        """Finish the line, learn its words unless it is private, and return it."""
        is_private, line = self.editor.text.private, self.editor.end_line()
        if not is_private:
            self.memory.learn(line)
        self.forget_prediction()
        return line

    def forget_prediction(self) -> None:
        """Have the offers made anew, since the person's words have changed."""
        self._cached = (None, None)

    def keys_recalling(self, what: str) -> list[str]:
        """Return the names of the keys that show saved phrases, or earlier lines of one kind."""
        keys = self.layout.keys.values()
        return [key.name for key in keys if key.action is Action.RECALL and key.text == what]

    def translated(self, english: str, text: str = "") -> str:
        """Return a message in the keyboard's language, with `text` in the place of `{}`."""
        return self.editor.detokenizer.language.translated(english).replace("{}", text)

    def _is_ready_made(self, line: str) -> bool:
        """Return whether a key says this line, and "say again" has other keys for such lines."""
        is_phrase = line in self.layout.phrases or line in self.preferences.phrases
        return is_phrase and self.layout.recalls_phrases

    def _prediction(self) -> Prediction:
        request, suggestions = self.request, self.suggestions
        return suggestions.answer(request) if request and suggestions else Prediction({}, {})
