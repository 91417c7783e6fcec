"""Reads and checks a lab's own c-VEP codes (`code_file`): one row of 0 and 1 for each target."""

import re
from collections.abc import Iterable, Sequence
from statistics import mode

from fvep_speller.config.document import decode

MOST_BYTES = 16 * 1024 * 1024

_SEPARATORS = re.compile(r"[\s,;\"']+")
# Comments and `sep=` lines. A spreadsheet's error, such as #N/A or #REF!, is no comment: skipping
# it would move later rows.
_SKIPPED = re.compile(r'"?(sep=|#(?![A-Z/0]+[!?]?"?\s*[,;\t]\s*"?[01#]))')
_EMPTY_CELL = re.compile(r"[,;]\s*(\"\")?\s*[,;]")
_NUMBER = re.compile(r"([01])(\.0*)?(e[+-]?0+)?", re.IGNORECASE)  # also as `numpy.savetxt` writes


def read_codes(content: bytes) -> tuple[str, ...]:
    """Return a file's codes, each as text such as "0110". Raises ValueError, naming the row."""
    if len(content) > MOST_BYTES:
        raise ValueError(f"it may be {MOST_BYTES >> 20} MB at most")
    # The first bytes of .npy, zip (.npz, .xlsx) and .mat files.
    if content.startswith((b"\x93NUMPY", b"PK\x03\x04", b"MATLAB")):
        raise ValueError("it is not text; save the codes as CSV, as `numpy.savetxt` does")
    lines = [line.strip() for line in decode(content).splitlines()]
    filled = [
        (number, line)
        for number, line in enumerate(lines, 1)
        if _SEPARATORS.sub("", line) and not _SKIPPED.match(line)
    ]
    names = [
        f"row {row}" if number == row else f"row {row} (line {number})"
        for row, (number, _) in enumerate(filled, 1)
    ]
    return _checked([line for _, line in filled], names)


def as_codes(rows: Iterable[object]) -> tuple[str, ...]:
    """Return the codes that a config or recording holds itself, as text or as lists of bits."""
    lines = [
        " ".join(map(str, row)) if isinstance(row, Iterable) and not isinstance(row, str) else row
        for row in rows
    ]
    return _checked(list(map(str, lines)), [f"row {i + 1}" for i in range(len(lines))])


def check_enough(codes: Sequence[str], targets: int) -> None:
    """Raise ValueError unless there is a row for each of the `targets`, and each flickers."""
    if len(codes) < targets:
        raise ValueError(
            f"row {len(codes) + 1} is missing: the layout has up to {targets} keys on a page, and "
            "each needs a row; add rows, or choose a smaller layout"
        )
    for number, code in enumerate(codes[:targets], 1):
        if len(set(code)) == 1:
            raise ValueError(f"row {number} is all {code[0]}, so its key would never flicker")


def _checked(lines: Sequence[str], names: Sequence[str]) -> tuple[str, ...]:
    """Parse the rows, and check that they are distinct and equally long. `names` are for errors."""
    codes = [_bits(line, name) for line, name in zip(lines, names, strict=True)]
    if not codes:
        raise ValueError("row 1 is missing; give one row of 0 and 1 for each key")
    lengths, found = [len(code) for code in codes], dict[str, str]()
    length = mode(lengths)  # the commonest length is taken for the right one
    for code, name in zip(codes, names, strict=True):
        if len(code) != length:
            usual = names[lengths.index(length)]
            raise ValueError(
                f"{name} has {len(code)} bits and {usual} has {length}; make all rows as long"
            )
        if code in found:
            raise ValueError(
                f"{name} equals {found[code]}, so their keys could not be told apart; give each "
                "key a code of its own, as a row and not as a column"
            )
        found[code] = name
    return tuple(found)


def _bits(line: str, name: str) -> str:
    """Return one row as text such as "0110". `name` is the row's name in errors."""
    if _EMPTY_CELL.search(line.strip(",; \t")):
        raise ValueError(f"{name} has an empty cell; write 0 or 1 in each")
    cells = _SEPARATORS.sub(" ", line).split()
    if len(cells) == 1 and re.fullmatch("[01]+", cells[0]):
        return str(cells[0])
    bits = []
    for cell in cells:
        if not (number := _NUMBER.fullmatch(cell)):
            shown = cell if len(cell) < 20 else f"{cell[:16]}..."
            raise ValueError(f"{name} holds {shown!r}; write only 0 and 1, with no header or names")
        bits.append(number[1])  # the 0 or 1, without decimals or exponent
    return "".join(bits)
