"""Reads an intact XDF file of the speller's own straight into arrays of their final size.

pyxdf needs over twice the samples' memory, and an object for each marker. It still reads other
programs' files, and ours if they are damaged in the middle.
"""

import os
import struct
from array import array
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple
from xml.etree import ElementTree

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.marker_array import MarkerArray
from fvep_speller.storage import xdf_format as xdf

_DTYPES = {"double64": "float64"}


class OwnXdf(NamedTuple):
    """The three streams of a recording."""

    header: str  # the EEG's, as XML
    samples: Floats
    stamps: Floats
    markers: MarkerArray
    entries: MarkerArray  # of the session stream
    is_whole: bool


def read_own(file: BinaryIO) -> OwnXdf | None:
    """Return None unless the file is as the recorder writes it, but for a missing end."""
    try:
        return _read(file)
    except (ValueError, LookupError, TypeError, struct.error, ElementTree.ParseError):
        return None


def _read(file: BinaryIO) -> OwnXdf | None:
    headers, count, is_whole = dict[int, str](), 0, False
    for tag, number, size in _chunks(file):
        if tag == xdf.STREAM_HEADER:
            headers[number] = file.read(size).decode()
        elif tag == xdf.SAMPLES:
            if f"<name>{xdf.SESSION_STREAM}<" not in headers.get(xdf.SESSION, ""):
                return None
            count += _length_at(file.read(9), 0)[0] if number == xdf.EEG else 0
        is_whole = tag == xdf.STREAM_FOOTER and number == xdf.SESSION
    info = ElementTree.fromstring(headers[xdf.EEG])
    kind, channels = info.findtext("channel_format", ""), int(info.findtext("channel_count", ""))
    row = xdf.row_type(np.dtype(_DTYPES.get(kind, kind)), channels)
    if len(headers) != 3 or not 0 < count * row.itemsize <= os.fstat(file.fileno()).st_size:
        return None
    samples, stamps, done = np.empty((count, channels), row["values"].base), np.empty(count), 0
    texts = {xdf.MARKERS: _Texts(), xdf.SESSION: _Texts()}
    for tag, number, size in _chunks(file):
        if tag == xdf.SAMPLES and number != xdf.EEG:
            texts[number].add(file.read(size))
        elif tag == xdf.SAMPLES:
            rows, at = _length_at(body := file.read(size), 0)
            if len(new := np.frombuffer(body, row, offset=at)) != rows or (new["size"] != 8).any():
                return None
            samples[done : done + rows], stamps[done : done + rows] = new["values"], new["stamp"]
            done += rows
    markers, entries = texts[xdf.MARKERS].array(), texts[xdf.SESSION].array()
    return OwnXdf(headers[xdf.EEG], samples, stamps, markers, entries, is_whole)


def _chunks(file: BinaryIO) -> Iterator[tuple[int, int, int]]:
    """Yield each whole chunk's tag, stream and body size, with the file placed at the body."""
    at, end = len(b"XDF:"), os.fstat(file.fileno()).st_size
    while at < end:
        file.seek(at)
        size, width = _length_at(head := file.read(15), 0)
        if (at := at + width + size) > end:
            return
        tag, number = struct.unpack_from("<HI", head, width)
        file.seek(at - size + 6)
        yield tag, number, size - 6


def _length_at(content: bytes, at: int) -> tuple[int, int]:
    """Return a number of variable length, and the place after it."""
    if (width := content[at]) not in (1, 4, 8):
        raise ValueError
    return int.from_bytes(content[at + 1 : at + 1 + width], "little"), at + 1 + width


class _Texts:
    """Collects a stream of text, and keeps each different text once."""

    def __init__(self) -> None:
        self._times_s, self._numbers, self._known = array("d"), array("i"), dict[bytes, int]()

    def add(self, body: bytes) -> None:
        (count, at), known = _length_at(body, 0), self._known
        for _ in range(count):
            self._times_s.append(struct.unpack_from("<d", body, at + 1)[0])
            size, at = _length_at(body, at + 9)
            self._numbers.append(known.setdefault(body[at : (at := at + size)], len(known)))
        if at != len(body):
            raise ValueError

    def array(self) -> MarkerArray:
        texts = [text.decode() for text in self._known]
        return MarkerArray(np.asarray(self._times_s), np.asarray(self._numbers), texts)
