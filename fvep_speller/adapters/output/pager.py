"""The user's own command for the start and the end of an alarm: a pager, a nurse call, a plug."""

import os
import shutil
import subprocess
import threading
from collections.abc import Callable, Sequence
from functools import partial

from fvep_speller.core.background import Worker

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
