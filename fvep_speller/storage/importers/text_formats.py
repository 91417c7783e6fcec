"""Recordings that are tables of text: a row for each sample."""

import re
from pathlib import Path

import numpy as np

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.channels import StreamDescription
from fvep_speller.config.model import Config
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker
from fvep_speller.storage.encodings import code_page_of, decoded, note_on_guess
from fvep_speller.storage.importers import timing
from fvep_speller.storage.importers.makers import Columns, columns_of
from fvep_speller.storage.importers.table import Table
from fvep_speller.storage.importers.triggers import Code, codes_in

_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,2}):(\d\d(?:[.,]\d+)?)")
_NO_EVENT = ("", "0", "nan", "n/a", "na", "none", "-")


def read_text(path: Path, config: Config) -> Recording:
    content = path.read_bytes()
    try:
        table = Table(decoded(content, code_page_of(config)))
        recording = _recording(path, table, columns_of(table, config.eeg), config.eeg.rate_hz)
    except (SpellerError, ValueError) as error:
        raise SpellerError(
            f"Cannot read {path} as a table of EEG: {str(error).rstrip('.')}."
        ) from None
    texts = [marker.text for marker in recording.markers]
    recording.notes.extend(note_on_guess(path.name, texts, content, config))
    return recording


def _recording(path: Path, table: Table, columns: Columns, rate_hz: float | None) -> Recording:
    count, notes = len(columns.channels), list[str]()
    others = [x for x in (columns.counter, columns.made_up) if x is not None]
    textual = [*columns.triggers, *([] if columns.time is None else [columns.time])]
    cells = table.read([*columns.channels, *others], textual)
    is_sample = np.isfinite(cells.numbers[:, :count]).any(axis=1)
    is_whole = cells.widths > max([*columns.channels, *others, columns.time or 0])
    stamps = None if columns.time is None else _stamps(table, cells.texts[columns.time])
    if stamps is not None and np.isfinite(stamps[is_sample]).sum() * 2 <= is_sample.sum():
        stamps = None
    is_whole &= True if stamps is None else np.isfinite(stamps)
    if (
        columns.counter is not None
        and np.isfinite(cells.numbers[is_sample, count]).sum() * 2 > is_sample.sum()
    ):
        is_whole &= np.isfinite(cells.numbers[:, count])
    kept = is_sample & is_whole
    if stamps is None and columns.counter is None and kept.any():  # only its row tells its time
        first, last = np.flatnonzero(kept)[[0, -1]]
        kept[first:last] |= cells.widths[first:last] > 1
    if kept.sum() < 2:
        raise ValueError("it has no rows of numbers under the names of channels")
    if damaged := int((is_sample & ~is_whole).sum()):
        notes.append(f"{path.name}: {damaged} damaged rows are left out.")
    if not is_whole[-1] and cells.widths[-1] < np.median(cells.widths):
        notes.append(f"{path.name} is cut short in its last row.")
    values = np.where(is_whole[kept, None], cells.numbers[kept], np.nan)
    has_numbers = np.isfinite(values[:, :count]).any(axis=0)
    samples = values[:, :count][:, has_numbers]
    if holes := int((~np.isfinite(samples)).sum()):
        notes.append(f"{path.name}: {holes} cells hold no number, and count as missing.")
    if columns.made_up is not None and (filled := values[:, -1] > 0).any():
        samples[filled] = np.nan
        notes.append(f"{path.name}: {filled.sum()} samples are interpolated, and count as missing.")
    clock = timing.Clock(
        len(samples),
        None if columns.counter is None else values[:, count],
        None if stamps is None else stamps[kept],
        is_in_seconds=columns.time is not None
        and ":" in cells.texts[columns.time][np.argmax(kept)],
        has_unit=bool(table.names and re.search(r"[muµn]s\W*$", table.names[columns.time or 0])),
    )
    times_s, rate_hz = clock.times(rate_hz, columns.rate_hz, notes)
    codes = [
        code
        for i in columns.triggers
        for code in _codes(table, i, cells.texts[i], kept, rate_hz, notes)
    ]
    channels = [x for x, is_used in zip(columns.channels, has_numbers, strict=True) if is_used]
    labels, units = (
        tuple(columns.channels[i] for i in channels),
        tuple(columns.units.get(i, columns.unit) for i in channels),
    )
    stream = StreamDescription(path.stem, rate_hz, labels, ("",) * len(labels), units)
    found = [Marker(float(times_s[at]), text) for at, text in dict.fromkeys(codes)]
    return Recording(
        path.name, stream, samples, times_s, found, notes=notes, facts={"format": columns.maker}
    )


def _stamps(table: Table, cells: list[str]) -> Floats:
    """Numbers in any unit, or seconds from times of day, which a spreadsheet may have cut short."""
    if sum(":" in cell for cell in cells[:100]) * 2 <= len(cells[:100]):
        stamps = table.numbers(cells)
        return np.where(abs(stamps) < 1e20, stamps, np.nan)
    stamps_s, turn_s = np.full(len(cells), np.nan), 3600.0
    for i, cell in enumerate(cells):
        if found := _CLOCK.search(cell[:64]):
            hours, minutes, seconds = (float((x or "0").replace(",", ".")) for x in found.groups())
            turn_s = (
                12 * 3600.0 if found[1] else turn_s
            )  # so that AM, PM and the date do not matter
            stamps_s[i] = 3600 * hours + 60 * minutes + seconds
    known = np.isfinite(stamps_s)
    stamps_s[known] = np.unwrap(stamps_s[known] % turn_s, period=turn_s)
    return stamps_s


def _codes(
    table: Table, column: int, cells: list[str], kept: Bools, rate_hz: float, notes: list[str]
) -> list[Code]:
    """An event in a row of its own belongs to the next sample."""
    name = table.names[column] if table.names else "of markers"
    numbers = table.numbers(cells)
    is_text = np.isnan(numbers) & [cell.lower() not in (*_NO_EVENT, name.lower()) for cell in cells]
    places = np.minimum(np.cumsum(kept) - kept, kept.sum() - 1)
    is_own = ~kept & np.isfinite(numbers) & (numbers != 0)
    rows = [
        i
        for i in np.flatnonzero(is_text | is_own)
        if not (i and kept[i] and cells[i - 1] == cells[i])
    ]
    levels = np.where(is_text, 0, numbers)[kept]
    return codes_in(levels, rate_hz, name, notes) + [
        Code(int(places[i]), cells[i].removesuffix(".0")) for i in rows
    ]
