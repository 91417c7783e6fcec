"""Watches a laptop's battery, since a computer that has run out of power cannot call.

Of several batteries, psutil reads only the first.
"""

import contextlib
import math
from concurrent.futures import Future

from fvep_speller.core.background import in_background

BATTERY = "The computer's battery is about to run out: plug the charger in."
WARN_PERCENT, CALL_PERCENT = 30, 15  # well above the level at which a desktop shuts down
READ_S = 10.0  # between two readings
AGAIN_S = 300.0  # after an alarm has been cleared, if the charger is still not in


class Battery:
    """`warning` is a sentence for the carer while the battery is low and not being charged."""

    def __init__(self) -> None:
        self.warning = ""
        self._percent = math.inf
        self._reading: Future[float] | None = None  # a driver may take seconds to answer
        self._read_in_s = self._quiet_s = 0.0

    def advance(self, seconds: float) -> bool:
        """Let time pass, and return whether a carer must be called."""
        self._read_in_s -= seconds
        self._quiet_s -= seconds
        if self._reading is None and self._read_in_s <= 0:
            self._reading, self._read_in_s = in_background(_percent_unplugged), READ_S
        elif self._reading and self._reading.done():
            self._percent, self._reading = self._reading.result(), None
            is_low = self._percent <= WARN_PERCENT
            self.warning = "The computer's battery is low: plug the charger in." if is_low else ""
        return self._percent <= CALL_PERCENT and self._quiet_s <= 0

    def put_off(self) -> None:
        """Give the carer time to fetch the charger."""
        self._quiet_s = AGAIN_S


def _percent_unplugged() -> float:
    """Return the charge; infinite on mains power, or if that cannot be told."""
    with contextlib.suppress(Exception):
        import psutil

        if (battery := psutil.sensors_battery()) and battery.power_plugged is False:
            return float(battery.percent)
    return math.inf
