"""Holds the line being typed, with its editing operations and undo history.

A `Text` is the line with its shift, spacing and privacy flags. The `Detokenizer` has the rules for
automatic spaces and capitals. Both are in `joining`. The *line* ends at the cursor. In a document
it is the paragraph that is being written.
"""

from collections import deque
from typing import NamedTuple

import regex

from fvep_speller.keyboard.joining import LOCKED, Detokenizer, Text
from fvep_speller.keyboard.layout import Action
from fvep_speller.keyboard.prediction.words import in_word, last_word

UNDO_STEPS = 200  # how many edits can be undone
LINES_CARRIED = 20  # finished lines that a snapshot keeps
_WORD = regex.compile(r"\w(?:\S*\w)?")  # without the marks around it
_SIGN = regex.compile(r"(?=\w)\X")  # stands for a word in a script without spaces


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
    def whole(self) -> str:
        """All of the text, before and after the cursor."""
        return self.text.above + self.detokenizer.closed_up(self.text)

    @property
    def words(self) -> list[tuple[int, int]]:
        """Where each word of `whole` begins and ends."""
        pattern = _WORD if self.detokenizer.language.is_spaced else _SIGN
        return [word.span() for word in pattern.finditer(self.whole)]

    @property
    def last_step(self) -> UndoStep | None:
        return self._steps[-1] if self._steps else None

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

    def add(self, words: str) -> None:
        """Add a whole word or phrase."""
        self.change(self.detokenizer.added(self.text, words))

    def erase(self) -> None:
        """Erase one grapheme, or the break before an empty paragraph."""
        if self.text.above and not self.line:
            self.change(self._at(self.text.above[:-1], self.text.tail))
        else:
            self.cut_to(self.detokenizer.erased(self.line))

    def clear(self) -> None:
        """Erase the whole line. The other paragraphs of a document stay."""
        _, end, later = (self.text.tail or "").partition("\n")
        self.change(self._at(self.text.above, end + later or None))

    def break_paragraph(self) -> None:
        self.change(self._at(f"{self.text.above}{self.detokenizer.finished(self.text).line}\n"))

    def pick(self, begin: int, end: int) -> None:
        """Put the cursor before that part of `whole`, which the next key that writes replaces."""
        whole = self.whole
        text = self._at(whole[:begin], whole[end:])
        self.change(text._replace(replaced=whole[begin:end], line_at_pick=text.line))

    def delete(self, begin: int, end: int) -> None:
        """Take that part out of `whole`, and go on at the end."""
        self.change(self._at(self.whole[:begin], self.whole[end:]))
        self.text = self._at_end()

    def go_to_end(self) -> None:
        """End the change of a word."""
        self.change(self._at_end())

    def _at_end(self) -> Text:
        text = self.detokenizer.finished(self.text, keeps_space=True)
        text = self._at(text.above + self.detokenizer.closed_up(text))
        return text._replace(spaced=text.line.endswith(" "))

    def _at(self, head: str, tail: str | None = None) -> Text:
        """Return a text with `head` before the cursor."""
        above, end, line = head.rpartition("\n")
        shift = LOCKED if self.text.shift == LOCKED else 0
        return Text(line, shift=shift, private=self.text.private, above=above + end, tail=tail)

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
        action, line = side_effect or (None, "")
        if action in (Action.SAY, Action.RECALL) and self.finished[-1:] == [line]:
            self.finished.pop()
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
