"""Going back over what was written: picking a word, scrolling, reading back and opening a document.

The words of the text, or the titles of the documents, are shown on keys, a page of them at a time.

While a word is being replaced, the offers follow the words before the cursor, and take no account
of those after it.
"""

from collections.abc import Mapping
from typing import NamedTuple

from fvep_speller.keyboard.documents import Documents
from fvep_speller.keyboard.editor import Editor
from fvep_speller.keyboard.layout import BACK, Action, Key, Page

MOST_SHOWN = 400  # characters on either side of the cursor that go to the screen


class TextView(NamedTuple):
    """The text as the screen shows it."""

    earlier: tuple[str, ...]  # finished lines, or a document's earlier paragraphs
    line: str  # up to the cursor
    tail: str  # after it


class Reviser:
    """Carries out the keys that show words or documents, on the page that it was last turned to."""

    def __init__(self, editor: Editor, documents: Documents, page: Page) -> None:
        self._editor, self._documents = editor, documents
        self.turn_to(page)

    def turn_to(self, page: Page) -> None:
        self._page, self.scrolled = page, 0  # pages back from the latest words or documents

    @property
    def labels(self) -> dict[str, str]:
        """The word or title on each key, by name."""
        whole = self._editor.whole
        words = {name: whole[begin:end] for name, (begin, end) in self._spans().items()}
        return words | {name: title for name, (_, title) in self._titles().items()}

    @property
    def to_read(self) -> str:
        """The whole text or, if it is scrolled, the text from the first word that shows."""
        spans = [*self._spans().values()] if self.scrolled else []
        return self._editor.whole[spans[0][0] if spans else 0 :]

    def view(self, count: int) -> TextView:
        """Return the text, with `count` earlier lines. Scrolled, it ends where the keys' does."""
        editor, text = self._editor, self._editor.text
        head, tail = text.above + text.line, text.rest
        if self.scrolled and (spans := [*self._spans().values()]):
            head, tail = editor.whole[: spans[-1][1]], editor.whole[spans[-1][1] :]
        *above, line = head.rsplit("\n", count + 1)
        earlier = above if self._documents.state.open else editor.finished
        shown = tuple(x[-MOST_SHOWN:] for x in earlier[-count:])
        return TextView(shown, line, tail[:MOST_SHOWN].partition("\n")[0])

    def scroll(self, key: Key) -> None:
        picks, opens = (len(self._page.doing(x)) for x in (Action.PICK, Action.DOCUMENT))
        total = len(self._editor.words if picks else self._documents.titles)
        last = max(total - 1, 0) // max(picks or opens, 1)
        self.scrolled = min(max(self.scrolled + (1 if key.text == BACK else -1), 0), last)

    def pick(self, key: Key, shown: Mapping[str, str], how: Action | None) -> bool:
        """Replace the key's word, or DELETE it, or INSERT before it. Return whether it has one.

        `shown` is what the keys showed. A replay may not know all of a document.
        """
        if key.name not in shown or shown[key.name] != self.labels.get(key.name):
            return False
        begin, end = self._spans()[key.name]
        if how is Action.DELETE:
            self._editor.delete(begin, end)
        else:
            self._editor.pick(begin, begin if how is Action.INSERT else end)
        return True

    def open(self, key: Key, shown: Mapping[str, str]) -> bool:
        """Open the key's document, and return whether it has one. A replay may begin a new one."""
        if not shown.get(key.name):
            return False
        name, title = self._titles().get(key.name, ("", ""))
        self._documents.open(name if title == shown[key.name] else "")
        return True

    def _spans(self) -> dict[str, tuple[int, int]]:
        if not (keys := self._page.doing(Action.PICK)):
            return {}
        words = self._editor.words
        end = max(len(words) - self.scrolled * len(keys), min(len(words), len(keys)))
        return {k.name: x for k, x in zip(keys, words[max(end - len(keys), 0) : end], strict=False)}

    def _titles(self) -> dict[str, tuple[str, str]]:
        keys = self._page.doing(Action.DOCUMENT)
        titles = self._documents.titles[self.scrolled * len(keys) :] if keys else []
        return {key.name: title for key, title in zip(keys, titles, strict=False)}
