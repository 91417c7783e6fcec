"""Opens a recording of any format, with its events put into our markers."""

import contextlib
import gzip
import re
import tempfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.storage.importers.text_formats import read_text
from fvep_speller.storage.reader import read_recording

THROUGH_MNE = (".edf", ".bdf", ".vhdr", ".fif", ".set")
FORMATS = "XDF, EDF, BDF, BrainVision (.vhdr), FIF, EEGLAB (.set), or a table (.csv, .tsv, .txt)"
MOST_PACKED = 200  # times; EEG packs to a fifth at best
LONGEST_PAUSES_S = 3 * 3600.0  # in all, or ten times the EEG; analysis holds them in memory
_HEADER_OF = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
_BLOCK = 2**16


def load_recording(path: Path, config: Config) -> Recording:
    name = re.sub(r"(?i)\.gz$|(?<=\.xdf)z$", "", path.name)
    suffix = Path(name).suffix.lower()
    if not path.is_file():
        raise SpellerError(f"Cannot read {path} (there is no such file): check the path.")
    if header := _HEADER_OF.get(suffix):
        raise SpellerError(
            f"{path} lacks the header: give {path.with_suffix(header).name} instead."
        )
    if suffix not in (".xdf", ".csv", ".tsv", ".txt", *THROUGH_MNE):
        raise SpellerError(f"{path} is in no format that can be read: give {FORMATS}.")
    try:
        with _unpacked(path, name) as (file, is_whole):
            recording = _read(file, path, config)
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
    return replace(recording, name=path.name, markers=translated(recording.markers, config.events))


def translated(found: Sequence[Marker], table: Mapping[str, Sequence[str]]) -> list[Marker]:
    """Events that the table lacks keep their names."""
    meanings = {text: _meaning(text, table) for text in {marker.text for marker in found}}
    result = []
    for marker in found:
        targets = meanings[marker.text]
        for text, delay_s in (
            [(marker.text, 0.0)] if targets is None else map(markers.delayed, targets)
        ):
            result.append(Marker(marker.time_s + delay_s, text))
    return sorted(result, key=lambda marker: marker.time_s)


def _read(file: Path, path: Path, config: Config) -> Recording:
    if (suffix := file.suffix.lower()) == ".xdf":
        return read_recording(file, config.eeg.wanted, config.eeg.triggers)
    if suffix not in THROUGH_MNE:
        return read_text(file, config)
    from fvep_speller.storage.importers.mne_formats import read_through_mne  # MNE is slow to import

    return read_through_mne(
        file, path, config, lambda text: _meaning(text, config.events) is not None
    )


@contextlib.contextmanager
def _unpacked(path: Path, name: str) -> Iterator[tuple[Path, bool]]:
    """A gzip file as far as it goes, in a folder of its owner alone; and whether it is whole."""
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    if not is_packed and name == path.name:
        yield path, True
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        most, is_whole = MOST_PACKED * path.stat().st_size + 2**24, False
        with (
            (gzip.open if is_packed else open)(path, "rb") as source,
            Path(folder, name).open("wb") as copy,
        ):
            with contextlib.suppress(EOFError, zlib.error, gzip.BadGzipFile):
                while copy.tell() <= most and (block := source.read1(_BLOCK)):
                    copy.write(block)
                is_whole = True
            if copy.tell() > most:
                raise SpellerError(f"{path} unpacks to far more than EEG could: use another file.")
        yield Path(folder, name), is_whole


def _check_pauses(recording: Recording) -> None:
    present_s = len(recording.stamps_s) / max(recording.stream.rate_hz, 1)
    if not (span_s := float(np.ptp(recording.stamps_s))) < LONGEST_PAUSES_S + 10 * present_s:
        raise SpellerError(
            f"{recording.name} spreads {present_s:.0f} s of EEG over {span_s / 3600:.3g} hours: "
            "its times are damaged, or it holds several sessions, which need a file each."
        )


def _meaning(text: str, table: Mapping[str, Sequence[str]]) -> Sequence[str] | None:
    """`Stimulus/S  1` is known by that, by `S1`, by `1`, or else by `Stimulus`."""
    if not table:
        return None
    plain = {_plain(name): targets for name, targets in table.items()}
    head, _, last = text.rpartition("/")
    names = [text, text.partition("/")[2], last, re.sub(r"^S *(\d+)$", r"\1", last)]
    names += [head] * (head not in (*markers.WITH_KEY, markers.WORDS, markers.PRIOR))
    return next((plain[x] for x in map(_plain, filter(None, names)) if x in plain), None)


def _plain(name: str) -> str:
    """BrainVision pads its codes, as in `S  1`, and numbers may come as `1.0`."""
    return "".join(name.casefold().split()).removesuffix(".0")
