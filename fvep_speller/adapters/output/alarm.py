"""Raises the alarm: sounds a siren, and runs the user's own command (a pager, a nurse call).

The watchdog (the supervising process) owns the alarm, so that it goes on even if the application
(the process that decodes and types) dies. `tell` takes a message for the operator.
"""

import os
import shutil
import subprocess
import threading
from collections.abc import Callable, Sequence
from functools import partial

from fvep_speller.adapters.output.audio import SIREN, play
from fvep_speller.core.background import Worker

PAUSE_S, LOUDNESS = 0.7, 0.95  # the siren's pause between repeats, and its share of full scale
SILENT = "The alarm cannot sound on this machine: check the loudspeaker."
TIMEOUT_S = 30.0  # the command is killed after this long
RETRY_S = 15.0  # the pause before a failed command is run again
CLOSING_S = 3.0  # how long `close` waits for a running command


def objection(command: Sequence[str]) -> str:
    """Return a message if the alarm's command is missing or not executable, or else ""."""
    if not command or shutil.which(command[0]):
        return ""
    return (
        f"The alarm's command {command[0]} is not there, or may not be run: correct "
        "`alarm.command` in the config."
    )


class Siren:
    """Repeats the siren on a background thread, from `start` until `stop`."""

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
        """Play until stopped. Keep trying after a failure, as a sound card can be busy."""
        told = False
        while not stopped.is_set():
            if not play(SIREN, LOUDNESS) and not told:
                told = True
                self._tell(SILENT)
            stopped.wait(PAUSE_S)


class Pager:
    """Runs the user's alarm command in the background, one call at a time and without a shell.

    The command gets "start" or "end" as its last argument, and the cause in FVEP_ALARM_CAUSE.
    """

    def __init__(self, command: Sequence[str], tell: Callable[[str], None]) -> None:
        self._command, self._tell = command, tell
        self._worker = Worker()
        self._ended = threading.Event()

    def start(self, cause: str) -> None:
        """Queue the command with "start", and stop the retries for any earlier cause."""
        self._ended.set()
        self._ended = threading.Event()
        self._worker.put(partial(self._start_with_retries, cause, self._ended))

    def end(self, cause: str) -> None:
        self._ended.set()
        self._worker.put(partial(self._run, "end", cause))

    def close(self) -> None:
        """Stop retrying. Leave a running command to finish, but wait for one queued behind it."""
        self._ended.set()
        self._worker.close(CLOSING_S + TIMEOUT_S if self._worker.waiting else CLOSING_S)

    def _start_with_retries(self, cause: str, ended: threading.Event) -> None:
        """Run the start command, and retry after each failure for as long as the alarm lasts."""
        while not self._run("start", cause) and not ended.wait(RETRY_S):
            pass

    def _run(self, word: str, cause: str) -> bool:
        """Run the command once, and return False if it failed.

        A timeout counts as success: the call may have got through, and must not be repeated.
        """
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
    """The alarm as a whole: starts and stops the siren and the command together.

    `cause` is the reason for the current alarm, or "" if there is none. Failures go to `tell`.
    """

    def __init__(self, tell: Callable[[str], None]) -> None:
        self.cause = ""
        self._tell, self._siren = tell, Siren(tell)
        self._pager: Pager | None = None

    def connect(self, command: Sequence[str]) -> None:
        """Set the user's alarm command, unless one is set already."""
        if command and not self._pager:
            self._pager = Pager(command, self._tell)

    def beat(self) -> None:
        """Take note that the person could call now."""

    def set(self, cause: str) -> None:
        """Start the alarm or change its cause. An empty cause ends the alarm."""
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
        """Silence the siren. If the alarm is still on, its command is not told "end"."""
        if self.cause:
            self._tell("The session has ended with an alarm that nobody cleared.")
        self._siren.stop()
        if self._pager:
            self._pager.close()
