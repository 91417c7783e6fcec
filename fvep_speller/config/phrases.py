"""Validates and converts the config's `phrases`: whole messages that one key speaks.

An entry is a line of text, a text with a sound file or an `urgent` mark, or a named category of
those. An urgent phrase also calls a carer. For the settings dialog, phrases convert to and from
plain lines, where `[Care]` begins a category and `!` marks an urgent phrase.
"""

import copy
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, TypeAdapter, ValidationError

from fvep_speller.config.values import as_list, one_line
from fvep_speller.keyboard.prediction.language import Language, bare

Line = Annotated[str, AfterValidator(one_line)]
PHRASES_PER_PAGE = 21
RECORDED = "♪"  # begins the name of a category that takes recordings for which there is no room
URGENT_MARK = "!"  # begins the line of an urgent phrase in the settings dialog
_MARK: TypeAdapter[bool | None] = TypeAdapter(bool | None)
_FORMS = (
    "each is a line of text, {says: TEXT, sound: FILE}, {says: TEXT, urgent: true}, or "
    "{category: NAME, phrases: [...]} with no category inside it"
)


class MarkedPhrase(BaseModel):
    """A phrase for which the config may say whether it is urgent."""

    model_config = ConfigDict(frozen=True)
    says: Line
    urgent: bool | None = None  # None leaves it to the language's list


class BankedPhrase(MarkedPhrase):
    """A phrase with a sound file in the person's own voice (message banking)."""

    sound: Path


Phrase = str | BankedPhrase | MarkedPhrase


class Category(BaseModel):
    """A named group of phrases, which gets its own page of the keyboard."""

    model_config = ConfigDict(frozen=True)
    category: str
    phrases: tuple[Phrase, ...]


Phrases = Sequence[Phrase | Category]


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


def flattened(phrases: Phrases) -> list[Phrase]:
    """Return all phrases, without their categories, in the order of their keys' numbers."""
    return [entry for category in categories_of(phrases) for entry in category.phrases]


def text_of(phrase: Phrase) -> str:
    return phrase if isinstance(phrase, str) else phrase.says


def is_urgent(phrase: Phrase, language: Language) -> bool:
    """Return whether it calls a carer: as it is marked, or else as the language's list has it."""
    mark = _mark_of(phrase)
    return language.is_urgent(text_of(phrase)) if mark is None else mark


def as_mark(value: Any) -> bool | None:
    """Validate what is written after `urgent`. None means that nothing is."""
    try:
        return _MARK.validate_python(value)
    except ValidationError:
        raise ValueError("`urgent` should be true or false") from None


def as_written(phrases: Phrases, sounds: bool = True) -> list[Any]:
    """Return the phrases in the form that a config has, with or without their sound files."""
    return [
        {"category": x.category, "phrases": as_written(x.phrases, sounds)}
        if isinstance(x, Category)
        else _written(text_of(x), _sound_of(x) if sounds else None, _mark_of(x))
        for x in phrases
    ]


def with_recording(written: list[Any], text: str, sound: str) -> list[Any]:
    """Return phrases as a config has them, with a sound file for the phrase that says `text`.

    Capitals and punctuation do not count. If there is no such phrase, it is added: on the first
    page while that has room, and else in a category.
    """
    written = copy.deepcopy(written)
    groups = [x for x in written if isinstance(x, dict) and "category" in x]
    for phrases in (written, *(group["phrases"] for group in groups)):
        for i, entry in enumerate(phrases):
            entry = {"says": entry} if isinstance(entry, str) else entry
            if bare(entry.get("says", "")) == bare(text):
                phrases[i] = entry | {"sound": sound}
                return written
    roomy = [x["phrases"] for x in groups if x["category"][0] == RECORDED]
    roomy = [written] * (len(written) - len(groups) < PHRASES_PER_PAGE) + [
        phrases for phrases in roomy if len(phrases) < PHRASES_PER_PAGE
    ]
    if not roomy:
        written.append({"category": f"{RECORDED} {len(groups) + 1}", "phrases": []})
    (roomy[0] if roomy else written[-1]["phrases"]).append({"says": text, "sound": sound})
    return written


def without_sounds(phrases: Phrases) -> list[Any]:
    """Return the phrases as a recording stores them, which is without any path."""
    return as_written(phrases, sounds=False)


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


def _mark_of(phrase: Phrase) -> bool | None:
    return None if isinstance(phrase, str) else phrase.urgent


def _sound_of(phrase: Phrase) -> Path | None:
    return phrase.sound if isinstance(phrase, BankedPhrase) else None


def _written(text: str, sound: Path | None, mark: bool | None) -> Any:
    """Return one phrase in the shortest form that a config can have."""
    given = {"sound": sound and str(sound), "urgent": mark}
    given = {name: value for name, value in given.items() if value is not None}
    return {"says": text} | given if given else text


def _phrase(entry: Any, may_group: bool) -> Phrase | Category:
    entry = entry.model_dump(mode="json") if isinstance(entry, BaseModel) else entry
    if not isinstance(entry, dict):
        return one_line(entry)
    if set(entry) - {"sound", "urgent"} == {"says"}:
        text, mark = one_line(entry["says"]), as_mark(entry.get("urgent"))
        if "sound" in entry:
            return BankedPhrase(says=text, urgent=mark, sound=Path(one_line(str(entry["sound"]))))
        return text if mark is None else MarkedPhrase(says=text, urgent=mark)
    if set(entry) == {"category", "phrases"} and may_group:
        name = one_line(entry["category"], "a category")
        return Category(category=name, phrases=as_phrases(entry["phrases"], may_group=False))
    raise ValueError(f"{_FORMS}; put a text with a comma or a colon in quotes")


def as_lines(phrases: Phrases, language: Language) -> list[str]:
    """Return the phrases as lines to edit. One that looks like a heading or a mark is quoted."""
    lines = []
    for group in categories_of(phrases):
        if group.category:
            lines.append(f"[{group.category}]")
        for phrase in group.phrases:
            text = text_of(phrase)
            plain = f'"{text}"' if _needs_quotes(text) else text
            lines.append(f"{URGENT_MARK} {text}" if is_urgent(phrase, language) else plain)
    return lines


def from_lines(lines: Iterable[str], written: Any, language: Language) -> list[Any]:
    """Convert edited lines to the form that a config has, and drop empty categories.

    `written` is the config's earlier `phrases` setting. A phrase keeps the sound file it has there.
    """
    listed = flattened(as_phrases(written or []))
    earlier = {text_of(x): x for x in listed} | {text_of(x): x for x in listed if _sound_of(x)}
    phrases: list[Any] = []
    group = phrases  # the list that the next phrase goes into; each heading starts a new one
    for line in filter(None, map(str.strip, lines)):
        if name := _heading(line):
            phrases.append({"category": name, "phrases": (group := [])})
            continue
        text, urgent = _read_line(line)
        old = earlier.get(text)
        if old and is_urgent(old, language) == urgent:
            mark = _mark_of(old)  # so that its line in the config stays as it is
        else:
            mark = urgent if urgent or language.is_urgent(text) else None
        group.append(_written(text, _sound_of(old or text), mark))
    return [x for x in phrases if not (isinstance(x, dict) and x.get("phrases") == [])]


def _read_line(line: str) -> tuple[str, bool]:
    """Return the phrase on an edited line, and whether it is marked as urgent."""
    if line.startswith(URGENT_MARK) and line != URGENT_MARK:
        return line.removeprefix(URGENT_MARK).lstrip(), True
    return line[1:-1] if _is_quoted(line) else line, False


def _needs_quotes(text: str) -> bool:
    return bool(_heading(text)) or text.startswith(URGENT_MARK) or _is_quoted(text)


def _is_quoted(line: str) -> bool:
    """Return whether the line is in quotes that `as_lines` would have added."""
    return len(line) > 2 and line[0] == line[-1] == '"' and _needs_quotes(line[1:-1])


def _heading(line: str) -> str:
    """Return the category's name if the line is a heading such as `[Care]`, else ""."""
    found = re.fullmatch(r"\[([^][]+)\]", line)
    return found[1].strip() if found else ""
