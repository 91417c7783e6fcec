"""The event markers that are sent over LSL and recorded, and the spans that they delimit.

A marker is a text, either `kind` or `kind/key`, such as `start` or `onset/5`. Some kinds carry a
JSON table in the place of the key.

A *cue* tells the person which key to look at. A *page* is a set of keys that are shown together. A
*switch* is a two-command BCI that drives a scanning keyboard. A *check* is a short recalibration,
and a *profile* holds a person's calibrated models.

The stream has the type `Markers`, one string channel and an irregular rate. Each marker is stamped
at the flip that shows it, and unknown ones are ignored. The constants below explain the plain
markers. Besides those:

- `cue/KEY` holds until the next cue or `free`. The edges of `cue/flash` are `onset/flash` and
  `offset/flash`. A switch's keys in `cue/` are `left` and `right`.
- Evidence counts between `start` and `stop`. If the window or its stream is lost, the recording
  gets a `stop` at its last marker.
- `retract/N` follows the `select/` of the erasing key, which counts as 1. In recordings of release
  1.1 and before, it is inferred from the selections.
- `press/TARGET` says that the person's button has selected this target, and `scan/N` that the Nth
  step of its scan is shown. Their constants are in `core.button`.

The JSON tables:

- `frequencies/`: Hz by key. Sinusoidal flicker has no onsets or offsets.
- `phases/`: radians by key at `start`. It follows `frequencies/`; without it all are 0.
- `words/`: the text on each word key, best first, or on each key of phrases and earlier lines.
- `prior/`: each key's probability of being next. Just after a key, `none` is the probability that
  no key follows; the others sum to 1 without it.
- `held/`: by target, how many selections in a row count as one until the gaze has left; 0 is never.
- `places/`: the large targets `t1`, `t2`, … of the next selection or cue. `patches` and `cards`
  have a box for each target, and `line` is one box. A box is [x, y, width, height] in degrees, with
  x and y at its centre. `gentle` says whether they keep to three flashes a second. `onset/`,
  `offset/`, `cue/`, `prior/` and `held/` then name targets, and `select/` still names a key.
- `groups/`: each large target's keys, after every look that counts.
- `dwells/`: each large target's shortest look, as a multiple of `shortest_s`.
- `roles/`: by large target, [role, whether it is costly]. The roles are those of `core.targets`.
"""

import json
import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

STREAM_NAME = "fvep-speller-markers"

# Each with a key: it lights up, goes dark, is to be looked at, or was selected.
ONSET, OFFSET, CUE, SELECT = "onset", "offset", "cue", "select"
START, STOP = "start", "stop"  # the flicker begins and ends
FREE = "free"  # ends the last cue: the person types what they like
GAZE = "gaze"  # demo only: the key under the mouse pointer, for the virtual person
PAGE = "page"  # with the name of the keyboard page that is now shown
LINE = "line"  # with the line so far, as a recording begins or a private line stops being private
DOCUMENT = "document"  # a recording begins while a document is being written
# Each with a table by key, for the next selection: the keys' texts, and their probabilities.
WORDS, PRIOR = "words", "prior"
NO_KEY, FLASH = "none", "flash"  # cues that are no key: rest, and a single flashing light
# The kind of marker for a switch, and the two commands of a switch.
SWITCH, COMMANDS = "switch", ("left", "right")
FREQUENCIES = "frequencies"  # a table of Hz by key, just before the `start` of sinusoidal flicker
PHASES = "phases"  # the same in radians, if any key's is not 0
REFRESH = "refresh"  # the screen's rate has changed: the new one in Hz, or `none` without sync
TASK = "task"  # `calibration` or `check`, just before each cue whose EEG the profile may learn from
TARGET = "target"  # the side of a saccade's light or tone, whether or not the eyes are to follow
RETRACT = "retract"  # with N: the Nth last `select` was erased or undone
INTERRUPTED = "interrupted"  # a pause or a fault has cut the last trial short, so it is repeated
NOTE = "note"  # with the experimenter's text
LIGHT = "light"  # with `on` or `off`: the patch for a light sensor has changed
TRIGGER = "trigger"  # with the code that was sent on the serial port at this flip
EYES = "eyes"  # with `closed` or `open`: what the person is asked to do in `doctor --person`
# With a table: the targets on which the gaze may have stayed since the last key. Until it has left,
# each must be selected that many times in a row to count; with 0 it never counts.
HELD = "held"
# Each with a table for large targets. The first is a `Placement`. The others are by target: the
# shortest look that counts, in usual dwells; its role and whether it is costly; and its keys.
PLACES, DWELLS, ROLES, GROUPS = "places", "dwells", "roles", "groups"
OTHER = "other"  # the key, among the groups, that stands for those that are not shown
# What another program's events may be mapped to: kinds that need a key, and whole markers.
WITH_KEY, PLAIN = (ONSET, OFFSET, CUE, SELECT, PAGE), (START, STOP, FREE)


class Marker(NamedTuple):
    """One event: its time and its text."""

    time_s: float
    text: str


@dataclass(frozen=True)
class Span:
    """A stretch of flicker, from a `start` marker to its `stop`.

    `cue` is the cued key, NO_KEY, FLASH, or None in free typing.
    """

    begin_s: float
    end_s: float
    cue: str | None

    @property
    def is_trial(self) -> bool:
        """Whether a key was cued."""
        return self.cue not in (None, NO_KEY, FLASH)


def tag(kind: str, key: str) -> str:
    return f"{kind}/{key}"


def split(text: str) -> tuple[str, str]:
    """Return a marker's kind and its key. The key is empty if the marker has none."""
    kind, _, key = text.partition("/")
    return kind, key


def delayed(written: str) -> tuple[str, float]:
    """Split an entry of the config's `events`, such as `stop +3.5`, into marker and seconds."""
    match = re.fullmatch(r"(.*?)\s+([+-]\d+(?:\.\d+)?)", written)
    return (match[1], float(match[2])) if match else (written, 0.0)


def with_table(kind: str, table: Mapping[str, Any]) -> str:
    """Return a marker that carries `table` as JSON."""
    return tag(kind, json.dumps(table, ensure_ascii=False, separators=(",", ":")))


def table_in(text: str) -> dict[str, Any]:
    """Return the JSON table that a marker carries, or an empty dict if it has no valid one."""
    try:
        table = json.loads(split(text)[1])
    except (ValueError, RecursionError):
        return {}
    return table if isinstance(table, dict) else {}


def without_interrupted(spans: list[Span], markers: Iterable[Marker]) -> list[Span]:
    """Return the spans without trials that a pause or a fault cut short before any selection."""
    begins_s, cut, typed = [span.begin_s for span in spans], set[int](), set[int]()
    for time_s, text in markers:
        if text == INTERRUPTED or text.startswith(f"{SELECT}/"):
            (cut if text == INTERRUPTED else typed).add(bisect_left(begins_s, time_s) - 1)
    return [x for i, x in enumerate(spans) if i not in cut or i in typed or not x.is_trial]


def find_spans(markers: Iterable[Marker], end_s: float) -> list[Span]:
    """Return the spans in time order. One without a `stop` ends at the next `start` or `end_s`."""
    spans: list[Span] = []
    cue: str | None = None
    opened: tuple[float, str | None] | None = None
    bounds = (marker for marker in markers if marker.text.startswith((CUE, FREE, START, STOP)))
    for time_s, text in sorted(bounds, key=lambda marker: marker.time_s):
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
