"""The session's end of the alarm, which the watchdog holds.

The watchdog (`parent`) is the process that starts this one, and restarts it if it dies or hangs.
"""

import math
import time

from fvep_speller.core.heartbeat import FRESH_S, OutageCause
from fvep_speller.runtime.watchdog.channel import Parent

REPORT_S = FRESH_S / 6  # between two reports that say the same


class LiveAlarm:
    """The session's `AlarmPort`. `cause` and `left_s` change only at a command or at `follow`."""

    def __init__(self, parent: Parent) -> None:
        self.cause, self.left_s = "", math.inf
        self._parent = parent
        self._reported: OutageCause | None = None
        self._reported_s = -math.inf

    def sound(self, cause: str) -> None:
        self._command("alarm", cause)
        self.cause = cause

    def clear(self) -> None:
        self._command("alarm", "")
        self.cause, self.left_s = "", math.inf

    def suspend(self, seconds: float) -> None:
        self._command("standby", seconds)
        self.left_s = seconds

    def renew(self) -> None:
        self._report(None)

    def explain(self, cause: OutageCause) -> None:
        self._report(cause)

    def follow(self) -> None:
        """Take the watchdog's state, unless that was sent before it had our last command."""
        if (state := self._parent.alarm).commands == self._parent.alarm_commands:
            self.cause, self.left_s = state.cause, state.left_s

    def _command(self, kind: str, content: str | float) -> None:
        self._parent.alarm_commands += 1
        self._parent.send(kind, content)

    def _report(self, cause: OutageCause | None) -> None:
        now_s = time.monotonic()
        if cause is not self._reported or now_s - self._reported_s >= REPORT_S:
            self._reported, self._reported_s = cause, now_s
            self._parent.send("proof", cause)
