"""`SUBJECT-days.csv`: the counts of each day's use. It holds none of the person's words."""

import csv
import io
from contextlib import suppress
from datetime import date
from pathlib import Path

from fvep_speller.session.usage import Usage
from fvep_speller.storage.encodings import without_zeros
from fvep_speller.storage.files import replace_atomically

SUFFIX = "-days.csv"
COLUMNS = ("day", *Usage._fields)


class UsageFile:
    """Reads the file, and adds to today's row. A row that cannot be read is kept as it is."""

    def __init__(self, folder: Path, subject: str) -> None:
        self.path = folder / f"{subject}{SUFFIX}"

    def load(self) -> dict[date, Usage]:
        """Return the use by day. May raise OSError."""
        days: dict[date, Usage] = {}
        for day, usage in filter(None, map(_parsed, self._lines())):
            days[day] = days.get(day, Usage()).plus(usage)
        return days

    def add(self, day: date, usage: Usage) -> None:
        """May raise OSError."""
        lines = [",".join(COLUMNS), *(x for x in self._lines() if "keys" not in x)]
        if (last := _parsed(lines[-1])) and last[0] == day:
            usage, lines = last[1].plus(usage), lines[:-1]
        row = ",".join(map(str, (day, *(round(x, 3) for x in usage))))
        replace_atomically(self.path, "\n".join([*lines, row, ""]).encode())

    def _lines(self) -> list[str]:
        try:
            return without_zeros(self.path.read_bytes()).splitlines()
        except FileNotFoundError:
            return []


def usage_files_in(folder: Path) -> dict[str, UsageFile]:
    """Return the file of each subject in a folder of recordings."""
    subjects = sorted(path.name.removesuffix(SUFFIX) for path in folder.glob(f"*{SUFFIX}"))
    return {subject: UsageFile(folder, subject) for subject in subjects}


def _parsed(line: str) -> tuple[date, Usage] | None:
    """Read a row, also after a spreadsheet has saved it with semicolons and decimal commas."""
    with suppress(ValueError, TypeError, StopIteration, OverflowError, csv.Error):
        day, *cells = next(csv.reader(io.StringIO(line), delimiter=";" if ";" in line else ","))
        numbers = (float(cell.replace(",", ".")) for cell in cells)
        kinds = map(type, Usage())
        return date.fromisoformat(day), Usage(
            *(kind(x) for kind, x in zip(kinds, numbers, strict=False))
        )
    return None
