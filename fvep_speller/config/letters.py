"""The pages of the `letters` layout for a language and a person's phrases."""

import copy
import re
import string
import unicodedata
from collections.abc import Sequence
from typing import Any

from fvep_speller.config.phrases import Category
from fvep_speller.keyboard.prediction.language import Language

PHRASES_A_PAGE, MOST_CATEGORIES = 21, 5
MOST_ON_A_PAGE = 47  # no later page may have more keys than the first had in release 1.0
COLUMNS = 12
OTHER_LATIN = "éèáàíóúñüöäçßêâôîûëïãõåøæœìòùÿšžčłćğşıōāý"  # for names; the commonest first
_ADDED_AT_HOME = ("hush", "accents", "more", "shift")
_BACK = ["letters", "shift"]


def letters_pages(
    written: Any, language: Language, categories: Sequence[Category], fixed: bool
) -> list[dict[str, Any]]:
    """If the first page is `fixed`, it has only the keys of release 1.0."""
    pages = {page["name"]: page for page in copy.deepcopy(written["pages"])}
    has_own = language.letters or language.marks
    _leave_out(pages["letters"], _ADDED_AT_HOME if fixed else () if has_own else ("accents",))
    for cell in (cell for cell in pages["letters"]["rows"][1] if isinstance(cell, dict)):
        cell["says"] = language.translated(cell["says"])
    label = "".join(language.letters[:3]) or "éñü"
    pages["digits"]["rows"][-1][2] = {"name": "accents", "label": label, "opens": "accents"}
    if len(categories) - 1 > MOST_CATEGORIES:
        raise ValueError(f"it has keys for {MOST_CATEGORIES} categories of phrases")
    return [
        *(page for name, page in pages.items() if name != "phrases"),
        *_phrase_pages(pages["phrases"], categories),
        _accents_page(language),
    ]


def first_letters_pages(written: Any) -> list[dict[str, Any]]:
    """The keys of release 1.0, with the numbers that they had."""
    pages = copy.deepcopy(written["pages"][:3])
    for page in pages:
        names = [_name(cell) for row in page["rows"] for cell in row]
        _leave_out(page, [name for name in names if name not in page["order"]])
    return list(pages)


def _name(cell: Any) -> str:
    return (
        str(next(cell[x] for x in ("key", "name", "does") if x in cell))
        if isinstance(cell, dict)
        else str(cell)
    )


def _leave_out(page: dict[str, Any], names: Sequence[str]) -> None:
    page["rows"] = [["_" if _name(cell) in names else cell for cell in row] for row in page["rows"]]


def _phrase_pages(pattern: dict[str, Any], categories: Sequence[Category]) -> list[dict[str, Any]]:
    """The first has the phrases that are in no category, and a row that leads to the others."""
    pages, before = list[dict[str, Any]](), 0
    for number, category in enumerate(categories):
        if len(category.phrases) > PHRASES_A_PAGE:
            listed = f"'{category.category}'" if number else "`phrases`"
            raise ValueError(
                f"it has keys for {PHRASES_A_PAGE} phrases on a page, and {listed} lists "
                f"{len(category.phrases)}; put some in a category"
            )
        places = range(1, PHRASES_A_PAGE + 1)
        names = {f"phrase{i}": f"phrase{before + i}" for i in places[: len(category.phrases)]}
        rows = [
            [names.get(cell, "_" if re.match("phrase", cell) else cell) for cell in row]
            for row in pattern["rows"]
        ]
        order = [
            names.get(x, x) for x in pattern["order"] if x in names or x in ("letters", "help")
        ]
        name = f"category{number}" if number else "phrases"
        pages.append({"name": name, "rows": rows, "order": order})
        before += len(category.phrases)
    openers = [
        {"name": page["name"], "label": category.category, "opens": page["name"]}
        for page, category in zip(pages[1:], categories[1:], strict=True)
    ]
    pages[0]["rows"].insert(0, ["mine", *openers])
    return pages


def _accents_page(language: Language) -> dict[str, Any]:
    """Latin letters come one at a time. Another script is a keyboard of its own."""
    own = [x for x in dict.fromkeys(language.letters) if x not in string.ascii_lowercase]
    if is_latin := all("LATIN" in unicodedata.name(letter[0], "") for letter in own):
        top, bottom = list[Any](), list[Any]([*_BACK, *"_________", "help"])
        groups = [[*own, *language.marks], [x for x in OTHER_LATIN if x not in own]]
    else:
        top = [[{"key": f"word{i}", "wide": 2} for i in range(1, 7)]]
        bottom = [*_BACK, "backspace", "_", {"key": "space", "wide": 4}, "_", "enter", "_", "help"]
        bottom[1] = "shift" if any(letter.islower() for letter in own) else "_"
        groups = [[*own, *language.marks]]
    rows: list[Any] = list(top)
    room = MOST_ON_A_PAGE - sum(cell != "_" for row in (*top, bottom) for cell in row)
    if len(groups[0]) > room:
        raise ValueError(f"it has keys for {room} of a language's letters and marks")
    for group in groups:
        group = group[: min(room, COLUMNS * (4 - len(rows)))] if group is not groups[0] else group
        rows += [group[i : i + COLUMNS] for i in range(0, len(group), COLUMNS)]
        room -= len(group)
    return {"name": "accents", "rows": [*rows, bottom], "once": str(is_latin).lower()}
