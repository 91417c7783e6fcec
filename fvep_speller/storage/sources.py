"""Load a recording in any supported format, and translate its events to the speller's markers.

`load_recording` decompresses a gzip file, chooses the reader by the file's content, and applies the
config's `events` table.
"""

import contextlib
import gzip
import re
import shutil
import tempfile
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.storage.importers import formats
from fvep_speller.storage.importers.text_formats import read_text
from fvep_speller.storage.reader import read_recording

FORMATS = "XDF, EDF, BDF, BrainVision (.vhdr), FIF, EEGLAB (.set), or a table (.csv, .tsv, .txt)"
MAX_COMPRESSION_RATIO = 200  # EEG compresses to a fifth at best
# A recording may span this long plus ten times its EEG, since analysis holds pauses in memory.
LONGEST_PAUSES_S = 3 * 3600.0
_HEADER_OF = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}  # the file to open instead
_BLOCK_BYTES = 2**16


class EmptyFileError(SpellerError):
    """The file has no content, as a full disk leaves it."""


def load_recording(path: Path, config: Config) -> Recording:
    """Read the recording at `path`. Raise SpellerError, with advice, if that fails."""
    name = re.sub(r"(?i)\.gz$|(?<=\.xdf)z$", "", path.name)
    suffix = Path(name).suffix.lower()
    if not path.is_file():
        raise SpellerError(f"Cannot read {path} (there is no such file): check the path.")
    if header := _HEADER_OF.get(suffix):
        raise SpellerError(
            f"{path} lacks the header: give {path.with_suffix(header).name} instead."
        )
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            file, is_whole = _decompressed(path, Path(folder, name))
            recording = _read(file, path, Path(folder), config)
    except OSError as error:
        raise SpellerError(
            f"Cannot read {path} ({error.strerror or error}): check the path."
        ) from None
    if not is_whole and not any("cut short" in note for note in recording.notes):
        recording.notes.append(
            f"{path.name} is cut short, and whatever came after its end is missing."
        )
    if recording.settings is None:
        _check_pauses(recording)
    if config.events or recording.settings is None:
        recording = replace(recording, markers=translated(recording.markers, config.events))
    return replace(recording, name=path.name)


def translated(found: Sequence[Marker], table: Mapping[str, Sequence[str]]) -> list[Marker]:
    """Replace each event by the markers that the config's `events` table gives for it.

    An entry such as `stop +4` is placed 4 s after the event. Events that the table lacks are kept.
    """
    meanings = {text: _look_up(text, table) for text in {marker.text for marker in found}}
    result = []
    for marker in found:
        if (targets := meanings[marker.text]) is None:
            result.append(marker)
        else:
            result += [Marker(marker.time_s + s, text) for text, s in map(markers.delayed, targets)]
    return sorted(result, key=lambda marker: marker.time_s)


def _read(file: Path, path: Path, folder: Path, config: Config) -> Recording:
    """Read `file`, which is `path` or its decompressed copy. `folder` is a temporary one."""
    if not file.stat().st_size:
        raise EmptyFileError(f"{path} is empty: use another recording.")
    if (found := formats.format_of(file)) is None:
        raise SpellerError(f"{path} is in no format that can be read: give {FORMATS}.")
    if found.advice:
        raise SpellerError(f"{path} is {found.name}, which cannot be read: {found.advice}.")
    if found is formats.XDF:
        recording = read_recording(file, config.eeg.wanted, config.eeg.triggers)
    elif found is formats.TABLE:
        recording = read_text(file, config)
    else:
        from fvep_speller.storage.importers.mne_formats import read_through_mne  # slow to import

        def is_named(text: str) -> bool:
            return _look_up(text, config.events) is not None

        recording = read_through_mne(_named_as(found, file, path, folder), path, config, is_named)
    if formats.named_format(file) not in (found, None):
        recording.notes.append(f"{path.name} is {found.name} despite its name, and is read so.")
    return recording


def _named_as(found: formats.Format, file: Path, path: Path, folder: Path) -> Path:
    """Return the file, or a copy with its format's suffix, by which MNE chooses a reader."""
    if formats.named_format(file) is found:
        return file
    if (samples := path.with_suffix(".fdt")).is_file():
        shutil.copy(samples, folder)
    return Path(shutil.copy(file, folder / f"{file.stem}{found.suffix}"))


def _decompressed(path: Path, copy_path: Path) -> tuple[Path, bool]:
    """Return the file to read, and whether it is complete.

    A gzip file is decompressed to `copy_path`, as far as it goes.
    """
    with path.open("rb") as file:
        is_gzip = file.read(2) == b"\x1f\x8b"
    if not is_gzip and copy_path.name == path.name:
        return path, True
    most, is_whole = MAX_COMPRESSION_RATIO * path.stat().st_size + 2**24, False
    with (gzip.open if is_gzip else open)(path, "rb") as source, copy_path.open("wb") as copy:
        with contextlib.suppress(EOFError, zlib.error, gzip.BadGzipFile):
            while copy.tell() <= most and (block := source.read1(_BLOCK_BYTES)):
                copy.write(block)
            is_whole = True
        if copy.tell() > most:
            raise SpellerError(f"{path} unpacks to far more than EEG could: use another file.")
    return copy_path, is_whole


def _check_pauses(recording: Recording) -> None:
    """Raise SpellerError if the timestamps span far more time than the samples fill."""
    present_s = len(recording.stamps_s) / max(recording.stream.rate_hz, 1)
    if not (span_s := float(np.ptp(recording.stamps_s))) < LONGEST_PAUSES_S + 10 * present_s:
        raise SpellerError(
            f"{recording.name} spreads {present_s:.0f} s of EEG over {span_s / 3600:.3g} hours: "
            "its times are damaged, or it holds several sessions, which need a file each."
        )


def _look_up(text: str, table: Mapping[str, Sequence[str]]) -> Sequence[str] | None:
    """Return the table's markers for an event, or None if it has no entry.

    `Stimulus/S  1` is looked up by that name, then as `S1`, as `1`, and as `Stimulus`.
    """
    if not table:
        return None
    plain = {_normalize(name): targets for name, targets in table.items()}
    head, _, last = text.rpartition("/")
    names = [text, text.partition("/")[2], last, re.sub(r"^S *(\d+)$", r"\1", last)]
    if head not in (*markers.WITH_KEY, markers.WORDS, markers.PRIOR):
        names.append(head)
    return next((plain[x] for x in map(_normalize, filter(None, names)) if x in plain), None)


def _normalize(name: str) -> str:
    """Drop case, spaces and a final `.0`: BrainVision pads codes (`S  1`), and 1 may be `1.0`."""
    return "".join(name.casefold().split()).removesuffix(".0")
