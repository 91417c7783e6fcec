"""Read an XDF file, written by the speller or by LabRecorder, into a `Recording`.

The speller's own files have a session stream of JSON entries with the config, the profile and the
corrections to the EEG's clock. For other files, the unit of the timestamps and any trigger channels
are inferred. A file that is cut short is read as far as it goes, with a note.
"""

import base64
import io
import json
import logging
import re
import struct
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pyxdf

from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.marker_array import MarkerArray
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.clock import LARGEST_STEP_BACK_S, LONGEST_GAP_S, dejitter
from fvep_speller.preprocessing.description import ambiguous, describe, eeg_candidates, parse_header
from fvep_speller.preprocessing.remap import ClockMap
from fvep_speller.storage import profiles
from fvep_speller.storage.importers import xdf_events
from fvep_speller.storage.importers.timing import measured_rate, nominal_rate, seconds_per_unit
from fvep_speller.storage.importers.triggers import as_triggers, find_all_codes, trigger_columns
from fvep_speller.storage.own_xdf import read_own
from fvep_speller.storage.xdf_format import FORMAT_VERSION, SESSION_STREAM, truncated_at

Stream = dict[str, Any]  # as pyxdf returns it
# The entries of the session stream that are copied to `Recording.facts`.
FACTS = (
    "software",
    "screen",
    "screen_at_start",
    "study",
    "simulated",
    "origin",
    "result",
    "task",
    "today",
    "passed",
    "retracts",
)
SAME_EVENT_S = 0.05  # a marker and a trigger code this close together may be one event
# The `shortest_s` that matches each decoder of release 1.0. Its fbcca used 0.7 s of evidence and
# did not allow for glances, to which 0.4 comes nearest.
SHORTEST_S_OF_1_0 = {"sequential": 0.4, "fbcca": 0.4, "ica": 0.0}
_BLOCK = 2**18  # stamps that are worked on at a time
_DAMAGE = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def read_recording(
    path: Path, eeg_stream: str | None = None, triggers: Sequence[str] = ()
) -> Recording:
    """Read an XDF file. Raise SpellerError if it is unreadable or holds no EEG.

    `eeg_stream` chooses among several EEG streams. `triggers` names the trigger channels in another
    program's file; by default they are recognised by their names.
    """
    try:
        return _read(path, eeg_stream, triggers)
    except (*_DAMAGE, ElementTree.ParseError):
        raise SpellerError(f"{path} is too damaged to read: use another recording.") from None


def _read(path: Path, eeg_stream: str | None, triggers: Sequence[str]) -> Recording:
    with suppress(OSError), path.open("rb") as file:  # `_load` tells why it cannot be read
        if file.read(4) == b"XDF:" and (own := read_own(file)):
            entries = _entries(path, (text for _, text in own.entries))
            stamps_s = _remap(own.stamps, [x["clock"] for x in entries if "clock" in x])
            stamps_s, found = _remove_clock_jumps(stamps_s, own.markers)
            eeg_only = Recording(path.name, describe(own.header), own.samples, stamps_s, found)
            return _with_session(eeg_only, path, entries, own.is_whole)
    streams, damaged = _load(path, synchronize=False)
    sessions = (s for s in streams if _name(s) == SESSION_STREAM)
    rows = (
        row for s in sessions for _, row in zip(s["time_stamps"], s["time_series"], strict=False)
    )
    entries = _entries(path, (str(row[0]) for row in rows))
    facts = entries[0] if entries else {}  # empty in another program's file
    if not facts and any(any(stream.get("clock_values", [])) for stream in streams):
        streams, damaged = _load(path, synchronize=True)
    if (damaged or facts) and not any(
        len(s["time_stamps"]) and parse_header(_xml(s)).rate_hz for s in streams
    ):
        raise SpellerError(f"{path} ends before its first EEG sample: use another recording.")
    eeg = _choose_eeg(streams, eeg_stream, path)
    stamps_s = _remap(eeg["time_stamps"], [x["clock"] for x in entries if "clock" in x])
    stream, notes = describe(_xml(eeg)), list[str]()
    senders = [
        xdf_events.XdfStream(parse_header(_xml(s)), s["time_stamps"], s["time_series"])
        for s in streams
        if s is not eeg and _name(s) != SESSION_STREAM
    ]
    found = xdf_events.markers_of(senders, notes)
    if not facts:
        stream, stamps_s, found = _in_seconds(stream, stamps_s, found, notes)
    count = len(found)
    stamps_s, found = _remove_clock_jumps(stamps_s, found)
    if not facts:
        if count and not found:
            notes.append(
                f"All markers of {path.name} lie outside its EEG: they are on another clock."
            )
        columns = trigger_columns(stream, triggers)
        if codes := find_all_codes(stream, eeg["time_series"], columns, notes):
            times_s = dejitter(stamps_s, stream.rate_hz)
            found = _merge_codes(found, [Marker(float(times_s[at]), text) for at, text in codes])
        stream = as_triggers(stream, columns)
    eeg_only = Recording(path.name, stream, eeg["time_series"], stamps_s, found, notes=notes)
    return _with_session(eeg_only, path, entries, not damaged and "footer" in eeg)


def _entries(path: Path, texts: Iterable[str]) -> list[dict[str, Any]]:
    """Parse the session stream. Raise SpellerError if it is of a later format."""
    entries = list(map(json.loads, texts))
    if entries and entries[0].get("format_version", 0) > FORMAT_VERSION:
        raise SpellerError(f"{path} was recorded by a newer fvep-speller: upgrade this one.")
    return entries


def _with_session(
    recording: Recording, path: Path, entries: list[dict[str, Any]], is_whole: bool
) -> Recording:
    """Return the recording with its settings, profile and facts, and a note if it is not whole."""
    first, profile = entries[0] if entries else {}, None
    if not is_whole:
        seconds = len(recording.stamps_s) / max(recording.stream.rate_hz, 1)
        recording.notes.append(
            f"{path.name} is cut short or damaged: {seconds:.0f} s of EEG and "
            f"{len(recording.markers)} markers are intact, and whatever came after them is missing."
        )
    if first.get("profile"):
        profile = profiles.from_bytes(base64.b64decode(first["profile"]), f"inside {path}")
    return replace(
        recording,
        settings=_with_1_0_defaults(first.get("config")),
        profile=profile,
        facts={k: x[k] for x in entries for k in FACTS if k in x} | _start_of(path),
        late=[(x["late"]["after_samples"], x["late"]["from_s"]) for x in entries if "late" in x],
    )


def _start_of(path: Path) -> dict[str, Any]:
    """Return the header's `day` and `seconds_into_day`, in the recording's time zone; or {}."""
    with suppress(OSError, ValueError), path.open("rb") as file:
        pattern = rb"<datetime>(\d{4}-\d\d-\d\d)(?:[T ](\d\d):(\d\d):(\d\d))?"
        if found := re.search(pattern, file.read(1000)):
            hours, minutes, seconds = (int(part or 0) for part in found.groups()[1:])
            day = date.fromisoformat(found[1].decode()).isoformat()
            return {"day": day, "seconds_into_day": 3600 * hours + 60 * minutes + seconds}
    return {}


def _with_1_0_defaults(settings: dict[str, Any] | None) -> dict[str, Any] | None:
    """Add the decoder defaults of release 1.0, which recorded only the settings that were given."""
    decoder = (settings or {}).get("decoder")
    if settings and isinstance(decoder, dict) and decoder.get("name") in SHORTEST_S_OF_1_0:
        usual = {"shortest_s": SHORTEST_S_OF_1_0[decoder["name"]], "caution": 1}
        if decoder["name"] in ("sequential", "ica"):
            usual["follow_delay"] = False
        return settings | {"decoder": usual | decoder}
    return settings


def _load(path: Path, synchronize: bool) -> tuple[list[Stream], bool]:
    """Return the file's streams as pyxdf reads them, and whether the file is damaged."""
    try:
        with path.open("rb") as file:
            if file.read(4) != b"XDF:":
                raise SpellerError(
                    f"{path} is not an XDF file, or has lost its start: use another."
                )
            # pyxdf would hand on half a marker, or give up on the whole file for half a footer.
            cut = truncated_at(file)
            file.seek(0)
            whole = file if cut is None else io.BytesIO(file.read(cut))
            with _pyxdf_errors() as errors:
                streams, _ = pyxdf.load_xdf(
                    whole, synchronize_clocks=synchronize, dejitter_timestamps=False
                )
    except OSError as error:
        raise SpellerError(f"Cannot read {path} ({error.strerror}): check the path.") from None
    except (struct.error, EOFError, MemoryError, RuntimeError):
        raise SpellerError(f"{path} is too damaged to read: use another recording.") from None
    return streams, bool(errors) or cut is not None


@contextmanager
def _pyxdf_errors() -> Iterator[list[logging.LogRecord]]:
    """Collect and silence pyxdf's logged errors, which are its only report of damage."""
    records: list[logging.LogRecord] = []
    handler = logging.Handler(logging.ERROR)
    handler.emit = records.append  # type: ignore[method-assign,assignment]
    logger = logging.getLogger("pyxdf")
    logger.addHandler(handler)
    propagate, logger.propagate = logger.propagate, False
    try:
        with warnings.catch_warnings(action="ignore"):
            yield records
    finally:
        logger.removeHandler(handler)
        logger.propagate = propagate


def _choose_eeg(streams: list[Stream], wanted: str | None, path: Path) -> Stream:
    """Return the `wanted` stream, or else the only EEG stream."""
    streams = [stream for stream in streams if len(stream["time_stamps"])]
    headers = [parse_header(_xml(stream)) for stream in streams]
    # The config names today's amplifier; a file with just one may well be from another.
    found = eeg_candidates(headers, wanted) or eeg_candidates(headers, None)
    if not found:
        held = ", ".join(str(x) for x in headers if x.name != SESSION_STREAM)
        if not held:
            raise SpellerError(f"{path} holds no samples at all: use another recording.")
        raise SpellerError(f"{path} holds no EEG, only {held}: name one under eeg.stream.")
    if len(found) > 1:
        raise ambiguous([headers[i] for i in found], f"in {path}")
    return streams[found[0]]


def _in_seconds(
    stream: StreamDescription, stamps: Floats, found: list[Marker], notes: list[str]
) -> tuple[StreamDescription, Floats, list[Marker]]:
    """Convert another program's timestamps to seconds, and measure an undeclared sampling rate.

    Marker times are converted too, if they are in the same unit as the EEG's timestamps.
    """
    per_unit = measured_rate(stamps, np.arange(float(len(stamps)))) if len(stamps) > 32 else 0.0
    unit_s = seconds_per_unit(per_unit, stream.rate_hz if stream.rate_hz > 1 else None)
    if not stream.rate_hz and per_unit:
        stream = replace(stream, rate_hz=nominal_rate(per_unit / unit_s))
        notes.append(f"The stream declares no rate; its stamps show {stream.rate_hz:g} Hz.")
    if unit_s == 1:
        return stream, stamps, found
    notes.append(f"The stamps are read in units of {unit_s:g} s.")
    low, high = stamps.min() - 60 / unit_s, stamps.max() + 60 / unit_s
    if found and low <= found[-1].time_s <= high and found[-1].time_s > stamps.max() * unit_s + 60:
        found = [Marker(t * unit_s, text) for t, text in found]
    return stream, stamps * unit_s, found


def _merge_codes(found: list[Marker], codes: list[Marker]) -> list[Marker]:
    """Merge markers and trigger codes. An event sent both ways keeps the trigger's exacter time."""
    coded = {(round(t / SAME_EVENT_S) + near, text) for t, text in codes for near in (-1, 0, 1)}
    others = [x for x in found if (round(x.time_s / SAME_EVENT_S), x.text) not in coded]
    return sorted([*others, *codes], key=lambda marker: marker.time_s)


def _remap(raw_stamps: Floats, changes: list[dict[str, Any]]) -> Floats:
    """Map raw timestamps to the markers' clock, with each recorded change of scale and offset."""
    stamps_s = raw_stamps  # in place, since a day's stamps are large
    for change, following in zip(changes, [*changes[1:], {}], strict=False):
        rows = stamps_s[change["from_sample"] : following.get("from_sample")]
        for part in np.array_split(rows, len(rows) // _BLOCK + 1):
            part[:] = ClockMap(change["seconds_per_unit"], change["offset_s"])(part)
    return stamps_s


def _remove_clock_jumps(stamps_s: Floats, found: Sequence[Marker]) -> tuple[Floats, list[Marker]]:
    """Remove jumps of the clock from the EEG's timestamps, and from markers that jumped too.

    The engine takes such jumps out of the EEG, so the markers must follow. Return the timestamps
    and the sorted markers, without those more than 60 s outside the EEG, which another run can
    leave.
    """
    markers = MarkerArray.of(found)
    times_s, jumps = markers.times_s, []
    for begin in range(0, len(stamps_s), _BLOCK):
        steps_s = np.diff(stamps_s[begin : begin + _BLOCK + 1])
        jumps += [
            *begin + np.flatnonzero((steps_s > LONGEST_GAP_S) | (steps_s < -LARGEST_STEP_BACK_S))
        ]
    usual_s = float(np.median(np.diff(stamps_s[:_BLOCK]))) if jumps else 0.0
    for i in jumps:
        jump_s = float(stamps_s[i + 1] - stamps_s[i]) - usual_s
        also_jumps = (np.diff(times_s) < 0.5 * jump_s) & (times_s[:-1] <= stamps_s[i] + 1)
        if jump_s > 0:
            times_s = np.where(times_s > stamps_s[i] + jump_s - 1, times_s - jump_s, times_s)
        elif also_jumps.any():
            times_s[np.argmax(also_jumps) + 1 :] -= jump_s
        stamps_s[i + 1 :] -= jump_s
    markers = MarkerArray(times_s, markers.numbers, markers.texts)
    is_near = (times_s >= np.nanmin(stamps_s) - 60) & (times_s <= np.nanmax(stamps_s) + 60)
    markers = markers if is_near.all() else markers.where(is_near)
    if (markers.times_s[1:] < markers.times_s[:-1]).any():
        markers = markers.where(np.argsort(markers.times_s, kind="stable"))
    return stamps_s, markers.for_recording()


def _name(stream: Stream) -> str:
    return str(stream["info"]["name"][0])


def _xml(stream: Stream) -> str:
    """Return a stream's header as XML, which pyxdf has parsed into nested lists."""

    def element(tag: str, content: Any) -> ElementTree.Element:
        made = ElementTree.Element(tag)
        if not isinstance(content, dict):
            made.text = "" if content is None else str(content)
            return made
        for child, items in content.items():
            if isinstance(items, list):
                made.extend([element(child, item) for item in items])
        return made

    return ElementTree.tostring(element("info", stream["info"]), "unicode")
