"""The alarm: when a call for help or an outage sounds it, and who may end it.

An outage is anything that keeps the person from typing. The monitor is the operator's window. The
watchdog is the process that starts this one, and restarts it if it dies or hangs.
"""

import math
from enum import Enum
from typing import NamedTuple

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.core.heartbeat import Heartbeat
from fvep_speller.core.targets import ASLEEP
from fvep_speller.keyboard.layout import Action, Key, Page
from fvep_speller.session.ports import MonitorPort, Ports
from fvep_speller.session.settings import SessionSettings

HELP = "The person has called for help."
FAULT = "The session goes on after a fault"
PROGRAM_S = 30.0  # a fault of the program sounds the alarm after this long
STEADY_S = 10.0  # after typing has worked for this long, earlier outages no longer count
HOLD_S = 1.0  # the flicker stops for this long after a fault of the program
REPEAT_S = 60.0  # before the same fault is reported again


class OutageCause(Enum):
    """Why the person cannot type, with the alarm's message."""

    SIGNAL = "The person could not type: there was no usable EEG."
    PROGRAM = "The person could not type: the program had a fault."
    CARER = "The person could not type: the speller waited for a carer."


class Outage(NamedTuple):
    """Something that keeps the task from running."""

    cause: OutageCause
    text: str  # for both windows; empty while the session is only getting ready


class Alarm:
    """Sounds on request, or when an outage has lasted too long.

    A carer ends any alarm. The person can end only one that they did not call.
    """

    def __init__(self, settings: SessionSettings, ports: Ports) -> None:
        self.cause = ""  # the message of the alarm that is sounding
        limits_s = {
            OutageCause.SIGNAL: settings.no_signal_s,
            OutageCause.PROGRAM: PROGRAM_S,
            OutageCause.CARER: settings.unattended_s,
        }
        self._heartbeat = Heartbeat(limits_s, STEADY_S)
        self._output, self._monitor = ports.output, ports.monitor

    def sound(self, cause: str) -> None:
        """Sound it. A call for help replaces a fault's alarm, and nothing else replaces any."""
        if not self.cause or (cause == HELP and self.cause != HELP):
            self.cause = cause
            self._output.alarm(cause)
            self._monitor.note("CALL FOR HELP" if cause == HELP else f"ALARM. {cause}")

    def take_over(self, cause: str) -> None:
        """Show an alarm that the watchdog is sounding already."""
        self.cause = self.cause or cause

    def clear(self, by: str) -> None:
        """End the alarm, and count outages afresh."""
        if self.cause:
            self.cause = ""
            self._output.alarm("")
            self._monitor.note(f"The alarm was cleared by {by}.")
        self._heartbeat.reset()

    def left_s(self, cause: OutageCause) -> float:
        """Return the seconds until it sounds for that cause; infinite if never, or if it sounds."""
        return math.inf if self.cause else self._heartbeat.left_s(cause)

    def wait(self, cause: OutageCause, seconds: float) -> None:
        """Count time in which the person could not type, and sound if it is too much."""
        self._heartbeat.miss(cause, seconds)
        if self.left_s(cause) <= 0:
            self.sound(cause.value)

    def work(self, seconds: float) -> None:
        """Count time in which the person could type."""
        self._heartbeat.renew(seconds)

    def snapshot(self) -> dict[OutageCause, float]:
        """Return the counts in whole seconds, for an application that takes over."""
        return {cause: math.floor(x) for cause, x in self._heartbeat.missed_s.items()}

    def restore(self, snapshot: dict[OutageCause, float]) -> None:
        self._heartbeat.missed_s = dict(snapshot)

    def ending_key(self, page: Page) -> Key | None:
        """Return the key that ends a fault's alarm instead of doing its usual job, if one sounds.

        It is the sleep key, else Enter, else one that opens a page, else the page's last key. It is
        never the help key, which must always call.
        """
        if self.cause in ("", HELP):
            return None
        others = [key for key in reversed(page.keys) if key.action is not Action.HELP]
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
