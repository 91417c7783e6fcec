"""The watchdog's handle on its reserve: a small process that takes over if the watchdog is killed.

The watchdog is the process that starts the application (the session's process), and restarts it if
it fails. It sends the reserve a `duty` twice a second, and each `carry` as it comes. `takeover.py`
is the reserve's own code.
"""

import contextlib
import subprocess
import sys
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from fvep_speller.core.background import Worker
from fvep_speller.core.heartbeat import Heartbeat
from fvep_speller.core.processes import KILL_WAIT_S, NO_CONSOLE, write
from fvep_speller.runtime.watchdog.channel import Configuration, Start, encode

RETRY_S = 3.0  # between two attempts to start one
MOST_WAITING = 1000  # messages, beyond which the reserve counts as hung and is replaced


@dataclass
class Duty:
    """All that a watchdog needs to go on where another was, besides the carried values."""

    start: Start
    watchdog: int  # its process id
    has_run: bool  # a session has begun
    configuration: Configuration | None
    locked: frozenset[Path]
    heartbeat: Heartbeat
    cause: str  # of the alarm that sounds
    application: int | None  # its process id
    must_pause: bool  # Esc was pressed, and no application is known to have paused


class Reserve:
    """Keeps one reserve running and up to date, from the first `update` until `dismiss`."""

    def __init__(self, carried: dict[str, bytes]) -> None:
        self._carried = carried
        self._process: subprocess.Popen[bytes] | None = None
        self._writer: Worker | None = None
        self._next_try_s = 0.0

    def update(self, duty: Duty) -> None:
        """Send the duty. First start a reserve, if there is none that works."""
        if self._process and self._writer:
            if self._process.poll() is not None or self._writer.waiting > MOST_WAITING:
                self.dismiss()
        elif time.monotonic() >= self._next_try_s:
            self._next_try_s = time.monotonic() + RETRY_S
            with contextlib.suppress(OSError):
                self._begin()
        self._send("duty", duty)

    def carry(self, name: str, value: bytes) -> None:
        self._send("carry", (name, value))

    def dismiss(self) -> None:
        """End the reserve, so that nothing takes over."""
        if process := self._process:
            process.kill()
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(KILL_WAIT_S)
        self.hand_over()

    def hand_over(self) -> None:
        """Close the pipe, at which a reserve that is still alive takes over."""
        if self._process and self._process.stdin and self._writer:
            self._writer.put(self._process.stdin.close)
            self._writer.close(KILL_WAIT_S)
        self._process = self._writer = None

    def _begin(self) -> None:
        # It shares stdout and stderr, to print the lines once it has taken over. In a session of
        # its own, it is spared by what kills the watchdog's process group.
        command = [sys.executable, "-P", "-m", "fvep_speller.runtime.watchdog.takeover"]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, start_new_session=True, creationflags=NO_CONSOLE
        )
        self._writer = Worker()
        for name, value in self._carried.items():
            self.carry(name, value)

    def _send(self, kind: str, content: Any) -> None:
        if self._process and self._process.stdin and self._writer:
            self._writer.put(partial(write, self._process.stdin, encode(kind, content)))
