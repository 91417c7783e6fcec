"""Works out what each column of a text table holds.

A table without a line of names first gets the names of its maker's layout. The same rules then
read every table, and take each maker's facts from `MAKERS`.

- A plain table, as muse-lsl and BciPy write, has a line of names. Without a column of times, its
  rate must stand above the names or in `eeg.rate_hz`. Last columns without a name hold markers.
- The OpenBCI GUI gives no electrode names, so they belong under `eeg.labels`.
- BrainFlow writes no names. The columns of a Cyton, Daisy, Ganglion or Unicorn are recognised, and
  any other board must be in `eeg.board`.
- Unicorn Recorder's channels get the places of its cap.
- Samples that EmotivPRO has interpolated count as missing.
- In OpenViBE's `Event Id`, `3:32779` is two events.
- Mind Monitor must be set to the recording interval *Constant*.

A further maker is one more row of `MAKERS`.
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


@dataclass(frozen=True)
class Maker:
    """One program's facts. Each pattern matches whole names of columns, in any case."""

    name: str
    known_by: tuple[str, ...] = ()  # each of these matches a column
    channels: str = ""  # with the label as group 1; if empty, every column that is nothing else
    places: tuple[str, ...] = ()  # the labels, if its cap is always the same
    rate_hz: float | None = None
    unit: str = "uV"
    events: str = ""  # columns of events, besides those that are named as triggers usually are
    no_events: str = ""  # a column that is only named like one
    event_separator: str = ""  # between the events of one sample
    invalid: tuple[str, int] = ("", 0)  # a column, and its value in rows that hold no real EEG


MAKERS = (
    Maker("OpenBCI", (r"exg channel \d+",), r"exg channel \d+()"),
    Maker(
        "Emotiv",
        (r"(eeg\.)?counter", r"eeg\.[a-z]+\d"),
        r"eeg\.([a-z]{1,3}(?:\d\d?|z))",
        invalid=(r"(eeg\.)?interpolated", 1),
    ),
    Maker(
        "Mind Monitor", ("raw_(tp9|af7|af8|tp10)",), r"(?:raw_|(?=aux_))(\w+)", events="elements"
    ),
    Maker(
        "Unicorn",
        ("eeg ?8", "validation.*|battery level"),
        r"eeg ?[1-8]()",
        UNICORN,
        rate_hz=250.0,
        no_events="status",
        invalid=("validation.*", 0),
    ),
    Maker("BrainFlow", ("brainflow:.*",), "brainflow:(.*)"),
    Maker("OpenViBE", ("event id", "event date"), unit="", event_separator=":"),
    Maker("muse-lsl", ("tp9", "af7"), rate_hz=256.0),
    Maker("a plain table", unit=""),
)
# By the column of BrainFlow's stamps: the first EEG column, the labels, and the counter's column.
_BRAINFLOW = {
    13: (1, [""] * 4, 0),
    17: (0, UNICORN, 15),
    22: (1, [""] * 8, 0),
    30: (1, [""] * 16, 0),
}
_OPENBCI_CHANNELS = (4, 8, 16)  # of a Ganglion, a Cyton, and one with a Daisy
_TIME = re.compile(r".*time.*|(t|zeit|temps|tiempo|seconds?|secs?|minutes?)(s|ms|us|ns)?")
_INTERVAL = re.compile(r"(delta(t|time)|dt|time(delta|step|diff\w*)|\w*intervals?)(s|ms|us|ns)?")
_OTHER = r"|index|unnamed: 0|epoch|event (date|duration)"  # neither EEG nor events
_RATE = re.compile(
    r"([a-z ]{0,24}?)(?:sampl(?:e|ing)[ _-]?(?:rate|frequency)?|\bsrate|\bfs|^time(?=:\d+hz))"
    r"\W*(?:hz\W*|eeg_)?(?:(\d\d?[,. ]\d{3})(?![\d.]| ?khz)|(\d+(?:\.\d+)?)) ?(khz)?",
    re.IGNORECASE | re.MULTILINE,
)
_OTHER_RATE = re.compile("acc|gyro|motion|imu|aux|ppg|orig", re.IGNORECASE)  # before a rate
_UNIX_S = (1e9, 4e9)  # the range of plausible Unix times


@dataclass(frozen=True)
class Columns:
    """What the columns of a table hold. Every integer is a column's index."""

    maker: Maker
    channels: dict[int, str]  # the label of each signal column
    times: Sequence[int] = ()  # those that are named like stamps or intervals, the likeliest first
    counter: int | None = None
    triggers: Sequence[int] = ()
    rate_hz: float | None = None  # if the file or its maker says
    units: dict[int, str] = field(default_factory=dict)  # where a column has its own
    flag: tuple[int, int] | None = None  # a column, and its value in rows that hold no real EEG


def columns_of(table: Table, eeg: EegSection) -> Columns:
    """Identify the table's columns, or raise a SpellerError that does not name the file."""
    names, board_hz = _old_names(table) or table.names, None
    if not names:
        names, board_hz = _brainflow_names(table, eeg) or (_unicorn_names(table), None)
    if not names:
        raise SpellerError(
            f"it has {table.width} columns and no names for them. If BrainFlow wrote it, name the "
            "board under eeg.board; else put a line of names above the numbers"
        )
    table.names = names = (names + [""] * table.width)[: table.width]
    maker = next(x for x in MAKERS if all(_matching(names, sign) for sign in x.known_by))
    words = [_word(name) for name in names]
    times = [i for i, x in enumerate(words) if _TIME.fullmatch(x) or _INTERVAL.fullmatch(x)]
    times.sort(key=lambda i: (words[i] != "timestamp", names_intervals(names[i])))
    counters = [i for i, name in enumerate(names) if is_counter(name)]
    triggers = _triggers(table, maker, eeg)
    others = {*times, *counters, *triggers, *_matching(names, _OTHER)}
    channels, units = _channels(table, maker, others)
    return Columns(
        maker,
        channels,
        times,
        min(counters, default=None),
        triggers,
        _stated_rate("\n".join([table.above, *names])) or board_hz or maker.rate_hz,
        units,
        next(((i, maker.invalid[1]) for i in _matching(names, maker.invalid[0]) if names[i]), None),
    )


def _stated_rate(text: str) -> float | None:
    """Return the EEG's rate as the text gives it, unless it gives several."""
    rates_hz = {
        float(re.sub(r"\D", "", grouped) or plain) * (1000 if kilo else 1)
        for before, grouped, plain, kilo in _RATE.findall(text)
        if not _OTHER_RATE.search(before)
    }
    return rates_hz.pop() if len(rates_hz) == 1 else None


def names_intervals(name: str) -> bool:
    """Return whether a column's name says that it holds the time since the row before."""
    return bool(_INTERVAL.fullmatch(_word(name)))


def _word(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower().replace("µ", "u"))


def _matching(names: Sequence[str], pattern: str) -> list[int]:
    return [i for i, name in enumerate(names) if re.fullmatch(pattern, name, re.IGNORECASE)]


def _channels(
    table: Table, maker: Maker, others: set[int]
) -> tuple[dict[int, str], dict[int, str]]:
    """Return labels and units. A unit may follow the name, as in `O1 (uV)`, or stand below it."""
    if maker.channels:
        found = (re.fullmatch(maker.channels, name, re.IGNORECASE) for name in table.names)
        labels = {i: match[1] for i, match in enumerate(found) if match}
        return dict(zip(labels, maker.places, strict=False)) or labels, {}
    channels, units = {}, {}
    for i in sorted(set(range(table.width)) - others):
        named = re.fullmatch(r"(.+?)[ _]*[(\[_ ]([a-zµμ]+)[)\]]?", table.names[i], re.IGNORECASE)
        channels[i] = table.names[i]
        if named and declared_scale(named[2]):
            channels[i], units[i] = named.groups()
        elif declared_scale(unit := "".join(table.under[i : i + 1]).strip("[]()")):
            units[i] = unit
    return channels, units


def _triggers(table: Table, maker: Maker, eeg: EegSection) -> list[int]:
    """Return the columns of events: the config's, or else those that are named so or not at all."""
    names, blank = table.names, ("",) * table.width
    found = trigger_columns(StreamDescription("", 0, tuple(names), blank, blank), eeg.triggers)
    if eeg.triggers:
        return found
    found += [i for i in _matching(names, maker.events) if names[i]]
    if not maker.channels:  # a program has added these after writing the names
        found += [i for i in range(table.width) if not any(names[i:])]
    return [i for i in found if not names[i] or i not in _matching(names, maker.no_events)]


def _old_names(table: Table) -> list[str]:
    """Return names for the files of Emotiv's older programs, and of the OpenBCI GUI before 5."""
    if listed := re.search(r"^title:.*labels:([^,]*)", table.above):
        return [f"EEG.{x}" if electrodes.standard_name(x) else x for x in listed[1].split()]
    if "openbci" not in table.above.lower() or _matching(table.names, r"exg channel \d+"):
        return []
    stated = re.search(r"Number of channels\W+(\d+)", table.above, re.IGNORECASE)
    fitting = (count for count in _OPENBCI_CHANNELS if count + 3 < table.width)  # 3 axes
    count = min(int(stated[1]) if stated else max(fitting, default=4), table.width - 1)
    names = ["Sample Index", *(f"EXG Channel {i}" for i in range(count))]
    names += [""] * (table.width - len(names))
    # The last column is the time of day, or from release 4 on Unix milliseconds.
    last = table.last_cells(table.width - 1)
    if not names[-1] and (":" in "".join(last) or _is_unix(table.numbers(last) / 1000)):
        names[-1] = "Timestamp"
    return names


def _brainflow_names(table: Table, eeg: EegSection) -> tuple[list[str], float | None] | None:
    """Return names and rate by the config's board, or else by the place of the stamps.

    The stamps are last, or before the markers. As in a live session, the channels get a board's
    usual names only if the config names the board.
    """
    if eeg.board:
        from fvep_speller.adapters.acquisition.board import facts_of

        facts = facts_of(eeg.board.master_board or eeg.board.name)
        if (
            facts.get("num_rows") not in (table.width, table.width + 1)
            or "eeg_channels" not in facts
        ):
            raise SpellerError(
                f"its {table.width} columns are not those of eeg.board: correct that"
            )
        labels = [*facts.get("eeg_names", "").split(","), *[""] * table.width]
        channels = dict(zip(facts["eeg_channels"], labels, strict=False))
        time, counter = facts["timestamp_channel"], facts.get("package_num_channel")
        marker, rate_hz = facts["marker_channel"], facts["sampling_rate"]
    else:
        last = (i for i in (table.width - 2, table.width - 1) if i in _BRAINFLOW)
        time = next((i for i in last if _is_unix(table.numbers(table.last_cells(i)))), None)
        if time is None:
            return None
        first, places, counter = _BRAINFLOW[time]
        channels, marker, rate_hz = dict(enumerate(places, first)), time + 1, None
    named = {i: f"BrainFlow:{label}" for i, label in channels.items()}
    named |= {time: "Timestamp", counter: "Counter", marker: "Marker"}
    return [named.get(i, "") for i in range(table.width)], rate_hz


def _unicorn_names(table: Table) -> list[str]:
    """Return names if the table has a Unicorn's counter, before a column of ones."""
    if table.width not in (17, 18):
        return []
    counts, valid = table.read([15, 16]).numbers.T
    if np.isin(valid, (0, 1)).mean() < 0.9 or not unwrap_counter(counts[np.isfinite(counts)]):
        return []
    return [*(f"EEG {i}" for i in range(1, 9)), *[""] * 7, "Counter", "Validation", "Trigger"]


def _is_unix(stamps: np.ndarray) -> bool:
    return bool(np.mean((stamps > _UNIX_S[0]) & (stamps < _UNIX_S[1])) >= 0.5)
