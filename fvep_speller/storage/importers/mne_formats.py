"""Read EDF, BDF, BrainVision, FIF and EEGLAB files into a `Recording`, using MNE.

MNE reads the samples. This module adds the events from BIDS tables, marker files and trigger
channels, gives the samples times that allow for pauses, and recovers files that are cut short.
"""

import re
import tempfile
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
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
from fvep_speller.storage.encodings import code_page_of, code_page_warning, decoded
from fvep_speller.storage.importers import timing, triggers, vision_text
from fvep_speller.storage.importers.edf import EdfFile
from fvep_speller.storage.importers.events import (
    FileEvent,
    bids_events,
    bids_rows,
    bids_table,
    brainvision_events,
)

UNKNOWN_PAUSE_S = 1.0  # assumed for a pause whose length the file does not tell
_FILLED_IN = ("bad_acq_skip", "bad_lost")  # annotations of samples that are no EEG
_BOUNDARIES = ("boundary", "edge boundary")  # where EEGLAB and MNE joined two segments
_KNOWN_TO_MNE = ("uV", "µV", "mV", "\x83\xcaV")  # EDF units; MNE takes any other for volts
# MNE's channel type for each of BIDS's that is not EEG.
_BIDS_KINDS = {x.upper(): x for x in ("misc", "eog", "ecg", "emg")}
_BIDS_KINDS |= {"TRIG": "stim", "HEOG": "eog", "VEOG": "eog"}


@dataclass
class _Contents:
    """What has been read from a file, before its samples are given times.

    The onsets of `events` count samples as if there were no pauses. Those of `timed_events` already
    include the pauses.
    """

    stream: StreamDescription
    samples: Floats
    events: list[FileEvent]
    notes: list[str]
    # The seconds missing before a sample, by its index; NaN if unknown.
    pauses: dict[int, float] = field(default_factory=dict)
    timed_events: list[FileEvent] = field(default_factory=list)
    has_timed_events: bool = False  # as in EDF, whose times run on through a pause
    bad_channels: list[str] = field(default_factory=list)
    facts: dict[str, str] = field(default_factory=dict)


def read_through_mne(
    path: Path, original: Path, config: Config, is_named: Callable[[str], bool]
) -> Recording:
    """Read the file at `path`. Raise SpellerError if that fails.

    `original` is the file before decompression, beside which its tables of events lie. `is_named`
    tells whether the config's `events` table has an entry for a name.
    """
    if path.name.endswith("-eve.fif"):
        raise SpellerError(f"{path} holds events and lacks the EEG: give the _raw.fif beside it.")
    read = {".edf": _edf, ".bdf": _edf, ".vhdr": partial(_brainvision, original=original)}.get(
        path.suffix.lower(), _fif_or_eeglab
    )
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            contents = read(path, config)  # type: ignore[operator]
            _add_events(contents, original, config, is_named)
    except SpellerError:
        raise
    except Exception as error:  # MNE's readers raise all kinds
        cause = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
        if "number of trials" in cause or _holds_epochs(path):
            raise SpellerError(
                f"{original} holds epochs or their average, and no continuous EEG: give the "
                "recording that they were cut from. The classifiers in fvep_speller.estimators "
                "take epochs."
            ) from None
        raise SpellerError(
            f"Cannot read {original} ({cause}): is it whole, with its other parts?"
        ) from None
    return _to_recording(contents, original.name)


def _holds_epochs(path: Path) -> bool:
    with suppress(Exception), warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
        return path.suffix.lower() == ".fif" and mne.what(path) in ("epochs", "evoked")
    return False


def _contents(raw: Any, path: Path) -> _Contents:
    """Extract the samples, with EEG and EOG in microvolts, and the annotations of MNE's `Raw`."""
    data, notes = _readable(raw), []
    if data.shape[1] < raw.n_times:
        notes.append(_cut_short(path, (raw.n_times - data.shape[1]) / raw.info["sfreq"]))
    kinds = tuple(raw.get_channel_types())
    is_voltage = np.isin(kinds, ("eeg", "eog"))
    units = tuple("microvolts" if voltage else "" for voltage in is_voltage)
    stream = StreamDescription(path.stem, raw.info["sfreq"], tuple(raw.ch_names), kinds, units)
    data *= np.where(is_voltage, 1e6, 1)[:, None]
    annotations = raw.annotations
    names = (re.sub(r"^(-?\d+)\.0$", r"\1", str(x)) for x in annotations.description)
    events = list(map(FileEvent, annotations.onset - raw.first_time, annotations.duration, names))
    facts = {"date": f"{date:%Y-%m-%d}"} if (date := raw.info["meas_date"]) else {}
    bads = list(raw.info["bads"])
    return _Contents(stream, data.T, events, notes, bad_channels=bads, facts=facts)


def _readable(raw: Any) -> Floats:
    """Return the data, (channels, samples). If the file is cut short, find its end by bisection."""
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
    """Read EDF or BDF, with the units, trigger codes, annotations and pauses from `EdfFile`."""
    file = EdfFile(path)
    contents = _contents(mne.io.read_raw(path, stim_channel=None, encoding="latin1"), path)
    stream, count = contents.stream, len(contents.samples)
    units = ["microvolts" if x.unit in _KNOWN_TO_MNE else x.unit for x in file.signals]
    contents.samples /= [1 if x.unit in _KNOWN_TO_MNE else 1e6 for x in file.signals]
    contents.stream = replace(stream, units=tuple(units))
    counters = [i for i, label in enumerate(stream.ch_names) if timing.is_counter(label)]
    for column in (*triggers.trigger_columns(stream, config.eeg.triggers), *counters):
        contents.samples[:, column] = file.values(column, count)
    events = file.events(code_page_of(config))
    text = b"".join(b" " + x.replace(b"\0", b"") for texts in file.text for x in texts)
    contents.notes += code_page_warning(path.name, [x.text for x in events], text, config)
    if file.missing_s:
        contents.notes.append(_cut_short(path, file.missing_s))
    pauses_s = np.diff(file.starts_s()) - file.record_s
    size = count // (len(pauses_s) + 1)
    contents.pauses = {
        (int(i) + 1) * size: pauses_s[i] for i in np.flatnonzero(pauses_s * stream.rate_hz > 0.5)
    }
    contents.has_timed_events = True
    contents.events, contents.timed_events = ([], events) if contents.pauses else (events, [])
    return contents


def _brainvision(file: Path, config: Config, original: Path) -> _Contents:
    """Read a BrainVision header with the data and marker files beside its `original`."""
    header, path, notes = decoded(file.read_bytes(), code_page_of(config)), original, []

    def part(key: str, *suffixes: str) -> Path | None:
        """Find the file that the header names under `key`, or else one named like the header.

        Files that were renamed still have their old names in the header.
        """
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
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        if vision_text.is_text(header):
            file, data = vision_text.as_binary(header, decoded(data.read_bytes()), Path(folder))
        overrides = {"data_fname": data.absolute(), "marker_fname": False, "units_fallback": "µV"}
        contents = _contents(mne.io.read_raw_brainvision(file, overrides=overrides), path)
    rate_hz, count = contents.stream.rate_hz, len(contents.samples)
    if (points := re.search(r"^DataPoints=(\d+)", header, re.MULTILINE)) and int(points[1]) > count:
        notes.append(_cut_short(path, (int(points[1]) - count) / rate_hz))
    if marks := part("MarkerFile", ".vmrk"):
        text = decoded(content := marks.read_bytes(), code_page_of(config))
        contents.events, contents.pauses = brainvision_events(text, rate_hz)
        notes += code_page_warning(marks.name, [x.text for x in contents.events], content, config)
    contents.notes += notes
    return contents


def _fif_or_eeglab(path: Path, config: Config) -> _Contents:
    """Read FIF or EEGLAB, and turn boundary annotations into pauses."""
    recorded_warnings = warnings.catch_warnings(record=True, action="always")
    with recorded_warnings as caught, mne.use_log_level("warning"):
        raw = mne.io.read_raw(path)
    contents = _contents(raw, path)
    if any("Invalid tag" in str(x.message) for x in caught or ()):  # so its length is not known
        contents.notes = [f"{path.name} is cut short, and whatever came after its end is missing."]
    for event in contents.events:
        is_eeglab_boundary = event.text == "-99" and path.suffix.lower() == ".set"
        if event.text.lower() in _BOUNDARIES or is_eeglab_boundary:
            # EEGLAB gives a boundary the duration of what was cut out.
            sample = int(np.ceil(event.onset_s * contents.stream.rate_hz - 1e-3))
            contents.pauses[sample] = event.duration_s if event.duration_s > 0 else np.nan
    return contents


def _add_events(
    contents: _Contents, path: Path, config: Config, is_named: Callable[[str], bool]
) -> None:
    """Add channel types and events from the files beside `path`, and from trigger channels.

    A BIDS table of events replaces the file's own events, which it repeats. Without one, trigger
    codes are added, from MNE's `-eve.fif` file if there is one, unless an annotation repeats them.
    """
    stream, code_page = contents.stream, code_page_of(config)
    if table := bids_table(path, "channels"):
        rows_by_name = {
            x.get("name", ""): x for x in bids_rows(decoded(table.read_bytes(), code_page))
        }
        kinds = (rows_by_name.get(label, {}).get("type", "").upper() for label in stream.ch_names)
        stream = replace(stream, kinds=tuple(map(_BIDS_KINDS.get, kinds, stream.kinds)))
        contents.bad_channels += [
            name for name, x in rows_by_name.items() if x.get("status") == "bad"
        ]
    columns = triggers.trigger_columns(stream, config.eeg.triggers)
    contents.stream = triggers.as_triggers(stream, columns)
    if table := bids_table(path, "events"):
        content = table.read_bytes()
        listed = bids_events(decoded(content, code_page), stream.rate_hz, is_named, contents.notes)
        contents.notes += code_page_warning(table.name, [x.text for x in listed], content, config)
        if listed:
            is_timed = bool(contents.pauses) and contents.has_timed_events
            contents.events, contents.timed_events = ([], listed) if is_timed else (listed, [])
            return
    names = (re.sub(rf"{x}\.fif(\.gz)?$", "-eve.fif", path.name) for x in ("[-_]raw", ""))
    if files := [x for x in map(path.with_name, names) if x != path and x.exists()]:
        first = mne.io.read_raw(path).first_samp
        rows = mne.read_events(files[0])
        codes = [triggers.TriggerCode(at - first, str(code)) for at, _, code in rows]
    else:
        codes = triggers.find_all_codes(stream, contents.samples, columns, contents.notes)
    rate_hz = stream.rate_hz
    known = {(round(x.onset_s * rate_hz) + i, x.text) for x in contents.events for i in (-1, 0, 1)}
    contents.events += [FileEvent(x.sample / rate_hz, 0, x.text) for x in codes if x not in known]


def _to_recording(contents: _Contents, name: str) -> Recording:
    """Build the recording: time the samples and events, allowing for pauses and lost packets.

    Samples that only fill a gap are dropped.
    """
    stream, samples, notes = contents.stream, contents.samples, contents.notes
    count, rate_hz = len(samples), stream.rate_hz
    counters = [samples[:, i] for i, x in enumerate(stream.ch_names) if timing.is_counter(x)]
    unwrapped = next(filter(None, map(timing.unwrap_counter, counters)), None)
    numbers = unwrapped[0] if unwrapped else np.arange(float(count))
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
