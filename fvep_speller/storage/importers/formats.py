"""Tells a recording's format from its first bytes, whatever the file is called."""

import re
from pathlib import Path
from typing import NamedTuple

from fvep_speller.storage.encodings import decoded

HEAD_BYTES = 4096


class Format(NamedTuple):
    """A format, with the suffix that its reader expects and a pattern for the file's start."""

    name: str
    suffix: str
    start: bytes
    advice: str = ""  # what to do instead, if it cannot be read


XDF = Format("XDF", ".xdf", rb"XDF:")
TABLE = Format("a table of text", ".csv", rb"(?!)")
_VISION = rb"(\xef\xbb\xbf)?\s*Brain ?Vision (V-Amp |Core )?Data (Exchange )?"
FORMATS = (
    XDF,
    Format("EDF", ".edf", rb"0 {7}[^\n]{160}\d\d\D\d\d\D"),
    Format("BDF", ".bdf", rb"\xffBIOSEMI"),
    Format("BrainVision", ".vhdr", _VISION + rb"Header"),
    Format("FIF", ".fif", rb"\0\0\0\x64\0\0\0\x1f"),
    Format("EEGLAB", ".set", rb"MATLAB "),
    TABLE,
    Format("BrainVision's markers", ".vmrk", _VISION + rb"Marker", "give the .vhdr beside it"),
    Format("GDF", ".gdf", rb"GDF \d", "convert it to EDF"),
    Format("a workbook or an archive", ".zip", rb"PK\x03\x04", "unpack it, or save it as CSV"),
    Format("a workbook", ".xls", rb"\xd0\xcf\x11\xe0", "save it as CSV"),
)
_BY_SUFFIX = {x.suffix: x for x in FORMATS} | {".tsv": TABLE, ".txt": TABLE}


def format_of(file: Path) -> Format | None:
    """Return the format that the content shows, or else that of the suffix, if there is one."""
    with file.open("rb") as opened:
        head = opened.read(HEAD_BYTES)
    shown = next((x for x in FORMATS if re.match(x.start, head)), None)
    return shown or (TABLE if _is_table(decoded(head)) else named_format(file))


def named_format(file: Path) -> Format | None:
    return _BY_SUFFIX.get(file.suffix.lower())


def _is_table(head: str) -> bool:
    """Return whether this is text with several lines, each of which has several numbers."""
    is_text = not re.search(r"[\x00-\x08\x0e-\x1f]", head)
    return is_text and sum(bool(re.search(r"\d[,;\t| ]+-?\d", x)) for x in head.splitlines()) > 3
