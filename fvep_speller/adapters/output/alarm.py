"""The user's own command for the start and the end of an alarm: a pager, a nurse call, a plug.

The alarm's sound.

The alarm's siren and command. They live here, so that they outlast any application.
"""

import os
import shutil
import subprocess
import threading
from collections.abc import Callable, Sequence
from functools import partial

from fvep_speller.adapters.output.audio import SIREN, play
from fvep_speller.core.background import Worker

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


TIMEOUT_S = 30.0
RETRY_S = 15.0
CLOSING_S = 3.0


def objection(command: Sequence[str]) -> str:
    """Why it cannot be run, if that shows without running it."""
    if not command or shutil.which(command[0]):
        return ""
    return (
        f"The alarm's command {command[0]} is not there, or may not be run: correct "
        "`alarm.command` in the config."
    )


class Pager:
    """Runs one command at a time, without a shell, and never makes its caller wait."""

    def __init__(self, command: Sequence[str], tell: Callable[[str], None]) -> None:
        self._command, self._tell = command, tell
        self._worker = Worker()
        self._ended = threading.Event()

    def start(self, cause: str) -> None:
        self._ended.set()
        self._ended = threading.Event()
        self._worker.put(partial(self._insist, cause, self._ended))

    def end(self, cause: str) -> None:
        self._ended.set()
        self._worker.put(partial(self._run, "end", cause))

    def close(self) -> None:
        """A command that is running is left to finish, but one behind it is waited for."""
        self._ended.set()
        self._worker.close(CLOSING_S + TIMEOUT_S * bool(self._worker.waiting))

    def _insist(self, cause: str, ended: threading.Event) -> None:
        """A call that failed is made again for as long as the alarm lasts."""
        while not self._run("start", cause) and not ended.wait(RETRY_S):
            pass

    def _run(self, word: str, cause: str) -> bool:
        """False if it failed. One that is only slow may have got through, and is not repeated."""
        nowhere = subprocess.DEVNULL
        try:
            status = subprocess.run(
                [*self._command, word], stdin=nowhere, stdout=nowhere, stderr=nowhere,
                env=os.environ | {"FVEP_ALARM_CAUSE": cause}, timeout=TIMEOUT_S,
                start_new_session=True,  # or Ctrl+C would end it too
            ).returncode  # fmt: skip
        except subprocess.TimeoutExpired:
            self._tell(f"The alarm's command was ended after {TIMEOUT_S:.0f} s: check it.")
            return True
        except OSError as error:
            self._tell(f"The alarm's command could not be run ({error.strerror}): check it.")
            return False
        if status:
            self._tell(f"The alarm's command failed with status {status}: check it.")
        return not status


class Annunciator:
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
