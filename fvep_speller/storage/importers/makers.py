"""Recognise which program wrote a text table, and so what each of its columns holds.

There is one function for each of OpenBCI, Emotiv, Mind Monitor, Unicorn, a plain table with named
columns, and BrainFlow. Each returns the `Columns`, or None if the table is not of its kind.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fvep_speller.config.sections import EegSection
from fvep_speller.core import electrodes
from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.description import declared_scale
from fvep_speller.storage.importers.table import Table
from fvep_speller.storage.importers.timing import is_counter, unwrap_counter
from fvep_speller.storage.importers.triggers import trigger_columns

UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")  # its cap has no other places
UNICORN_HZ, MUSE_HZ = 250.0, 256.0
# By a BrainFlow table's width: the first EEG column, the number of channels, the counter's column.
_BRAINFLOW = {15: (1, 4, 0), 19: (0, 8, 15), 24: (1, 8, 0), 32: (1, 16, 0)}
_TIME = re.compile(r".*time.*|(t|zeit|temps|tiempo|seconds?|secs?|minutes?)(s|ms|us|ns)?")
_UNIX_S = (1e9, 4e9)  # the range of plausible Unix times


@dataclass(frozen=True)
class Columns:
    """What the columns of a table hold. Every integer is a column's index."""

    maker: str
    channels: dict[int, str]  # the label of each signal column
    time: int | None = None
    counter: int | None = None
    triggers: Sequence[int] = ()
    rate_hz: float | None = None  # if the file or its maker says
    unit: str = "uV"
    units: dict[int, str] = field(default_factory=dict)  # where a column has its own
    flag: tuple[int, int] | None = None  # a column, and its value in rows that hold no real EEG


def columns_of(table: Table, eeg: EegSection) -> Columns:
    """Identify the table's columns, or raise a SpellerError that does not name the file."""
    for maker in (_openbci, _emotiv, _mind_monitor, _unicorn, _plain, _brainflow):
        if found := maker(table, eeg):
            return found
    raise SpellerError(
        f"it has {table.width} columns and no names for them. If BrainFlow wrote it, name the "
        "board under eeg.board; else put a line of names above the numbers"
    )


def _openbci(table: Table, eeg: EegSection) -> Columns | None:
    """Recognise a file of the OpenBCI GUI, which names its columns only from release 5 on."""
    count = re.search(r"Number of channels\W+(\d+)", table.above, re.IGNORECASE)
    columns = _matching(table, r"exg channel \d+")
    if not columns:
        if not count or "openbci" not in table.above.lower():
            return None
        columns = list(range(1, min(int(count[1]) + 1, table.width)))
    time, triggers = _first(table, "timestamp"), _triggers(table, eeg)
    rate_hz = _stated_rate(table, r"(?i)Sample Rate\W+(\d+)")
    return Columns("OpenBCI", dict.fromkeys(columns, ""), time, 0, triggers, rate_hz)


def _emotiv(table: Table, eeg: EegSection) -> Columns | None:
    """Recognise an Emotiv export, by electrode names such as `EEG.O1` and a counter."""
    if listed := re.search(r"^title:.*labels:([^,]*)", table.above):  # its older programs
        table.names = (listed[1].split() + [""] * table.width)[: table.width]
        names = dict(enumerate(table.names))
    else:
        names = {i: x[4:] for i, x in enumerate(table.names) if x.upper().startswith("EEG.")}
    channels = {i: x for i, x in names.items() if x.isalnum() and electrodes.standard_name(x)}
    if not channels or (counter := _first(table, r"(eeg\.)?counter")) is None:
        return None
    time, flag = _first(table, "timestamp"), _flag(table, r"(eeg\.)?interpolated", 1)
    rate_hz = _stated_rate(table, r"sampling(?: rate)?:(?:eeg_)?(\d+)")
    return Columns("Emotiv", channels, time, counter, _triggers(table, eeg), rate_hz, flag=flag)


def _mind_monitor(table: Table, eeg: EegSection) -> Columns | None:
    """Recognise a file of Mind Monitor, an app for the Muse, by columns such as `RAW_TP9`."""
    if not _matching(table, r"raw_(tp9|af7|af8|tp10)"):
        return None
    columns, triggers = _matching(table, r"(raw|aux)_\w+"), _matching(table, "elements")
    channels = {i: re.sub("(?i)^raw_", "", table.names[i]) for i in columns}
    return Columns("Mind Monitor", channels, _first(table, "timestamp"), triggers=triggers)


def _unicorn(table: Table, eeg: EegSection) -> Columns | None:
    """Recognise a Unicorn recording: by its names, or by a counter before a column of ones."""
    columns, counter = _matching(table, r"eeg ?\d"), _first(table, "counter")
    if not table.names and table.width in (17, 18):
        counts, valid = table.read([15, 16]).numbers.T
        if np.isin(valid, (0, 1)).mean() < 0.9 or not unwrap_counter(counts[np.isfinite(counts)]):
            return None
        columns, counter, triggers = list(range(8)), 15, list(range(17, table.width))
        flag: tuple[int, int] | None = (16, 0)
    elif len(columns) == len(UNICORN) and _matching(table, "validation.*|battery level"):
        triggers, flag = _triggers(table, eeg, but="status"), _flag(table, "validation.*", 0)
    else:
        return None
    channels = dict(zip(columns, UNICORN, strict=True))
    return Columns("Unicorn", channels, None, counter, triggers, UNICORN_HZ, flag=flag)


def _plain(table: Table, eeg: EegSection) -> Columns | None:
    """Interpret any table with named columns, such as muse-lsl's.

    Every column is a channel unless it holds times, a counter, triggers or row numbers. A unit may
    follow the name, as in `O1 (uV)`, or stand in the line below it.
    """
    if not table.names:
        return None
    words = [re.sub(r"[\W_]", "", name.lower().replace("µ", "u")) for name in table.names]
    times = [i for i, word in enumerate(words) if _TIME.fullmatch(word)]
    counters = [i for i, name in enumerate(table.names) if is_counter(name)]
    triggers = _triggers(table, eeg)
    ignored = _matching(table, "|index|unnamed: 0|epoch|event (date|duration)")
    others = {*times, *counters, *triggers, *ignored}
    channels, units = {}, {}
    for i in sorted(set(range(table.width)) - others):
        found = re.fullmatch(r"(.+?)[ _]*[(\[_ ]([a-zµμ]+)[)\]]?", table.names[i], re.IGNORECASE)
        channels[i] = table.names[i]
        if found and declared_scale(found[2]):
            channels[i], units[i] = found.groups()
        elif declared_scale(unit := "".join(table.under[i : i + 1]).strip("[]()")):
            units[i] = unit
    time, counter = min(times, default=None), min(counters, default=None)
    if {"tp9", "af7"} <= set(words):
        return Columns("muse-lsl", channels, time, counter, triggers, MUSE_HZ, "uV", units)
    return Columns("a plain table", channels, time, counter, triggers, None, "", units)


def _brainflow(table: Table, eeg: EegSection) -> Columns | None:
    """Recognise BrainFlow's table, which has no names: by the config's board, or by its width.

    As in a live session, the channels get a board's usual names only if the config names the board.
    """
    if eeg.board:
        from fvep_speller.adapters.acquisition.board import facts_of

        facts = facts_of(eeg.board.master_board or eeg.board.name)
        if facts.get("num_rows") != table.width or not facts.get("eeg_channels"):
            raise SpellerError(
                f"its {table.width} columns are not those of eeg.board: correct that"
            )
        ch_names = [*facts.get("eeg_names", "").split(","), *[""] * table.width]
        return Columns(
            f"BrainFlow's {facts['name']}",
            dict(zip(facts["eeg_channels"], ch_names, strict=False)),
            facts["timestamp_channel"], facts.get("package_num_channel"),
            [facts["marker_channel"]], facts["sampling_rate"],
        )  # fmt: skip
    time = table.width - 2
    if table.width not in _BRAINFLOW:
        return None
    stamps = table.read([time]).numbers
    if np.mean((stamps > _UNIX_S[0]) & (stamps < _UNIX_S[1])) < 0.5:
        return None
    first, count, counter = _BRAINFLOW[table.width]
    ch_names = list(UNICORN) if counter else [""] * count
    return Columns("BrainFlow", dict(enumerate(ch_names, first)), time, counter, [time + 1])


def _matching(table: Table, pattern: str) -> list[int]:
    """Return the columns whose lower-case name matches the whole pattern."""
    return [i for i, name in enumerate(table.names) if re.fullmatch(pattern, name.lower())]


def _first(table: Table, pattern: str) -> int | None:
    return next(iter(_matching(table, pattern)), None)


def _flag(table: Table, pattern: str, value: int) -> tuple[int, int] | None:
    """Return the first matching column, paired with the `value` that marks a row as invalid."""
    return next(((column, value) for column in _matching(table, pattern)), None)


def _stated_rate(table: Table, pattern: str) -> float | None:
    """Return the sampling rate that the pattern's group finds in the lines above the table."""
    found = re.search(pattern, table.above)
    return float(found[1]) if found else None


def _triggers(table: Table, eeg: EegSection, but: str = "") -> list[int]:
    """Return the trigger columns. One called `but` counts only if the config names it."""
    blank = ("",) * len(table.names)
    stream = StreamDescription("", 0, tuple(table.names), blank, blank)
    found = trigger_columns(stream, eeg.triggers)
    return [i for i in found if eeg.triggers or not but or table.names[i].lower() != but]
