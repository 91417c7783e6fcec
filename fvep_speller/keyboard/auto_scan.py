"""Automatic row-column scanning, for one switch: the highlight moves by itself, and a press takes.

The first press takes a row, and the second a key of it. HELP has a row of its own, the last. A row
in which nothing is taken is left after one pass, for that of HELP. A *costly* key (one that speaks,
or is hard to undo) waits for one more press, so that a press at the wrong step does no harm.

The scan keeps no time. Its user calls `moved` at each step.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import Action, Key, Page


@dataclass(frozen=True)
class AutoScan:
    """One place of the highlight. Its methods return the next."""

    rows: tuple[tuple[Key, ...], ...]
    is_asleep: bool = False  # every key then takes three presses
    row: int = 0
    column: int | None = None  # None while the rows are scanned
    is_asking: bool = False  # the key is taken, and waits for one more press

    @classmethod
    def of(cls, page: Page, filled: Collection[str]) -> "AutoScan":
        """Return the start of a page. Of the keys whose text changes, only `filled` are scanned."""
        keys = [key for key in page.keys if not key.is_blank or key.name in filled]
        rows: dict[int, list[Key]] = {}
        for key in sorted(keys or page.keys, key=lambda key: key.column):
            rows.setdefault(page.shape[0] if key.action is Action.HELP else key.row, []).append(key)
        return cls(tuple(tuple(rows[row]) for row in sorted(rows)), page.name == ASLEEP)

    @property
    def keys(self) -> tuple[Key, ...]:
        """Those that are highlighted: a row, or one key of it."""
        row = self.rows[self.row]
        return row if self.column is None else (row[self.column],)

    def moved(self) -> "AutoScan":
        """Return the place after a step without a press."""
        if self.column is None:
            return replace(self, row=(self.row + 1) % len(self.rows))
        if self.column + 1 < len(self.rows[self.row]):
            return replace(self, column=self.column + 1, is_asking=False)
        last = len(self.rows) - 1
        to_help = self.rows[last][0].action is Action.HELP and self.row != last
        return replace(self, row=last if to_help else 0, column=None, is_asking=False)

    def pressed(self) -> "AutoScan | Key":
        """Return the key that a press chooses here, or else the place that it leads to."""
        if self.column is None:
            return replace(self, column=0)
        key, is_alone = self.keys[0], len(self.rows[self.row]) == 1
        asks = self.is_asleep or (key.is_costly and not is_alone)
        return replace(self, is_asking=True) if asks and not self.is_asking else key
