"""Holds the line being typed, with its editing operations and undo history."""

from collections import deque
from typing import NamedTuple

from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.words import in_word, last_word

UNDO_STEPS = 200  # how many edits can be undone
LINES_CARRIED = 20  # finished lines that a snapshot keeps


class UndoStep(NamedTuple):
    """The text before one edit, and the edit's side effect."""

    before: Text
    # The action and the line, phrase or word that it affected. Undo must reverse that too.
    side_effect: tuple[Action, str] | None = None


class EditorState(NamedTuple):
    """A snapshot of an editor, from which another editor can continue."""

    text: Text = Text()
    steps: tuple[UndoStep, ...] = ()
    finished: tuple[str, ...] = ()


class Editor:
    """The current line, the lines finished so far, and the steps that can be undone."""

    def __init__(self, detokenizer: Detokenizer) -> None:
        self.detokenizer, self.text = detokenizer, Text()
        self.finished: list[str] = []
        self._steps: deque[UndoStep] = deque(maxlen=UNDO_STEPS)

    @property
    def line(self) -> str:
        return self.text.line

    @property
    def snapshot(self) -> EditorState:
        return EditorState(self.text, tuple(self._steps), tuple(self.finished[-LINES_CARRIED:]))

    def restore(self, snapshot: EditorState) -> None:
        self.text, self.finished = snapshot.text, list(snapshot.finished)
        self._steps = deque(snapshot.steps, UNDO_STEPS)

    def change(self, text: Text, side_effect: tuple[Action, str] | None = None) -> None:
        """Replace the text as one undoable step. `side_effect` is what else undo must take back."""
        self._steps.append(UndoStep(self.text, side_effect))
        self.text = text

    def type(self, characters: str) -> None:
        self.change(self.detokenizer.typed(self.text, characters))

    def complete(self, offer: str) -> None:
        """Replace the unfinished word by a predicted word or phrase."""
        self.change(self.detokenizer.offered(self.text, offer))

    def shift(self) -> None:
        """Cycle the shift key: for one letter, then for all, then off."""
        self.change(self.text._replace(shift=(self.text.shift + 1) % (LOCKED + 1)))

    def erase(self) -> None:
        self.cut_to(self.line[:-1])

    def erase_word(self) -> None:
        line = self.line.rstrip(" ")
        if line and in_word(line[-1]) and " " not in line and not line.isascii():
            self.cut_to(line.removesuffix(last_word(line)))  # scripts without spaces: to a mark
        else:
            self.cut_to(line[: line.rfind(" ") + 1])

    def cut_to(self, line: str, side_effect: tuple[Action, str] | None = None) -> None:
        """Shorten the line to `line`, as one undoable step."""
        self.change(self.text._replace(line=line, spaced=False, loose=False), side_effect)

    def undo(self) -> tuple[Action, str] | None:
        """Undo the last step, and return its side effect for the caller to reverse."""
        if not self._steps:
            return None
        self.text, side_effect = self._steps.pop()
        return side_effect

    def end_line(self) -> str:
        """Finish and return the line. Undo brings it back, to be corrected and sent again."""
        line = self.detokenizer.finished(self.text).line
        self.finished.append(line)
        after = Text(private=self.text.private and not line)
        self.change(after, None if self.text.private or not line.strip() else (Action.ENTER, line))
        return line
