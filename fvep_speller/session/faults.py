"""Faults of the program itself, which a session logs and outlives."""

import math

from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.session.alarm import Outage, OutageCause
from fvep_speller.session.ports import MonitorPort

FAULT = "The session goes on after a fault"
HOLD_S = 1.0  # without flicker after a fault
REPEAT_S = 60.0  # before the same one is told again


class Faults:
    def __init__(self, monitor: MonitorPort) -> None:
        self._monitor = monitor
        self._until_s = -math.inf
        self._told_s: dict[str, float] = {}

    def trouble(self, now_s: float) -> Outage | None:
        if now_s >= self._until_s:
            return None
        return Outage(
            OutageCause.PROGRAM, "The program was held up, and goes on. Your text is kept."
        )

    def hold(self, now_s: float) -> None:
        self._until_s = now_s + HOLD_S

    def add(self, error: Exception, now_s: float) -> None:
        self.hold(now_s)
        if now_s - self._told_s.get(place := for_log(error), -math.inf) >= REPEAT_S:
            self._told_s[place] = now_s
            self._monitor.log(f"The session's loop raised {place}")
            text = str(error) if isinstance(error, SpellerError) else f"{error!r}."
            self._monitor.note(f"{FAULT}: {text}", private=True)
