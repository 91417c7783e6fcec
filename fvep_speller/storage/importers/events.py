"""Events that stand in a file beside the EEG: BIDS's table, and BrainVision's markers."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from fvep_speller.storage.importers.table import cells_of

_NAMING = (
    "trial_type",
    "value",
    "event_type",
    "stim_type",
    "type",
    "condition",
    "stim_file",
    "hed",
)
_TIMING = ("onset", "duration", "sample", "response_time")
_MARK = re.compile(r"^Mk\d+=([^,\r\n]*),([^,\r\n]*), *(\d{1,12}),? *(\d{0,12})(.*)", re.MULTILINE)
MOST_LEVELS = 4  # from a data set's root down to its `eeg` folders


class FileEvent(NamedTuple):
    onset_s: float
    duration_s: float
    text: str


def bids_table(path: Path, kind: str) -> Path | None:
    """The nearest whose name's entities are among the recording's, as BIDS lets files inherit."""
    name = re.sub(r"(_i?eeg)?\.\w+(\.gz)?$", "", path.name)
    if (beside := path.with_name(f"{name}_{kind}.tsv")).is_file():
        return beside
    for folder in path.absolute().parents[: MOST_LEVELS * name.startswith("sub-")]:
        tables = [
            x
            for x in folder.glob(f"*_{kind}.tsv")
            if set(x.name.split("_")[:-1]) <= set(name.split("_"))
        ]
        if tables or (folder / "dataset_description.json").exists():
            return max(tables, key=lambda x: len(x.name), default=None)
    return None


def rows_of(text: str) -> list[dict[str, str]]:
    """Of a BIDS table, without the cells that are `n/a`."""
    lines = [line for line in re.split("\r\n|\n|\r", text) if line.strip()] or [""]
    delimiter = next((x for x in "\t;," if x in lines[0]), "\t")
    names, *rows = ([cell.strip() for cell in cells_of(line, delimiter)] for line in lines)
    pairs = (zip(map(str.lower, names), row, strict=False) for row in rows)
    return [
        {name: x for name, x in row if x.lower() not in ("", "n/a", "na", "nan")} for row in pairs
    ]


def bids_events(
    text: str, rate_hz: float, is_named: Callable[[str], bool], notes: list[str]
) -> list[FileEvent]:
    """Each is called by its `trial_type`, or by its `value` if the config `is_named` only that.

    A type that has several values gives `TYPE/VALUE`, as in MNE-BIDS.
    """
    rows, values, events = rows_of(text), defaultdict(set), []
    columns = dict.fromkeys(name for row in rows for name in row)
    naming = [x for x in (*_NAMING, *columns) if x in columns and x not in _TIMING]
    if naming and naming[0] not in _NAMING[:2]:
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
        if (
            kind
            and value
            and (len(values[kind]) > 1 or (not is_named(kind) and is_named(f"{kind}/{value}")))
        ):
            name = f"{kind}/{value}"
        with suppress(KeyError, ValueError):
            onset_s = _number(row["onset"]) if "onset" in row else _number(row["sample"]) / rate_hz
            events.append(FileEvent(onset_s, _number(row.get("duration", "0")), name))
    if unplaced := len(rows) - len(events):
        notes.append(f"{unplaced} rows of the table of events have no onset, and are left out.")
    return events


def brainvision_events(text: str, rate_hz: float) -> tuple[list[FileEvent], dict[int, float]]:
    """With the seconds of pause before each later segment's first sample; NaN without dates."""
    events, pauses, origin_s = [], {}, float("nan")  # when the first sample would have been taken
    for kind, name, position, size, rest in _MARK.findall(text):
        sample = max(int(position) - 1, 0)
        if kind != "New Segment":
            name = f"{kind}/{name}".replace(r"\1", ",").removeprefix("Comment/")
            events.append(
                FileEvent(
                    sample / rate_hz, max(int(size or 0) - 1, 0) and int(size) / rate_hz, name
                )
            )
        elif lost := re.match(r"LostSamples: *(\d{1,9})", name):
            pauses[sample] = int(lost[1]) / rate_hz
            origin_s += pauses[sample]
        else:
            before_s, origin_s = (
                origin_s,
                _seconds(rest.strip().rpartition(",")[2]) - sample / rate_hz,
            )
            pauses[sample] = max(origin_s - before_s, 0)
    return events, pauses


def _seconds(date: str) -> float:
    try:
        return (datetime.strptime(date, "%Y%m%d%H%M%S%f") - datetime(2000, 1, 1)).total_seconds()
    except ValueError:
        return float("nan")


def _number(text: str) -> float:
    if not abs(number := float(text.replace(",", "."))) < 1e12:
        raise ValueError(text)
    return number
