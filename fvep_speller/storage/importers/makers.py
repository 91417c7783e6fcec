"""What the columns of a table hold, by the program that wrote it."""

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
from fvep_speller.storage.importers.timing import counted, is_counter
from fvep_speller.storage.importers.triggers import trigger_columns

UNICORN = ("Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8")  # its cap has no other places
UNICORN_HZ, MUSE_HZ = 250.0, 256.0
# By the number of columns: the first of the EEG, their number, and the counter's.
_BRAINFLOW = {15: (1, 4, 0), 19: (0, 8, 15), 24: (1, 8, 0), 32: (1, 16, 0)}
_TIME = re.compile(r".*time.*|(t|zeit|temps|tiempo|seconds?|secs?|minutes?)(s|ms|us|ns)?")
_UNIX_S = (1e9, 4e9)


@dataclass(frozen=True)
class Columns:
    maker: str
    channels: dict[int, str]  # with each one's label
    time: int | None = None
    counter: int | None = None
    triggers: Sequence[int] = ()
    rate_hz: float | None = None  # if the file or its maker says
    unit: str = "uV"
    units: dict[int, str] = field(default_factory=dict)  # where a column has its own
    flag: tuple[int, int] | None = None  # a column, and its value in rows that hold no real EEG


def columns_of(table: Table, eeg: EegSection) -> Columns:
    """Raises SpellerError, without the file's name."""
    for maker in (_openbci, _emotiv, _mind_monitor, _unicorn, _plain, _brainflow):
        if found := maker(table, eeg):
            return found
    raise SpellerError(
        f"it has {table.width} columns and no names for them. If BrainFlow wrote it, name the "
        "board under eeg.board; else put a line of names above the numbers"
    )


def _openbci(table: Table, eeg: EegSection) -> Columns | None:
    """From release 5 on, its GUI names the columns."""
    rate = re.search(r"Sample Rate\W+(\d+)", table.above, re.IGNORECASE)
    count = re.search(r"Number of channels\W+(\d+)", table.above, re.IGNORECASE)
    columns = _matching(table, r"exg channel \d+")
    if not columns and not (count and "openbci" in table.above.lower()):
        return None
    columns = columns or list(range(1, min(int(count[1]) + 1 if count else 0, table.width)))
    time, triggers = _first(table, "timestamp"), _triggers(table, eeg)
    return Columns(
        "OpenBCI", dict.fromkeys(columns, ""), time, 0, triggers, float(rate[1]) if rate else None
    )


def _emotiv(table: Table, eeg: EegSection) -> Columns | None:
    if listed := re.search(r"^title:.*labels:([^,]*)", table.above):  # its older programs
        table.names = (listed[1].split() + [""] * table.width)[: table.width]
    names = [name if listed else name[4:] * name.upper().startswith("EEG.") for name in table.names]
    channels = {i: x for i, x in enumerate(names) if x.isalnum() and electrodes.standard_name(x)}
    if not channels or (counter := _first(table, r"(eeg\.)?counter")) is None:
        return None
    rate = re.search(r"sampling(?: rate)?:(?:eeg_)?(\d+)", table.above)
    return Columns(
        "Emotiv", channels, _first(table, "timestamp"), counter, _triggers(table, eeg),
        float(rate[1]) if rate else None, flag=_flag(table, r"(eeg\.)?interpolated", 1),
    )  # fmt: skip


def _mind_monitor(table: Table, eeg: EegSection) -> Columns | None:
    if not _matching(table, r"raw_(tp9|af7|af8|tp10)"):
        return None
    channels = {
        i: re.sub("(?i)^raw_", "", table.names[i]) for i in _matching(table, r"(raw|aux)_\w+")
    }
    return Columns(
        "Mind Monitor", channels, _first(table, "timestamp"), triggers=_matching(table, "elements")
    )


def _unicorn(table: Table, eeg: EegSection) -> Columns | None:
    """Its recorder may leave out the names, and then writes the counter before a column of ones."""
    columns, counter = _matching(table, r"eeg ?\d"), _first(table, "counter")
    if not table.names and table.width in (17, 18):
        counts, valid = table.read([15, 16]).numbers.T
        if np.isin(valid, (0, 1)).mean() < 0.9 or not counted(counts[np.isfinite(counts)]):
            return None
        columns, counter, triggers = list(range(8)), 15, list(range(17, table.width))
        flag: tuple[int, int] | None = (16, 0)
    elif len(columns) == len(UNICORN) and _matching(table, "validation.*|battery level"):
        triggers, flag = _triggers(table, eeg, but="status"), _flag(table, "validation.*", 0)
    else:
        return None
    return Columns(
        "Unicorn",
        dict(zip(columns, UNICORN, strict=True)),
        None,
        counter,
        triggers,
        UNICORN_HZ,
        flag=flag,
    )


def _plain(table: Table, eeg: EegSection) -> Columns | None:
    """muse-lsl's is one. A first column without a name holds the rows' numbers."""
    if not table.names:
        return None
    words = [re.sub(r"[\W_]", "", name.lower().replace("µ", "u")) for name in table.names]
    times = [i for i, word in enumerate(words) if _TIME.fullmatch(word)]
    counters = [i for i, name in enumerate(table.names) if is_counter(name)]
    others = {
        *times,
        *counters,
        *(triggers := _triggers(table, eeg)),
        *_matching(table, "|index|unnamed: 0|epoch|event (date|duration)"),
    }
    channels, units = {}, {}
    for i in sorted(set(range(table.width)) - others):
        found = re.fullmatch(r"(.+?)[ _]*[(\[_ ]([a-zµμ]+)[)\]]?", table.names[i], re.IGNORECASE)
        channels[i] = table.names[i]
        if found and declared_scale(found[2]):
            channels[i], units[i] = found.groups()
        elif declared_scale(unit := "".join(table.under[i : i + 1]).strip("[]()")):
            units[i] = unit
    is_muse = {"tp9", "af7"} <= set(words)
    return Columns(
        "muse-lsl" if is_muse else "a plain table", channels, next(iter(times), None),
        next(iter(counters), None), triggers, MUSE_HZ if is_muse else None, "uV" * is_muse, units,
    )  # fmt: skip


def _brainflow(table: Table, eeg: EegSection) -> Columns | None:
    """Its channels get their usual names only from a board in the config, as they do live."""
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
    return [i for i, name in enumerate(table.names) if re.fullmatch(pattern, name.lower())]


def _first(table: Table, pattern: str) -> int | None:
    return next(iter(_matching(table, pattern)), None)


def _flag(table: Table, pattern: str, value: int) -> tuple[int, int] | None:
    return next(((column, value) for column in _matching(table, pattern)), None)


def _triggers(table: Table, eeg: EegSection, but: str = "") -> list[int]:
    blank = ("",) * len(table.names)
    found = trigger_columns(
        StreamDescription("", 0, tuple(table.names), blank, blank), eeg.triggers
    )
    return [i for i in found if eeg.triggers or not but or table.names[i].lower() != but]
