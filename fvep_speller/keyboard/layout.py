"""The model of a keyboard: a `Layout` has `Page`s of `Key`s, and each key has an `Action`.

A page is a grid of keys that are shown together; the first is the *home page*. The *line* is the
text being typed. `config.layout` builds a layout from the config or from a layout file.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import cached_property
from typing import Any

from fvep_speller.core.shortcuts import MOVES
from fvep_speller.core.targets import ASLEEP, Role, Target


class Action(StrEnum):
    """What a key does when it is selected."""

    TYPE = auto()  # types the key's `text`
    ERASE = auto()  # erases the last character
    ERASE_WORD = auto()  # erases the last word
    UNDO = auto()  # takes back the last edit
    ENTER = auto()  # finishes the line
    WORD = auto()  # types the predicted word that the key shows at the moment
    SAY = auto()  # says a whole message, and leaves the line being typed alone
    OPEN = auto()  # opens the page that the key's `text` names
    HELP = auto()  # raises the alarm that calls a carer
    SHIFT = auto()  # cycles through one capital, capitals lock, and off
    HUSH = auto()  # stops the speech output
    PRIVATE = auto()  # marks the line as private: it is not saved, and its words are not learned
    SAVE = auto()  # saves the line as a phrase
    REMOVE = auto()  # the next saved phrase that is selected is deleted, and not said
    FORGET = auto()  # erases the line's last word, and stops word prediction from offering it
    RECALL = auto()  # says the saved phrase or earlier line that it shows
    ADJUST = auto()  # changes the dwell (the shortest look that selects), brightness or volume
    CHECK = auto()  # starts a check: a short recalibration on a few cued keys
    USE = auto()  # changes to the keyboard that the key's `text` names
    ADD = auto()  # adds the key's `text` as whole words, with automatic spaces
    CLEAR = auto()  # erases the whole line
    PICK = auto()  # shows a word of the text, and puts the cursor in its place
    DELETE = auto()  # the next word that is picked is only deleted
    INSERT = auto()  # the next word that is picked stays, and the cursor goes before it
    SCROLL = auto()  # shows earlier (`text` is BACK) or later words or documents
    READ = auto()  # reads the text aloud, from the words that show if it is scrolled
    DOCUMENT = auto()  # opens the document that it shows
    WRITE = auto()  # begins a document (`text` is NEW), or changes between it and the conversation
    LANGUAGE = auto()  # changes to the person's other language
    ROOM = auto()  # operates the device of the config's room key that `text` names
    SEND = auto()  # sends the shortcut in `text` to another program


SAVED, EARLIER = "saved", "earlier"  # a RECALL key's `text`: saved phrases, or earlier lines
SAID = "said"  # or the phrases that were last said
BACK, NEW = "back", "new"  # the `text` of a SCROLL key, and of a WRITE key
CONFIRM = "confirm-room"  # begins the name of a page that asks to confirm a room key
LETTERS, LARGE, YES_NO = "letters", "large", "yes-no"  # the keyboards that a USE key may name
MOST_NAMED = 4  # pages that a warning names
CORRECTIONS = (Action.ERASE, Action.ERASE_WORD, Action.UNDO)  # they take back typed text
# The actions of costly keys, for which a decoder needs more evidence; see `Key.is_costly`.
_COSTLY = {
    Action.ENTER, Action.SAY, Action.RECALL, Action.ERASE_WORD, Action.HELP, Action.PRIVATE,
    Action.SAVE, Action.FORGET, Action.ADJUST, Action.CHECK, Action.USE, Action.CLEAR, Action.READ,
    Action.WRITE, Action.DOCUMENT, Action.LANGUAGE, Action.ROOM,
}  # fmt: skip
# See `Key.speaks`.
_SPEAKING = {Action.ENTER, Action.SAY, Action.RECALL, Action.HELP, Action.READ, Action.ROOM}
# A key's role sets its colour. "offer" is a predicted word. Other actions have the role "command".
_ROLES: dict[str, Role] = {
    Action.TYPE: "text",
    Action.ADD: "text",
    Action.WORD: "offer",
    Action.PICK: "offer",
    Action.DOCUMENT: "offer",
    Action.READ: "speech",
    Action.SAY: "phrase",
    Action.RECALL: "speech",
    Action.ENTER: "speech",
    Action.HELP: "help",
}


@dataclass(frozen=True)
class Key:
    """One key: its place on a page, its action, and what is written on it."""

    name: str  # its identifier, as in event markers such as `onset/NAME`
    row: int  # in the page's grid, from 0
    column: int
    # A string that is no `Action` names an *effect*: a function in `session.effects.EFFECTS` that
    # acts outside the keyboard when the key is selected.
    action: Action | str
    text: str  # what it types, says, recalls or adjusts, or the page that it opens
    label: str  # drawn in the key's middle if it is short, and else above the key
    caption: str = ""  # drawn above the key
    columns: int = 1  # its width in grid columns, from `column` on
    is_urgent: bool = False  # it is a phrase that also calls a carer
    begins: str = ""  # it opens a page, and these words go before the phrase that is chosen there
    picture: str = ""  # as `Media.reference`

    @property
    def centre(self) -> tuple[float, float]:
        """The key's middle as (column, row)."""
        return self.column + (self.columns - 1) / 2, self.row

    @property
    def is_costly(self) -> bool:
        """Whether selecting it by mistake is heard by others, or takes several keys to correct.

        A decoder needs more evidence for such a key. The key that puts the keyboard to sleep is
        one.
        """
        if self.action is Action.OPEN:
            return self.text == ASLEEP
        return self.speaks or self.action in _COSTLY or not isinstance(self.action, Action)

    @property
    def speaks(self) -> bool:
        """Whether it says a whole message, calls a carer, or commands a device or a program."""
        return self.action in _SPEAKING or (self.action is Action.SEND and self.text not in MOVES)

    @property
    def calls(self) -> bool:
        """Whether it raises the alarm: it is the help key, or an urgent phrase."""
        return self.action is Action.HELP or self.is_urgent

    @property
    def is_blank(self) -> bool:
        """Whether its text changes, so that each `Scene` (a message to the window) supplies it."""
        return self.action in (Action.WORD, Action.RECALL, Action.PICK, Action.DOCUMENT)

    @property
    def spoken(self) -> str:
        """The words by which the key is announced."""
        text = self.text.strip() if self.action in (Action.TYPE, Action.ADD, Action.SAY) else ""
        return self.caption or text or self.label

    def as_target(self) -> Target:
        """Return the key as a `Target`: all that the window and the decoder need to know of it."""
        role: Role = "urgent" if self.is_urgent else _ROLES.get(self.action, "command")
        place = (self.name, self.row, self.column, self.columns)
        traits = (self.is_blank, self.is_costly, self.speaks)
        return Target(*place, self.label, self.caption, role, *traits, self.picture)


@dataclass(frozen=True)
class Page:
    """The keys that are on the screen together. A key's number is its index in `keys`."""

    name: str
    shape: tuple[int, int]  # rows and columns, gaps included
    keys: tuple[Key, ...]
    once: bool = False  # return to the home page after one character has been typed on this page

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(key.name for key in self.keys)

    def key(self, name: str) -> Key | None:
        return self.keys[self.names.index(name)] if name in self.names else None

    def doing(self, action: Action) -> list[Key]:
        """Return the page's keys that have this action."""
        return [key for key in self.keys if key.action is action]


@dataclass(frozen=True)
class Layout:
    """All pages of a keyboard, the home page first. A key's name means the same on every page."""

    pages: tuple[Page, ...]
    scheme: str = ""  # the selection scheme that it needs, if not the paradigm's
    letters: str = ""  # the page on which writing goes on, if that is not the home page

    @classmethod
    def from_json(cls, plain: dict[str, Any]) -> "Layout":
        """Undo `dataclasses.asdict`. Programs written for earlier releases may call this."""
        pages = []
        for page in plain["pages"]:
            keys = tuple(Key(**key | {"action": Action(key["action"])}) for key in page["keys"])
            pages.append(Page(page["name"], tuple(page["shape"]), keys, page["once"]))
        return cls(tuple(pages))

    @property
    def home(self) -> Page:
        return self.pages[0]

    @property
    def most_keys(self) -> int:
        """The number of keys on the largest page."""
        return max(len(page.names) for page in self.pages)

    @cached_property
    def keys(self) -> dict[str, Key]:
        """Every key by name. A key that is on several pages has its place on the first of them."""
        found: dict[str, Key] = {}
        for key in (key for page in self.pages for key in page.keys):
            found.setdefault(key.name, key)
        return found

    @cached_property
    def phrases(self) -> frozenset[str]:
        """All that its keys can say by themselves, or after a key that begins a phrase."""
        openings = {(key.begins, key.text) for key in self.keys.values() if key.begins}
        whole = {key.text for key in self.keys.values() if key.action is Action.SAY}
        return frozenset(
            whole | {a + b.text for a, page in openings for b in self.page(page).doing(Action.SAY)}
        )

    @cached_property
    def recalls_phrases(self) -> bool:
        """Whether it has keys that show the phrases which were last said."""
        return any((key.action, key.text) == (Action.RECALL, SAID) for key in self.keys.values())

    def lacking(self, letters: Iterable[str]) -> list[str]:
        """Return those of the letters that no key types, if it is a layout for spelling at all."""
        typed = {key.text.lower() for key in self.keys.values() if key.action is Action.TYPE}
        spells = any(text.isalpha() for text in typed)
        return [letter for letter in letters if spells and letter not in typed]

    def way_back(self, page: Page) -> str:
        """Return the page that a page which only asks to confirm a key returns to; else ""."""
        return page.doing(Action.OPEN)[0].text if page.name.startswith(CONFIRM) else ""

    @property
    def help_warning(self) -> str:
        """A sentence on where the person cannot call a carer; empty if they can on every page."""
        lacking = [page.name for page in self.pages if not any(key.calls for key in page.keys)]
        if not lacking:
            return ""
        if len(lacking) == len(self.pages):
            return "This keyboard has no HELP key, so the person cannot call you with it."
        names = ", ".join(f"'{name}'" for name in lacking[:MOST_NAMED])
        more = f" and {len(lacking) - MOST_NAMED} more" if len(lacking) > MOST_NAMED else ""
        return (
            f"The person cannot call you from the page{'s' * (len(lacking) > 1)} {names}{more}: "
            "add the key `help` to every page of the layout."
        )

    def page(self, name: str) -> Page:
        """Return the page of this name, or the home page if there is none."""
        return next((page for page in self.pages if page.name == name), self.home)

    def key_for(self, action: Action) -> Key | None:
        """Return the first key that has this action, if any."""
        return next((key for key in self.keys.values() if key.action is action), None)

    def toward(self, page: Page, name: str) -> str | None:
        """Return the key to select on `page` in order to reach the key `name`.

        That is `name` itself if the page has it, or else the first key on the shortest way through
        other pages. None if there is no way.
        """
        queue: deque[tuple[Page, str | None]] = deque([(page, None)])
        seen = {page.name}
        while queue:
            here, first = queue.popleft()
            if name in here.names:
                return first or name
            for key in here.doing(Action.OPEN):
                if key.text not in seen:
                    seen.add(key.text)
                    queue.append((self.page(key.text), first or key.name))
        return None

    def spell(self, text: str) -> list[str]:
        """Return the names of the keys that type `text`, without those that turn pages.

        In the text, `<name>` stands for the key of that name. On the `keypad` layout, B and E stand
        for its erase and enter keys.
        Raises ValueError for a character that no key types.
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
