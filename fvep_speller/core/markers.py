"""The marker vocabulary, and the spans that markers divide a session into."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

STREAM_NAME = "fvep-speller-markers"

ONSET, OFFSET, CUE, SELECT = "onset", "offset", "cue", "select"
START, STOP = "start", "stop"
FREE = "free"  # ends the last cue: the person types what they like
GAZE = "gaze"  # demo only: the key under the mouse pointer, for the virtual person
PAGE = "page"
LINE = "line"  # the text that is left when a private line stops being one
WORDS, PRIOR = "words", "prior"  # each with a table by key, for the next selection
NO_KEY, FLASH = "none", "flash"
SWITCH, COMMANDS = "switch", ("left", "right")
FREQUENCIES = "frequencies"  # a table of Hz by key, just before the `start` of sinusoidal flicker
PHASES = "phases"  # the same in radians, if any key's is not 0
REFRESH = "refresh"  # the screen's rate has changed: the new one in Hz, or `none` without sync
TASK = "task"  # `calibration` or `check`, just before each cue whose EEG the profile may learn from
TARGET = "target"  # the side of a saccade's light or tone, whether or not the eyes are to follow
RETRACT = "retract"  # with N: the Nth last `select` was erased or undone
WITH_KEY, PLAIN = (ONSET, OFFSET, CUE, SELECT, PAGE), (START, STOP, FREE)


class Marker(NamedTuple):
    time_s: float
    text: str


@dataclass(frozen=True)
class Span:
    """From `start` to `stop`. `cue` is a key, NO_KEY, FLASH, or None in free typing."""

    begin_s: float
    end_s: float
    cue: str | None

    @property
    def is_trial(self) -> bool:
        return self.cue not in (None, NO_KEY, FLASH)


def tag(kind: str, key: str) -> str:
    return f"{kind}/{key}"


def split(text: str) -> tuple[str, str]:
    """A marker's kind and its key, which is empty if it has none."""
    kind, _, key = text.partition("/")
    return kind, key


def delayed(written: str) -> tuple[str, float]:
    """The marker and the seconds in `stop +3.5`, as the config's `events` are written."""
    match = re.fullmatch(r"(.*?)\s+([+-]\d+(?:\.\d+)?)", written)
    return (match[1], float(match[2])) if match else (written, 0.0)


def with_table(kind: str, table: Mapping[str, str | float]) -> str:
    return tag(kind, json.dumps(table, ensure_ascii=False, separators=(",", ":")))


def table_in(text: str) -> dict[str, Any]:
    """Empty if the marker holds none."""
    try:
        table = json.loads(split(text)[1])
    except (ValueError, RecursionError):
        return {}
    return table if isinstance(table, dict) else {}


def find_spans(markers: Iterable[Marker], end_s: float) -> list[Span]:
    """Spans in time order. One left open ends at the next `start`, or at `end_s`."""
    spans: list[Span] = []
    cue: str | None = None
    opened: tuple[float, str | None] | None = None
    for time_s, text in sorted(markers, key=lambda marker: marker.time_s):
        kind, key = split(text)
        if kind == CUE or text == FREE:
            cue = key or None
            if opened and opened[0] == time_s:
                opened = (time_s, cue)
        elif text in (START, STOP):
            if opened:
                spans.append(Span(opened[0], time_s, opened[1]))
            opened = (time_s, cue) if text == START else None
    if opened:
        spans.append(Span(opened[0], max(end_s, opened[0]), opened[1]))
    return spans
