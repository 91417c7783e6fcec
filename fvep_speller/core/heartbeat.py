"""Counts the time for which the person has been unable to type, toward an alarm."""

from collections.abc import Mapping
from typing import Generic, TypeVar

Cause = TypeVar("Cause")


class Heartbeat(Generic[Cause]):
    """Keeps a sum of missed time for each cause, against that cause's limit.

    The sums start afresh only after `steady_s` of unbroken work, so that a fault which comes and
    goes still adds up. Time that is given to neither `renew` nor `miss` does not count.
    """

    def __init__(self, limits_s: Mapping[Cause, float], steady_s: float) -> None:
        self._limits_s, self._steady_s = limits_s, steady_s
        self.worked_s = 0.0  # since the last miss
        self.reset()

    def reset(self) -> None:
        self.missed_s = dict.fromkeys(self._limits_s, 0.0)

    def renew(self, seconds: float) -> None:
        """Count time in which the person could type."""
        self.worked_s += seconds
        if self.worked_s >= self._steady_s:
            self.reset()

    def miss(self, cause: Cause, seconds: float) -> None:
        """Count time in which the person could not type, because of `cause`."""
        self.worked_s = 0.0
        self.missed_s[cause] += seconds

    def left_s(self, cause: Cause) -> float:
        """Return the seconds until that cause's limit; 0 or less once it has expired."""
        return self._limits_s[cause] - self.missed_s[cause]
