"""Targets: the patches on the screen, and the alternatives among which a decoder chooses.

The stimulus (the process that draws the window) and the decoding engine know only targets. What a
selected target means (a key, a group of keys, a step of a scan) is for the keyboard's selection
scheme to say. A *page* is a set of targets that are shown together.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

ASLEEP = "asleep"  # the page that shows while the keyboard sleeps

# What a target is for. "text" types characters, and "offer" a predicted word. "phrase" says a fixed
# message, and "speech" a typed or recalled line. "help" raises the alarm, and "urgent" is a phrase
# that raises it too. "command" is any other.
Role = Literal["text", "offer", "phrase", "speech", "help", "urgent", "command"]


@dataclass(frozen=True)
class Target:
    """One patch: its place in the page's grid, and how it is labelled."""

    name: str  # as in the `onset/`, `offset/` and `cue/` markers
    row: int = 0
    column: int = 0
    columns: int = 1  # its width, in grid columns
    label: str = ""  # drawn on the patch if it is short, and else above
    caption: str = ""  # drawn above the patch
    role: Role = "text"  # sets its colour; calibration prefers to cue "text"
    is_blank: bool = False  # it has no fixed label: each `Scene` message supplies one
    is_costly: bool = False  # a mistake is expensive, so a decoder must be surer of it
    speaks: bool = False  # selecting it says a whole message aloud, or calls a carer
    picture: str = ""  # drawn above the patch, as `Media.reference`

    @property
    def centre(self) -> tuple[float, float]:
        """Column and row of its middle."""
        return self.column + (self.columns - 1) / 2, self.row


@dataclass(frozen=True)
class TargetPage:
    """The targets that show together. A target's number is its index here."""

    name: str
    shape: tuple[int, int]  # rows and columns of the grid
    targets: tuple[Target, ...]

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(target.name for target in self.targets)


@dataclass(frozen=True)
class Targets:
    """Every page of targets that a session can show. The first is the home page."""

    pages: tuple[TargetPage, ...]
    # They are a few large ones. Each scene says how many of a page's show, and where.
    are_placed: bool = False

    @classmethod
    def named(cls, names: tuple[str, ...] | list[str]) -> "Targets":
        """Return one page with these targets in a row."""
        row = tuple(Target(name, column=column) for column, name in enumerate(names))
        return cls((TargetPage("", (1, len(row)), row),))

    @classmethod
    def from_json(cls, plain: dict[str, Any]) -> "Targets":
        """Undo `dataclasses.asdict`."""
        return cls(
            tuple(
                TargetPage(x["name"], tuple(x["shape"]), tuple(Target(**t) for t in x["targets"]))
                for x in plain["pages"]
            ),
            plain.get("are_placed", False),
        )

    @property
    def home(self) -> TargetPage:
        return self.pages[0]

    @property
    def most(self) -> int:
        """The number of targets on the fullest page."""
        return max(len(page.targets) for page in self.pages)

    def page(self, name: str) -> TargetPage:
        """Return the page of that name, or the home page if there is none."""
        return next((page for page in self.pages if page.name == name), self.home)
