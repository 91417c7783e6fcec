"""Turns BrainVision's samples in text into binary ones, since MNE reads only some kinds of text."""

import re
from pathlib import Path

import numpy as np


def is_text(header: str) -> bool:
    return _setting(header, "DataFormat", "").upper() == "ASCII"


def as_binary(header: str, text: str, folder: Path) -> tuple[Path, Path]:
    """Write a header and a data file into `folder`, and return them. May raise ValueError.

    The text has a row for each sample or for each channel, which may begin with a name.
    """
    skipped = [int(_setting(header, key, "0")) for key in ("SkipLines", "SkipColumns")]
    lines = [line for line in text.splitlines()[skipped[0] :] if line.strip()]
    channels = int(_setting(header, "NumberOfChannels", "0"))
    is_by_channel = _setting(header, "DataOrientation", "").upper() == "VECTORIZED"
    if is_by_channel:
        # A name may hold spaces, so it is cut off as the header has it.
        names = re.findall(r"^Ch\d+=([^,\r\n]*)", header, re.MULTILINE)[:channels]
        if skipped[1] and all(map(str.startswith, lines, names)):
            lines, skipped[1] = list(map(str.removeprefix, lines, names)), skipped[1] - 1
    # Without the header's word on it, a comma is a decimal mark unless there are points.
    is_decimal = _setting(header, "DecimalSymbol", ".") == "," or "." not in "".join(lines[:5])
    has_other_gaps = len("".join(lines[:1]).replace(";", " ").split()) > 1
    comma = "." if is_decimal and has_other_gaps else " "
    cells = (line.replace(",", comma).replace(";", " ").split()[skipped[1] :] for line in lines)
    rows = [np.array(row, "<f4") for row in cells]
    if is_by_channel and (len(rows) != channels or len(set(map(len, rows))) > 1):
        raise ValueError(f"its text does not have {channels} whole rows, one for each channel")
    samples = (
        np.array(rows).T if is_by_channel else np.array([x for x in rows if len(x) == channels])
    )
    if not is_by_channel and len(samples) < len(rows) - 1:  # only the last may be cut short
        raise ValueError(f"some rows of its text do not have {channels} values")
    samples.tofile(data := folder / "samples.eeg")
    for key, value in (("DataFormat", "BINARY"), ("DataOrientation", "MULTIPLEXED")):
        header = re.sub(rf"(?im)^{key}=.*", f"{key}={value}", header)
    header = re.sub(r"(?im)^\[(ASCII|Binary) Infos\][^\[]*|^Codepage=.*", "", header)
    binary = "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n\n[Channel Infos]"
    (path := folder / "samples.vhdr").write_text(header.replace("[Channel Infos]", binary), "utf-8")
    return path, data


def _setting(header: str, key: str, default: str) -> str:
    found = re.search(rf"^{key}=(.+)", header, re.MULTILINE | re.IGNORECASE)
    return found[1].strip() if found and found[1].strip() else default
