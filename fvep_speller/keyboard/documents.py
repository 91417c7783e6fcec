"""The person's documents, such as letters, which are written beside the conversation.

The keyboard has one `Editor`. Opening a document sets the conversation's line aside with its undo
history, and returning sets the document aside. Nothing here reads or writes a file.
"""

from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

from fvep_speller.keyboard.editor import Editor, EditorState
from fvep_speller.keyboard.joining import Text

TITLE_LENGTH = 40  # characters of a document's beginning, by which the person knows it


class DocumentsState(NamedTuple):
    """Which text is in the editor, and which is set aside."""

    open: str = ""  # the document in the editor; empty in the conversation
    last: str = ""  # the document that was opened last
    aside: EditorState = EditorState()  # the conversation, or else that document


class Documents:
    """`texts` has each document by name, with the one that was written last at the end."""

    def __init__(self, editor: Editor, texts: Mapping[str, str] | None = None) -> None:
        self._editor, self.texts, self.state = editor, dict(texts or {}), DocumentsState()

    @property
    def titles(self) -> list[tuple[str, str]]:
        """The name and first words of each document that has any, the latest first."""
        found = ((name, text[:200].split()) for name, text in reversed(self.texts.items()))
        return [(name, " ".join(words)[:TITLE_LENGTH]) for name, words in found if words]

    @property
    def conversation(self) -> Text:
        """The line that is being written to be spoken."""
        return self.state.aside.text if self.state.open else self._editor.text

    def follow(self) -> None:
        """Take the open document's text from the editor. Call this after each key."""
        name, whole = self.state.open, self._editor.whole
        if name and self.texts.get(name, "") != whole:
            self.texts.pop(name, None)
            self.texts[name] = whole

    def open(self, name: str = "") -> None:
        """Go on at the end of this document, or begin a new one."""
        self.set_aside()
        name = name or next(x for n in count(1) if (x := f"document {n}") not in self.texts)
        above, end, line = self.texts.get(name, "").rpartition("\n")
        anew = EditorState(Text(line, above=above + end))
        self._swap(self.state.aside if name == self.state.last else anew, name, name)

    def set_aside(self) -> None:
        """Return to the conversation."""
        if self.state.open:
            self._swap(self.state.aside, "", self.state.open)

    def toggle(self) -> None:
        """Go from a document to the conversation, or from there to the latest document."""
        if self.state.open:
            self.set_aside()
        else:
            self.open(self.state.last or next(reversed(self.texts), ""))

    def _swap(self, wanted: EditorState, open_name: str, last: str) -> None:
        aside = self._editor.snapshot
        self._editor.restore(wanted._replace(finished=tuple(self._editor.finished)))
        self.state = DocumentsState(open_name, last, aside)
