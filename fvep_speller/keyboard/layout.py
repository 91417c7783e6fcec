"""Which keys there are, where they sit, and what each does."""

from collections import deque
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property

from fvep_speller.core.targets import ASLEEP, Role, Target


class Action(StrEnum):
    TYPE = auto()
    ERASE = auto()
    ERASE_WORD = auto()
    UNDO = auto()
    ENTER = auto()
    WORD = auto()  # types the word that it offers
    SAY = auto()  # a whole message, beside the line being typed
    OPEN = auto()  # a page
    HELP = auto()
    SHIFT = auto()
    HUSH = auto()  # stops the voice
    PRIVATE = auto()  # the line is neither learned nor saved
    SAVE = auto()  # the line as a phrase
    REMOVE = auto()  # the next saved phrase that is selected
    FORGET = auto()  # the line's last word
    RECALL = auto()  # says the saved phrase or earlier line that it shows
    ADJUST = auto()  # dwell, brightness or volume
    CHECK = auto()  # of the decoder, by a few cued keys


SAVED, EARLIER = "saved", "earlier"  # what a key may recall
MENDING = (Action.ERASE, Action.ERASE_WORD, Action.UNDO)
_COSTLY = {
    Action.ENTER, Action.SAY, Action.RECALL, Action.ERASE_WORD, Action.HELP, Action.PRIVATE,
    Action.SAVE, Action.FORGET, Action.ADJUST, Action.CHECK,
}  # fmt: skip
_ROLES: dict[str, Role] = {
    Action.TYPE: "text",
    Action.WORD: "offer",
    Action.SAY: "phrase",
    Action.RECALL: "speech",
    Action.ENTER: "speech",
    Action.HELP: "help",
}


@dataclass(frozen=True)
class Key:
    name: str  # as in markers
    row: int
    column: int
    action: Action | str  # any other name is that of an effect in `session.effects.EFFECTS`
    text: str  # what it types, says, recalls or adjusts, or the page that it opens
    label: str  # in its middle if it is short, and else above
    caption: str = ""  # above
    columns: int = 1  # that it takes, from `column` on

    @property
    def centre(self) -> tuple[float, float]:
        """Column and row."""
        return self.column + (self.columns - 1) / 2, self.row

    @property
    def is_costly(self) -> bool:
        """Whether a mistake with it is heard by others, or takes more than one key to mend."""
        if self.action is Action.OPEN:
            return self.text == ASLEEP
        return self.action in _COSTLY or not isinstance(self.action, Action)

    @property
    def is_blank(self) -> bool:
        """Whether its words change, and so come with each scene."""
        return self.action in (Action.WORD, Action.RECALL)

    @property
    def spoken(self) -> str:
        says_itself = self.action in (Action.TYPE, Action.SAY)
        return self.caption or (says_itself and self.text.strip()) or self.label

    def as_target(self) -> Target:
        """Return all that the stimulus and the engine need to know of it."""
        role = _ROLES.get(self.action, "command")
        place = (self.name, self.row, self.column, self.columns)
        return Target(*place, self.label, self.caption, role, self.is_blank, self.is_costly)


@dataclass(frozen=True)
class Page:
    name: str
    shape: tuple[int, int]  # rows and columns, gaps included
    keys: tuple[Key, ...]
    once: bool = False  # after one character, the first page is back

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(key.name for key in self.keys)

    def key(self, name: str) -> Key | None:
        return self.keys[self.names.index(name)] if name in self.names else None

    def doing(self, action: Action) -> list[Key]:
        return [key for key in self.keys if key.action is action]


@dataclass(frozen=True)
class Layout:
    """A name does the same on every page that has it."""

    pages: tuple[Page, ...]

    @property
    def home(self) -> Page:
        return self.pages[0]

    @property
    def most_keys(self) -> int:
        """On any one page."""
        return max(len(page.names) for page in self.pages)

    @cached_property
    def keys(self) -> dict[str, Key]:
        """Each where it first appears."""
        found: dict[str, Key] = {}
        for key in (key for page in self.pages for key in page.keys):
            found.setdefault(key.name, key)
        return found

    def page(self, name: str) -> Page:
        """The home page if there is none of that name."""
        return next((page for page in self.pages if page.name == name), self.home)

    def key_for(self, action: Action) -> Key | None:
        return next((key for key in self.keys.values() if key.action is action), None)

    def toward(self, page: Page, name: str) -> str | None:
        """The key of `page` that is `name`, or else the first on the shortest way to it."""
        ways: deque[tuple[Page, str | None]] = deque([(page, None)])
        seen = {page.name}
        while ways:
            here, first = ways.popleft()
            if name in here.names:
                return first or name
            for key in here.doing(Action.OPEN):
                if key.text not in seen:
                    seen.add(key.text)
                    ways.append((self.page(key.text), first or key.name))
        return None

    def spell(self, text: str) -> list[str]:
        """The keys that type `text`, without those that turn pages.

        On the keypad, B and E in it stand for those keys; on any layout, `<name>` does.
        """
        by_text = {f"<{name}>": name for name in self.keys}
        by_text |= {name: name for name in self.keys if len(name) == 1}
        by_text |= {k.text: name for name, k in self.keys.items() if k.action is Action.TYPE}
        names, shift = list[str](), self.key_for(Action.SHIFT)
        while text:
            piece = max(filter(text.startswith, by_text), key=len, default=None)
            if piece is None and shift and text[0].lower() in by_text:
                names, piece = [*names, shift.name], text[0].lower()
            if piece is None:
                raise ValueError(f"the layout has no key for {text[0]!r}")
            names.append(by_text[piece])
            text = text[len(piece) :]
        return names
