"""The session's side of the alarm: what it shows of it, and who may end it.

The watchdog (the process that starts this one) sounds the alarm and holds its deadline. An outage
is anything that keeps the person from typing. The monitor is the operator's window.
"""

import math
from typing import NamedTuple

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import Action, Key, Page
from fvep_speller.session.ports import MonitorPort, Ports

FAULT = "The session goes on after a fault"
HOLD_S = 1.0  # the flicker stops for this long after a fault of the program
REPEAT_S = 60.0  # before the same fault is reported again


class Outage(NamedTuple):
    """Something that keeps the task from running."""

    cause: OutageCause
    text: str  # for both windows; empty while the session is only getting ready


class Alarm:
    """Sounds and ends the alarm, and tells the monitor of it.

    A carer ends any alarm. The person can end only one that they did not call.
    """

    def __init__(self, ports: Ports) -> None:
        self._port, self._monitor = ports.alarm, ports.monitor
        self._told = ""  # the cause that the monitor was last told of

    @property
    def cause(self) -> str:
        """The message of the alarm that is sounding; empty if none is."""
        return self._port.cause

    @property
    def left_s(self) -> float:
        """The seconds until it sounds by itself; infinite if it will not, or if it sounds."""
        return math.inf if self.cause else self._port.left_s

    def sound(self, cause: str) -> None:
        """Sound it. A call for help replaces a fault's alarm, and nothing else replaces any."""
        if not self.cause or (cause == HELP and self.cause != HELP):
            self._port.sound(cause)
        self._tell()

    def clear(self, by: str) -> None:
        """End the alarm, and count outages afresh."""
        sounded, self._told = self.cause, ""
        self._port.clear()
        if sounded:
            self._monitor.note(f"The alarm was cleared by {by}.")

    def report(self, lacking: OutageCause | None) -> None:
        """Give the watchdog proof that the person could call, or else the reason why not."""
        if lacking is None:
            self._port.renew()
        else:
            self._port.explain(lacking)
        self._tell()

    def _tell(self) -> None:
        cause, told, self._told = self.cause, self._told, self.cause
        if cause and cause != told:
            self._monitor.note("CALL FOR HELP" if cause == HELP else f"ALARM. {cause}")

    def ending_key(self, page: Page) -> Key | None:
        return ending_key(self.cause, page)


def ending_key(cause: str, page: Page) -> Key | None:
    """Return the key that ends a fault's alarm instead of doing its usual job, if one sounds.

    It is the sleep key, else Enter, else one that opens a page, else the page's last key. It is
    never a key that calls.
    """
    if cause in ("", HELP):
        return None
    others = [key for key in reversed(page.keys) if not key.calls]
    sleep = [key for key in page.doing(Action.OPEN) if key.text == ASLEEP]
    return next(iter([*sleep, *page.doing(Action.ENTER), *page.doing(Action.OPEN), *others]))


class ProgramFaults:
    """Exceptions in the session's loop. Each is logged, and is an outage for a second."""

    def __init__(self, monitor: MonitorPort) -> None:
        self._monitor = monitor
        self._until_s = -math.inf
        self._told_s: dict[str, float] = {}  # by the place where it was raised

    def outage(self, now_s: float) -> Outage | None:
        text = "The program was held up, and goes on. Your text is kept."
        return Outage(OutageCause.PROGRAM, text) if now_s < self._until_s else None

    def hold(self, now_s: float) -> None:
        """Begin such an outage."""
        self._until_s = now_s + HOLD_S

    def add(self, error: Exception, now_s: float) -> None:
        """Begin an outage for an exception, and report it unless that was done within REPEAT_S."""
        self.hold(now_s)
        if now_s - self._told_s.get(place := for_log(error), -math.inf) >= REPEAT_S:
            self._told_s[place] = now_s
            self._monitor.log(f"The session's loop raised {place}")
            text = str(error) if isinstance(error, SpellerError) else f"{error!r}."
            self._monitor.note(f"{FAULT}: {text}", private=True)
