"""`OnScreenKeyboard`: turns selected keys into text, page changes and word suggestions.

It draws nothing and knows nothing of EEG. Live sessions, replays, reports and benchmarks all use
it.

A *page* is a set of keys that are shown together, and the *line* is the text being typed. An
*offer* is a predicted word or phrase, shown on a *word key*. A *switch* is a two-command BCI.
"""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from os.path import commonprefix
from typing import Any

from fvep_speller.core.placement import EyeFit
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard import keeping
from fvep_speller.keyboard.documents import Documents
from fvep_speller.keyboard.editor import Editor, EditorState
from fvep_speller.keyboard.groups import Answers, Groups
from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.layout import NEW, SAVED, Action, Key, Layout
from fvep_speller.keyboard.memory import PersonalMemory, Preferences
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.request import Prediction, PredictionRequest
from fvep_speller.keyboard.prediction.words import in_word, last_word
from fvep_speller.keyboard.prior import prior_of
from fvep_speller.keyboard.retractions import Retractions
from fvep_speller.keyboard.revising import Reviser
from fvep_speller.keyboard.scanner import Scanner
from fvep_speller.keyboard.selection import Choice, SelectionScheme
from fvep_speller.keyboard.suggestions import Shown, Suggestions

# On an empty line, the key of this name repeats the last line. The `keypad` layout's enter key,
# named E, does not: it finishes the empty line.
REPEAT_KEY = "enter"
SCHEMES: dict[str, type[SelectionScheme]] = {
    "direct": SelectionScheme,
    "scanning": Scanner,
    "grouping": Groups,
    "answers": Answers,
}


@dataclass(frozen=True)
class KeyResult:
    """What one selection did."""

    key: Key
    shown: str  # the text that announces the key or its outcome
    word: str = ""  # the word that it finished
    line: str | None = None  # the line that it finished, or the phrase that it said
    is_kept: bool = False  # whether that line goes into the person's file
    erased: int = 0  # characters removed from the end of the line, before `typed` was added
    typed: str = ""
    # Earlier selections that it took back; 2 is the one just before.
    retracted: tuple[int, ...] = ()
    read: str = ""  # the text that it asks to hear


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
        self._opening = ""  # the words that the key which opened this page has begun a phrase with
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
            names = [key.name for key in self.layout.keys.values() if _recalls(key, what)]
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
        begun, other = self.request.begun if self.request else "", self._translated("other…")
        renamed = {ends_alarm.name: self._translated("end alarm")} if ends_alarm else {}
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
        modes = (self.armed, self._opening, self.reviser.scrolled)
        return self.page.name, self.editor.snapshot, self.documents.state, modes

    def restore(self, snapshot: Any) -> None:
        """Go back to the state that `snapshot` returned."""
        page, editor_state, self.documents.state, modes = snapshot
        self.turn_to(page)
        self.editor.restore(editor_state)
        self.documents.follow()
        self.armed, self._opening, self.reviser.scrolled = modes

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
            self.page, self.armed, self._opening = turned, None, ""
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
        result = self._apply(key, words)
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
        return result if document else _with_keystrokes(result, before, self.line)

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
        self._cached = (None, None)
        return line

    def _apply(self, key: Key, words: Mapping[str, str]) -> KeyResult:
        """Carry out a key's action. `words` is what the keys show whose text changes."""
        editor, before, text = self.editor, self.editor.line, words.get(key.name, "")
        match key.action:
            case Action.TYPE:
                editor.type(key.text)
                self.turn_to(self.layout.letters if self.page.once else self.page.name)
                return KeyResult(key, key.spoken, "" if in_word(key.text[0]) else last_word(before))
            case Action.ADD:
                editor.add(key.text)
                return KeyResult(key, key.spoken, key.text)
            case Action.WORD:
                if text:
                    editor.complete(text)
                return KeyResult(key, text, text)
            case Action.ENTER:
                return self._enter(key)
            case Action.SAY:
                return self._say(key, self._opening + key.text)
            case Action.RECALL:
                return self._recall(key, text)
            case Action.SAVE | Action.FORGET | Action.PRIVATE:
                message = self._change_memory(key)
                self.turn_to(self.layout.letters)
                return KeyResult(key, message)
            case Action.SHIFT:
                editor.shift()
                if not any(other.text.islower() for other in self.page.doing(Action.TYPE)):
                    self.turn_to(self.layout.letters)
            case Action.CHECK | Action.USE if not self.asleep:
                self.go_home()
            case Action.REMOVE | Action.DELETE | Action.INSERT:
                self.armed = None if self.armed is key.action else Action(key.action)
            case Action.OPEN:
                self.turn_to(key.text)
                self._opening = key.begins
            case Action.ROOM if way_back := self.layout.way_back(self.page):
                self.turn_to(way_back)
            case Action.ERASE:
                editor.erase()
            case Action.ERASE_WORD:
                editor.erase_word()
            case Action.UNDO if undone := editor.undo():
                self.memory.take_back(*undone)
                self._cached = (None, None)
            case _:
                return self._revise(key, words)
        return KeyResult(key, key.spoken)

    def _revise(self, key: Key, words: Mapping[str, str]) -> KeyResult:
        """Carry out a key that goes back over the text or changes to another, or has no action."""
        is_done = False
        match key.action:
            case Action.READ:
                return KeyResult(key, key.spoken, read=self.reviser.to_read)
            case Action.SCROLL:
                self.reviser.scroll(key)
            case Action.PICK:
                is_done = self.reviser.pick(key, words, self.armed)
            case Action.DOCUMENT:
                is_done = self.reviser.open(key, words)
            case Action.WRITE:
                (self.documents.open if key.text == NEW else self.documents.toggle)()
                is_done = True
            case Action.CLEAR:
                self.editor.clear()
                is_done = not self.page.doing(Action.ADD)
        if is_done:
            self.armed = None
            self.turn_to(self.layout.letters)
        return KeyResult(key, words.get(key.name, key.spoken))

    def _enter(self, key: Key) -> KeyResult:
        """End the change of a word, a paragraph or the line; an empty line repeats the last."""
        editor = self.editor
        if editor.text.tail is not None:
            editor.go_to_end()
            return KeyResult(key, self._translated("changed"))
        if self.document:
            if self.suggestions and editor.line.strip():
                self.suggestions.learn(editor.line)
            editor.break_paragraph()
            return KeyResult(key, self._translated("new paragraph"))
        last = editor.finished[-1:] or self.memory.last_said
        if not self.line and key.name == REPEAT_KEY and editor.detokenizer.repeats and last:
            return KeyResult(key, key.spoken, line=last[0])
        word, is_private = last_word(self.line), editor.text.private
        line = self.end_line()
        return KeyResult(key, key.spoken, word, line, is_kept=bool(line.strip()) and not is_private)

    def _say(self, key: Key, line: str) -> KeyResult:
        """Output a whole phrase, leaving the line being written as it is."""
        editor, is_kept = self.editor, key.action is Action.SAY or key.text == SAVED
        editor.finished.append(line)
        if is_kept:
            self.memory.add_phrase(line)
        if editor.detokenizer.undoes_phrases:
            editor.change(editor.text, (Action.SAY if is_kept else Action.RECALL, line))
        self.go_home()
        return KeyResult(key, line, line=line, is_kept=is_kept)

    def _recall(self, key: Key, text: str) -> KeyResult:
        """Say the recalled `text`, or remove it from the saved phrases after the remove key."""
        if not text:
            return KeyResult(key, "")
        if not (self.armed is Action.REMOVE and key.text == SAVED):
            return self._say(key, text)
        self.armed = None
        self.memory.remove(text)
        self.editor.change(self.editor.text, (Action.REMOVE, text))
        return KeyResult(key, self._translated("Removed: {}", text))

    def _is_ready_made(self, line: str) -> bool:
        """Return whether a key says this line, and "say again" has other keys for such lines."""
        is_phrase = line in self.layout.phrases or line in self.preferences.phrases
        return is_phrase and self.layout.recalls_phrases

    def _change_memory(self, key: Key) -> str:
        """Carry out a private, forget or save key, and return the message to show."""
        if key.action is Action.FORGET:
            return self._translated(*keeping.forget_word(self.editor, self.memory))
        if key.action is Action.SAVE:
            slots = sum(_recalls(other, SAVED) for other in self.layout.keys.values())
            return self._translated(*keeping.save_phrase(self.editor, self.memory, slots))
        if self.document:
            return self._translated("A document is always saved")
        keeping.make_private(self.editor)
        return key.spoken

    def _translated(self, english: str, text: str = "") -> str:
        """Return a message in the keyboard's language, with `text` in the place of `{}`."""
        return self.editor.detokenizer.language.translated(english).replace("{}", text)

    def _prediction(self) -> Prediction:
        request, suggestions = self.request, self.suggestions
        return suggestions.answer(request) if request and suggestions else Prediction({}, {})


def _with_keystrokes(result: KeyResult, before: str, after: str) -> KeyResult:
    """Add the keystrokes that make the same change to the line in another program."""
    if is_enter := result.key.action is Action.ENTER and result.line is not None:
        after = result.line if before and result.line else ""  # a repeat is not typed again
    kept = len(commonprefix([before, after]))  # noqa: RUF071 - these are texts, not paths
    return replace(result, erased=len(before) - kept, typed=after[kept:] + "\n" * is_enter)


def _recalls(key: Key, what: str) -> bool:
    return key.action is Action.RECALL and key.text == what
