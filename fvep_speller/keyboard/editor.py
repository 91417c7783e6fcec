"""The text being typed."""

from collections.abc import Iterable

from fvep_speller.keyboard.layout import Action, Key


class Editor:
    def __init__(self, line: str = "") -> None:
        self.line = line
        self.finished: list[str] = []

    def press(self, key: Key) -> str | None:
        """Apply a key; return the line if this ended it."""
        if key.action is Action.ENTER:
            self.finished.append(self.line)
            self.line = ""
            return self.finished[-1]
        self.line = self.line[:-1] if key.action is Action.ERASE else self.line + key.text
        return None


def text_of(keys: Iterable[Key]) -> str:
    """All that these keys type, with a line break for each Enter."""
    editor = Editor()
    for key in keys:
        editor.press(key)
    return "\n".join([*editor.finished, editor.line])
