"""The call for help: sounds until it is cleared."""

import threading
from collections.abc import Callable

from fvep_speller.output.audio import SIREN, play

PAUSE_S = 0.7
SILENT = "The alarm cannot sound on this machine: it shows on the screens only."


class Alarm:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._cleared = threading.Event()
        self._cleared.set()

    @property
    def on(self) -> bool:
        return not self._cleared.is_set()

    def sound(self) -> None:
        if not self.on:
            self._cleared = threading.Event()
            threading.Thread(target=self._run, args=(self._cleared,), daemon=True).start()

    def clear(self) -> None:
        self._cleared.set()

    def _run(self, cleared: threading.Event) -> None:
        """It keeps trying, since a sound card can be busy for a moment."""
        told = False
        while not cleared.is_set():
            if not play(SIREN, loudness=0.95) and not told:
                told = True
                self._tell(SILENT)
            cleared.wait(PAUSE_S)
