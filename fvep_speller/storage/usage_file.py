"""`SUBJECT-days.csv`: the counts of each day's use. It holds none of the person's words.

It has a header, and then a row for each day with these columns:

- `day`: as 2027-01-31. Rows of the same day are added up.
- `keys`, and `corrections`, those of them that erase or undo.
- `messages`: lines and phrases that were said. `words`: those written, less those erased.
- `seconds`: of selecting, without pauses.
- `calls`: by HELP or an urgent phrase.
- `timed_keys`: the keys that `seconds` counts.
- `checks`, `failed_checks`.
- `delay_weight`, `delay_sum_ms`, `size_weight`, `size_sum`: each sum over its weight is the day's
  mean shift of the delay, or size of the response, against the calibration's.

Columns that a row lacks at its end count as 0.
"""

import csv
import math
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from fvep_speller.session.usage import Usage
from fvep_speller.storage.encodings import without_zeros
from fvep_speller.storage.files import replace_atomically

SUFFIX = "-days.csv"
DATES, SLASHED = ("%d.%m.%Y", "%Y/%m/%d"), ("%d/%m/%Y", "%m/%d/%Y")  # besides ISO's
COLUMNS = ("day", *Usage._fields)


class UsageFile:
    """Reads the file, and adds to today's row. A row that cannot be read is kept as it is."""

    def __init__(self, folder: Path, subject: str) -> None:
        self.path = folder / f"{subject}{SUFFIX}"

    def load(self) -> dict[date, Usage]:
        """Return the counts by day. Rows that cannot be read are left out. May raise OSError."""
        days: dict[date, Usage] = {}
        for day, usage in filter(None, _parsed(self._rows())):
            days[day] = days.get(day, Usage()).plus(usage)
        return days

    def warning(self) -> str:
        """Return a sentence on the rows that cannot be read, if there are any."""
        rows = self._rows()
        unread = [row for row, found in zip(rows, _parsed(rows), strict=True) if not found]
        if not unread:
            return ""
        return (
            f"{len(unread)} of the rows of {self.path.name} are left out, such as "
            f"“{unread[0][:30]}”: each needs a date such as 2027-01-31, and then plain numbers."
        )

    def add(self, day: date, usage: Usage) -> None:
        """May raise OSError."""
        lines = [",".join(COLUMNS), *self._rows()]
        if (last := _parsed(lines[-1:])[0]) and last[0] == day:
            usage, lines = last[1].plus(usage), lines[:-1]
        row = ",".join(map(str, (day, *(round(x, 3) for x in usage))))
        replace_atomically(self.path, "\n".join([*lines, row, ""]).encode())

    def _rows(self) -> list[str]:
        try:
            lines = without_zeros(self.path.read_bytes()).splitlines()
        except FileNotFoundError:
            return []
        return [line for line in lines if "keys" not in line.lower() and line.strip(",; \t")]


def usage_files_in(folder: Path) -> dict[str, UsageFile]:
    """Return the file of each subject in a folder of recordings."""
    subjects = sorted(path.name.removesuffix(SUFFIX) for path in folder.glob(f"*{SUFFIX}"))
    return {subject: UsageFile(folder, subject) for subject in subjects}


def _parsed(rows: list[str]) -> list[tuple[date, Usage] | None]:
    """Read the rows, also after a spreadsheet has saved them with its own dates and marks."""
    table = list(map(_cells, rows))
    firsts = [cells[0].strip() for cells in table]
    # Of day-first and month-first, one must read more dates, or else both must agree.
    readings = [[_day(text, (*DATES, form)) for text in firsts] for form in SLASHED]
    fewest = min(days.count(None) for days in readings)
    best = [days for days in readings if days.count(None) == fewest]
    days = (found[0] if len(set(found)) == 1 else None for found in zip(*best, strict=True))
    pairs = zip(days, (_usage(cells[1:]) for cells in table), strict=True)
    return [(day, usage) if day and usage else None for day, usage in pairs]


def _cells(row: str) -> list[str]:
    delimiter = next((mark for mark in ";\t" if mark in row), ",")
    with suppress(csv.Error):
        cells = next(csv.reader([row], delimiter=delimiter))
        # Between commas, a comma inside a number groups its thousands.
        return [cell.replace(",", "" if delimiter == "," else ".") for cell in cells]
    return [""]


def _day(text: str, forms: tuple[str, ...]) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text)
    for form in forms:
        with suppress(ValueError):
            return datetime.strptime(text, form).date()
    return None


def _usage(cells: list[str]) -> Usage | None:
    """Return None unless each cell has a number, and each count a whole one."""
    with suppress(ValueError, OverflowError):
        numbers = [float(cell or 0) for cell in cells[: len(Usage())]]
        values: list[Any] = [type(usual)(x) for usual, x in zip(Usage(), numbers, strict=False)]
        if numbers and values == numbers and all(map(math.isfinite, numbers)):
            return Usage(*values)
    return None
