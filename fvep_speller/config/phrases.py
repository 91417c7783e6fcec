"""Validates and converts the config's `phrases`: whole messages that one key speaks.

An entry is a line of text, a text with a sound file, or a named category of those. For the settings
dialog, phrases also convert to and from plain lines, where `[Care]` begins a category.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict

from fvep_speller.config.values import as_list, one_line

Line = Annotated[str, AfterValidator(one_line)]
_FORMS = (
    "each is a line of text, {says: TEXT, sound: FILE}, or {category: NAME, phrases: [...]} with "
    "no category inside it"
)


class BankedPhrase(BaseModel):
    """A phrase with a sound file in the person's own voice (message banking)."""

    model_config = ConfigDict(frozen=True)
    says: Line
    sound: Path


class Category(BaseModel):
    """A named group of phrases, which gets its own page of the keyboard."""

    model_config = ConfigDict(frozen=True)
    category: str
    phrases: tuple[str | BankedPhrase, ...]


Phrases = Sequence[str | BankedPhrase | Category]


def as_phrases(value: Any, may_group: bool = True) -> tuple[Any, ...]:
    """Validate the `phrases` setting, or raise ValueError with advice.

    Categories are allowed only if `may_group` is true.
    """
    if not isinstance(listed := as_list(value), list | tuple):
        raise ValueError(f"give a list in which {_FORMS}")
    return tuple(_phrase(entry, may_group) for entry in listed)


def categories_of(phrases: Phrases) -> list[Category]:
    """Return the categories, after an unnamed one that holds the phrases in no category."""
    loose = tuple(entry for entry in phrases if not isinstance(entry, Category))
    named = [entry for entry in phrases if isinstance(entry, Category)]
    return [Category(category="", phrases=loose), *named]


def flattened(phrases: Phrases) -> list[str | BankedPhrase]:
    """Return all phrases, without their categories, in the order of their keys' numbers."""
    return [entry for category in categories_of(phrases) for entry in category.phrases]


def text_of(phrase: str | BankedPhrase) -> str:
    return phrase if isinstance(phrase, str) else phrase.says


def without_sounds(phrases: Phrases) -> list[Any]:
    """Return the phrases in the form that a config has, with text in place of sound files."""
    return [
        {"category": x.category, "phrases": without_sounds(x.phrases)}
        if isinstance(x, Category)
        else text_of(x)
        for x in phrases
    ]


def beside(phrases: Phrases, folder: Path) -> tuple[Any, ...]:
    """Return the phrases with the paths of their sound files resolved against `folder`."""
    entries = []
    for entry in phrases:
        if isinstance(entry, Category):
            entry = entry.model_copy(update={"phrases": beside(entry.phrases, folder)})
        elif isinstance(entry, BankedPhrase):
            entry = entry.model_copy(update={"sound": folder / entry.sound.expanduser()})
        entries.append(entry)
    return tuple(entries)


def _phrase(entry: Any, may_group: bool) -> str | BankedPhrase | Category:
    entry = entry.model_dump(mode="json") if isinstance(entry, BaseModel) else entry
    if not isinstance(entry, dict):
        return one_line(entry)
    if set(entry) == {"says"}:
        return one_line(entry["says"])
    if set(entry) == {"says", "sound"}:
        return BankedPhrase(says=one_line(entry["says"]), sound=Path(one_line(str(entry["sound"]))))
    if set(entry) == {"category", "phrases"} and may_group:
        name = one_line(entry["category"], "a category")
        return Category(category=name, phrases=as_phrases(entry["phrases"], may_group=False))
    raise ValueError(f"{_FORMS}; put a text with a comma or a colon in quotes")


def as_lines(phrases: Phrases) -> list[str]:
    """Return the phrases as lines to edit. A phrase that looks like a heading is quoted."""
    lines = []
    for group in categories_of(phrases):
        if group.category:
            lines.append(f"[{group.category}]")
        lines += [f'"{x}"' if _heading(x) else x for x in map(text_of, group.phrases)]
    return lines


def from_lines(lines: Iterable[str], written: Any) -> list[Any]:
    """Convert edited lines to the form that a config has, and drop empty categories.

    `written` is the config's earlier `phrases` setting. A phrase keeps the sound file it has there.
    """
    banked = {
        x.says: x for x in flattened(as_phrases(written or [])) if isinstance(x, BankedPhrase)
    }
    phrases: list[Any] = []
    group = phrases  # the list that the next phrase goes into; each heading starts a new one
    for line in filter(None, map(str.strip, lines)):
        if name := _heading(line):
            phrases.append({"category": name, "phrases": (group := [])})
            continue
        text = line[1:-1] if line[0] == line[-1] == '"' and _heading(line[1:-1]) else line
        group.append(banked[text].model_dump(mode="json") if text in banked else text)
    return [x for x in phrases if not (isinstance(x, dict) and x.get("phrases") == [])]


def _heading(line: str) -> str:
    """Return the category's name if the line is a heading such as `[Care]`, else ""."""
    found = re.fullmatch(r"\[([^][]+)\]", line)
    return found[1].strip() if found else ""
