"""The pages that `letters` and `large` get from the language and the config.

They are those for care, for the room and for the person's boards. Pages have the form of a layout
file; `config/layout.py` builds the keyboard.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from fvep_speller.config.boards import FIRST
from fvep_speller.keyboard.layout import CONFIRM
from fvep_speller.keyboard.prediction.language import Language

Rows = list[list[Any]]

HURTS, HOW_MUCH = "My {} hurts", ", {} out of 10"
BODY = (
    ("head", "mouth", "throat", "neck", "chest", "belly"),
    ("left shoulder", "left arm", "left hand", "left hip", "left leg", "left foot"),
    ("right shoulder", "right arm", "right hand", "right hip", "right leg", "right foot"),
    ("back", "bottom", "left eye", "right eye", "left ear", "right ear"),
)
MOVES = (  # opposites stand apart
    ("Turn me to the left", "Raise my head", "Sit me up", "Turn me to the right"),
    ("Move my left arm", "Straighten my pillow", "Pull me up the bed", "Move my right arm"),
    ("Move my left leg", "Lower my head", "Lay me flat", "Move my right leg"),
    ("A little more", "That is good", "Not so far", "Stop"),
)
ROOM_COLUMNS = 4


@dataclass(frozen=True)
class Additions:
    """What the config adds to a layout, besides its phrases."""

    # By the name of each room key: its label, and whether it must be confirmed.
    room: Mapping[str, tuple[str, bool]] = field(default_factory=dict)
    has_keystrokes: bool = False
    other_language: str = ""  # its own name
    boards: Sequence[Mapping[str, Any]] = ()  # as pages


def care_pages(language: Language) -> list[dict[str, Any]]:
    """Return the pages that say where it hurts, how much, and how to be moved."""

    def part(english: str) -> dict[str, str]:
        label = language.translated(english)
        begins = language.capital(language.translated(HURTS).replace("{}", label))
        name = f"pain-{english.replace(' ', '-')}"
        return {"name": name, "label": label, "opens": "how-much", "begins": begins}

    def degree(number: int) -> dict[str, str]:
        says = language.translated(HOW_MUCH).replace("{}", str(number))
        return {"name": f"pain-{number}", "label": str(number), "says": says}

    numbers = count(1)

    def move(english: str) -> dict[str, str]:
        return {"name": f"move{next(numbers)}", "says": language.translated(english)}

    only = {"name": "pain-only", "label": language.translated("no number"), "says": "."}
    scale: Rows = [[*map(degree, range(1, 6))], [*map(degree, range(6, 11))], ["pain", "_", only]]
    return [
        _page("pain", [[*map(part, row)] for row in BODY]),
        _page("how-much", scale),
        _page("move", [[*map(move, row)] for row in MOVES]),
    ]


def room_page(names: Sequence[str]) -> dict[str, Any]:
    """Return the page of the room keys, with gaps between them since each is costly."""
    rows = [names[i : i + ROOM_COLUMNS] for i in range(0, len(names), ROOM_COLUMNS)]
    spaced = [[cell for name in row for cell in ({"does": name}, "_")][:-1] for row in rows]
    return _page("room", spaced + [["_"]] * (len(rows) < 4))


def confirming_page(name: str, label: str, back: str, has_help: bool) -> dict[str, Any]:
    """Return the page that asks whether a room key is meant, and then returns to `back`."""
    yes = {"name": f"{name}-yes", "label": f"✓ {label}", "does": f"{name}-yes"}
    no = {"name": f"{name}-no", "label": "cancel", "opens": back}
    rows = [["_", "_", yes], ["_"], [no, "_", "_", "_", "help" if has_help else "_"]]
    return {"name": CONFIRM + name.removeprefix("room"), "rows": rows}


def with_boards(
    pages: list[dict[str, Any]], boards: Sequence[Mapping[str, Any]], language: Language
) -> list[dict[str, Any]]:
    """Return the boards, each with a row of the keyboard's own keys, and then the other pages."""
    home = {"name": "boards", "label": "⌂", "opens": FIRST}
    pages[0]["rows"][1][-2] = home  # in the place of `hush`, which other pages have too
    added = []
    for board in boards:
        own = ["letters", "_" if board["name"] == FIRST else home, "undo", "enter"]
        gaps = max(max(map(len, board["rows"]), default=0) - len(own) - 1, 1)
        rows = [[_calling(cell, language) for cell in row] for row in board["rows"]]
        added.append({**board, "rows": [*rows, [*own, *["_"] * gaps, "help"]]})
    return [*added, *pages]


def _calling(cell: Any, language: Language) -> Any:
    """Return a board's button, made to call a carer if it looks like HELP or an urgent phrase."""
    if not isinstance(cell, dict) or "adds" not in cell:
        return cell
    shouts = cell["label"].rstrip("! ") in ("HELP", language.translated("HELP"))
    if not (shouts or language.is_urgent(cell["adds"])):
        return cell
    kept = {field: cell[field] for field in ("name", "label", "picture") if field in cell}
    return kept | {"says": cell["adds"], "urgent": True}


def _page(name: str, rows: Rows) -> dict[str, Any]:
    """Add the way back at the bottom left, and HELP at the bottom right with a gap beside it."""
    gaps = max(max(map(len, rows)) - 2, 1)
    return {"name": name, "rows": [*rows, ["letters", *["_"] * gaps, "help"]]}
