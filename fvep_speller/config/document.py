"""Reads YAML as people save it, keeping every value as text and the line that it stood on."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

MOST_BYTES = 256 * 1024
DEEPEST = 8

Place = tuple[str | int, ...]


class DocumentError(Exception):
    def __init__(self, line: int, problem: str) -> None:
        super().__init__(problem)
        self.line = line


@dataclass
class Document:
    values: Any = None
    lines: dict[Place, int] = field(default_factory=dict)

    def line_of(self, place: Place) -> int:
        """The line of a setting, or else of the nearest section around it."""
        while place and place not in self.lines:
            place = place[:-1]
        return self.lines.get(place, 1)


def parse(content: bytes) -> Document:
    """No value is typed by YAML's rules, under which `007` is 7 and `no` is false."""
    if len(content) > MOST_BYTES:
        raise DocumentError(1, f"a config may be {MOST_BYTES // 1024} kB at most; is this one?")
    text = decode(content).replace("\N{NO-BREAK SPACE}", " ").expandtabs(2)
    document = Document()
    try:
        events = yaml.parse(text, yaml.SafeLoader)
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                values = _node(event, events, (), document)
                if values and document.values:
                    raise DocumentError(_line(event), "remove the '---' that splits the file")
                document.values = values or document.values
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        advice = "check the indentation, colons, brackets and quotes"
        if "escape" in (error.problem or ""):
            advice = "put Windows paths in single quotes"
        line = min(mark.line + 1, max(len(text.splitlines()), 1)) if mark else 1
        raise DocumentError(line, f"this is not YAML ({error.problem}); {advice}") from None
    except yaml.YAMLError:
        raise DocumentError(1, "this is not a text file; save the config as plain text") from None
    return document


def encoding_of(content: bytes) -> str:
    """It keeps a byte order mark as a character."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-be" if content[0] == 0 else "utf-32-le"
    if content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if content.startswith((codecs.BOM_UTF16_BE, b"\0")) else "utf-8"


def decode(content: bytes) -> str:
    return content.decode(encoding_of(content), "replace").removeprefix("\N{BYTE ORDER MARK}")


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


def _node(event: yaml.Event, events: Iterator[yaml.Event], place: Place, into: Document) -> Any:
    into.lines.setdefault(place, _line(event))
    if len(place) > DEEPEST:
        raise DocumentError(_line(event), f"settings may be nested {DEEPEST} deep at most")
    if isinstance(event, yaml.ScalarEvent):
        return _text(event)
    if isinstance(event, yaml.SequenceStartEvent):
        items: list[Any] = []
        while not isinstance(item := next(events), yaml.SequenceEndEvent):
            items.append(_node(item, events, (*place, len(items)), into))
        return items
    if isinstance(event, yaml.MappingStartEvent):
        return _mapping(events, place, into)
    raise DocumentError(_line(event), "'*' starts an alias; write the value out, or quote it")


def _mapping(events: Iterator[yaml.Event], place: Place, into: Document) -> dict[str, Any]:
    values = {}
    while not isinstance(event := next(events), yaml.MappingEndEvent):
        if not isinstance(event, yaml.ScalarEvent):
            raise DocumentError(_line(event), "a setting's name must be a plain word")
        key = _text(event).strip().lower()
        if (*place, key) in into.lines:
            first = into.lines[(*place, key)]
            raise DocumentError(_line(event), f"'{key}' is set on line {first} too; keep one")
        into.lines[(*place, key)] = _line(event)
        value = next(events)
        is_plain = isinstance(value, yaml.ScalarEvent) and not value.style
        if is_plain and re.fullmatch("~|null|", getattr(value, "value", "").lower()):
            if key.isdecimal():
                raise DocumentError(_line(event), "inside { }, write decimals with a point")
            continue  # left empty: the default
        values[key] = _node(value, events, (*place, key), into)
    return values


def _text(event: yaml.ScalarEvent) -> str:
    # Which code page it was cannot be known, so such letters may stand in comments only.
    if "\N{REPLACEMENT CHARACTER}" in event.value:
        problem = f"'{event.value}' is in an unknown code page; save the file as UTF-8"
        raise DocumentError(_line(event), problem)
    # JSON writes a character beyond U+FFFF as two escapes.
    return str(event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
