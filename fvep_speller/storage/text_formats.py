"""The text files of muse-lsl and of the OpenBCI GUI."""

import csv
import io
import re
from pathlib import Path

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.conditioning.channels import StreamDescription
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker

MUSE_HZ = 256.0


def read_text(path: Path) -> Recording:
    content = path.read_bytes()
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    lines = [line for line in content.decode(encoding, "replace").splitlines() if line.strip()]
    comments = "\n".join(line for line in lines[:20] if line.startswith("%"))
    header, *rows = [line for line in lines if not line.startswith("%")] or [""]
    delimiter = max(",;\t", key=header.count)
    names = [name.strip() for name in next(csv.reader([header[:10000]], delimiter=delimiter), [])]
    is_muse = [name.lower() for name in names[:1]] == ["timestamps"]
    rate = re.search(r"Sample Rate = ([1-9][\d.]*)", comments)
    columns = [i for i, name in enumerate(names) if name.startswith("EXG Channel")]
    if not is_muse and not (rate and columns):
        raise SpellerError(
            f"{path} lacks the header of muse-lsl (timestamps,TP9,...) or of the OpenBCI GUI 5 or "
            "later (%Sample Rate, EXG Channel 0,...): give the file as that program wrote it."
        )
    marked = [i for i, name in enumerate(names) if name.lower().startswith("marker")]
    if is_muse:
        columns = [i for i in range(1, len(names)) if i not in marked]
    values, notes = _numbers(path, rows, delimiter, [0, *columns, *marked])
    rate_hz = float(rate[1]) if rate else MUSE_HZ
    stamps_s = values[:, 0] - values[0, 0] if is_muse else _counted(values[:, 0]) / rate_hz
    labels = tuple(names[i] if is_muse else "" for i in columns)
    stream = StreamDescription(
        path.stem, rate_hz, labels, ("",) * len(labels), ("uV",) * len(labels)
    )
    codes = values[:, 1 + len(columns) :]
    found = [Marker(float(stamps_s[r]), f"{codes[r, c]:g}") for r, c in np.argwhere(codes != 0)]
    samples = values[:, 1 : 1 + len(columns)]
    return Recording(path.name, stream, samples, stamps_s, found, notes=notes)


def _numbers(
    path: Path, rows: list[str], delimiter: str, columns: list[int]
) -> tuple[Floats, list[str]]:
    """A spreadsheet may have saved it with semicolons, decimal commas and quotes."""
    text = "\n".join(rows) if delimiter == "," else "\n".join(rows).replace(",", ".")
    values = []
    for row in csv.reader(
        io.StringIO(text.replace("\0", "").replace('"', "")), delimiter=delimiter
    ):
        try:
            values.append([float(row[i]) for i in columns])
        except (ValueError, IndexError):
            continue
    if len(values) < max(len(rows) / 2, 2):
        raise SpellerError(f"{path} lacks rows of numbers under its header: use another file.")
    skipped = len(rows) - len(values)
    return np.array(values), [f"{path.name}: {skipped} damaged rows are left out."] * (skipped > 0)


def _counted(indices: Floats) -> Floats:
    """Sample numbers from OpenBCI's wrapping counter, which shows losses that its stamps hide."""
    steps = np.diff(indices) % (np.nanmax(indices) + max(float(np.median(np.diff(indices))), 1))
    usual = max(float(np.median(steps)), 1.0)
    return np.asarray(np.r_[0, np.cumsum(np.maximum(np.nan_to_num(steps) / usual, 1))])
