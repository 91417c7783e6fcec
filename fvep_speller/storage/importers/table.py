"""Parse a table of numbers from text, such as CSV, whichever program or spreadsheet saved it.

The delimiter, the decimal mark, the header line and the first row of data are all detected.
"""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Floats

MOST_COLUMNS = 2048
TOP_LINES = 240  # the data must begin within this many lines
_BLOCK_CELLS = _LONGEST_LINE = 200_000
_ONE_CELL = re.compile(r'"[^",;\t]*[,;\t][^"]*"[,;\t]*')  # a line that a spreadsheet did not split
_DELIMITERS = ("\t", ";", ",", "|", " ")
_NUMBER = re.compile(
    r"[-+\N{MINUS SIGN}]?[\d.,'\s]*\d[.,]?(e[-+]?\d+)?|nan?|n/a",
    re.IGNORECASE,
)
# Makes a minus sign ASCII, and removes the spaces and apostrophes that group digits.
_TO_PLAIN_NUMBER = str.maketrans(
    {"\N{MINUS SIGN}": "-"} | dict.fromkeys("' \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}")
)
# A spreadsheet's errors, such as #DIV/0! and #N/A, begin as comments do.
_COMMENT = re.compile(r'\s*"?(%|#(?![¡¿A-ZÀ-Я/0#]+[!?]?"?$))')


@dataclass(frozen=True)
class Cells:
    """The columns that `Table.read` was asked for."""

    numbers: Floats  # (rows, columns); NaN where a cell is empty or is no number
    texts: dict[int, list[str]]  # the cells of each text column, by its index
    widths: Floats  # of each row, in cells


class Table:
    """A text table whose layout has been detected.

    Attributes
    ----------
    names
        The name of each column; empty if there is no header.
    width
        The number of columns.
    above
        The text above the table, where some programs state the sampling rate.
    under
        The cells of a line between the header and the data, such as units; else empty.
    """

    def __init__(self, text: str) -> None:
        """Detect the layout. Raise ValueError if there are no rows of numbers."""
        lines = [x for x in re.split("\r\n|\n|\r", text.replace("\0", "")) if x.strip(' \t,;"')]
        if all(map(_ONE_CELL.fullmatch, lines[-3:])):
            lines = [x.rstrip(",;\t").strip('"') for x in lines]
        self._lines, top = lines, [x[:_LONGEST_LINE] for x in lines[:TOP_LINES]]
        self._delimiter = max(_DELIMITERS, key=lambda x: _delimiter_score(top, x))
        rows = list(self._split(top))
        self._first = _first_data_row(rows)
        header, body = _header(rows, self._first), rows[self._first :]
        self.above = "\n".join(top[: self._first if header is None else header])
        names = [] if header is None else [x.strip().lstrip("%#").strip() for x in rows[header]]
        if names and _lacks_name_of_index(names, body):
            names.insert(0, "")
        # A column may begin late, as one of markers does at the first event.
        counts = Counter(line.count(self._delimiter) for line in lines[self._first :])
        wider = (x for x in lines[TOP_LINES:] if x.count(self._delimiter) == len(names))
        late = list(self._split(itertools.islice(wider, 3))) if counts[len(names)] > 1 else []
        self.width = max(map(_width, [names, *body, *(late if names else ())]))
        self.names = (names + [""] * self.width)[: self.width] if names else []
        has_units = header not in (None, self._first - 1)
        self.under = [x.strip() for x in rows[self._first - 1]] if has_units else []
        spread = lines[self._first :: len(lines) // TOP_LINES + 1]
        self._decimal = _decimal_mark([*body, *self._split(x[:_LONGEST_LINE] for x in spread)])

    def read(self, numeric: Sequence[int], textual: Sequence[int] = ()) -> Cells:
        """Read the `numeric` columns as numbers and the `textual` columns as text.

        Rows are split in blocks, so that the cells of the whole table are never in memory at once.
        """
        rows, blocks = self._split(itertools.islice(self._lines, self._first, None)), []
        texts: dict[int, list[str]] = {column: [] for column in textual}
        widths: list[int] = []
        padding = [""] * self.width
        while block := list(itertools.islice(rows, _BLOCK_CELLS // self.width + 1)):
            widths += map(len, block)
            padded = (row if len(row) >= self.width else row + padding for row in block)
            columns = list(zip(*padded, strict=False))
            numbers = np.array([self.numbers(columns[i]) for i in numeric])
            blocks.append(numbers.reshape(-1, len(block)).T)
            for column, kept in texts.items():
                kept += map(str.strip, columns[column])
        return Cells(np.vstack(blocks), texts, np.array(widths, float))

    def last_cells(self, column: int) -> list[str]:
        """Return a column's cells in the last rows, from which its kind can be told."""
        rows = self._split(self._lines[max(self._first, len(self._lines) - TOP_LINES) :])
        return ["".join(row[column : column + 1]).strip() for row in rows]

    def _number(self, cell: str) -> float:
        """Parse one cell, which may group its thousands. Return NaN if it is no number."""
        if not _is_number(cell := cell.strip()):
            return np.nan
        cell, grouping = cell.translate(_TO_PLAIN_NUMBER), "," if self._decimal == "." else "."
        if "." in cell and "," in cell:
            grouping = min(".,", key=cell.rfind)
        elif not re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}(\{grouping}\d{{3}})+", cell):
            grouping = " "
        try:
            return float(cell.replace(grouping, "").replace(",", "."))
        except ValueError:
            return np.nan

    def numbers(self, cells: Sequence[str]) -> Floats:
        """Parse cells with the table's decimal mark. A cell without a number gives NaN."""
        with suppress(ValueError):  # the fast way, if all cells are plain numbers
            if self._decimal == ".":
                return np.array([cell or "nan" for cell in cells], float)
            if "." not in "".join(cells):
                return np.array([cell.replace(",", ".") or "nan" for cell in cells], float)
        return np.array([self._number(cell) for cell in cells])

    def _split(self, lines: Iterable[str]) -> Iterator[list[str]]:
        return (split_line(line, self._delimiter) for line in lines)


def split_line(line: str, delimiter: str) -> list[str]:
    """Split one line into cells. Lines are split singly so that a stray quote spoils no other."""
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return []


def _delimiter_score(lines: list[str], delimiter: str) -> tuple[bool, bool]:
    """Rank a delimiter: whether most rows become numbers, then whether it splits any line."""
    rows = [split_line(line, delimiter) for line in lines[-20:]]
    split = [row for row in rows if _count_filled(row) > 1]
    return 2 * sum(_share_of_numbers(row) >= 0.5 for row in split) > len(rows), bool(split)


def _first_data_row(rows: list[list[str]]) -> int:
    """Return the index of the first row of data, or raise ValueError."""
    numeric = [i for i, row in enumerate(rows) if _share_of_numbers(row) >= 0.5]
    numeric = [i for i in numeric if not _COMMENT.match(rows[i][0])]
    if not numeric or max(len(rows[i]) for i in numeric) > MOST_COLUMNS:
        raise ValueError("it has no rows of numbers")
    usual = Counter(_width(rows[i]) for i in numeric).most_common(1)[0][0]
    # A narrow row that begins with a word is a setting, such as `sample_rate,300`.
    settings = {i for i in numeric if _width(rows[i]) < usual and _is_word(rows[i][0])}
    first = next(i for i in numeric if 2 * _width(rows[i]) > min(usual, 3) and i not in settings)
    # Channels may be called by numbers, as in `time,1,2,stim`.
    pairs = zip(rows[first], rows[min(first + 1, len(rows) - 1)], strict=False)
    is_header = any(_is_word(a) and _is_number(b) for a, b in pairs)
    return first + 1 if is_header and _header(rows, first) is None else first


def _header(rows: list[list[str]], first: int) -> int | None:
    """Return the index of the header among the rows above row `first`, or None.

    Of the rows about as wide as the data, it has the most distinct cells, since units repeat.
    """
    least = 0.6 * _count_filled(rows[first])
    wide = [i for i in range(first) if _count_filled(rows[i]) >= least and _width(rows[i]) > 1]
    wide = [i for i in wide if not rows[i][0].startswith("title:")]
    return max(reversed(wide), key=lambda i: len(set(rows[i])), default=None)


def _lacks_name_of_index(names: list[str], rows: list[list[str]]) -> bool:
    """Return whether the first column holds row numbers and has no name, as R writes it."""
    numbers = [str(i) for i in range(1, len(rows) + 1)]
    return [x[0] for x in rows if _width(x) == _width(names) + 1] == numbers


def _is_number(cell: str) -> bool:
    return len(cell) < 64 and bool(_NUMBER.fullmatch(cell.strip()))


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and not _is_number(cell)


def _count_filled(row: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in row)


def _width(row: Sequence[str]) -> int:
    """Return a row's width without its trailing empty cells."""
    return next((len(row) - i for i, cell in enumerate(reversed(row)) if cell.strip()), 0)


def _share_of_numbers(row: Sequence[str]) -> float:
    return sum(map(_is_number, row)) / max(_count_filled(row), 1)


def _decimal_mark(rows: list[list[str]]) -> str:
    """Return "." or ",", by a vote of the cells in which the mark cannot separate thousands.

    If there are no such cells, a mark that only some numbers of a column have separates thousands.
    """
    sure, marked, bare = Counter[str](), dict[int, str](), set[int]()
    for column, cell in (each for row in rows for each in enumerate(map(str.strip, row))):
        marks = re.findall("[.,]", cell) if _is_number(cell) else None
        is_grouped = re.fullmatch(r"\D?[1-9]\d{0,2}([.,]\d{3})+", cell)
        if marks and (len(set(marks)) == 2 or not is_grouped):
            sure[marks[-1]] += 1
        elif marks:
            marked[column] = marks[-1]
        elif marks is not None:
            bare.add(column)
    if sure or not marked:
        return max(".,", key=sure.__getitem__)
    mark = next(iter(marked.values()))
    return ".,".replace(mark, "") if bare & marked.keys() else mark
