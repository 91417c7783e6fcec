"""The alarm as the watchdog holds it: when it sounds, what may replace it, and its copy on disk.

The watchdog is the process that starts the session's process, and restarts it if it fails.
"""

from collections.abc import Callable

from fvep_speller.adapters.output.alarm import Annunciator
from fvep_speller.core.heartbeat import HELP, Heartbeat, OutageCause
from fvep_speller.runtime.watchdog.battery import BATTERY, Battery
from fvep_speller.runtime.watchdog.channel import Configuration
from fvep_speller.runtime.watchdog.flags import CALL, FlagFiles


class HeldAlarm:
    """`tell` takes a message for the carer."""

    def __init__(self, heartbeat: Heartbeat, flags: FlagFiles, tell: Callable[[str], None]) -> None:
        self.heartbeat, self.battery = heartbeat, Battery()
        self._flags, self._tell, self._annunciator = flags, tell, Annunciator(tell)

    @property
    def cause(self) -> str:
        return self._annunciator.cause

    @property
    def warning(self) -> str:
        """What a carer must see to so that the alarm can be relied on; empty if nothing."""
        return f"{self.battery.warning} {self._annunciator.warning}".strip()

    def configure(self, given: Configuration) -> None:
        """Take the config's settings. An alarm that began without them now takes its routes."""
        self.heartbeat.set_limits(*given.limits_s)
        self._annunciator.connect(**given.routes)

    def sound(self, cause: str) -> None:
        """Sound it, and only then keep a call for help on disk. Nothing replaces such a call."""
        if self.cause != HELP:
            self._annunciator.set(cause)
            if cause == HELP:
                self._flags.set(CALL, True)

    def clear(self) -> None:
        cause = self.cause
        self._annunciator.set("")
        self.heartbeat.reset()
        if cause == HELP:
            self._flags.set(CALL, False)
        elif cause == BATTERY:
            self.battery.put_off()

    def take_proof(self, lacking: OutageCause | None) -> None:
        if lacking is None:
            self.heartbeat.renew()
            self._annunciator.beat()
        else:
            self.heartbeat.explain(lacking)

    def advance(self, seconds: float) -> bool:
        """Let time pass, and return whether the alarm has begun to sound."""
        warned = self.battery.warning
        expired, is_empty = self.heartbeat.advance(seconds), self.battery.advance(seconds)
        if self.battery.warning and not warned:
            self._tell(self.battery.warning)
        if self.cause or not (expired or is_empty):
            return False
        self.sound(expired.value if expired else BATTERY)
        return True

    def close(self) -> None:
        self._annunciator.close()
