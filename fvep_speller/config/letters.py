"""Completes the built-in `letters` layout with a language's letters and a person's phrases.

Pages have the form of a layout file, here `layouts/letters.yaml`: a `name`, `rows` of cells in
which `_` is a gap, and an `order` that numbers the keys. `config/layout.py` builds the keyboard.
"""

import copy
import itertools
import string
import unicodedata
from collections.abc import Sequence
from typing import Any

from fvep_speller.config.added_pages import Additions, care_pages, room_page
from fvep_speller.config.phrases import PHRASES_PER_PAGE, Category, is_urgent
from fvep_speller.keyboard.prediction.language import Language

MAX_CATEGORIES = 5
MAX_KEYS_PER_PAGE = 47  # no later page may have more keys than the first had in release 1.0
COLUMNS = 12
OTHER_LATIN = "éèáàíóúñüöäçßêâôîûëïãõåøæœìòùÿšžčłćğşıōāý"  # for names; the commonest first
_NEWER_KEYS = ("hush", "accents", "more", "shift")  # the first page lacked these in release 1.0
# Where urgent phrases go, as the row and the first of two columns, the best first. Rows count from
# the bottom, and -5 is the row of categories, which only the first page of phrases has. No place
# lies under a key that opens its page, where the gaze still rests.
_URGENT_PLACES = ((-5, 4), (-5, 2), (-2, 4), (-1, 2), (-3, 4), (-2, 2))
_BACK = ["letters", "shift"]  # the keys that begin the bottom row of the accents page


def letters_pages(
    written: Any, language: Language, categories: Sequence[Category], fixed: bool, added: Additions
) -> list[dict[str, Any]]:
    """Return the pages of the `letters` layout, given the parsed layout file `written`.

    With `fixed`, the first page has only the keys that it had in release 1.0. Raises ValueError if
    the phrases or the language's letters do not fit.
    """
    pages = {page["name"]: page for page in copy.deepcopy(written["pages"])}
    if fixed:
        _leave_out(pages["letters"], _NEWER_KEYS)
    elif not (language.letters or language.marks):
        _leave_out(pages["letters"], ("accents",))
    # The mappings in the second row are the keys that say yes and no.
    for cell in (cell for cell in pages["letters"]["rows"][1] if isinstance(cell, dict)):
        cell["says"] = language.translated(cell["says"])
    label = "".join(language.letters[:3]) or "éñü"
    # The third key of the bottom row opens the accents page, and shows a sample of its letters.
    pages["digits"]["rows"][-1][2] = {"name": "accents", "label": label, "opens": "accents"}
    if len(categories) - 1 > MAX_CATEGORIES:  # the first holds the phrases in no category
        raise ValueError(f"it has keys for {MAX_CATEGORIES} categories of phrases")
    optional = {"room": added.room, "computer": added.has_keystrokes}
    lacking = [x for x, has in (optional | {"language": added.other_language}).items() if not has]
    _leave_out(pages["more"], lacking)
    return [
        *(page for name, page in pages.items() if name not in ("phrases", *lacking)),
        *_phrase_pages(pages["phrases"], categories, language),
        _accents_page(language),
        *care_pages(language),
        *([room_page([*added.room])] if added.room else []),
    ]


def with_keyboards(pages: list[dict[str, Any]], own: str, shown: Sequence[str]) -> Any:
    """Return the pages with keys to the other keyboards that can be `shown`, and to no more."""
    others = [{"does": f"use-{name}"} for name in shown if name != own]
    for page in pages:
        page["rows"] = [
            [(others.pop(0) if others else "_") if _is_to_keyboard(x) else x for x in row]
            for row in page["rows"]
        ]
    return pages


def yes_no_pages(written: Any, language: Language, are_placed: bool) -> list[dict[str, Any]]:
    """Return the pages of the `yes-no` layout. Large targets need only one."""
    pages = copy.deepcopy(written["pages"])
    answers = [cell for cell in pages[0]["rows"][0] if isinstance(cell, dict)]
    for cell in answers:
        cell["says"] = language.translated(cell["says"])
    if not are_placed:
        return list(pages)
    ways = [{"does": "use-letters"}, {"does": "use-large"}]
    return [{"name": pages[0]["name"], "rows": [answers, ways, ["help"]]}]


def _is_to_keyboard(cell: Any) -> bool:
    return isinstance(cell, dict) and str(cell.get("does")).startswith("use-")


def first_letters_pages(written: Any) -> list[dict[str, Any]]:
    """Return the pages of the `letters-1.0` layout: release 1.0's keys, with their numbers."""
    pages = copy.deepcopy(written["pages"][:3])  # letters, digits and phrases
    for page in pages:
        names = [_key_name(cell) for row in page["rows"] for cell in row]
        _leave_out(page, [name for name in names if name not in page["order"]])
    return list(pages)


def _key_name(cell: Any) -> str:
    if isinstance(cell, dict):
        return str(next(cell[x] for x in ("key", "name", "does") if x in cell))
    return str(cell)


def _leave_out(page: dict[str, Any], names: Sequence[str]) -> None:
    """Replace the named keys of a page by gaps, in place."""
    page["rows"] = [
        ["_" if _key_name(cell) in names else cell for cell in row] for row in page["rows"]
    ]


def _phrase_pages(
    template: dict[str, Any], categories: Sequence[Category], language: Language
) -> list[dict[str, Any]]:
    """Return one page for each category of phrases.

    The first has the phrases that are in no category, and a top row of keys that open the others.
    """
    pages, offset = list[dict[str, Any]](), 0  # `offset` counts the phrases on earlier pages
    for number, category in enumerate(categories):
        if len(category.phrases) > PHRASES_PER_PAGE:
            listed = f"'{category.category}'" if number else "`phrases`"
            raise ValueError(
                f"it has keys for {PHRASES_PER_PAGE} phrases on a page, and {listed} lists "
                f"{len(category.phrases)}; put some in a category"
            )
        # Phrase keys are numbered on from page to page. The template's unused ones become gaps.
        names = {f"phrase{i + 1}": f"phrase{offset + i + 1}" for i in range(len(category.phrases))}
        rows = [
            [names.get(cell, "_" if cell.startswith("phrase") else cell) for cell in row]
            for row in template["rows"]
        ]
        order = [
            names.get(x, x) for x in template["order"] if x in names or x in ("letters", "help")
        ]
        name = f"category{number}" if number else "phrases"
        pages.append({"name": name, "rows": rows, "order": order})
        offset += len(category.phrases)
    openers = [
        {"name": page["name"], "label": category.category, "opens": page["name"]}
        for page, category in zip(pages[1:], categories[1:], strict=True)
    ]
    pages[0]["rows"].insert(0, ["mine", *openers])  # `mine` opens the saved phrases
    numbers = itertools.count(1)
    for page, category in zip(pages, categories, strict=True):
        named = [(f"phrase{next(numbers)}", phrase) for phrase in category.phrases]
        urgent = [name for name, phrase in named if is_urgent(phrase, language)]
        page["rows"] = _with_wide_keys(page["rows"], template["rows"], urgent)
    return pages


def _with_wide_keys(rows: list[list[Any]], template: list[list[str]], urgent: list[str]) -> Any:
    """Return a page's rows with each urgent phrase two columns wide, for as long as there is room.

    A phrase that is in the way moves to a free one of the `template`'s cells for phrases.
    """
    width = len(template[0])
    padded = ([*row, *["_"] * (width - len(row))] for row in rows)
    grid = {(r, c): x for r, row in enumerate(padded, -len(rows)) for c, x in enumerate(row)}
    for_phrases = [x for x in grid if x[0] >= -len(template) and "phrase" in template[x[0]][x[1]]]
    places = [
        pair
        for pair in (((r, c), (r, c + 1)) for r, c in _URGENT_PLACES)
        if all(cell in for_phrases or grid.get(cell) == "_" for cell in pair)
    ]
    for name, pair in zip(urgent, places, strict=False):
        moved = {cell: "_" if x == name else x for cell, x in grid.items()}
        in_the_way = [moved[cell] for cell in pair if moved[cell] != "_"]
        moved[pair[0]] = {"key": name, "wide": 2}
        del moved[pair[1]]
        free = [cell for cell in for_phrases if moved.get(cell) == "_"]
        if len(in_the_way) <= len(free):
            grid = moved | dict(zip(reversed(free), in_the_way, strict=False))
    return [[x for (r, _), x in grid.items() if r == row] for row in range(-len(rows), 0)]


def _accents_page(language: Language) -> dict[str, Any]:
    """Return the page with the language's letters beyond a to z, and its marks.

    For a Latin script, the first page returns after one letter. For another script, the page stays
    open and is a full keyboard, with word predictions, space and Enter.
    """
    own = [x for x in dict.fromkeys(language.letters) if x not in string.ascii_lowercase]
    is_latin = all("LATIN" in unicodedata.name(letter[0], "") for letter in own)
    rows: list[Any] = []
    bottom: list[Any] = [*_BACK, *["_"] * 9, "help"]  # 9 gaps make it `COLUMNS` wide
    if not is_latin:
        rows.append([{"key": f"word{i}", "wide": 2} for i in range(1, 7)])
        bottom = [*_BACK, "backspace", "_", {"key": "space", "wide": 4}, "_", "enter", "_", "help"]
        # A script without capitals needs no shift key.
        bottom[1] = "shift" if any(letter.islower() for letter in own) else "_"
    # How many keys are left for letters and marks.
    room = MAX_KEYS_PER_PAGE - sum(cell != "_" for row in (*rows, bottom) for cell in row)
    keys = [*own, *language.marks]
    if len(keys) > room:
        raise ValueError(f"it has keys for {room} of a language's letters and marks")
    rows += [keys[i : i + COLUMNS] for i in range(0, len(keys), COLUMNS)]
    if is_latin:  # other languages' letters fill the page, up to four rows
        free = min(room - len(keys), COLUMNS * (4 - len(rows)))
        others = [x for x in OTHER_LATIN if x not in own][:free]
        rows += [others[i : i + COLUMNS] for i in range(0, len(others), COLUMNS)]
    return {"name": "accents", "rows": [*rows, bottom], "once": str(is_latin).lower()}
