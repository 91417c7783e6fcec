"""Finds the selections that an erase or an undo takes back, so that no decoder learns from them."""

from collections import deque

from fvep_speller.keyboard.editor import UNDO_STEPS
from fvep_speller.keyboard.joining import CLOSING
from fvep_speller.keyboard.layout import Action, Key

Line = tuple[tuple[int, Key], ...]  # the selections that wrote a line, each with its number
LONGEST_LINE = 100  # earlier selections of a line are no longer tracked
_UNDOABLE = (Action.SHIFT, Action.PRIVATE, Action.SAVE, Action.FORGET)


class Retractions:
    """Mirrors the line and its undo history, with selections in the place of characters.

    A suggested word counts as one character, so erasing into it retracts a few keys too many. That
    is cheap: a right key that is not learned from costs next to nothing.
    """

    def __init__(self) -> None:
        self._line: Line = ()
        # For each selection that can be undone, its number and the line before it.
        self._changes: deque[tuple[int, Line]] = deque(maxlen=UNDO_STEPS)

    def add(self, at: int, key: Key, is_undoable: bool = False) -> list[int]:
        """Take in selection number `at`; return the numbers of those it retracts, latest first.

        Keys that write, erase or change the memory can be undone, and any other if `is_undoable`.
        """
        line, erases = self._line, key.action in (Action.ERASE, Action.ERASE_WORD)
        if key.action is Action.UNDO and self._changes:
            undone, self._line = self._changes.pop()
            return [undone]
        if key.action in (Action.TYPE, Action.WORD, Action.ADD):
            self._line = (*line[-LONGEST_LINE:], (at, key))
        elif key.action in (Action.ENTER, Action.CLEAR) or (
            is_undoable and key.action is Action.PICK
        ):
            self._line = ()
        elif erases:
            self._line = line[: -1 if key.action is Action.ERASE else _last_word_at(line)]
        elif not (is_undoable or key.action in _UNDOABLE):
            return []
        self._changes.append((at, line))
        return [number for number, _ in reversed(line[len(self._line) :])] if erases else []


def _last_word_at(line: Line) -> int:
    """Return the index at which the last word begins. Punctuation after it is part of it."""
    keys = [key for _, key in line]
    while keys and keys[-1].action is Action.TYPE and keys[-1].text in f" {CLOSING}":
        keys.pop()
    ends = [
        i for i, key in enumerate(keys[:-1]) if key.action is not Action.TYPE or key.text[-1] == " "
    ]
    return ends[-1] + 1 if ends else 0
