"""Row-column scanning with two commands: `right` moves the highlight, and `left` takes it.

First a row is taken, which opens it, and then a key. In an open row the highlight starts on "back",
which closes the row again. So a key needs at least left, right, left, and repeating one command
never types anything. While the keyboard sleeps, waking it or calling for help takes a sequence of
twelve commands, which chance is unlikely to give.
"""

from collections.abc import Sequence
from dataclasses import replace

from fvep_speller.core import markers
from fvep_speller.core.messages import Scene
from fvep_speller.core.targets import ASLEEP, Targets
from fvep_speller.keyboard.layout import Layout, Page
from fvep_speller.keyboard.selection import SelectionScheme

TAKE, MOVE = markers.COMMANDS
WAKING = (TAKE, MOVE, MOVE, TAKE, TAKE, MOVE, TAKE, MOVE, MOVE, MOVE, TAKE, TAKE)
CALLING = tuple(MOVE if command == TAKE else TAKE for command in WAKING)
# After so long without a command, an open row closes, or a sequence begins afresh.
PATIENCE_S, WAKING_PATIENCE_S = 30.0, 12.0
BACK = -1  # the place in an open row that closes it again


class Scanner(SelectionScheme):
    """The selection scheme for a switch (a two-command BCI). Its targets are the two commands."""

    _last_s = 0.0  # the time of the last command

    @classmethod
    def targets(cls, layout: Layout) -> Targets:
        return Targets.named(markers.COMMANDS)

    def turn_to(self, page: Page) -> None:
        """Show this page of keys, with its first row highlighted and no row open."""
        self.page = page
        rows = sorted({key.row for key in page.keys})
        from_left = sorted(page.keys, key=lambda key: key.column)
        self._rows = [[key.name for key in from_left if key.row == row] for row in rows]
        self._row = 0
        self._place: int | None = None  # in the open row; None while no row is open
        # While asleep: each key's sequence, and how many of its commands have been given.
        self._sequences = dict(zip(page.names, (WAKING, CALLING), strict=False))
        self._given = dict.fromkeys(self._sequences, 0)

    def select(self, target: str, now_s: float, likelihoods: Sequence[float] = ()) -> str | None:
        """Carry out the command `target`, and return the name of a key if it chose one."""
        self.wait(now_s)
        self._last_s = now_s
        key = self._follow_sequences(target) if self.page.name == ASLEEP else self._scan(target)
        if key:
            self.turn_to(self.page)
        return key

    def wait(self, now_s: float) -> bool:
        """Close the open row and reset the sequences, if no command has come for too long."""
        if now_s - self._last_s > (WAKING_PATIENCE_S if self.page.name == ASLEEP else PATIENCE_S):
            self._place, self._given = None, dict.fromkeys(self._sequences, 0)
        return False

    def toward(self, key: str) -> str:
        """Return the command that leads toward `key` from the present state of the scan."""
        if self.page.name == ASLEEP:
            return self._sequences[key][self._given[key]]
        row = self._rows[self._row]
        if self._place is None:
            return TAKE if key in row else MOVE
        return TAKE if self._place == (row.index(key) if key in row else BACK) else MOVE

    def prior(self, key_prior: dict[str, float]) -> dict[str, float]:
        """Return an empty dict: the decoder gets no prior over the two commands."""
        return {}

    def markers(self, target: str) -> tuple[str, ...]:
        """Return the `switch/left` or `switch/right` marker that records the command."""
        return (markers.tag(markers.SWITCH, target),)

    def decorate(self, scene: Scene) -> Scene:
        """Add the highlight, the hint and both side dots to what the window shows."""
        return replace(
            scene,
            prompt=scene.prompt if scene.chosen else self.hint,
            highlight=self.highlight,
            opened=self._place == BACK,
            lit_sides=markers.COMMANDS,
        )

    @property
    def highlight(self) -> tuple[str, ...]:
        """The names of the highlighted keys: a whole row, or one key of the open row."""
        if self.page.name == ASLEEP:
            return ()
        row = self._rows[self._row]
        return tuple(row) if self._place is None or self._place == BACK else (row[self._place],)

    @property
    def hint(self) -> str:
        """What the two commands would do now."""
        if self.page.name == ASLEEP:
            left = {key: steps[self._given[key] :] for key, steps in self._sequences.items()}
            return "     ".join(
                f"{key}: {' '.join('←' if command == TAKE else '→' for command in commands)}"
                for key, commands in left.items()
            )
        if self._place is None:
            return "← this row      next row →"
        if self._place == BACK:
            return "← back to the rows      first key →"
        return "← type it      next key →"

    def _scan(self, command: str) -> str | None:
        row = self._rows[self._row]
        if self._place is None and command == MOVE:
            self._row = (self._row + 1) % len(self._rows)
        elif self._place is None:
            self._place = BACK
        elif command == MOVE:
            self._place = self._place + 1 if self._place + 1 < len(row) else BACK
        elif self._place == BACK:
            self._place = None
        else:
            return row[self._place]
        return None

    def _follow_sequences(self, command: str) -> str | None:
        for key, steps in self._sequences.items():
            given = self._given[key]
            self._given[key] = given + 1 if command == steps[given] else int(command == steps[0])
            if self._given[key] == len(steps):
                return key
        return None
