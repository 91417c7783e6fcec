"""A table in a text file, however a program or a spreadsheet has saved it."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.arrays import Floats

MOST_COLUMNS = 2048
TOP_LINES = 60  # within which the numbers begin
_BLOCK_CELLS = 200_000
_DELIMITERS = ("\t", ";", ",", "|", " ")
_NUMBER = re.compile(
    r"[-+\N{MINUS SIGN}]?[\d.,'\s]*\d[.,]?(e[-+]?\d+)?|nan",
    re.IGNORECASE,
)
_SPACES = str.maketrans(
    {"\N{MINUS SIGN}": "-"} | dict.fromkeys("' \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}")
)
_COMMENT = re.compile(r'\s*"?[%#]')


@dataclass(frozen=True)
class Cells:
    numbers: Floats  # (rows, columns); NaN where a cell is empty or is no number
    texts: dict[int, list[str]]
    widths: Floats  # of each row, in cells


class Table:
    def __init__(self, text: str) -> None:
        """Raises ValueError if no rows of numbers are found."""
        lines = [x for x in re.split("\r\n|\n|\r", text.replace("\0", "")) if x.strip(' \t,;"')]
        if all(
            re.fullmatch(r'"[^"]*[,;\t][^"]*"[,;\t]*', x) for x in lines[-3:]
        ):  # in one cell each
            lines = [x.rstrip(",;\t").strip('"') for x in lines]
        self._lines, top = lines, [x[:200_000] for x in lines[: 4 * TOP_LINES]]
        self._delimiter = max(_DELIMITERS, key=lambda x: _fit(top, x))
        rows = list(self._split(top))
        shares = [
            _share_of_numbers(row) * (not _COMMENT.match(x))
            for row, x in zip(rows, top, strict=True)
        ]
        widths = [len(row) for row, share in zip(rows, shares, strict=True) if share >= 0.5]
        if not widths or max(widths) > MOST_COLUMNS:
            raise ValueError("it has no rows of numbers")
        usual = Counter(widths).most_common(1)[0][0]
        self._first = next(
            i for i, x in enumerate(shares) if x >= 0.5 and 2 * _filled(rows[i]) > min(usual, 3)
        )
        filled = max(map(_filled, rows[self._first :]))
        named = [
            i
            for i in range(self._first)
            if _count(rows[i]) >= 0.8 * _count(rows[self._first]) and _filled(rows[i]) > 1
        ]
        # Under the names there may be a row of units, which repeat.
        header = max(
            named[::-1],
            key=lambda i: len(set(rows[i])) * (not rows[i][0].startswith("title:")),
            default=None,
        )
        self.names = (
            [] if header is None else [x.strip().lstrip("%#").strip() for x in rows[header]]
        )
        self.above = "\n".join(top[: self._first if header is None else header])
        self._first = self._first if header is None else header + 1
        self.width = max(filled, _filled(self.names))
        self.names = (self.names + [""] * self.width)[: self.width] if self.names else []
        self._decimal = _decimal_mark(x for row in rows[self._first :] for x in row)

    def read(self, numeric: Sequence[int], textual: Sequence[int] = ()) -> Cells:
        """In blocks, so that no more than the numbers is held."""
        rows, blocks = self._split(itertools.islice(self._lines, self._first, None)), []
        texts: dict[int, list[str]] = {column: [] for column in textual}
        widths: list[int] = []
        padding = [""] * self.width
        while block := list(itertools.islice(rows, _BLOCK_CELLS // self.width + 1)):
            widths += map(len, block)
            columns = list(
                zip(
                    *(row if len(row) >= self.width else row + padding for row in block),
                    strict=False,
                )
            )
            blocks.append(
                np.array([self.numbers(columns[i]) for i in numeric]).reshape(-1, len(block)).T
            )
            for column, kept in texts.items():
                kept += map(str.strip, columns[column])
        return Cells(np.vstack(blocks), texts, np.array(widths, float))

    def _number(self, cell: str) -> float:
        if not _NUMBER.fullmatch(cell := cell.strip()):
            return np.nan
        cell, grouping = cell.translate(_SPACES), "," if self._decimal == "." else "."
        if "." in cell and "," in cell:
            grouping = min(".,", key=cell.rfind)
        elif not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+", cell):
            grouping = " "
        try:
            return float(cell.replace(grouping, "").replace(",", "."))
        except ValueError:
            return np.nan

    def numbers(self, cells: Sequence[str]) -> Floats:
        """NaN for a cell that holds none."""
        try:
            if self._decimal == ".":
                return np.array([cell or "nan" for cell in cells], float)
            if "." not in "".join(cells):
                return np.array([cell.replace(",", ".") or "nan" for cell in cells], float)
        except ValueError:
            pass
        return np.array([self._number(cell) for cell in cells])

    def _split(self, lines: Iterable[str]) -> Iterator[list[str]]:
        return (cells_of(line, self._delimiter) for line in lines)


def cells_of(line: str, delimiter: str) -> list[str]:
    """Of one line, so that a stray quote spoils no other."""
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def _fit(lines: list[str], delimiter: str) -> tuple[bool, bool]:
    """Whether it makes rows of numbers, and whether it makes cells at all."""
    rows = [cells_of(line, delimiter) for line in lines[-20:]]
    split = [row for row in rows if _count(row) > 1]
    return 2 * sum(_share_of_numbers(row) >= 0.5 for row in split) > len(rows), bool(split)


def _count(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _filled(row: Sequence[str]) -> int:
    """Its width without the empty cells at its end."""
    return next((len(row) - i for i, cell in enumerate(reversed(row)) if cell.strip()), 0)


def _share_of_numbers(row: Sequence[str]) -> float:
    return sum(bool(_NUMBER.fullmatch(cell.strip()[:64])) for cell in row) / max(_count(row), 1)


def _decimal_mark(cells: Iterable[str]) -> str:
    """By the cells in which it cannot be a mark for thousands; else by the one that is there."""
    sure, seen = Counter[str](), Counter[str]()
    for cell in map(str.strip, cells):
        if len(cell) < 64 and _NUMBER.fullmatch(cell) and (marks := re.findall("[.,]", cell)):
            seen[marks[-1]] += 1
            if len(set(marks)) == 2 or not re.fullmatch(r"\D?[1-9]\d{0,2}([.,]\d{3})+", cell):
                sure[marks[-1]] += 1
    return max(".,", key=lambda mark: (sure[mark], seen[mark]))
