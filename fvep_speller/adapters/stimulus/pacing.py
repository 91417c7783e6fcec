"""Measures and watches the refresh rate, paces the frames, and counts the dropped ones."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

import numpy as np

UNTIMED_HZ = 60.0
BELIEVABLE_HZ = (23.0, 600.0)
_FLIPS = 24
_SLOW_SHARE = 0.25
_SAME = 0.04  # share by which two measures of one rate may differ
_SLACK = 0.01  # of a period, by which a frame may be early and owe nothing
_QUICK_FRAMES, _SLOW_FRAMES = 9, 60  # whose median interval shows a change of rate
DOUBT_S = (30.0, 1800.0)  # until slow flips or lost sync are measured again, at first and at most


@dataclass(frozen=True)
class Refresh:
    rate_hz: float
    timed: bool  # flips wait for a screen with a fixed rate
    note: str = ""

    def __str__(self) -> str:
        return f"{self.rate_hz:.4g} Hz" if self.timed else "untimed"

    def is_like(self, other: "Refresh") -> bool:
        return self.timed == other.timed and abs(self.rate_hz / other.rate_hz - 1) < _SAME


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
        # A stamp that is late lengthens one interval and shortens the next, so both must count.
        return float(np.mean(intervals_s[abs(intervals_s - usual_s) <= 0.3 * usual_s]))

    again_s = interval_s(0.0)
    for _ in range(2):  # other programs that are starting may spoil one try
        if not BELIEVABLE_HZ[0] <= 1 / max(again_s, 1e-9) <= BELIEVABLE_HZ[1]:
            break
        period_s, again_s = again_s, interval_s(0.0)
        if max(abs(again_s / period_s - 1), abs(interval_s(0.3 * period_s) / period_s - 1)) < _SAME:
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
    """No frame comes a whole period before its time, even if the screen has become faster."""

    def __init__(self, refresh: Refresh) -> None:
        self.refresh = refresh
        self.frames = 0
        self.dropped = 0
        self._has_had_sync = refresh.timed
        self._slot_s: float | None = None  # when the last frame was due
        self._flip_s = 0.0
        self._recent: deque[bool] = deque(maxlen=round(2 * refresh.rate_hz))
        self._intervals_s: deque[float] = deque(maxlen=_SLOW_FRAMES)  # of frames not held back
        self._drawing_s: deque[float] = deque(maxlen=_SLOW_FRAMES)  # from slot to flip, untimed
        self._peace_s, self._peace_until_s = DOUBT_S[0], 0.0
        self._excused = 1.0

    @property
    def struggling(self) -> bool:
        """Whether many frames of the last seconds were late, as when the rate halves under load."""
        return sum(self._recent) > _SLOW_SHARE * (self._recent.maxlen or 0)

    @property
    def is_in_doubt(self) -> bool:
        """Whether the rate should be measured again.

        Flips at whole multiples of the period may only mean a busy computer. So those are looked
        into ever more seldom, like any pace for which the last measure found no cause.
        """
        may_ask = self._flip_s >= self._peace_until_s
        if not self.refresh.timed:
            return self._has_had_sync and may_ask
        if self._pace(_QUICK_FRAMES) < 1 - 3 * _SAME:
            return True
        if abs((pace := self._pace(_SLOW_FRAMES)) - 1) < _SAME:
            return False
        return may_ask or all(abs(pace / x - 1) > _SAME for x in (round(pace) or 1, self._excused))

    def follow(self, measured: Refresh, now_s: float) -> None:
        """Take in a new measure of the rate."""
        is_same = measured.is_like(self.refresh)
        self._excused = self._pace(_SLOW_FRAMES) if is_same else 1.0
        self._peace_s = min(2 * self._peace_s, DOUBT_S[1]) if is_same else DOUBT_S[0]
        self._peace_until_s = now_s + self._peace_s * (is_same or not measured.timed)
        self.refresh, self._has_had_sync = measured, self._has_had_sync or measured.timed
        self._intervals_s.clear()
        self._recent.clear()
        self.rest()

    def rest(self) -> None:
        """The next frame follows none, so it cannot be late."""
        self._slot_s = None

    def wait_s(self, now_s: float) -> float:
        """How long to hold the next frame back."""
        if self._slot_s is None or (self.refresh.timed and not self._is_ahead):
            return 0.0
        periods = 0.75 if self.refresh.timed else 1.0  # the screen adds a wait of its own
        return max(self._slot_s + periods / self.refresh.rate_hz - now_s, 0.0)

    def flipped(self, began_s: float, flip_s: float) -> int:
        """Take in a frame, begun and shown at these times; return how many it came late."""
        period_s = 1 / self.refresh.rate_hz
        if self._slot_s is None:
            # The first frame is often slow to draw. Later flips must still follow it by whole
            # periods, since its time is that of the `start` marker and of the code's first bit.
            usual_s = median(self._drawing_s or [min(flip_s - began_s, period_s / 2)])
            self._slot_s, late = flip_s if self.refresh.timed else flip_s - usual_s, 0
        elif self.refresh.timed:
            if not self._is_ahead:
                self._intervals_s.append(flip_s - self._flip_s)
            late = max(round((flip_s - self._slot_s) / period_s) - 1, 0)
            self._slot_s = max(flip_s, self._slot_s + (1 + late - _SLACK) * period_s)
        else:
            late = max(int((flip_s - self._slot_s) / period_s) - 1, 0)
            self._slot_s += (1 + late) * period_s
            self._drawing_s.append(flip_s - self._slot_s)
        self._flip_s = flip_s
        self.frames += 1 + late
        self.dropped += late
        self._recent.append(late > 0)
        return late

    def _pace(self, frames: int) -> float:
        """The median interval of the last frames, in periods; 1 until there are so many."""
        intervals_s = list(self._intervals_s)[-frames:]
        return median(intervals_s) * self.refresh.rate_hz if len(intervals_s) == frames else 1.0

    @property
    def _is_ahead(self) -> bool:
        return self._slot_s is not None and self._slot_s - self._flip_s > 0.5 / self.refresh.rate_hz
