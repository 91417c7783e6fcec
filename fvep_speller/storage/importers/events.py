"""Read events from the files beside the EEG: BIDS's `events.tsv` and BrainVision's `.vmrk`."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from fvep_speller.storage.importers.table import split_line

# The columns of a BIDS table that can name an event, best first, and those that cannot.
_STANDARD_NAMING = ("trial_type", "value")
_OTHER_NAMING = ("event_type", "stim_type", "type", "condition", "stim_file", "hed")
_TIMING = ("onset", "duration", "sample", "response_time")
# A BrainVision marker: type, description, position, size, and the rest of the line.
_MARK = re.compile(r"^Mk\d+=([^,\r\n]*),([^,\r\n]*), *(\d{1,12}),? *(\d{0,12})(.*)", re.MULTILINE)
MOST_LEVELS = 4  # from a data set's root down to its `eeg` folders


class FileEvent(NamedTuple):
    """An event as another program's file gives it, timed from the first sample."""

    onset_s: float
    duration_s: float
    text: str


def bids_table(path: Path, kind: str) -> Path | None:
    """Return the BIDS table of a `kind` (`events` or `channels`) for a recording, or None.

    By BIDS's inheritance, this is the nearest table whose name has only the recording's entities.
    """
    name = re.sub(r"(_i?eeg)?\.\w+(\.gz)?$", "", path.name)
    if (beside := path.with_name(f"{name}_{kind}.tsv")).is_file():
        return beside
    if not name.startswith("sub-"):
        return None
    entities = set(name.split("_"))
    for folder in path.absolute().parents[:MOST_LEVELS]:
        tables = [
            x for x in folder.glob(f"*_{kind}.tsv") if set(x.name.split("_")[:-1]) <= entities
        ]
        if tables or (folder / "dataset_description.json").exists():
            return max(tables, key=lambda x: len(x.name), default=None)
    return None


def bids_rows(text: str) -> list[dict[str, str]]:
    """Return a BIDS table's rows as dicts by lower-case column name, without `n/a` cells."""
    lines = [line for line in re.split("\r\n|\n|\r", text) if line.strip()] or [""]
    delimiter = next((x for x in "\t;," if x in lines[0]), "\t")
    names, *rows = ([cell.strip() for cell in split_line(line, delimiter)] for line in lines)
    pairs = (zip(map(str.lower, names), row, strict=False) for row in rows)
    return [
        {name: x for name, x in row if x.lower() not in ("", "n/a", "na", "nan")} for row in pairs
    ]


def bids_events(
    text: str, rate_hz: float, is_named: Callable[[str], bool], notes: list[str]
) -> list[FileEvent]:
    """Parse a BIDS table of events, and add any warnings to `notes`.

    An event is named by its `trial_type`, or else its `value`. It is named `TYPE/VALUE` if its type
    has several values, as in MNE-BIDS, or if the config knows it only by that name. `is_named`
    tells whether the config's `events` table has an entry for a name.
    """
    rows, values, events = bids_rows(text), defaultdict(set), []
    columns = dict.fromkeys(name for row in rows for name in row)
    preferred = (*_STANDARD_NAMING, *_OTHER_NAMING, *columns)
    naming = [x for x in preferred if x in columns and x not in _TIMING]
    if naming and naming[0] not in _STANDARD_NAMING:
        notes.append(
            f"The events are called by their column {naming[0]}, for want of a trial_type."
        )
    if not rows:
        notes.append("The table of events is empty, so the file's own events are read.")
    for row in rows:
        values[row.get("trial_type")].add(row.get("value"))
    for row in rows:
        kind, value = row.get("trial_type"), re.sub(r"^(-?\d+)\.0+$", r"\1", row.get("value", ""))
        name = kind or value or next((row[x] for x in naming if x in row), "event")
        if kind and value:
            both = f"{kind}/{value}"
            if len(values[kind]) > 1 or (not is_named(kind) and is_named(both)):
                name = both
        with suppress(KeyError, ValueError):
            onset_s = _number(row["onset"]) if "onset" in row else _number(row["sample"]) / rate_hz
            events.append(FileEvent(onset_s, _number(row.get("duration", "0")), name))
    if unplaced := len(rows) - len(events):
        notes.append(f"{unplaced} rows of the table of events have no onset, and are left out.")
    return events


def brainvision_events(text: str, rate_hz: float) -> tuple[list[FileEvent], dict[int, float]]:
    """Parse a BrainVision marker file into events and pauses.

    The pauses map the first sample of each segment to the seconds missing before it, which are NaN
    if the segments have no dates.
    """
    events, pauses, origin_s = [], {}, float("nan")  # when the first sample would have been taken
    for kind, name, position, size, rest in _MARK.findall(text):
        sample = max(int(position) - 1, 0)
        if kind != "New Segment":
            name = f"{kind}/{name}".replace(r"\1", ",").removeprefix("Comment/")
            duration_s = int(size) / rate_hz if int(size or 0) > 1 else 0
            events.append(FileEvent(sample / rate_hz, duration_s, name))
        elif lost := re.match(r"LostSamples: *(\d{1,9})", name):
            pauses[sample] = int(lost[1]) / rate_hz
            origin_s += pauses[sample]
        else:
            before_s = origin_s
            origin_s = _seconds(rest.strip().rpartition(",")[2]) - sample / rate_hz
            pauses[sample] = max(origin_s - before_s, 0)
    return events, pauses


def _seconds(date: str) -> float:
    """Convert a BrainVision date to seconds since 2000, or NaN if it is invalid."""
    try:
        return (datetime.strptime(date, "%Y%m%d%H%M%S%f") - datetime(2000, 1, 1)).total_seconds()
    except ValueError:
        return float("nan")


def _number(text: str) -> float:
    """Parse a number with either decimal mark. Raise ValueError for NaN or a huge value."""
    if not abs(number := float(text.replace(",", "."))) < 1e12:
        raise ValueError(text)
    return number
