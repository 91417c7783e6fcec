"""The keyboard in use: its page, its text, the words on offer, and what each key then does."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.editor import Editor, EditorState
from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.layout import EARLIER, SAVED, Action, Key, Layout
from fvep_speller.keyboard.memory import PersonalMemory, Preferences
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.keyboard.prediction.question import Prediction, PredictionRequest
from fvep_speller.keyboard.prediction.words import in_word, last_word
from fvep_speller.keyboard.prior import prior_of
from fvep_speller.keyboard.retractions import Retractions
from fvep_speller.keyboard.scanner import Scanner
from fvep_speller.keyboard.selection import SelectionScheme
from fvep_speller.keyboard.suggestions import Shown, Suggestions

REPEATS = "enter"  # on an empty line; the keypad's E gives that empty line to whoever reads it
SCHEMES: dict[str, type[SelectionScheme]] = {"direct": SelectionScheme, "scanning": Scanner}


@dataclass(frozen=True)
class KeyResult:
    """What one selection did."""

    key: Key
    shown: str  # the key in words, or what came of it
    word: str = ""  # that it finished
    line: str | None = None  # that it finished, or the phrase that it said
    is_kept: bool = False  # that line goes into the person's file
    erased: int = 0  # characters off the end of the line, before those `typed`
    typed: str = ""
    retracted: tuple[int, ...] = ()  # selections that it took back, counted from itself as 1


class OnScreenKeyboard:
    """The one place where selections become text: live, in replays, in reports and benchmarks."""

    def __init__(
        self,
        layout: Layout,
        joiner: Detokenizer | None = None,
        memory: PersonalMemory | None = None,
        scheme: str = "direct",
    ) -> None:
        self.layout, self.page = layout, layout.home
        self.editor, self.memory = (
            Editor(joiner or Detokenizer(Language())),
            memory or PersonalMemory(),
        )
        self.scheme = SCHEMES[scheme](self.page)
        self._retractions, self._presses = Retractions(), 0
        self.is_removing = False  # the next saved phrase that is selected
        self._erased = 0  # by the last keys, in a row
        self._asked: tuple[object, PredictionRequest | None] = (None, None)

    @property
    def line(self) -> str:
        return self.editor.line

    @property
    def saved_line(self) -> str:
        """The unfinished line as it may be saved: empty if it is private."""
        return "" if self.is_private else self.line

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
        """Whether it offers words, and its language has no list of them."""
        return bool(self.suggestions and not self.suggestions.predictor.lexicon.has_word_list)

    @property
    def asleep(self) -> bool:
        return self.page.name == ASLEEP

    @property
    def is_capital(self) -> bool:
        return self.editor.joiner.is_capital(self.editor.text)

    @property
    def suggestions(self) -> Suggestions | None:
        return self.memory.suggestions

    @property
    def request(self) -> PredictionRequest | None:
        """What the offers of this page answer, if it has any."""
        count, suggestions = len(self.page.doing(Action.WORD)), self.suggestions
        if not suggestions or not count:
            return None
        text, forgotten = self.editor.text, self.memory.preferences.forgotten
        if (state := (text, count, forgotten, suggestions.shown)) != self._asked[0]:
            self._asked = (state, suggestions.question(text, self.editor.joiner, count, forgotten))
        return self._asked[1]

    @property
    def offers(self) -> dict[str, str]:
        """The text on each word key of the page, as far as there is any."""
        names = [key.name for key in self.page.doing(Action.WORD)]
        return dict(zip(names, self._guess().offers, strict=False))

    @property
    def words(self) -> dict[str, str]:
        """The offers, and the text on each key that recalls some."""
        words = self.offers
        for what in {key.text for key in self.page.doing(Action.RECALL)}:
            names = [key.name for key in self.layout.keys.values() if _recalls(key, what)]
            pairs = zip(names, self.memory.recalled(what, len(names)), strict=False)
            words |= {name: text for name, text in pairs if name in self.page.names}
        return words

    @property
    def prior(self) -> dict[str, float]:
        """The chance of each key of the page."""
        return prior_of(self.page, self._guess(), self.offers, self._erased * bool(self.line))

    def finished(self, count: int) -> tuple[str, ...]:
        """Return the last finished lines, oldest first."""
        return tuple(self.editor.finished[-count:])

    def restore_line(self, line: str) -> None:
        self.editor.text = Text(line)

    def snapshot(self) -> Any:
        """Return the page, the text and its undo history, for `restore` in another process."""
        return self.page.name, self.editor.snapshot, self.is_removing

    def restore(self, snapshot: Any) -> None:
        self.turn_to(snapshot[0])
        self.editor.restore(snapshot[1])
        self.is_removing = snapshot[2]

    def take_over(self, other: "OnScreenKeyboard") -> None:
        """Go on with another keyboard's text, undo history and language model, asleep if it was."""
        self.restore((ASLEEP if other.asleep else "", other.editor.snapshot, False))
        if self.suggestions and other.suggestions:
            self.suggestions.model = other.suggestions.model

    def go_home(self) -> None:
        self.turn_to(self.layout.home.name)

    def turn_to(self, page: str) -> None:
        if (turned := self.layout.page(page)) is not self.page:
            self.page, self.is_removing = turned, False
            self.scheme.turn_to(turned)

    def press(self, name: str, words: Mapping[str, str] | None = None) -> KeyResult:
        """`words` are those that were shown, where markers tell of them."""
        key, before, question = self.layout.keys[name], self.line, self.request
        words, word_keys = self.words if words is None else words, self.page.doing(Action.WORD)
        self._erased = self._erased + 1 if key.action is Action.ERASE else 0
        effect = self._do(key, words.get(name, ""))
        after = (effect.line or "") * bool(before) if key.action is Action.ENTER else self.line
        if self.suggestions and self.line != before:
            offers = tuple(words[k.name] for k in word_keys if k.name in words)
            shown = Shown(before, question.begun if question else "", offers, name in words)
            self.suggestions.follow(shown, self.line)
        kept = sum(1 for _ in takewhile(bool, map(str.__eq__, before, after)))
        typed = after[kept:] + "\n" * (key.action is Action.ENTER)
        self._presses += 1
        retracted = tuple(self._presses - n + 1 for n in self._retractions.add(self._presses, key))
        return replace(effect, erased=len(before) - kept, typed=typed, retracted=retracted)

    def trial(self, text: Text | None = None) -> "OnScreenKeyboard":
        """A copy on which keys that only write can be tried; given a `text`, from that on."""
        memory = copy.copy(self.memory)
        memory.suggestions = copy.copy(self.suggestions)
        if memory.suggestions and text is not None:
            memory.suggestions.shown = ()
        other = OnScreenKeyboard(self.layout, self.editor.joiner, memory)
        other.page, other._asked = self.page, self._asked
        other.editor.restore(EditorState(self.editor.text if text is None else text))
        return other

    def end_line(self) -> str:
        is_private, line = self.editor.text.private, self.editor.end_line()
        if not is_private:
            self.memory.learn(line)
        self._asked = (None, None)
        return line

    def _do(self, key: Key, text: str) -> KeyResult:
        """`text` is what the key shows, if that changes."""
        editor, before = self.editor, self.line
        match key.action:
            case Action.TYPE:
                editor.type(key.text)
                self.turn_to(self.layout.home.name if self.page.once else self.page.name)
                return KeyResult(key, key.spoken, "" if in_word(key.text[0]) else last_word(before))
            case Action.WORD:
                if text:
                    editor.complete(text)
                return KeyResult(key, text, text)
            case Action.ENTER:
                return self._enter(key)
            case Action.SAY:
                return self._say(key, key.text)
            case Action.RECALL:
                return self._recall(key, text)
            case Action.SAVE | Action.FORGET | Action.PRIVATE:
                told = self._keep_or_not(key)
                self.go_home()
                return KeyResult(key, told)
            case Action.SHIFT:
                editor.shift()
                if not any(other.text.islower() for other in self.page.doing(Action.TYPE)):
                    self.go_home()
            case Action.CHECK if not self.asleep:
                self.go_home()
            case Action.REMOVE:
                self.is_removing = not self.is_removing
            case Action.OPEN:
                self.turn_to(key.text)
            case Action.ERASE:
                editor.erase()
            case Action.ERASE_WORD:
                editor.erase_word()
            case Action.UNDO if deed := editor.undo():
                self.memory.take_back(*deed)
                self._asked = (None, None)
        return KeyResult(key, key.spoken)

    def _enter(self, key: Key) -> KeyResult:
        editor = self.editor
        last = editor.finished[-1:] or self.memory.recalled(EARLIER, 1)
        if not self.line and key.name == REPEATS and editor.joiner.repeats and last:
            return KeyResult(key, key.spoken, line=last[0])
        word, is_private = last_word(self.line), editor.text.private
        line = self.end_line()
        return KeyResult(key, key.spoken, word, line, is_kept=bool(line.strip()) and not is_private)

    def _say(self, key: Key, line: str) -> KeyResult:
        self.editor.finished.append(line)
        self.go_home()
        return KeyResult(
            key, line, line=line, is_kept=key.action is Action.SAY or key.text == SAVED
        )

    def _recall(self, key: Key, text: str) -> KeyResult:
        if not text:
            return KeyResult(key, "")
        if not (self.is_removing and key.text == SAVED):
            return self._say(key, text)
        self.is_removing = False
        self.memory.remove(text)
        self.editor.change(self.editor.text, (Action.REMOVE, text))
        return KeyResult(key, self._told("Removed: {}", text))

    def _keep_or_not(self, key: Key) -> str:
        """Returns what came of it."""
        editor, text = self.editor, self.editor.text
        if key.action is Action.PRIVATE:
            # Whoever selects it again to be sure must not thereby have the line saved.
            editor.change(text._replace(private=not text.private or bool(text.line)))
            return key.spoken
        if key.action is Action.FORGET:
            head = self.line[: len(self.line) - len(_after_last_word(self.line))]
            if not (word := last_word(head).strip("'")):
                return self._told("First write the word that is to be forgotten")
            editor.cut_to(head[: head.rindex(word)], (Action.FORGET, word))
            self.memory.forget(word)
            return self._told("Forgotten: {}", word)
        phrase = editor.joiner.finished(text).line.strip() or "".join(editor.finished[-1:]).strip()
        slots = sum(_recalls(other, SAVED) for other in self.layout.keys.values())
        if not phrase:
            return self._told("First write the phrase")
        if phrase not in (saved := self.memory.preferences.phrases):
            if len(saved) >= slots:
                return self._told("There is no room: first remove a phrase")
            self.memory.save(phrase)
            editor.change(text, (Action.SAVE, phrase))
        return self._told("Saved: {}", phrase)

    def _told(self, english: str, text: str = "") -> str:
        return self.editor.joiner.language.translated(english).replace("{}", text)

    def _guess(self) -> Prediction:
        question, suggestions = self.request, self.suggestions
        return suggestions.answer(question) if question and suggestions else Prediction({}, {})


def _recalls(key: Key, what: str) -> bool:
    return key.action is Action.RECALL and key.text == what


def _after_last_word(line: str) -> str:
    return "".join(takewhile(lambda character: not in_word(character), reversed(line)))
