"""Parses and checks a layout as it is written in a config or a YAML file, and builds a `Layout`.

A layout is a built-in name, rows of cells, or a mapping with `pages` that each have rows. A cell is
a key's name, `_` for a gap, or a mapping that defines a key by `types`, `says`, `opens` or `does`.
A page is one screenful of keys, and the first is home. Its `order` numbers the keys, which gives
each its code or frequency. A page with `once` closes after one letter.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from importlib import resources
from typing import Any, TypeGuard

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
from fvep_speller.core import markers
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import (
    EARLIER,
    LARGE,
    LETTERS,
    SAVED,
    YES_NO,
    Action,
    Key,
    Layout,
    Page,
)
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.session.effects import EFFECTS

FIRST_LETTERS = "letters-1.0"  # the `letters` layout as it was in release 1.0
KEYPAD_WITH_HELP = "keypad-help"
BUILT_IN = ("keypad", KEYPAD_WITH_HELP, "grid", LETTERS, FIRST_LETTERS, LARGE, YES_NO)
_SCHEMES = {LARGE: "grouping", YES_NO: "answers"}  # of the layouts that have large targets
MOST_KEYS, MOST_PAGES, MOST_CELLS = 100, 50, 400  # keys a page, pages a layout, cells a page
GAP = "_"  # a cell without a key
_VERBS = {"types": Action.TYPE, "says": Action.SAY, "opens": Action.OPEN}
Meaning = tuple[Action | str, str, str, str]  # a key's action, text, label and caption
# Keys whose name alone gives their meaning.
_SPECIAL: dict[str, Meaning] = {
    "space": (Action.TYPE, " ", "␣", "space"),
    ".": (Action.TYPE, ".", ".", "full stop"),
    ",": (Action.TYPE, ",", ",", "comma"),
    "'": (Action.TYPE, "'", "'", ""),
    "backspace": (Action.ERASE, "", "⌫", "erase"),
    "delete-word": (Action.ERASE_WORD, "", "⌫⌫", "erase word"),
    "undo": (Action.UNDO, "", "↶", "undo"),
    "enter": (Action.ENTER, "", "↵", "enter"),
    "help": (Action.HELP, "", "HELP", "alarm"),
    "sleep": (Action.OPEN, ASLEEP, "☾", "sleep"),
}
# These are asked for with `does`, since a layout may have keys of such names that type them.
_COMMANDS: dict[str, Meaning] = {
    "shift": (Action.SHIFT, "", "⇧", "shift"),
    "hush": (Action.HUSH, "", "■", "stop voice"),
    "private": (Action.PRIVATE, "", "", "private line"),
    "save": (Action.SAVE, "", "", "save as phrase"),
    "remove": (Action.REMOVE, "", "✕", "remove one"),
    "forget": (Action.FORGET, "", "", "forget word"),
    "check": (Action.CHECK, "", "", "check"),
    "longer-dwell": (Action.ADJUST, "dwell+", "+", "longer dwell"),
    "shorter-dwell": (Action.ADJUST, "dwell-", "–", "shorter dwell"),
    "brighter": (Action.ADJUST, "brightness+", "+", "brighter"),
    "dimmer": (Action.ADJUST, "brightness-", "–", "dimmer"),
    "louder": (Action.ADJUST, "volume+", "+", "louder"),
    "softer": (Action.ADJUST, "volume-", "–", "softer"),
    "reset": (Action.ADJUST, "", "↺", "reset"),
    "use-letters": (Action.USE, LETTERS, "", "small keys"),
    "use-large": (Action.USE, LARGE, "", "large keys"),
    "use-yes-no": (Action.USE, YES_NO, "", "yes / no"),
}
# On a keypad, B is Backspace and E is Enter.
_KEYPAD = {"B": (Action.ERASE, "", "B", "erase"), "E": (Action.ENTER, "", "E", "enter")}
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
) -> Layout:
    """Build the layout that `written` describes. Raises ValueError with advice if it is invalid.

    Under a paradigm in which the number of keys decides their codes, the first page of `letters`
    has only the keys that it had in release 1.0.
    """
    language, paradigm, scheme = language or Language(), paradigm or Paradigm(), ""
    if isinstance(written, str):
        scheme = _SCHEMES.get(written, "") if paradigm.can_fit_eyes else ""
        written = _built_in(written, phrases, language, paradigm)
    pages = _pages_of(written)
    cells = [_split_width(cell)[0] for rows, *_ in pages.values() for row in rows for cell in row]
    plain = {cell for cell in cells if isinstance(cell, str)}
    # Among other capitals, B and E are letters.
    capitals = any(len(name) == 1 and name.isupper() for name in plain - set(_KEYPAD))
    meanings: dict[str, Meaning] = {  # a page's name opens it; the updates below override that
        name: (Action.OPEN, name, name, "") for name in pages if len(pages) > 1
    }
    meanings |= _SPECIAL | ({} if capitals else _KEYPAD)
    meanings |= dict(_defined_key(cell) for cell in cells if isinstance(cell, dict))
    texts = map(text_of, flattened(phrases))
    meanings |= {f"phrase{i}": (Action.SAY, text, text, "") for i, text in enumerate(texts, 1)}
    built = (_page(x, rows, order, once, meanings) for x, (rows, order, once) in pages.items())
    layout = _with_urgency(Layout(tuple(built)), _marks(cells, phrases, language), language)
    layout = _with_sleep_page(layout)
    _check_navigation(layout)
    return replace(_translated(layout, language), scheme=scheme)


def _built_in(name: str, phrases: Phrases, language: Language, paradigm: Paradigm) -> Any:
    """Return the built-in layout of this name, in the form in which a user would write it."""
    if name not in BUILT_IN:
        raise ValueError(f"allowed: {', '.join(BUILT_IN)}, a .yaml file, or rows of keys")
    if name == FIRST_LETTERS:
        return {"pages": first_letters_pages(_read("letters"))}
    if name == LARGE and not paradigm.can_fit_eyes:
        raise ValueError("large needs `paradigm: fvep`, or `cvep` with any code but m-sequence")
    if name in (LETTERS, LARGE):
        fixed = paradigm.needs_fixed_count
        pages = letters_pages(_read(LETTERS), language, categories_of(phrases), fixed)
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
        if mark is not None and marks.setdefault(name := _name_of(cell), mark) != mark:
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


def _translated(layout: Layout, language: Language) -> Layout:
    """Translate the keys' labels and captions, but never the text that a key types or says."""

    def named(key: Key) -> Key:
        is_own = key.action in (Action.TYPE, Action.SAY)
        label = key.label if is_own else language.translated(key.label)
        return replace(key, label=label, caption=language.translated(key.caption))

    return Layout(tuple(replace(x, keys=tuple(map(named, x.keys))) for x in layout.pages))


def _is_list(value: Any) -> TypeGuard[Sequence[Any]]:
    """Return whether `value` is a list or tuple that is not empty."""
    return isinstance(value, list | tuple) and len(value) > 0


def _pages_of(written: Any) -> dict[str, Any]:
    """Check the structure of a written layout, and return (rows, order, once) by page name."""
    if not isinstance(written, dict):
        written = {"pages": [{"name": "main", "rows": written}]}
    listed = written.get("pages")
    if set(written) != {"pages"} or not _is_list(listed) or len(listed) > MOST_PAGES:
        raise ValueError(f"it should hold only `pages`, a list of 1 to {MOST_PAGES}")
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


def _split_width(cell: str | dict[str, Any]) -> tuple[Any, int]:
    """Return a cell without its `wide` field, and its width in columns."""
    if isinstance(cell, str) or not {"wide", "key"} & set(cell):
        return cell, 1
    if "key" in cell and set(cell) != {"key", "wide"}:
        raise ValueError("`key` goes with `wide` and nothing else, as in {key: word1, wide: 2}")
    if not re.fullmatch("[1-9]", str(cell["wide"])):
        raise ValueError("`wide` should be a number of columns from 1 to 9")
    rest = {field: value for field, value in cell.items() if field != "wide"}
    return one_line(rest["key"], "a key") if set(rest) == {"key"} else rest, int(cell["wide"])


def _defined_key(cell: dict[str, Any]) -> tuple[str, Meaning]:
    """Return the name and meaning of a key that is written as a mapping."""
    if "does" in cell:
        return _command_key(cell)
    does = [verb for verb in _VERBS if verb in cell]
    if "urgent" in cell and "says" not in cell:
        raise ValueError("`urgent` goes with `says`, as in {says: I am choking, urgent: true}")
    if len(does) != 1 or not set(cell) <= {"name", "label", "urgent", *does}:
        raise ValueError(
            f"the key with {', '.join(cell) or 'nothing'} needs one of types, says, opens or does, "
            "and may have a name and a label"
        )
    text = one_line(cell[does[0]], f"what a key {does[0]}")
    label = one_line(cell.get("label", text.strip() or "␣"), "a label")
    return _name_of(cell), (_VERBS[does[0]], text, label, "")


def _command_key(cell: dict[str, Any]) -> tuple[str, Meaning]:
    """Return the name and meaning of a key that is written with `does`."""
    command = one_line(cell["does"], "what a key does")
    recalled = re.fullmatch(rf"({SAVED}|{EARLIER})\d+", command)
    # An effect is a function that a key runs outside the keyboard. One that is no built-in action
    # is captioned with its name.
    known = _COMMANDS | {x: (x, "", "", x) for x in EFFECTS if not isinstance(x, Action)}
    if not set(cell) <= {"does", "name"} or not (recalled or command in known):
        allowed = ", ".join([*known, f"{SAVED}1", f"{EARLIER}1"])
        raise ValueError(f"`does` may go with a `name`, and is one of {allowed} and so on")
    return _name_of(cell), (Action.RECALL, recalled[1], "", "") if recalled else known[command]


def _name_of(cell: str | dict[str, Any]) -> str:
    """Return the name of a cell's key. Raises ValueError if the markers reserve that name."""
    if isinstance(cell, dict):
        cell = next(cell[field] for field in ("name", "does", "label", *_VERBS) if field in cell)
    if cell in (markers.NO_KEY, markers.FLASH):
        raise ValueError(f"{cell!r} cannot be a key's name; choose another")
    return one_line(cell, "a key's name")


def _page(name: str, rows: Any, order: list[str], once: bool, meanings: dict[str, Meaning]) -> Page:
    """Build a page. The keys in `order` are numbered first, and the others follow row by row."""
    placed = []  # (row, column, width in columns, cell)
    for r, row in enumerate(rows):
        c = 0
        for cell, columns in map(_split_width, row):
            placed.append((r, c, columns, cell))
            c += columns
    keys: dict[str, Key] = {}
    shape = (len(rows), max(c + columns for _, c, columns, _ in placed))
    for r, c, columns, cell in placed:
        key = _name_of(cell)
        # A phrase key for which there is no phrase is a gap too.
        if cell == GAP or (re.fullmatch(r"phrase\d+", key) and key not in meanings):
            continue
        if key in keys:
            raise ValueError(f"key '{key}' is there twice; give each key its own name")
        if isinstance(cell, dict) and _defined_key(cell)[1] != meanings[key]:
            raise ValueError(f"two different keys are called '{key}'; give one a `name`")
        offers = re.fullmatch(r"word\d+", key)  # word1, word2, ... show predicted words
        usual = (Action.WORD, "", "", "") if offers else (Action.TYPE, key, key, "")
        keys[key] = Key(key, r, c, *meanings.get(key, usual), columns)
    if not 2 <= len(keys) <= MOST_KEYS or shape[0] * shape[1] > MOST_CELLS:
        raise ValueError(f"a page needs 2 to {MOST_KEYS} keys, in {MOST_CELLS} cells at most")
    names = [_name_of(cell) for *_, cell in placed]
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
    rows, columns = layout.home.shape
    row = rows - 1 if 2 * sleep.row < rows else 0
    column = columns - 1 if 2 * sleep.column < columns else 0
    keys = [Key("wake", row, column, Action.OPEN, layout.home.name, "☀", "wake")]
    if help_key := layout.key_for(Action.HELP):
        # In order of preference: its place on the home page, then a corner next to the wake key's.
        places = [(help_key.row, help_key.column)] if help_key in layout.home.keys else []
        places += [(rows - 1 - row, column), (row, columns - 1 - column)]
        place = next(place for place in places if place != (row, column))
        keys.append(replace(help_key, row=place[0], column=place[1], columns=1))
    return replace(layout, pages=(*layout.pages, Page(ASLEEP, layout.home.shape, tuple(keys))))


def _check_navigation(layout: Layout) -> None:
    """Raise ValueError unless each page exists, can be opened, and has a way back home."""
    names = [page.name for page in layout.pages]
    for page in layout.pages:
        for key in page.doing(Action.OPEN):
            if key.text not in names:
                raise ValueError(f"key '{key.name}' opens '{key.text}', which is no page")
    opened = {key.text for key in layout.keys.values() if key.action is Action.OPEN}
    for page in layout.pages[1:]:
        if page.name not in opened:
            raise ValueError(f"no key opens page '{page.name}'; add a key of that name")
        reached = {page.name}
        for _ in layout.pages:  # no route takes more steps than there are pages
            reached |= {k.text for name in reached for k in layout.page(name).doing(Action.OPEN)}
        if layout.home.name not in reached:
            raise ValueError(f"page '{page.name}' has no way back; add a key '{layout.home.name}'")
