"""Encode the chunks of an XDF 1.0 file as bytes, for the recorder. pyxdf can only read XDF.

A file is a header followed by chunks, each with a length and a tag. `number` is a stream's id.
"""

import os
import struct
from collections.abc import Sequence
from typing import BinaryIO
from xml.etree import ElementTree

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.preprocessing.channels import StreamDescription

SESSION_STREAM = "fvep-speller-session"  # JSON entries: the config, the profile and other facts
FORMAT_VERSION = 1  # of what the session stream holds
_FILE_HEADER, STREAM_HEADER, SAMPLES, _CLOCK_OFFSET, _BOUNDARY, STREAM_FOOTER = range(1, 7)
EEG, MARKERS, SESSION = 1, 2, 3  # the ids of a recording's streams
_BOUNDARY_ID = bytes.fromhex("43a546dccbf5410fb30ed5467383cbe4")
_FORMATS = {"float64": "double64", "float32": "float32", "str": "string"}
_STAMP_BYTES = 8


def file_header(created: str) -> bytes:
    """Return the start of a file. `created` is its date and time."""
    return b"XDF:" + _chunk(_FILE_HEADER, _xml(_info(version="1.0", datetime=created)))


def stream_header(number: int, stream: StreamDescription, kind: str, dtype: str) -> bytes:
    """Return the chunk that describes a stream. `kind` is its LSL type, `dtype` NumPy's name."""
    info = _info(
        name=stream.name,
        type=kind,
        channel_count=len(stream.ch_names),
        nominal_srate=stream.rate_hz,
        channel_format=_FORMATS.get(dtype, dtype),
        source_id=stream.name,
        created_at=0,
    )
    channels = ElementTree.SubElement(ElementTree.SubElement(info, "desc"), "channels")
    for label, channel_kind, unit in zip(stream.ch_names, stream.kinds, stream.units, strict=True):
        channels.append(_info("channel", label=label, type=channel_kind, unit=unit))
    return _chunk(STREAM_HEADER, struct.pack("<I", number) + _xml(info))


def row_type(dtype: np.dtype, channels: int) -> np.dtype:
    """Return the layout of one numeric sample with its timestamp."""
    values = ("values", dtype.newbyteorder("<"), (channels,))
    return np.dtype([("size", "u1"), ("stamp", "<f8"), values])


def numbers(number: int, samples: Floats, stamps_s: Floats) -> bytes:
    """Return a chunk of numeric samples, shape (samples, channels), each with its timestamp."""
    rows = np.empty(len(samples), row_type(samples.dtype, samples.shape[1]))
    rows["size"], rows["stamp"], rows["values"] = _STAMP_BYTES, stamps_s, samples
    return _chunk(SAMPLES, struct.pack("<I", number) + _length(len(rows)) + rows.tobytes())


def strings(number: int, markers: Sequence[Marker]) -> bytes:
    """Return a chunk of text samples, one for each marker."""
    parts = [struct.pack("<I", number), _length(len(markers))]
    for time_s, text in markers:
        encoded = text.encode()
        parts += [struct.pack("<Bd", _STAMP_BYTES, time_s), _length(len(encoded)), encoded]
    return _chunk(SAMPLES, b"".join(parts))


def clock_offset(number: int, time_s: float, offset_s: float) -> bytes:
    """Return a chunk with a stream's offset to the recording's clock, as measured at `time_s`."""
    return _chunk(_CLOCK_OFFSET, struct.pack("<Idd", number, time_s, offset_s))


def boundary() -> bytes:
    """Return a boundary chunk, at which a reader can resume after damage."""
    return _chunk(_BOUNDARY, _BOUNDARY_ID)


def stream_footer(number: int, count: int) -> bytes:
    """Return the chunk that ends a stream of `count` samples."""
    return _chunk(STREAM_FOOTER, struct.pack("<I", number) + _xml(_info(sample_count=count)))


def truncated_at(file: BinaryIO) -> int | None:
    """Return the offset of the last chunk if the file ends inside it, else None.

    The file must be positioned just after `XDF:`.
    """
    begin, end = file.tell(), os.fstat(file.fileno()).st_size
    while begin < end:
        file.seek(begin)
        if (width := file.read(1)[0]) not in (1, 4, 8):
            return None  # damage, not an end: pyxdf finds the next boundary
        following = begin + 1 + width + int.from_bytes(file.read(width), "little")
        if following > end:
            return begin
        begin = following
    return None


def _info(tag: str = "info", /, **fields: object) -> ElementTree.Element:
    """Return an XML element with a child for each field, without unprintable characters."""
    element = ElementTree.Element(tag)
    for name, value in fields.items():
        ElementTree.SubElement(element, name).text = "".join(filter(str.isprintable, str(value)))
    return element


def _xml(element: ElementTree.Element) -> bytes:
    return b'<?xml version="1.0"?>' + ElementTree.tostring(element, "unicode").encode()


def _chunk(tag: int, body: bytes) -> bytes:
    return _length(len(body) + 2) + struct.pack("<H", tag) + body


def _length(count: int) -> bytes:
    """Encode a count as XDF does: its width in bytes, then its value."""
    return struct.pack("<BB", 1, count) if count < 256 else struct.pack("<BI", 4, count)
