"""The alarm's siren and command. They live here, so that they outlast any application."""

from collections.abc import Callable, Sequence

from fvep_speller.adapters.output.pager import Pager
from fvep_speller.adapters.output.siren import Siren


class Bell:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self.cause = ""
        self._tell, self._siren = tell, Siren(tell)
        self._pager: Pager | None = None

    def connect(self, command: Sequence[str]) -> None:
        if command and not self._pager:
            self._pager = Pager(command, self._tell)

    def set(self, cause: str) -> None:
        """An empty cause ends the alarm."""
        if cause and cause != self.cause:
            self._siren.start()
            if self._pager:
                self._pager.start(cause)
        elif self.cause and not cause:
            self._siren.stop()
            if self._pager:
                self._pager.end(self.cause)
        self.cause = cause

    def close(self) -> None:
        """An alarm that nobody has cleared falls silent, but its command is not called off."""
        if self.cause:
            self._tell("The session has ended with an alarm that nobody cleared.")
        self._siren.stop()
        if self._pager:
            self._pager.close()
