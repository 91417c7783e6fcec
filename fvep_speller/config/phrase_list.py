"""The phrases as plain lines, for a carer to edit. `[Care]` begins a category."""

import re
from collections.abc import Iterable
from typing import Any

from fvep_speller.config.phrases import (
    Banked,
    Phrases,
    as_phrases,
    categories_of,
    flattened,
    text_of,
)


def as_lines(phrases: Phrases) -> list[str]:
    lines = []
    for group in categories_of(phrases):
        lines += [f"[{group.category}]"] * bool(group.category)
        lines += [f'"{x}"' if _heading(x) else x for x in map(text_of, group.phrases)]
    return lines


def from_lines(lines: Iterable[str], written: Any) -> list[Any]:
    """As a config writes them. A phrase keeps the sound file that it has in those `written`."""
    banked = {x.says: x for x in flattened(as_phrases(written or [])) if isinstance(x, Banked)}
    phrases: list[Any] = []
    group = phrases
    for line in filter(None, map(str.strip, lines)):
        if name := _heading(line):
            phrases.append({"category": name, "phrases": (group := [])})
            continue
        text = line[1:-1] if line[0] == line[-1] == '"' and _heading(line[1:-1]) else line
        group.append(banked[text].model_dump(mode="json") if text in banked else text)
    return [x for x in phrases if not (isinstance(x, dict) and x.get("phrases") == [])]


def _heading(line: str) -> str:
    found = re.fullmatch(r"\[([^][]+)\]", line)
    return found[1].strip() if found else ""
