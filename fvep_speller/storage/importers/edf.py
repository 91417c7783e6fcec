"""Parse the parts of EDF and BDF files that MNE misreads.

These are pauses between data records, the encoding of annotations, channel units and trigger codes.
MNE still reads the EEG itself.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.storage.encodings import decoded
from fvep_speller.storage.importers.events import FileEvent

# The bytes in each field of a signal's header: label, sensor, unit, physical minimum and maximum,
# digital minimum and maximum, filter, and samples per record.
_FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8)
# A list of annotations: the onset, an optional duration, and the texts.
_ANNOTATIONS = re.compile(rb"([+-][\d.]{1,30})(?:\x15([\d.]{0,30}))?\x14([^\0]*)")


@dataclass(frozen=True)
class EdfSignal:
    """One channel's header. Its physical value is `digital * gain + offset`, in `unit`."""

    label: str
    unit: str
    gain: float
    offset: float
    bytes_in_record: slice

    @property
    def is_text(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


class EdfFile:
    """An EDF or BDF file, with its data records mapped into memory.

    `text` holds each record's raw annotations, and `missing_s` the time that the header promises
    but the file lacks. An invalid header raises ValueError.
    """

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            header = file.read(256)
            count = int(_text(header[252:256]))
            if count < 1 or len(table := file.read(256 * count)) < 256 * count:
                raise ValueError("its header is cut short")
        self._width = 3 if header[0] == 255 else 2  # bytes per sample: BDF or EDF
        self.record_s = float(_text(header[244:252])) or 1.0
        signals, length = self._signals(table, count)
        records = (path.stat().st_size - 256 * (count + 1)) // length
        if records < 1:
            raise ValueError("it ends before its first second of EEG")
        self._records = np.memmap(path, np.uint8, "r", 256 * (count + 1), (records, length))
        self.missing_s = max(int(_text(header[236:244])) - records, 0) * self.record_s
        self.signals = [x for x in signals if not x.is_text]  # in the order of MNE's channels
        self.text = [
            [bytes(row[x.bytes_in_record]) for x in signals if x.is_text] for row in self._records
        ]
        self._is_discontinuous = header[192:197] in (b"EDF+D", b"BDF+D")

    def values(self, number: int, count: int) -> Floats:
        """Return signal `number` in its own unit, stretched to `count` samples by repetition.

        Resampling would smear trigger codes. BioSemi's `Status` channel is left unscaled.
        """
        signal = self.signals[number]
        digits = self._records[:, signal.bytes_in_record].reshape(-1, self._width).astype(np.int64)
        top = 256**self._width // 2
        values = (digits @ 256 ** np.arange(self._width) + top) % (2 * top) - top
        if signal.label.lower() != "status":
            values = values * signal.gain + signal.offset
        return np.asarray(values[np.arange(count) * len(values) // count], float)

    def starts_s(self) -> Floats:
        """Return the time at which each data record starts, counted from the first."""
        if not self._is_discontinuous:
            return np.arange(len(self.text)) * self.record_s
        starts_s = np.array([_start_s(texts) for texts in self.text])
        if not (np.diff(starts_s) > 0.9 * self.record_s).all():
            raise ValueError(
                "it has pauses, and the times of its records are missing or out of order"
            )
        return np.asarray(starts_s - starts_s[0])

    def events(self, code_page: str) -> list[FileEvent]:
        """Return the annotations, timed from the start of the first record."""
        origin_s = float(np.nan_to_num(_start_s(self.text[0])))
        lists = (x for texts in self.text for text in texts for x in _ANNOTATIONS.findall(text))
        # The added space keeps a text's first bytes from being taken for a byte order mark.
        return [
            FileEvent(
                float(onset) - origin_s,
                float(duration or 0),
                decoded(b" " + name, code_page)[1:].partition("@@")[0],
            )
            for onset, duration, names in lists
            for name in filter(None, names.split(b"\x14"))
        ]

    def _signals(self, table: bytes, count: int) -> tuple[list[EdfSignal], int]:
        """Parse the headers of `count` signals. Also return the bytes in one data record."""
        columns, at = [], 0
        for size in _FIELD_BYTES:
            columns.append([_text(table[at + size * i :][:size]) for i in range(count)])
            at += size * count
        signals, end = [], 0
        for label, _, unit, *limits, _, size in zip(*columns, strict=True):
            low, high, least, most = (float(x.replace(",", ".") or 0) for x in limits)
            gain = (high - low) / (most - least) if most != least else 1.0
            if int(size) < 1:
                raise ValueError(f"its channel {label} has no samples")
            begin, end = end, end + int(size) * self._width
            signals.append(EdfSignal(label, unit, gain, low - least * gain, slice(begin, end)))
        return signals, end


def _start_s(texts: list[bytes]) -> float:
    """Return a record's start time, which is its first annotation's onset, or NaN."""
    found = _ANNOTATIONS.match(texts[0]) if texts else None
    return float(found[1]) if found else np.nan


def _text(field: bytes) -> str:
    return field.decode("latin-1").partition("\0")[0].strip()
