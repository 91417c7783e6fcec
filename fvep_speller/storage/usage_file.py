"""`SUBJECT-days.csv`: the counts of each day's use. It holds none of the person's words."""

import csv
import io
from contextlib import suppress
from datetime import date
from pathlib import Path

from fvep_speller.session.usage import Usage
from fvep_speller.storage.encodings import decoded
from fvep_speller.storage.files import replace_atomically

COLUMNS = ("day", *Usage._fields)


class UsageFile:
    """Reads the file, and adds to today's row. A row that cannot be read is kept as it is."""

    def __init__(self, folder: Path, subject: str) -> None:
        self.path = folder / f"{subject}-days.csv"

    def load(self) -> dict[date, Usage]:
        """Return the use by day. May raise OSError."""
        days: dict[date, Usage] = {}
        for day, usage in filter(None, map(_parsed, self._lines())):
            days[day] = days.get(day, Usage()).plus(usage)
        return days

    def add(self, day: date, usage: Usage) -> None:
        """May raise OSError."""
        lines = self._lines() or [",".join(COLUMNS)]
        if (last := _parsed(lines[-1])) and last[0] == day:
            usage, lines = last[1].plus(usage), lines[:-1]
        row = ",".join(map(str, (day, *usage._replace(seconds=round(usage.seconds, 2)))))
        replace_atomically(self.path, "\n".join([*lines, row, ""]).encode())

    def _lines(self) -> list[str]:
        try:
            return decoded(self.path.read_bytes()).splitlines()
        except FileNotFoundError:
            return []


def _parsed(line: str) -> tuple[date, Usage] | None:
    """Read a row, also after a spreadsheet has saved it with semicolons and decimal commas."""
    with suppress(ValueError, TypeError, StopIteration, OverflowError, csv.Error):
        day, *cells = next(csv.reader(io.StringIO(line), delimiter=";" if ";" in line else ","))
        keys, corrections, messages, words, seconds, calls = (
            float(cell.replace(",", ".")) for cell in cells
        )
        counts = (int(keys), int(corrections), int(messages), int(words))
        return date.fromisoformat(day), Usage(*counts, seconds, int(calls))
    return None
