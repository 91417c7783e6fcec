"""Parses the YAML of configs, layouts and language files, and notes each value's line.

Every scalar stays a string, to be converted when it is validated. Tabs, no-break spaces, UTF-16 and
UTF-32 are accepted, since ordinary editors write them.
"""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

MAX_BYTES = 256 * 1024
MAX_DEPTH = 8  # levels of nested sections and lists

KeyPath = tuple[str | int, ...]  # the keys and list indices that lead to a value


class DocumentError(Exception):
    """A mistake in a YAML file, with the number of its line, counted from 1.

    Web addresses are cut from the message, since they may be secrets and it may be logged.
    """

    def __init__(self, line: int, problem: str) -> None:
        super().__init__(re.sub(r"(?<=://)[^\s']+", "...", problem))
        self.line = line


@dataclass
class Document:
    """A parsed YAML file: nested dicts, lists and strings, and the line of each value."""

    values: Any = None
    lines: dict[KeyPath, int] = field(default_factory=dict)

    def line_of(self, path: KeyPath) -> int:
        """Return the line of a setting, or else that of the nearest section around it."""
        while path and path not in self.lines:
            path = path[:-1]
        return self.lines.get(path, 1)


def parse(content: bytes) -> Document:
    """Parse a YAML file, or raise DocumentError with advice.

    YAML's typing rules are not applied, since they would make `007` the number 7 and `no` false.
    """
    if len(content) > MAX_BYTES:
        raise DocumentError(1, f"a config may be {MAX_BYTES // 1024} kB at most; is this one?")
    text = decode(content).replace("\N{NO-BREAK SPACE}", " ").expandtabs(2)
    document = Document()
    try:
        events = yaml.parse(text, yaml.SafeLoader)
        for event in events:
            if isinstance(event, yaml.NodeEvent):
                values = _read_node(event, events, (), document)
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
    """Return the name of a text's Unicode encoding, judged by its first bytes.

    Decoding with that codec keeps a byte order mark as a character.
    """
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32-be" if content[0] == 0 else "utf-32-le"
    # Without a byte order mark, UTF-16 shows in the zero byte of an ASCII first character.
    if content.startswith(codecs.BOM_UTF16_LE) or content[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if content.startswith((codecs.BOM_UTF16_BE, b"\0")) else "utf-8"


def decode(content: bytes) -> str:
    """Return the text without its byte order mark. Undecodable bytes become U+FFFD."""
    return content.decode(encoding_of(content), "replace").removeprefix("\N{BYTE ORDER MARK}")


def _line(event: yaml.Event) -> int:
    return event.start_mark.line + 1 if event.start_mark else 1


def _read_node(
    event: yaml.Event, events: Iterator[yaml.Event], path: KeyPath, into: Document
) -> Any:
    """Read the value that begins with `event`, and record its lines in `into`."""
    into.lines.setdefault(path, _line(event))
    if len(path) > MAX_DEPTH:
        raise DocumentError(_line(event), f"settings may be nested {MAX_DEPTH} deep at most")
    if isinstance(event, yaml.ScalarEvent):
        return _read_scalar(event)
    if isinstance(event, yaml.SequenceStartEvent):
        items: list[Any] = []
        while not isinstance(item := next(events), yaml.SequenceEndEvent):
            items.append(_read_node(item, events, (*path, len(items)), into))
        return items
    if isinstance(event, yaml.MappingStartEvent):
        return _read_mapping(events, path, into)
    raise DocumentError(_line(event), "'*' starts an alias; write the value out, or quote it")


def _read_mapping(events: Iterator[yaml.Event], path: KeyPath, into: Document) -> dict[str, Any]:
    """Read the rest of a mapping. Keys are put in lower case, and empty values are left out."""
    values = {}
    while not isinstance(event := next(events), yaml.MappingEndEvent):
        if not isinstance(event, yaml.ScalarEvent):
            raise DocumentError(_line(event), "a setting's name must be a plain word")
        key = _read_scalar(event).strip().lower()
        if (*path, key) in into.lines:
            first = into.lines[(*path, key)]
            raise DocumentError(_line(event), f"'{key}' is set on line {first} too; keep one")
        into.lines[(*path, key)] = _line(event)
        value = next(events)
        is_plain = isinstance(value, yaml.ScalarEvent) and not value.style
        if is_plain and re.fullmatch("~|null|", getattr(value, "value", "").lower()):
            if key.isdecimal():  # YAML reads {a: 0,5} as `a: 0` and an empty key `5`
                raise DocumentError(_line(event), "inside { }, write decimals with a point")
            continue  # a setting that is left empty keeps its default
        values[key] = _read_node(value, events, (*path, key), into)
    return values


def _read_scalar(event: yaml.ScalarEvent) -> str:
    # A file's legacy code page cannot be detected, so its letters are allowed only in comments.
    if "\N{REPLACEMENT CHARACTER}" in event.value:
        problem = f"'{event.value}' is in an unknown code page; save the file as UTF-8"
        raise DocumentError(_line(event), problem)
    # JSON writes a character beyond U+FFFF as two escapes.
    return str(event.value.encode("utf-16", "surrogatepass").decode("utf-16", "replace"))
