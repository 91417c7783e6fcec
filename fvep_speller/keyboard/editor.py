"""The text being typed."""

from collections import deque
from typing import NamedTuple

from fvep_speller.keyboard.words import SENTENCE_ENDS, in_word, last_word

UNDO_STEPS = 200
CLOSING = SENTENCE_ENDS + ",:;"
LINES_CARRIED = 20


class Text(NamedTuple):
    """All that an editor holds, to carry it to another."""

    line: str = ""
    spaced: bool = False
    before: tuple[tuple[str, bool], ...] = ()
    finished: tuple[str, ...] = ()


class Editor:
    def __init__(self) -> None:
        self.line = ""
        self.finished: list[str] = []
        self._spaced = False  # the last space came with a predicted word
        self._before: deque[tuple[str, bool]] = deque(maxlen=UNDO_STEPS)

    @property
    def text(self) -> Text:
        finished = tuple(self.finished[-LINES_CARRIED:])
        return Text(self.line, self._spaced, tuple(self._before), finished)

    def restore(self, text: Text) -> None:
        self.line, self._spaced, self.finished = text.line, text.spaced, list(text.finished)
        self._before = deque(text.before, UNDO_STEPS)

    def type(self, text: str) -> None:
        if self._spaced and text == " ":
            self._change(self.line)
        elif self._spaced and text in CLOSING:
            self._change(f"{self.line[:-1]}{text} ", spaced=True)
        else:
            self._change(self.line + text)

    def complete(self, begun: str, word: str, space: bool) -> None:
        """Put `word` in the place of the `begun` part of it."""
        self._change(self.line.removesuffix(begun) + word + " " * space, spaced=space)

    def erase(self) -> None:
        self._change(self.line[:-1])

    def erase_word(self) -> None:
        line = self.line.rstrip(" ")
        if line and in_word(line[-1]) and " " not in line and not line.isascii():
            line = line.removesuffix(last_word(line))  # scripts without spaces: to the last mark
        else:
            line = line[: line.rfind(" ") + 1]
        self._change(line)

    def undo(self) -> None:
        if self._before:
            self.line, self._spaced = self._before.pop()

    def end_line(self) -> str:
        """Undo brings the line back, to be mended and sent again."""
        self.finished.append(self.line[:-1] if self._spaced else self.line)
        self._change("")
        return self.finished[-1]

    def _change(self, line: str, spaced: bool = False) -> None:
        self._before.append((self.line, self._spaced))
        self.line, self._spaced = line, spaced
