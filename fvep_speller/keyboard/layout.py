"""Which keys there are, where they sit, and what each does."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from fvep_speller import markers

MOST_KEYS = 100
BUILT_IN = {
    "keypad": ("1234", "5678", "90BE"),
    "grid": ("abcde", "fghij", "klmno", "pqrst", "uvwBE"),
}


class Action(Enum):
    TYPE = auto()
    ERASE = auto()
    ENTER = auto()


@dataclass(frozen=True)
class Key:
    name: str  # as in markers
    row: int
    column: int
    action: Action
    text: str  # what it types

    @property
    def spoken(self) -> str:
        return {Action.ERASE: "erase", Action.ENTER: "enter"}.get(self.action, self.name)


@dataclass(frozen=True)
class Layout:
    rows: tuple[tuple[str, ...], ...]

    def __post_init__(self) -> None:
        names = self.names
        if not 2 <= len(names) <= MOST_KEYS or not all(self.rows):
            raise ValueError(f"a layout needs 2 to {MOST_KEYS} keys and no empty row")
        for name in names:
            if name in (markers.NO_KEY, markers.FLASH) or not name or not name.isprintable():
                raise ValueError(f"{name!r} cannot be a key's name; choose another")
            if names.count(name) > 1:
                raise ValueError(f"key '{name}' is there twice; give each key its own name")

    @classmethod
    def of(cls, rows: str | Sequence[Sequence[str]]) -> "Layout":
        """A built-in layout by its name, or rows of key names."""
        return cls(tuple(map(tuple, BUILT_IN[rows] if isinstance(rows, str) else rows)))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(name for row in self.rows for name in row)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), max(map(len, self.rows))

    @cached_property
    def keys(self) -> dict[str, Key]:
        actions = {"backspace": Action.ERASE, "enter": Action.ENTER}
        # Among other capitals, B and E are letters.
        if not any(len(name) == 1 and name.isupper() for name in set(self.names) - {"B", "E"}):
            actions |= {"B": Action.ERASE, "E": Action.ENTER}
        return {
            name: Key(name, r, c, actions.get(name, Action.TYPE), " " if name == "space" else name)
            for r, row in enumerate(self.rows)
            for c, name in enumerate(row)
        }

    def key_for(self, action: Action) -> Key | None:
        return next((key for key in self.keys.values() if key.action is action), None)

    def spell(self, text: str) -> list[str]:
        """The keys that type `text`. On the keypad, B and E in it stand for those keys."""
        by_text = {key.text: name for name, key in self.keys.items()}
        names = []
        while text:
            piece = max(filter(text.startswith, by_text), key=len, default=None)
            if piece is None:
                raise ValueError(f"the layout has no key for {text[0]!r}")
            names.append(by_text[piece])
            text = text[len(piece) :]
        return names
