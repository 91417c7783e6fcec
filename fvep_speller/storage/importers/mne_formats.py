"""EDF, BDF, BrainVision, FIF and EEGLAB files. MNE reads their samples."""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.storage.encodings import code_page_of, decoded, note_on_guess
from fvep_speller.storage.importers import timing, triggers
from fvep_speller.storage.importers.edf import EdfFile
from fvep_speller.storage.importers.events import (
    FileEvent,
    bids_events,
    bids_table,
    brainvision_events,
    rows_of,
)

UNKNOWN_PAUSE_S = 1.0  # stands for one whose length the file does not tell
_FILLED_IN = ("bad_acq_skip", "bad_lost")  # annotations of samples that are no EEG
_JOINTS = ("boundary", "edge boundary")  # EEGLAB's and MNE's
_KNOWN_TO_MNE = ("uV", "µV", "mV", "\x83\xcaV")  # in an EDF file; it takes any other for volts
_BIDS_KINDS = {
    "TRIG": "stim",
    "MISC": "misc",
    "EOG": "eog",
    "HEOG": "eog",
    "VEOG": "eog",
    "ECG": "ecg",
    "EMG": "emg",
}


@dataclass
class _Contents:
    """Events are timed as if the samples had no gaps, but for `timed_events`."""

    stream: StreamDescription
    samples: Floats
    events: list[FileEvent]
    notes: list[str]
    pauses: dict[int, float] = field(
        default_factory=dict
    )  # seconds before a sample; NaN if unknown
    timed_events: list[FileEvent] = field(default_factory=list)
    bad_channels: list[str] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)


def read_through_mne(
    path: Path, beside: Path, config: Config, is_named: Callable[[str], bool]
) -> Recording:
    """`beside` is the file before it was unpacked. `is_named` tells the config's events."""
    if path.name.endswith("-eve.fif"):
        raise SpellerError(f"{path} holds events and lacks the EEG: give the _raw.fif beside it.")
    read = {".edf": _edf, ".bdf": _edf, ".vhdr": _brainvision}.get(path.suffix.lower(), _other)
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            contents = read(path, config)
            _add_events(contents, beside, config, is_named)
    except SpellerError:
        raise
    except Exception as error:  # MNE's readers raise all kinds
        cause = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
        raise SpellerError(
            f"Cannot read {beside} ({cause}): is it whole, with its other parts?"
        ) from None
    return _timed(contents, beside.name)


def _contents(raw: Any, path: Path) -> _Contents:
    data, notes = _readable(raw), []
    if data.shape[1] < raw.n_times:
        notes.append(_cut_short(path, (raw.n_times - data.shape[1]) / raw.info["sfreq"]))
    kinds = tuple(raw.get_channel_types())
    is_voltage = np.isin(kinds, ("eeg", "eog"))
    units = tuple("microvolts" if voltage else "" for voltage in is_voltage)
    stream = StreamDescription(path.stem, raw.info["sfreq"], tuple(raw.ch_names), kinds, units)
    data *= np.where(is_voltage, 1e6, 1)[:, None]
    notes_of = raw.annotations
    names = (re.sub(r"^(-?\d+)\.0$", r"\1", str(x)) for x in notes_of.description)
    events = list(map(FileEvent, notes_of.onset - raw.first_time, notes_of.duration, names))
    facts = {"date": f"{date:%Y-%m-%d}"} if (date := raw.info["meas_date"]) else {}
    return _Contents(
        stream, data.T, events, notes, bad_channels=list(raw.info["bads"]), facts=facts
    )


def _readable(raw: Any) -> Floats:
    """As much as there is of a file that is cut short."""
    try:
        return np.asarray(raw.get_data())
    except Exception:
        good, bad = 0, int(raw.n_times)
        while bad - good > 1:
            middle = (good + bad) // 2
            try:
                raw.get_data(start=middle - 1, stop=middle)
                good = middle
            except Exception:
                bad = middle
        if not good:
            raise
        return np.asarray(raw.get_data(stop=good))


def _edf(path: Path, config: Config) -> _Contents:
    file = EdfFile(path)
    contents = _contents(mne.io.read_raw(path, stim_channel=None, encoding="latin1"), path)
    stream, count = contents.stream, len(contents.samples)
    units = ["microvolts" if x.unit in _KNOWN_TO_MNE else x.unit for x in file.signals]
    contents.samples /= [1 if x.unit in _KNOWN_TO_MNE else 1e6 for x in file.signals]
    contents.stream = replace(stream, units=tuple(units))
    counters = [i for i, label in enumerate(stream.ch_names) if timing.is_counter(label)]
    for column in (*triggers.trigger_columns(stream, config.eeg.triggers), *counters):
        contents.samples[:, column] = file.values(column, count)
    contents.events, contents.timed_events = [], file.events(code_page_of(config))
    text = b"".join(b" " + x.replace(b"\0", b"") for texts in file.text for x in texts)
    contents.notes += note_on_guess(
        path.name, [x.text for x in contents.timed_events], text, config
    )
    contents.notes += [_cut_short(path, file.missing_s)] * bool(file.missing_s)
    pauses_s = np.diff(file.starts_s()) - file.record_s
    size = count // (len(pauses_s) + 1)
    contents.pauses = {
        (int(i) + 1) * size: pauses_s[i] for i in np.flatnonzero(pauses_s * stream.rate_hz > 0.5)
    }
    if not contents.pauses:
        contents.events, contents.timed_events = contents.timed_events, []
    return contents


def _brainvision(path: Path, config: Config) -> _Contents:
    header, notes = decoded(path.read_bytes(), code_page_of(config)), []

    def part(key: str, *suffixes: str) -> Path | None:
        """A set that was renamed still has the old names inside."""
        found = re.search(rf"^{key}=(.+)", header, re.MULTILINE | re.IGNORECASE)
        name = re.split(r"[/\\]", found[1].strip())[-1].replace("$b", path.stem) if found else ""
        if name and (path.parent / name).is_file():
            if Path(name).stem != path.stem and path.with_suffix(suffixes[0]).exists():
                notes.append(f"{path.name} names {name}, so the file of its own name is not read.")
            return path.parent / name
        own = (path.with_suffix(x) for x in (*suffixes, *map(str.upper, suffixes)))
        if file := next(filter(Path.is_file, own), None):
            notes.append(f"{file.name} is read in the place of '{name}', which is not there.")
        elif name:
            notes.append(f"{path.name} names the file {name}, which is not there.")
        return file

    if (data := part("DataFile", ".eeg", ".dat")) is None:
        raise FileNotFoundError("it lacks the file with its samples")
    overrides = {"data_fname": data.absolute(), "marker_fname": False, "units_fallback": "µV"}
    contents = _contents(mne.io.read_raw_brainvision(path, overrides=overrides), path)
    rate_hz, count = contents.stream.rate_hz, len(contents.samples)
    if (points := re.search(r"^DataPoints=(\d+)", header, re.MULTILINE)) and int(points[1]) > count:
        notes.append(_cut_short(path, (int(points[1]) - count) / rate_hz))
    if marks := part("MarkerFile", ".vmrk"):
        text = decoded(content := marks.read_bytes(), code_page_of(config))
        contents.events, contents.pauses = brainvision_events(text, rate_hz)
        notes += note_on_guess(marks.name, [x.text for x in contents.events], content, config)
    contents.notes += notes
    return contents


def _other(path: Path, config: Config) -> _Contents:
    with (
        warnings.catch_warnings(record=True, action="always") as heard,
        mne.use_log_level("warning"),
    ):
        warnings.simplefilter("always")
        raw = mne.io.read_raw(path)
    contents = _contents(raw, path)
    if any("Invalid tag" in str(x.message) for x in heard or ()):  # so its length is not known
        contents.notes = [f"{path.name} is cut short, and whatever came after its end is missing."]
    for event in contents.events:
        if event.text.lower() in _JOINTS or (event.text, path.suffix.lower()) == (
            "-99",
            ".set",
        ):  # EEGLAB's lasts as long as what was cut out
            sample = int(np.ceil(event.onset_s * contents.stream.rate_hz - 1e-3))
            contents.pauses[sample] = event.duration_s if event.duration_s > 0 else np.nan
    return contents


def _add_events(
    contents: _Contents, path: Path, config: Config, is_named: Callable[[str], bool]
) -> None:
    """A BIDS table takes the place of the file's own, which it repeats."""
    stream, code_page = contents.stream, code_page_of(config)
    if table := bids_table(path, "channels"):
        told = {x.get("name", ""): x for x in rows_of(decoded(table.read_bytes(), code_page))}
        kinds = (told.get(label, {}).get("type", "").upper() for label in stream.ch_names)
        stream = replace(stream, kinds=tuple(map(_BIDS_KINDS.get, kinds, stream.kinds)))
        contents.bad_channels += [name for name, x in told.items() if x.get("status") == "bad"]
    columns = triggers.trigger_columns(stream, config.eeg.triggers)
    contents.stream = triggers.as_triggers(stream, columns)
    if table := bids_table(path, "events"):
        content = table.read_bytes()
        listed = bids_events(decoded(content, code_page), stream.rate_hz, is_named, contents.notes)
        contents.notes += note_on_guess(table.name, [x.text for x in listed], content, config)
        if listed:
            is_timed = bool(contents.pauses) and path.suffix.lower() in (".edf", ".bdf")
            contents.events, contents.timed_events = ([], listed) if is_timed else (listed, [])
            return
    names = (re.sub(rf"{x}\.fif(\.gz)?$", "-eve.fif", path.name) for x in ("[-_]raw", ""))
    if events_file := next(
        (x for x in map(path.with_name, names) if x != path and x.exists()), None
    ):
        first = mne.io.read_raw(path).first_samp
        codes = [
            triggers.TriggerCode(at - first, str(code))
            for at, _, code in mne.read_events(events_file)
        ]
    else:
        codes = triggers.codes_of(stream, contents.samples, columns, contents.notes)
    known = {
        (round(x.onset_s * stream.rate_hz) + lag, x.text)
        for x in contents.events
        for lag in (-1, 0, 1)
    }
    contents.events += [
        FileEvent(x.sample / stream.rate_hz, 0, x.text) for x in codes if x not in known
    ]


def _timed(contents: _Contents, name: str) -> Recording:
    """With room for pauses and lost packets, and without samples that only fill a gap."""
    stream, samples, notes = contents.stream, contents.samples, contents.notes
    count, rate_hz = len(samples), stream.rate_hz
    counters = (
        timing.counted(samples[:, i]) for i, x in enumerate(stream.ch_names) if timing.is_counter(x)
    )
    numbers = next(filter(None, counters), (np.arange(float(count)),))[0]
    steps = np.diff(numbers, prepend=-1)
    pauses = {at: pause_s for at, pause_s in contents.pauses.items() if 0 < at < count}
    for at, pause_s in pauses.items():
        steps[at] = 1 + round(rate_hz * (UNKNOWN_PAUSE_S if np.isnan(pause_s) else pause_s))
    if unknown := int(np.isnan(list(pauses.values())).sum()):
        notes.append(
            f"{name} has {unknown} pauses of unknown length. Each counts as {UNKNOWN_PAUSE_S:g} s."
        )
    stamps_s, is_real = (np.cumsum(steps) - 1) / rate_hz, np.ones(count, bool)
    events = list(contents.timed_events)
    for event in contents.events:
        at = min(max(round(event.onset_s * rate_hz), 0), count - 1)
        if event.text.lower() in _FILLED_IN:
            is_real[at : at + max(round(event.duration_s * rate_hz), 0)] = False
        else:
            events.append(event._replace(onset_s=stamps_s[at] + event.onset_s - at / rate_hz))
    found = [Marker(float(x.onset_s), x.text) for x in events]
    durations_s = {m: x.duration_s for m, x in zip(found, events, strict=True) if x.duration_s > 0}
    if late := sum(marker.time_s > stamps_s[-1] + 0.1 for marker in found):
        notes.append(f"{name} seems to be cut short: {late} events come after its last sample.")
    if not is_real.any():
        raise SpellerError(f"{name} holds no samples at all: use another recording.")
    kept = slice(None) if is_real.all() else is_real
    return Recording(
        name,
        stream,
        samples[kept],
        stamps_s[kept],
        found,
        notes=notes,
        facts=contents.facts,
        bad_channels=tuple(contents.bad_channels),
        durations_s=durations_s,
    )


def _cut_short(path: Path, missing_s: float) -> str:
    return f"{path.name} is cut short: its last {missing_s:.3g} s are missing."
