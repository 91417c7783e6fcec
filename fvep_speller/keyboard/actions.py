"""What each kind of key does to a keyboard's text, page and memory.

The *line* is the text being typed. `OnScreenKeyboard.press` calls `apply`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from os.path import commonprefix
from typing import TYPE_CHECKING

from fvep_speller.keyboard import keeping
from fvep_speller.keyboard.layout import NEW, SAVED, Action, Key
from fvep_speller.keyboard.prediction.words import in_word, last_word

if TYPE_CHECKING:
    from fvep_speller.keyboard.core import OnScreenKeyboard

# On an empty line, the key of this name repeats the last line. The `keypad` layout's enter key,
# named E, does not: it finishes the empty line.
REPEAT_KEY = "enter"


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


def apply(keyboard: "OnScreenKeyboard", key: Key, words: Mapping[str, str]) -> KeyResult:
    """Carry out a key's action. `words` is what the keys show whose text changes."""
    editor, before, text = keyboard.editor, keyboard.editor.line, words.get(key.name, "")
    match key.action:
        case Action.TYPE:
            editor.type(key.text)
            keyboard.turn_to(keyboard.layout.letters if keyboard.page.once else keyboard.page.name)
            return KeyResult(key, key.spoken, "" if in_word(key.text[0]) else last_word(before))
        case Action.ADD:
            editor.add(key.text)
            return KeyResult(key, key.spoken, key.text)
        case Action.WORD:
            if text:
                editor.complete(text)
            return KeyResult(key, text, text)
        case Action.ENTER:
            return _enter(keyboard, key)
        case Action.SAY:
            return _say(keyboard, key, keyboard.opening + key.text)
        case Action.RECALL:
            return _recall(keyboard, key, text)
        case Action.SAVE | Action.FORGET | Action.PRIVATE:
            message = _change_memory(keyboard, key)
            keyboard.turn_to(keyboard.layout.letters)
            return KeyResult(key, message)
        case Action.SHIFT:
            editor.shift()
            if not any(other.text.islower() for other in keyboard.page.doing(Action.TYPE)):
                keyboard.turn_to(keyboard.layout.letters)
        case Action.CHECK | Action.USE if not keyboard.asleep:
            keyboard.go_home()
        case Action.REMOVE | Action.DELETE | Action.INSERT:
            keyboard.armed = None if keyboard.armed is key.action else Action(key.action)
        case Action.OPEN:
            keyboard.turn_to(key.text)
            keyboard.opening = key.begins
        case Action.ROOM if way_back := keyboard.layout.way_back(keyboard.page):
            keyboard.turn_to(way_back)
        case Action.ERASE:
            editor.erase()
        case Action.ERASE_WORD:
            editor.erase_word()
        case Action.UNDO if undone := editor.undo():
            keyboard.memory.take_back(*undone)
            keyboard.forget_prediction()
        case _:
            return _revise(keyboard, key, words)
    return KeyResult(key, key.spoken)


def _revise(keyboard: "OnScreenKeyboard", key: Key, words: Mapping[str, str]) -> KeyResult:
    """Carry out a key that goes back over the text or changes to another, or has no action."""
    is_done = False
    match key.action:
        case Action.READ:
            return KeyResult(key, key.spoken, read=keyboard.reviser.to_read)
        case Action.SCROLL:
            keyboard.reviser.scroll(key)
        case Action.PICK:
            is_done = keyboard.reviser.pick(key, words, keyboard.armed)
        case Action.DOCUMENT:
            is_done = keyboard.reviser.open(key, words)
        case Action.WRITE:
            (keyboard.documents.open if key.text == NEW else keyboard.documents.toggle)()
            is_done = True
        case Action.CLEAR:
            keyboard.editor.clear()
            is_done = not keyboard.page.doing(Action.ADD)
    if is_done:
        keyboard.armed = None
        keyboard.turn_to(keyboard.layout.letters)
    return KeyResult(key, words.get(key.name, key.spoken))


def _enter(keyboard: "OnScreenKeyboard", key: Key) -> KeyResult:
    """End the change of a word, a paragraph or the line; an empty line repeats the last."""
    editor = keyboard.editor
    if editor.text.tail is not None:
        editor.go_to_end()
        return KeyResult(key, keyboard.translated("changed"))
    if keyboard.document:
        if keyboard.suggestions and editor.line.strip():
            keyboard.suggestions.learn(editor.line)
        editor.break_paragraph()
        return KeyResult(key, keyboard.translated("new paragraph"))
    last = editor.finished[-1:] or keyboard.memory.last_said
    if not keyboard.line and key.name == REPEAT_KEY and editor.detokenizer.repeats and last:
        return KeyResult(key, key.spoken, line=last[0])
    word, is_private = last_word(keyboard.line), editor.text.private
    line = keyboard.end_line()
    return KeyResult(key, key.spoken, word, line, is_kept=bool(line.strip()) and not is_private)


def _say(keyboard: "OnScreenKeyboard", key: Key, line: str) -> KeyResult:
    """Output a whole phrase, leaving the line being written as it is."""
    editor, is_kept = keyboard.editor, key.action is Action.SAY or key.text == SAVED
    editor.finished.append(line)
    if is_kept:
        keyboard.memory.add_phrase(line)
    if editor.detokenizer.undoes_phrases:
        editor.change(editor.text, (Action.SAY if is_kept else Action.RECALL, line))
    keyboard.go_home()
    return KeyResult(key, line, line=line, is_kept=is_kept)


def _recall(keyboard: "OnScreenKeyboard", key: Key, text: str) -> KeyResult:
    """Say the recalled `text`, or remove it from the saved phrases after the remove key."""
    if not text:
        return KeyResult(key, "")
    if not (keyboard.armed is Action.REMOVE and key.text == SAVED):
        return _say(keyboard, key, text)
    keyboard.armed = None
    keyboard.memory.remove(text)
    keyboard.editor.change(keyboard.editor.text, (Action.REMOVE, text))
    return KeyResult(key, keyboard.translated("Removed: {}", text))


def _change_memory(keyboard: "OnScreenKeyboard", key: Key) -> str:
    """Carry out a private, forget or save key, and return the message to show."""
    if key.action is Action.FORGET:
        return keyboard.translated(*keeping.forget_word(keyboard.editor, keyboard.memory))
    if key.action is Action.SAVE:
        slots = len(keyboard.keys_recalling(SAVED))
        return keyboard.translated(*keeping.save_phrase(keyboard.editor, keyboard.memory, slots))
    if keyboard.document:
        return keyboard.translated("A document is always saved")
    keeping.make_private(keyboard.editor)
    return key.spoken


def with_keystrokes(result: KeyResult, before: str, after: str) -> KeyResult:
    """Add the keystrokes that make the same change to the line in another program."""
    if is_enter := result.key.action is Action.ENTER and result.line is not None:
        after = result.line if before and result.line else ""  # a repeat is not typed again
    kept = len(commonprefix([before, after]))  # noqa: RUF071 - these are texts, not paths
    return replace(result, erased=len(before) - kept, typed=after[kept:] + "\n" * is_enter)
