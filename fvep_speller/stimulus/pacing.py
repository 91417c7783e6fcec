"""Finds out whether flips wait for the screen, paces them if not, and counts dropped frames."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

UNTIMED_HZ = 60.0
BELIEVABLE_HZ = (23.0, 600.0)
_FLIPS = 24
_SLOW_SHARE = 0.25


@dataclass(frozen=True)
class Refresh:
    rate_hz: float
    timed: bool  # flips wait for a screen with a fixed rate
    note: str = ""


def measure_refresh(flip: Callable[[], float], wait: Callable[[float], None]) -> Refresh:
    """`flip` draws, swaps and returns the time.

    Steady flips prove nothing, since slow drawing is steady too. Only a screen takes up a short
    wait between two flips without lengthening the interval.
    """

    def interval_s(wait_s: float) -> float:
        times_s = []
        for _ in range(_FLIPS):
            wait(wait_s)
            times_s.append(flip())
        intervals_s = np.diff(times_s)[3:]
        usual_s = np.median(intervals_s)
        return float(np.mean(intervals_s[abs(intervals_s - usual_s) <= 0.2 * usual_s]))

    period_s = max(interval_s(0.0), 1e-9)
    if BELIEVABLE_HZ[0] <= 1 / period_s <= BELIEVABLE_HZ[1]:
        again_s = interval_s(0.0)
        if max(abs(again_s / period_s - 1), abs(interval_s(0.3 * period_s) / period_s - 1)) < 0.04:
            if abs(interval_s(1.3 * period_s) / period_s - 2) < 0.08:
                return Refresh(2 / (period_s + again_s), timed=True)
            return Refresh(
                min(UNTIMED_HZ, 1 / period_s),
                timed=False,
                note="The screen has a variable refresh rate, so frames are paced by the clock "
                "and this run is untimed. Turn off G-Sync or FreeSync for exact timing.",
            )
    return Refresh(
        UNTIMED_HZ,
        timed=False,
        note="There is no vertical sync, so frames are paced by the clock and this run is untimed.",
    )


class Pacer:
    def __init__(self, refresh: Refresh) -> None:
        self.refresh = refresh
        self.frames = 0
        self.dropped = 0
        self._period_s = 1 / refresh.rate_hz
        self._slot_s: float | None = None  # when the last frame was due
        self._recent: deque[bool] = deque(maxlen=round(2 * refresh.rate_hz))

    @property
    def struggling(self) -> bool:
        """Whether many frames of the last seconds were late, as when the rate halves under load."""
        return sum(self._recent) > _SLOW_SHARE * (self._recent.maxlen or 0)

    def rest(self) -> None:
        """The next frame follows none, so it cannot be late."""
        self._slot_s = None

    def wait_s(self, now_s: float) -> float:
        """How long to hold the next frame back."""
        if self.refresh.timed or self._slot_s is None:
            return 0.0
        return max(self._slot_s + self._period_s - now_s, 0.0)

    def flipped(self, began_s: float, flip_s: float) -> int:
        """Take in a frame, begun and shown at these times; return how many it came late."""
        if self._slot_s is None:
            self._slot_s, late = flip_s if self.refresh.timed else began_s, 0
        elif self.refresh.timed:
            late = max(round((flip_s - self._slot_s) / self._period_s) - 1, 0)
            self._slot_s = flip_s
        else:
            late = max(int((flip_s - self._slot_s) / self._period_s) - 1, 0)
            self._slot_s += (1 + late) * self._period_s
        self.frames += 1 + late
        self.dropped += late
        self._recent.append(late > 0)
        return late
