"""Opens a recording of any format, with its events put into our markers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.text_formats import read_text

THROUGH_MNE = (".edf", ".bdf", ".vhdr", ".fif", ".set")
FORMATS = "XDF, EDF, BDF, BrainVision (.vhdr), FIF, EEGLAB (.set), muse-lsl or OpenBCI text"
_HEADER_OF = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}


def load_recording(path: Path, config: Config) -> Recording:
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if not path.is_file():
        raise SpellerError(f"Cannot read {path} (there is no such file): check the path.")
    if header := _HEADER_OF.get(suffix):
        raise SpellerError(
            f"{path} lacks the header: give {path.with_suffix(header).name} instead."
        )
    if suffix == ".xdf":
        recording = read_recording(path, config.eeg.stream)
    elif suffix in THROUGH_MNE:
        from fvep_speller.storage.mne_formats import read_through_mne  # MNE is slow to import

        recording = read_through_mne(path)
    elif suffix in (".csv", ".txt"):
        recording = read_text(path)
    else:
        raise SpellerError(f"{path} is in no format that can be read: give {FORMATS}.")
    return replace(recording, markers=translated(recording.markers, config.events))


def translated(found: Sequence[Marker], table: Mapping[str, Sequence[str]]) -> list[Marker]:
    """Events that the table lacks keep their names."""
    plain = {_plain(name): targets for name, targets in table.items()}
    result = []
    for marker in found:
        targets = plain.get(_plain(marker.text), plain.get(_plain(marker.text.rpartition("/")[2])))
        for text, delay_s in (
            [(marker.text, 0.0)] if targets is None else map(markers.delayed, targets)
        ):
            result.append(Marker(marker.time_s + delay_s, text))
    return sorted(result, key=lambda marker: marker.time_s)


def _plain(name: str) -> str:
    """BrainVision pads its codes, as in `S  1`, and numbers may come as `1.0`."""
    return "".join(name.casefold().split()).removesuffix(".0")
