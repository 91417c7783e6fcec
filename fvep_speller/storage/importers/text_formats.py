"""Read a text table (CSV, TSV or TXT) with one row per sample into a `Recording`.

Damaged and repeated rows are dropped, the samples are timed from the table's timestamps and packet
counter, and trigger columns become markers. The recording's notes list each repair.

If a spreadsheet has rounded the timestamps, short losses show only in a counter. A file that is cut
inside its very last number looks whole.
"""

import re
from dataclasses import replace
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import StreamDescription, join_names
from fvep_speller.storage.encodings import code_page_of, code_page_warning, decoded
from fvep_speller.storage.importers import timing
from fvep_speller.storage.importers.makers import Columns, columns_of, names_intervals
from fvep_speller.storage.importers.table import Table
from fvep_speller.storage.importers.triggers import find_codes

# A time of day: optional hours, then minutes and seconds.
_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)")
_NO_EVENT = ("", "0", "nan", "n/a", "na", "none", "-")
# Seconds per unit, by a word in the name of the time column.
_UNITS_S = {
    "min|minutes?": 60.0,
    "ms|msec|millis.*": 1e-3,
    "[uµ]s|[uµ]sec|micros.*": 1e-6,
    "ns|nanos.*": 1e-9,
}


class _Rows(NamedTuple):
    """A table's values. `samples` and `counter` cover the kept rows, and the others all rows."""

    kept: Bools  # which of the table's rows are samples
    samples: Floats
    counter: Floats | None
    stamps: Floats | None
    unit_s: float | None  # of the stamps, if their form tells it
    texts: dict[int, list[str]]


def read_text(path: Path, config: Config) -> Recording:
    """Read the table at `path`. Raise SpellerError if it cannot be understood as EEG."""
    content = path.read_bytes()
    try:
        table = Table(decoded(content, code_page_of(config)))
        recording = _recording(path, table, columns_of(table, config.eeg), config.eeg.rate_hz)
    except (SpellerError, ValueError) as error:
        raise SpellerError(
            f"Cannot read {path} as a table of EEG: {str(error).rstrip('.')}."
        ) from None
    texts = [marker.text for marker in recording.markers]
    recording.notes.extend(code_page_warning(path.name, texts, content, config))
    return recording


def _recording(path: Path, table: Table, columns: Columns, rate_hz: float | None) -> Recording:
    """Build the recording from a table. `rate_hz` is the config's sampling rate, if it has one."""
    notes = list[str]()
    columns = _with_best_clock(table, columns)
    rows = _rows(table, columns, notes)
    time_name = "".join(table.names[i].lower() for i in columns.times)
    stamps = None if rows.stamps is None else rows.stamps[rows.kept]
    clock = timing.TableClock(
        len(rows.samples), rows.counter, stamps, rows.unit_s or _unit_s(time_name)
    )
    if stamps is not None and (names_intervals(time_name) or timing.are_intervals(stamps)):
        clock, rows = clock.from_intervals(), rows._replace(stamps=None)
    times_s, rate_hz = clock.times(rate_hz, columns.rate_hz, notes)
    found = [x for i in columns.triggers for x in _events(table, i, rows, times_s, rate_hz, notes)]
    if separator := columns.maker.event_separator:
        found = [Marker(time_s, part) for time_s, text in found for part in text.split(separator)]
    is_used = np.asarray(np.isfinite(rows.samples).any(axis=0))
    if empty := [x or "one without a name" for x in compress(columns.channels.values(), ~is_used)]:
        notes.append(f"These columns hold no numbers, and are left out: {join_names(empty)}.")
    if holes := int((~np.isfinite(samples := rows.samples[:, is_used])).sum()):
        notes.append(f"{holes} cells hold no number, or no real EEG, and count as missing.")
    used = list(compress(columns.channels, is_used))
    ch_names = tuple(columns.channels[i] for i in used)
    units = tuple(columns.units.get(i, columns.maker.unit) for i in used)
    stream = StreamDescription(path.stem, rate_hz, ch_names, ("",) * len(used), units)
    notes, facts = [f"{path.name}: {note}" for note in notes], {"format": columns.maker.name}
    found = list(dict.fromkeys(found))
    return Recording(path.name, stream, samples, times_s, found, notes=notes, facts=facts)


def _with_best_clock(table: Table, columns: Columns) -> Columns:
    """Keep the best of several columns of times. One that only counts serves as the counter."""
    if len(columns.times) < 2:
        return columns
    texts = table.read([0], columns.times).texts
    kinds = {
        i: timing.TimeKind.of(_stamps(table, texts[i]), names_intervals(table.names[i]))
        for i in columns.times
    }
    best = min(kinds, key=kinds.__getitem__)
    counting = (i for i in kinds if i != best and kinds[i] is timing.TimeKind.SAMPLE_NUMBERS)
    counter = next(counting, None) if columns.counter is None else columns.counter
    return replace(columns, times=[best], counter=counter)


def _rows(table: Table, columns: Columns, notes: list[str]) -> _Rows:
    """Read the table's values, and decide which rows are samples."""
    count, time = len(columns.channels), next(iter(columns.times), None)
    others = [columns.counter or 0, columns.flag[0] if columns.flag else 0]
    textual = columns.triggers if time is None else [*columns.triggers, time]
    cells = table.read([*columns.channels, *others], textual)
    eeg, (counter, flags) = cells.numbers[:, :count], cells.numbers[:, count:].T
    is_sample = np.isfinite(eeg).any(axis=1)
    is_whole = cells.widths > max(*columns.channels, *others, time or 0)

    def if_filled(values: Floats) -> Floats | None:
        """Return a column if most samples have a number in it."""
        return values if 2 * np.isfinite(values[is_sample]).sum() > is_sample.sum() else None

    stamps = None if time is None else if_filled(_stamps(table, cells.texts[time]))
    # A spreadsheet's formula fails in the first row, which has none above it.
    if stamps is not None and len(stamps) > 9 and np.isnan(stamps[0]):
        stamps[0] = stamps[1] - np.median(np.diff(stamps[1:10]))
    counts = None if columns.counter is None else if_filled(counter)
    clocks = [x for x in (stamps, counts) if x is not None]
    for clock in clocks:
        is_whole &= np.isfinite(clock)
    if (kept := is_sample & is_whole).sum() < 2:
        raise ValueError("it has no rows of numbers under the names of channels")
    if clocks:
        kept[kept] = ~_repeats(np.column_stack([eeg, *clocks])[kept], notes)
    else:  # only its row tells a sample's time, so a damaged row keeps its place
        first, last = np.flatnonzero(kept)[[0, -1]]
        kept[first:last] |= cells.widths[first:last] > 1
    if damaged := int((is_sample & ~is_whole).sum()):
        notes.append(f"{damaged} damaged rows are left out.")
    if not is_whole[-1] and cells.widths[-1] < np.median(cells.widths):
        notes.append("It is cut short in its last row.")
    eeg[~is_whole | (flags == (columns.flag[1] if columns.flag else np.nan))] = np.nan
    is_clock = time is not None and ":" in "".join(cells.texts[time][np.argmax(kept) :][:2])
    counts = None if counts is None else counts[kept]
    return _Rows(kept, eeg[kept], counts, stamps, 1.0 if is_clock else None, cells.texts)


def _repeats(rows: Floats, notes: list[str]) -> Bools:
    """Return a mask of rows that repeat an earlier row. Over 5% means flat EEG, and masks none."""
    is_repeat = np.ones(len(rows), bool)
    as_bytes = np.ascontiguousarray(rows).view(f"V{rows.itemsize * rows.shape[1]}")
    is_repeat[np.unique(as_bytes, return_index=True)[1]] = False
    if not is_repeat.any() or is_repeat.mean() > 0.05 or rows.shape[1] < 4:
        return np.zeros(len(rows), bool)
    notes.append(f"{is_repeat.sum()} rows repeat earlier ones, and are left out.")
    return is_repeat


def _unit_s(name: str) -> float | None:
    """Return the seconds per unit that the time column's name states, or None."""
    words = re.findall(r"[^\W\d_]+", name)
    units_s = (x for unit, x in _UNITS_S.items() if any(re.fullmatch(unit, w) for w in words))
    return next(units_s, None)


def _stamps(table: Table, cells: list[str]) -> Floats:
    """Parse the time column: numbers stay in their unit, and times of day become seconds.

    A spreadsheet may have dropped the hours from a time of day.
    """
    if sum(":" in cell for cell in cells[:100]) * 2 <= len(cells[:100]):
        stamps = table.numbers(cells)
        return np.where(abs(stamps) < 1e20, stamps, np.nan)
    stamps_s, period_s = np.full(len(cells), np.nan), 3600.0
    for i, cell in enumerate(cells):
        if found := _CLOCK.search(cell[:64]):
            hours, minutes, seconds = (float((x or "0").replace(",", ".")) for x in found.groups())
            # Half a day, so that AM, PM and the date do not matter.
            period_s = 12 * 3600.0 if found[1] else period_s
            stamps_s[i] = 3600 * hours + 60 * minutes + seconds
    known = np.isfinite(stamps_s)
    stamps_s[known] = np.unwrap(stamps_s[known] % period_s, period=period_s)
    return stamps_s


def _events(
    table: Table, column: int, rows: _Rows, times_s: Floats, rate_hz: float, notes: list[str]
) -> list[Marker]:
    """Return the markers in a trigger column, which may hold numeric codes or text.

    An event in a row without EEG gets the next sample's time, unless its timestamp lies in a gap.
    """
    name = table.names[column] or "of markers"
    cells, kept = rows.texts[column], rows.kept
    numbers = table.numbers(cells)
    is_text = np.isnan(numbers) & [cell.lower() not in (*_NO_EVENT, name.lower()) for cell in cells]
    codes = find_codes(np.where(is_text, 0, numbers)[kept], rate_hz, name, notes)
    found = [Marker(float(times_s[at]), text) for at, text in codes]
    places = np.minimum(np.cumsum(kept) - kept, kept.sum() - 1)
    stamps = None if rows.stamps is None else rows.stamps[kept]
    for row in np.flatnonzero(is_text | (~kept & np.isfinite(numbers) & (numbers != 0))):
        at = places[row]
        is_held = row and kept[row] and cells[row - 1] == cells[row]
        if is_held or (
            rows.stamps is not None and np.isnan(rows.stamps[row])
        ):  # as in a totals row
            continue
        time_s, around = times_s[at], slice(max(at - 1, 0), at + 1)
        if stamps is not None and rows.stamps is not None and not kept[row]:
            within_s = np.interp(rows.stamps[row], stamps[around], times_s[around])
            time_s = within_s if np.ptp(times_s[around]) > 1.5 / rate_hz else time_s
        found.append(Marker(float(time_s), cells[row].removesuffix(".0")))
    return found
