"""Holds the line being typed, with its editing operations and undo history.

A `Text` is the line with its shift, spacing and privacy flags. The `Detokenizer` has the rules for
automatic spaces and capitals. Both are in `joining`.
"""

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
        """Add the characters of one key, with automatic spacing and capitals."""
        self.change(self.detokenizer.typed(self.text, characters))

    def complete(self, offer: str) -> None:
        """Replace the unfinished word by `offer`, a predicted word or phrase."""
        self.change(self.detokenizer.offered(self.text, offer))

    def shift(self) -> None:
        """Cycle the shift key: for one letter, then for all, then off."""
        # `shift` counts 0 (off), 1 (ONCE), 2 (LOCKED), and wraps round to 0.
        self.change(self.text._replace(shift=(self.text.shift + 1) % (LOCKED + 1)))

    def erase(self) -> None:
        self.cut_to(self.line[:-1])

    def erase_word(self) -> None:
        """Erase the last word, with any spaces after it."""
        line = self.line.rstrip(" ")
        if line and in_word(line[-1]) and " " not in line and not line.isascii():
            # Perhaps a script without spaces, such as Chinese. Erase only the last run of letters,
            # back to a punctuation mark, and not the whole line.
            self.cut_to(line.removesuffix(last_word(line)))
        else:
            self.cut_to(line[: line.rfind(" ") + 1])  # without a space, -1 + 1 erases it all

    def cut_to(self, line: str, side_effect: tuple[Action, str] | None = None) -> None:
        """Shorten the line to `line`, as one undoable step."""
        # Both flags describe the old end of the line: an automatic space (`spaced`), or an
        # apostrophe that replaced one (`loose`).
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
        # Private means not saved or learned. It lasts for one line; an empty one does not count.
        after = Text(private=self.text.private and not line)
        # A private or blank line is not learned, so undo has no side effect to reverse.
        self.change(after, None if self.text.private or not line.strip() else (Action.ENTER, line))
        return line
