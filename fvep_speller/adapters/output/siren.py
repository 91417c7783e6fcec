"""The alarm's sound."""

import threading
from collections.abc import Callable

from fvep_speller.adapters.output.audio import SIREN, play

PAUSE_S, LOUDNESS = 0.7, 0.95
SILENT = "The alarm cannot sound on this machine: check the loudspeaker."


class Siren:
    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._stopped = threading.Event()
        self._stopped.set()

    def start(self) -> None:
        if self._stopped.is_set():
            self._stopped = threading.Event()
            threading.Thread(target=self._run, args=(self._stopped,), daemon=True).start()

    def stop(self) -> None:
        self._stopped.set()

    def _run(self, stopped: threading.Event) -> None:
        """It keeps trying, since a sound card can be busy for a moment."""
        told = False
        while not stopped.is_set():
            if not play(SIREN, LOUDNESS) and not told:
                told = True
                self._tell(SILENT)
            stopped.wait(PAUSE_S)
