"""Turns boards in Open Board Format into pages of a layout, and phrases into boards.

Other talkers, such as Cboard, AsTeRICS Grid and CoughDrop, export that format. A *board* is a grid
of buttons. The pages have the form of a layout file; `config/layout.py` builds the keyboard.

A button adds its `vocalization`, or else its label, to the line. One that links to a board in the
file opens that, and one that links to any other board adds its label. The actions `+text`,
`:space`, `:backspace`, `:clear`, `:speak` and `:home` are understood. Of several, the typed text
counts, or else the first. A hidden button is a gap, and colours are not used. An export of phrases
lacks their recordings and urgent marks.

No export of those talkers has been tried, and none of them has opened ours.
"""

import io
import json
import posixpath
import unicodedata
import zipfile
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

from fvep_speller.core.media import MOST_MB, Media, read_member

SUFFIXES = (".obf", ".obz")
FORMAT, MANIFEST = "open-board-0.1", "manifest.json"
MOST_BOARDS, MOST_BUTTONS = 200, 90  # that can be reached, and that one board shows
MOST_ROWS, MOST_COLUMNS = 9, 15  # beyond which the squares would be too small to use
USUAL_ROWS, USUAL_COLUMNS = 4, 12  # beyond which they are smaller than on `letters`
FIRST = "board1"  # the page of the root board
NO_LABEL = "…"
EXPORT_COLUMNS = 5
_COMMANDS = {
    ":home": {"opens": FIRST},
    ":speak": {"does": "enter"},
    ":clear": {"does": "clear"},
    ":backspace": {"does": "backspace"},
}


def read_boards(file: Path) -> list[dict[str, Any]]:
    """Return a page for each board that can be reached, the root first. May raise ValueError."""
    try:
        status = file.stat()
    except OSError as error:
        raise ValueError(error.strerror) from None
    return list(json.loads(_pages_as_json(file.absolute(), status.st_mtime_ns, status.st_size)))


@lru_cache(maxsize=2)
def _pages_as_json(file: Path, _changed: int, size: int) -> str:
    if size > MOST_MB * 10**6:
        raise ValueError(f"it is larger than {MOST_MB} MB; export fewer boards")
    try:
        return json.dumps(_Export(file).pages())
    except (TypeError, AttributeError, LookupError, RecursionError):
        raise ValueError("it is not in Open Board Format; export it again") from None


class _Export:
    """One `.obf` or `.obz`. A board is known by its member of the zip, or "" in an `.obf`."""

    def __init__(self, file: Path) -> None:
        self._file, self._top, self._members = file, "", set[str]()
        self._paths: Mapping[str, Any] = {}  # the manifest's, by kind and then by id
        self._reached = [self._open_zip() if zipfile.is_zipfile(file) else ""]

    def pages(self) -> list[dict[str, Any]]:
        pages = []
        for member in self._reached:  # which grows as links are followed
            if len(self._reached) > MOST_BOARDS:
                raise ValueError(f"it has more than {MOST_BOARDS} boards; export fewer")
            pages.append(self._page(member))
        return pages

    def _open_zip(self) -> str:
        """Read the list of members and the manifest, and return the root board's member."""
        try:
            with zipfile.ZipFile(self._file) as packed:
                sizes = {x.filename: x.file_size for x in packed.infolist()}
        except (zipfile.BadZipFile, OSError, NotImplementedError):
            raise ValueError("the zip is damaged; export it again") from None
        if sum(sizes.values()) > MOST_MB * 10**6:
            raise ValueError(f"unpacked, it is larger than {MOST_MB} MB; export fewer boards")
        self._members = set(sizes)
        found = [name for name in sizes if posixpath.basename(name) == MANIFEST]
        if not found:
            raise ValueError(f"it has no {MANIFEST}; export it again as .obz")
        manifest = self._parsed(name := min(found, key=len))
        self._top, self._paths = name.removesuffix(MANIFEST), manifest.get("paths") or {}
        if not (root := self._member(manifest.get("root"))):
            raise ValueError("its first board is missing; export it again")
        return root

    def _parsed(self, member: str) -> Any:
        content = read_member(self._file, member)
        try:
            return json.loads(content)
        except ValueError:
            raise ValueError(f"{member or 'it'} is not a board's JSON; export it again") from None

    def _member(self, path: Any) -> str:
        """Return the member that a path in the export names, or "" if there is none."""
        if not isinstance(path, str):
            return ""
        name = self._top + posixpath.normpath(path.replace("\\", "/").lstrip("/"))
        return name if name in self._members else ""

    def _linked(self, kind: str, entry: Mapping[str, Any]) -> str:
        """Return the member of a board, picture or sound, by its path or else by its id."""
        listed = (self._paths.get(kind) or {}).get(str(entry.get("id")))
        return self._member(entry.get("path")) or self._member(listed)

    def _page(self, member: str) -> dict[str, Any]:
        board, number = self._parsed(member), self._reached.index(member) + 1
        buttons = {str(x["id"]): x for x in board["buttons"] if not x.get("hidden")}
        rows: list[list[Any]] = []
        count = 0
        for ids in board["grid"]["order"]:
            rows.append(["_"] * max(len(ids), 1))
            for column, button in enumerate(buttons.get(str(x)) for x in ids):
                if button:
                    name = {"name": f"button{number}.{(count := count + 1)}"}
                    rows[-1][column] = name | self._cell(button, board, member)
        if count > MOST_BUTTONS or _exceeds(rows, MOST_ROWS, MOST_COLUMNS):
            raise ValueError(
                f"the board '{_line(board.get('name')) or member}' is too large: {MOST_BUTTONS} "
                f"buttons fit, in {MOST_ROWS} rows and {MOST_COLUMNS} columns"
            )
        return {"name": f"board{number}", "rows": rows}

    def _cell(self, button: Mapping[str, Any], board: Any, member: str) -> dict[str, str]:
        label, said = (_line(button.get(x)) for x in ("label", "vocalization"))
        actions = [x for x in button.get("actions") or [button.get("action")] if isinstance(x, str)]
        typed = "".join(_line(x[1:]) if x[:1] == "+" else " " * (x == ":space") for x in actions)
        if linked := self._linked("boards", button.get("load_board") or {}):
            self._reached += [linked] * (linked not in self._reached)
            cell = {"opens": f"board{self._reached.index(linked) + 1}"}
        elif typed:
            cell = {"types": typed}
        elif command := next((x for x in actions if x in _COMMANDS), None):
            cell = dict(_COMMANDS[command])
        else:
            is_dead_link = bool(button.get("load_board"))
            cell = {"adds": (label if is_dead_link else said) or label or said or NO_LABEL}
            cell["sound"] = self._media(board, member, "sounds", button.get("sound_id"))
        cell["label"] = label or said or typed.strip() or NO_LABEL
        cell["picture"] = self._media(board, member, "images", button.get("image_id"))
        return {field: value for field, value in cell.items() if value}

    def _media(self, board: Any, member: str, kind: str, wanted: Any) -> str:
        """Return the reference to a picture or sound, or "" if the export does not hold it."""
        if wanted is None:
            return ""
        entries = enumerate(board.get(kind) or [])
        number, entry = next(
            ((i, x) for i, x in entries if str(x.get("id")) == str(wanted)), (0, {"id": wanted})
        )
        if str(entry.get("data")).startswith("data:"):
            return Media(str(self._file), member, kind, number).reference
        linked = self._linked(kind, entry)
        return linked and Media(str(self._file), linked).reference


def _line(text: Any) -> str:
    """Return a label as one line of printable text."""
    text = "" if text is None else unicodedata.normalize("NFC", str(text))
    return " ".join(
        "".join(x if x.isprintable() or x in "\u200c\u200d" else " " for x in text).split()
    )


def _exceeds(rows: Sequence[Sequence[Any]], most_rows: int, most_columns: int) -> bool:
    return len(rows) > most_rows or any(len(row) > most_columns for row in rows)


def shrink_keys(pages: Sequence[Mapping[str, Any]]) -> bool:
    """Return whether the boards make every page's flickering squares smaller than usual."""
    return any(_exceeds(page["rows"], USUAL_ROWS, USUAL_COLUMNS) for page in pages)


def cells_in(pages: Sequence[Mapping[str, Any]]) -> list[dict[str, str]]:
    return [x for page in pages for row in page["rows"] for x in row if isinstance(x, dict)]


def sounds_in(pages: Sequence[Mapping[str, Any]]) -> dict[str, Media]:
    """Return the sound of each button that has one, by what it says."""
    return {x["adds"]: Media.of(x["sound"]) for x in cells_in(pages) if "sound" in x}


def without_media(pages: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Return the pages without their pictures and sounds, whose references hold a path."""
    plain = list(json.loads(json.dumps(pages)))
    for cell in cells_in(plain):
        cell.pop("picture", None)
        cell.pop("sound", None)
    return plain


def as_export(lists: Mapping[str, Sequence[str]], language: str) -> bytes:
    """Return an `.obz` with a board for each titled list of phrases. The first opens the rest."""
    paths = {str(i): f"boards/{i}.obf" for i in range(1, len(lists) + 1)}
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as packed:
        manifest = {"format": FORMAT, "root": paths["1"], "paths": {"boards": paths}}
        packed.writestr(MANIFEST, json.dumps(manifest))
        links = [
            {"label": title, "load_board": {"id": number, "path": path}}
            for title, (number, path) in zip(lists, paths.items(), strict=True)
        ]
        for (title, phrases), (number, path) in zip(lists.items(), paths.items(), strict=True):
            buttons = [{"label": x} for x in phrases] + (links[1:] if number == "1" else [])
            board = {"format": FORMAT, "id": number, "locale": language, "name": title}
            packed.writestr(path, json.dumps(board | _grid_of(buttons), ensure_ascii=False))
    return content.getvalue()


def _grid_of(buttons: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    ids: list[str | None] = [str(i) for i in range(1, len(buttons) + 1)]
    ids += [None] * (-len(ids) % EXPORT_COLUMNS if ids else EXPORT_COLUMNS)
    order = [ids[i : i + EXPORT_COLUMNS] for i in range(0, len(ids), EXPORT_COLUMNS)]
    return {
        "buttons": [{"id": str(i), **button} for i, button in enumerate(buttons, 1)],
        "grid": {"rows": len(order), "columns": EXPORT_COLUMNS, "order": order},
        "images": [],
        "sounds": [],
    }
