"""When the alarm sounds, and who may end it."""

import math
from enum import Enum, auto
from typing import NamedTuple

from fvep_speller.config.model import Config
from fvep_speller.keyboard.layout import ASLEEP, Action, Key, Page
from fvep_speller.session.ports import Ports

HELP = "The person has called for help."
PROGRAM_S = 30.0  # that the program may take to mend itself
STEADY_S = 10.0  # of work before the count starts afresh, so that a flickering fault adds up


class OutageCause(Enum):
    """Why the person has no keyboard."""

    SIGNAL = auto()
    PROGRAM = auto()
    CARER = auto()


class Outage(NamedTuple):
    lack: OutageCause
    text: str  # empty while the session is only getting ready


CAUSES = {
    OutageCause.SIGNAL: "The person could not type: there was no usable EEG.",
    OutageCause.PROGRAM: "The person could not type: the program had a fault.",
    OutageCause.CARER: "The person could not type: the speller waited for a carer.",
}


class Alarm:
    """A carer ends any alarm. The person ends only one that they did not call."""

    def __init__(self, config: Config, ports: Ports) -> None:
        self.cause = ""
        self.waited_s = dict.fromkeys(OutageCause, 0.0)
        self._ports, self._steady_s = ports, 0.0
        self._limits_s = {
            OutageCause.SIGNAL: config.alarm.no_signal_s or math.inf,
            OutageCause.PROGRAM: PROGRAM_S,
            OutageCause.CARER: config.alarm.unattended_s or math.inf,
        }

    def sound(self, cause: str) -> None:
        """A call for help takes the place of a fault's alarm."""
        if not self.cause or cause == HELP != self.cause:
            self.cause = cause
            self._ports.output.alarm(cause)
            self._ports.monitor.note("CALL FOR HELP" if cause == HELP else f"ALARM. {cause}")

    def take_over(self, cause: str) -> None:
        """An alarm that the watchdog is sounding already."""
        self.cause = self.cause or cause

    def clear(self, by: str) -> None:
        if self.cause:
            self.cause = ""
            self._ports.output.alarm("")
            self._ports.monitor.note(f"The alarm was cleared by {by}.")
        self.count_afresh()

    def count_afresh(self) -> None:
        self.waited_s = dict.fromkeys(OutageCause, 0.0)

    def left_s(self, lack: OutageCause) -> float:
        """Until it sounds for that; infinite if it never will, or sounds already."""
        return math.inf if self.cause else self._limits_s[lack] - self.waited_s[lack]

    def wait(self, lack: OutageCause, seconds: float) -> None:
        self._steady_s = 0.0
        self.waited_s[lack] += seconds
        if self.left_s(lack) <= 0:
            self.sound(CAUSES[lack])

    def work(self, seconds: float) -> None:
        self._steady_s += seconds
        if self._steady_s >= STEADY_S:
            self.count_afresh()

    def ending_key(self, page: Page) -> Key | None:
        """One that is costly or seldom needed. Never the help key, which must always call."""
        if self.cause in ("", HELP):
            return None
        others = [key for key in reversed(page.keys) if key.action is not Action.HELP]
        sleep = [key for key in page.doing(Action.OPEN) if key.text == ASLEEP]
        return next(iter([*sleep, *page.doing(Action.ENTER), *page.doing(Action.OPEN), *others]))
