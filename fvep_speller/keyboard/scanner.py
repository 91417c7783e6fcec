"""Any layout by two commands: `right` moves the highlight, and `left` takes what is under it.

First a row is taken, then a key. A row opens on "back", so a key takes left, right, left at the
least, and no run of one command alone types anything.
"""

from fvep_speller.core.markers import COMMANDS
from fvep_speller.keyboard.layout import ASLEEP, Page

TAKE, MOVE = COMMANDS
PATIENCE_S = 30.0  # without a command, after which the row or the waking begins afresh
WAKING = (TAKE, MOVE, MOVE, TAKE, TAKE, MOVE, TAKE, MOVE, MOVE, MOVE, TAKE, TAKE)
CALLING = tuple(MOVE if command == TAKE else TAKE for command in WAKING)  # for help, while asleep
WAKING_PATIENCE_S = 12.0


class Scanner:
    def __init__(self, page: Page) -> None:
        self._last_s = 0.0
        self.turn_to(page)

    def turn_to(self, page: Page) -> None:
        self.page = page
        rows = sorted({key.row for key in page.keys})
        from_left = sorted(page.keys, key=lambda key: key.column)
        self._rows = [[key.name for key in from_left if key.row == row] for row in rows]
        self._row = 0
        # While asleep: each key's commands, and how many of them have been given.
        self._codes = dict(zip(page.names, (WAKING, CALLING), strict=False))
        self._given = dict.fromkeys(self._codes, 0)
        self._place: int | None = None  # in the open row; -1 is "back"

    @property
    def highlight(self) -> tuple[str, ...]:
        row = self._rows[self._row]
        if self.page.name == ASLEEP:
            return ()
        return tuple(row if self._place in (None, -1) else row[self._place or 0 :][:1])

    @property
    def on_back(self) -> bool:
        return self._place == -1

    @property
    def hint(self) -> str:
        """What the two commands would do now."""
        if self.page.name == ASLEEP:
            left = {key: code[self._given[key] :] for key, code in self._codes.items()}
            return "     ".join(
                f"{key}: {' '.join('←' if command == TAKE else '→' for command in commands)}"
                for key, commands in left.items()
            )
        if self._place is None:
            return "← this row      next row →"
        return (
            "← back to the rows      first key →"
            if self._place < 0
            else "← type it      next key →"
        )

    def wait(self, now_s: float) -> None:
        if now_s - self._last_s > (WAKING_PATIENCE_S if self.page.name == ASLEEP else PATIENCE_S):
            self._place, self._given = None, dict.fromkeys(self._codes, 0)

    def command(self, name: str, now_s: float) -> str | None:
        """The key, if this chose one."""
        self.wait(now_s)
        self._last_s, row = now_s, self._rows[self._row]
        if self.page.name == ASLEEP:
            for key, code in self._codes.items():
                given = self._given[key]
                self._given[key] = given + 1 if name == code[given] else int(name == code[0])
                if self._given[key] == len(code):
                    return self._chosen(key)
            return None
        if name == MOVE and self._place is None:
            self._row = (self._row + 1) % len(self._rows)
        elif name == MOVE and self._place is not None:
            self._place = (self._place + 2) % (len(row) + 1) - 1
        elif self._place is None or self._place < 0:
            self._place = -1 if self._place is None else None
        else:
            return self._chosen(row[self._place])
        return None

    def toward(self, key: str) -> str:
        """The command that leads to this key of the page."""
        if self.page.name == ASLEEP:
            return self._codes[key][self._given[key]]
        row = self._rows[self._row]
        if self._place is None:
            return TAKE if key in row else MOVE
        wanted = row.index(key) if key in row else -1
        return TAKE if self._place == wanted else MOVE

    def _chosen(self, key: str) -> str:
        self.turn_to(self.page)
        return key
