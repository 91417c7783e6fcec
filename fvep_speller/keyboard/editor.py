"""The text being typed."""

from fvep_speller.keyboard.layout import Action, Key


class Editor:
    def __init__(self, line: str = "") -> None:
        self.line = line
        self.finished: list[str] = []

    def press(self, key: Key) -> str | None:
        """Apply a key; return the line if this ended it."""
        if key.action is Action.ENTER:
            return self.end_line()
        self.line = self.line[:-1] if key.action is Action.ERASE else self.line + key.text
        return None

    def end_line(self) -> str:
        self.finished.append(self.line)
        self.line = ""
        return self.finished[-1]
