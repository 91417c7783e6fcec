"""Parses and checks a layout as it is written in a config or a YAML file, and builds a `Layout`.

A layout is a built-in name, rows of `cells`, or a mapping with `pages` that each have rows.
A page is one screenful of keys, and the first is home. Its `order` numbers the keys, which gives
each its code or frequency. A page with `once` closes after one letter.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib import resources
from typing import Any, TypeGuard

from fvep_speller.config.added_pages import Additions, confirming_page, with_boards
from fvep_speller.config.boards import cells_in
from fvep_speller.config.cells import KEYPAD, SPECIAL, Meaning, meaning_of, name_of, split_width
from fvep_speller.config.document import parse
from fvep_speller.config.letters import (
    first_letters_pages,
    letters_pages,
    with_keyboards,
    yes_no_pages,
)
from fvep_speller.config.phrases import (
    Phrases,
    as_mark,
    categories_of,
    flattened,
    is_urgent,
    text_of,
)
from fvep_speller.config.values import one_line
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import (
    LARGE,
    LETTERS,
    YES_NO,
    Action,
    Key,
    Layout,
    Page,
)
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.base import Paradigm

FIRST_LETTERS = "letters-1.0"  # the `letters` layout as it was in release 1.0
KEYPAD_WITH_HELP = "keypad-help"
BUILT_IN = ("keypad", KEYPAD_WITH_HELP, "grid", LETTERS, FIRST_LETTERS, LARGE, YES_NO)
_SCHEMES = {LARGE: "grouping", YES_NO: "answers"}  # of the layouts that have large targets
MOST_KEYS, MOST_PAGES, MOST_CELLS = 100, 50, 400  # keys a page, pages a layout, cells a page
GAP = "_"  # a cell without a key
_SHAPE_ADVICE = "give a name, a .yaml file, or rows of key names such as [[a, b], [c, d]]"


def keyboards_of(paradigm: Paradigm) -> tuple[str, ...]:
    """Return the keyboards between which a session of this paradigm can change."""
    if paradigm.needs_fixed_count:  # a page of another size would need another calibration
        return ()
    return (LETTERS, LARGE, YES_NO) if paradigm.can_fit_eyes else (LETTERS, YES_NO)


def build_layout(
    written: Any,
    phrases: Phrases = (),
    language: Language | None = None,
    paradigm: Paradigm | None = None,
    added: Additions | None = None,
) -> Layout:
    """Build the layout that `written` describes. Raises ValueError with advice if it is invalid.

    Under a paradigm in which the number of keys decides their codes, the first page of `letters`
    has only the keys that it had in release 1.0.
    """
    language, paradigm, scheme = language or Language(), paradigm or Paradigm(), ""
    added = added or Additions()
    has_boards = bool(added.boards) and written in (LETTERS, LARGE)
    if isinstance(written, str):
        scheme = _SCHEMES.get(written, "") if paradigm.can_fit_eyes else ""
        written = _built_in(written, phrases, language, paradigm, added)
    pages = _pages_of(written, MOST_PAGES + len(added.boards) * has_boards)
    pages |= _confirming_pages(pages, added)
    cells = [split_width(cell)[0] for rows, *_ in pages.values() for row in rows for cell in row]
    plain = {cell for cell in cells if isinstance(cell, str)}
    # Among other capitals, B and E are letters.
    capitals = any(len(name) == 1 and name.isupper() for name in plain - set(KEYPAD))
    meanings: dict[str, Meaning | None] = {  # a page's name opens it, unless overridden below
        name: (Action.OPEN, name, name, "") for name in pages if len(pages) > 1
    }
    meanings |= SPECIAL | ({} if capitals else KEYPAD)
    defined: dict[str, Meaning | None] = {}
    for cell in (cell for cell in cells if isinstance(cell, dict)):
        meaning = meaning_of(cell, added)
        if defined.setdefault(name := name_of(cell), meaning) != meaning:
            raise ValueError(f"two different keys are called '{name}'; give one a `name`")
    meanings |= defined
    texts = map(text_of, flattened(phrases))
    meanings |= {f"phrase{i}": (Action.SAY, text, text, "") for i, text in enumerate(texts, 1)}
    built = (_page(x, rows, order, once, meanings) for x, (rows, order, once) in pages.items())
    layout = _with_urgency(Layout(tuple(built)), _marks(cells, phrases, language), language)
    layout = _with_sleep_page(replace(layout, letters=LETTERS * has_boards))
    _check_navigation(layout)
    own = {*added.room, *(cell["name"] for cell in cells_in(added.boards))}
    return replace(_translated(layout, language, own), scheme=scheme, letters=layout.letters)


def _confirming_pages(pages: dict[str, Any], added: Additions) -> dict[str, Any]:
    """Return a page for each room key in the layout that must be confirmed, as `_pages_of` does."""
    found: dict[str, Any] = {}
    for page, (rows, *_) in pages.items():
        cells = [split_width(cell)[0] for row in rows for cell in row]
        for name in (str(cell.get("does")) for cell in cells if isinstance(cell, dict)):
            label, is_confirmed = added.room.get(name, ("", False))
            if is_confirmed:
                asking = confirming_page(name, label, page, "help" in cells)
                found.setdefault(asking["name"], (asking["rows"], [], False))
    return found


def _built_in(
    name: str, phrases: Phrases, language: Language, paradigm: Paradigm, added: Additions
) -> Any:
    """Return the built-in layout of this name, in the form in which a user would write it."""
    if name not in BUILT_IN:
        raise ValueError(f"allowed: {', '.join(BUILT_IN)}, a .yaml file, or rows of keys")
    if name == FIRST_LETTERS:
        return {"pages": first_letters_pages(_read("letters"))}
    if name == LARGE and not paradigm.can_fit_eyes:
        raise ValueError("large needs `paradigm: fvep`, or `cvep` with any code but m-sequence")
    if name in (LETTERS, LARGE):
        fixed = paradigm.needs_fixed_count
        pages = letters_pages(_read(LETTERS), language, categories_of(phrases), fixed, added)
        pages = with_boards(pages, added.boards, language) if added.boards else pages
        return {"pages": with_keyboards(pages, name, keyboards_of(paradigm))}
    if name == YES_NO:
        pages = yes_no_pages(_read(name), language, paradigm.can_fit_eyes)
        return {"pages": with_keyboards(pages, name, keyboards_of(paradigm))}
    return _read(name)


@cache
def _read(name: str) -> Any:
    return parse((resources.files(__package__) / "layouts" / f"{name}.yaml").read_bytes()).values


def _marks(cells: Sequence[Any], phrases: Phrases, language: Language) -> dict[str, bool]:
    """Return whether a key is urgent, by name, for the phrases and the cells that say so."""
    marks: dict[str, bool] = {}
    for cell in cells:
        mark = as_mark(cell.get("urgent")) if isinstance(cell, dict) else None
        if mark is not None and marks.setdefault(name := name_of(cell), mark) != mark:
            raise ValueError(f"two different keys are called '{name}'; give one a `name`")
    numbered = enumerate(flattened(phrases), 1)
    return marks | {f"phrase{i}": is_urgent(phrase, language) for i, phrase in numbered}


def _with_urgency(layout: Layout, marks: dict[str, bool], language: Language) -> Layout:
    """Make keys urgent as `marks` say. For other keys that say a phrase, the language decides."""

    def marked(key: Key) -> Key:
        if key.action is not Action.SAY:
            return key
        return replace(key, is_urgent=marks.get(key.name, language.is_urgent(key.text)))

    return Layout(tuple(replace(x, keys=tuple(map(marked, x.keys))) for x in layout.pages))


def _translated(layout: Layout, language: Language, own: set[str]) -> Layout:
    """Translate labels and captions, but not what a key types or says, nor the keys named `own`."""

    def named(key: Key) -> Key:
        is_own = key.action in (Action.TYPE, Action.ADD, Action.SAY) or key.name in own
        is_own |= bool(key.begins)
        label = key.label if is_own else language.translated(key.label)
        return replace(key, label=label, caption=language.translated(key.caption))

    return Layout(tuple(replace(x, keys=tuple(map(named, x.keys))) for x in layout.pages))


def _is_list(value: Any) -> TypeGuard[Sequence[Any]]:
    """Return whether `value` is a list or tuple that is not empty."""
    return isinstance(value, list | tuple) and len(value) > 0


def _pages_of(written: Any, most: int) -> dict[str, Any]:
    """Check the structure of a written layout, and return (rows, order, once) by page name."""
    if not isinstance(written, dict):
        written = {"pages": [{"name": "main", "rows": written}]}
    listed = written.get("pages")
    if set(written) != {"pages"} or not _is_list(listed) or len(listed) > most:
        raise ValueError(f"it should hold only `pages`, a list of 1 to {most}")
    pages = {}
    for page in listed:
        if not isinstance(page, dict) or set(page) - {"order", "once"} != {"name", "rows"}:
            raise ValueError("each page needs a `name` and `rows`, and may have `order` and `once`")
        if (once := str(page.get("once", False)).lower()) not in ("true", "false"):
            raise ValueError("`once` should be true or false")
        name, rows = one_line(page["name"], "a page's name"), page["rows"]
        if name in pages or name == ASLEEP:
            raise ValueError(f"the page name '{name}' is taken; choose another")
        if not _is_list(rows) or not all(map(_is_list, rows)):
            raise ValueError(f"{_SHAPE_ADVICE}, with no empty row")
        if any(not isinstance(cell, str | dict) for row in rows for cell in row):
            raise ValueError(_SHAPE_ADVICE)
        if "order" in page and not _is_list(page["order"]):
            raise ValueError("`order` should be a list of the page's keys")
        pages[name] = (rows, list(page.get("order", ())), once == "true")
    return pages


def _page(
    name: str, rows: Any, order: list[str], once: bool, meanings: dict[str, Meaning | None]
) -> Page:
    """Build a page. The keys in `order` are numbered first, and the others follow row by row."""
    placed = []  # (row, column, width in columns, cell)
    for r, row in enumerate(rows):
        c = 0
        for cell, columns in map(split_width, row):
            placed.append((r, c, columns, cell))
            c += columns
    keys: dict[str, Key] = {}
    shape = (len(rows), max(c + columns for _, c, columns, _ in placed))
    for r, c, columns, cell in placed:
        key = name_of(cell)
        offers = re.fullmatch(r"word\d+", key)  # word1, word2, ... show predicted words
        usual = (Action.WORD, "", "", "") if offers else (Action.TYPE, key, key, "")
        meaning = meanings.get(key, None if re.fullmatch(r"phrase\d+", key) else usual)
        if cell == GAP or meaning is None:  # a phrase or room key that the config lacks is a gap
            continue
        if key in keys:
            raise ValueError(f"key '{key}' is there twice; give each key its own name")
        given = [x for x in ("begins", "picture") if isinstance(cell, dict) and x in cell]
        more: dict[str, Any] = {x: one_line(cell[x], f"a key's `{x}`") for x in given}
        keys[key] = Key(key, r, c, *meaning, columns, **more)
    if not 2 <= len(keys) <= MOST_KEYS or shape[0] * shape[1] > MOST_CELLS:
        raise ValueError(f"a page needs 2 to {MOST_KEYS} keys, in {MOST_CELLS} cells at most")
    names = [name_of(cell) for *_, cell in placed]
    if invalid := [x for i, x in enumerate(order) if x not in names or x in order[:i]]:
        raise ValueError(f"`order` names {invalid[0]!r} twice, or page '{name}' has no such key")
    numbered = sorted(keys, key=lambda key: order.index(key) if key in order else len(order))
    return Page(name, shape, tuple(keys[key] for key in numbered), once)


def _with_sleep_page(layout: Layout) -> Layout:
    """Add the page that is shown during sleep, if the layout has a sleep key.

    The wake key goes in the corner farthest from the sleep key, on which the gaze still rests. A
    help key stays available, and keeps its place unless the wake key needs that.
    """
    opening = (key for key in layout.keys.values() if key.action is Action.OPEN)
    if (sleep := next((key for key in opening if key.text == ASLEEP), None)) is None:
        return layout
    if "wake" in layout.keys:
        raise ValueError("'wake' is the key that ends sleep; give yours another name")
    usual = layout.page(layout.letters)
    rows, columns = usual.shape
    row = rows - 1 if 2 * sleep.row < rows else 0
    column = columns - 1 if 2 * sleep.column < columns else 0
    keys = [Key("wake", row, column, Action.OPEN, layout.home.name, "☀", "wake")]
    if help_key := layout.key_for(Action.HELP):
        # In order of preference: its usual place, then a corner next to the wake key's.
        places = [(key.row, key.column) for key in usual.doing(Action.HELP)[:1]]
        places += [(rows - 1 - row, column), (row, columns - 1 - column)]
        place = next(place for place in places if place != (row, column))
        keys.append(replace(help_key, row=place[0], column=place[1], columns=1))
    return replace(layout, pages=(*layout.pages, Page(ASLEEP, usual.shape, tuple(keys))))


def _check_navigation(layout: Layout) -> None:
    """Raise ValueError unless each page exists, can be opened, and has a way back home."""
    names = [page.name for page in layout.pages]
    for page in layout.pages:
        for key in page.doing(Action.OPEN):
            if key.text not in names:
                raise ValueError(f"key '{key.name}' opens '{key.text}', which is no page")
    opened = {key.text for key in layout.keys.values() if key.action is Action.OPEN}
    leads_to = {page.name: {key.text for key in page.doing(Action.OPEN)} for page in layout.pages}
    returning = {layout.home.name}
    while more := {name for name, to in leads_to.items() if to & returning} - returning:
        returning |= more
    for page in layout.pages[1:]:
        if page.name not in opened:
            raise ValueError(f"no key opens page '{page.name}'; add a key of that name")
        if page.name not in returning:
            raise ValueError(f"page '{page.name}' has no way back; add a key '{layout.home.name}'")
