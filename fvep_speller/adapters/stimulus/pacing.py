"""Measures and watches the refresh rate, paces the frames, and counts the dropped ones.

A flip is the buffer swap that shows a frame. A run is "timed" if flips wait for the vertical sync
of a screen with a fixed rate. Otherwise it is "untimed", and the clock paces the frames.

The first early frame after a change of rate cannot be foreseen, so a state of the flicker that
spans the change can be about one frame short. A window that opened without vertical sync stays
untimed. Only an imitated vertical sync has been tried.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

import numpy as np

UNTIMED_HZ = 60.0  # the frame rate when the clock paces the frames
BELIEVABLE_HZ = (23.0, 600.0)  # flips at a rate outside this range are not paced by a screen
REMEASURE_S = (30.0, 1800.0)  # first and longest wait until slow flips or lost sync are remeasured
_FLIPS = 24  # per measurement of the interval
_LATE_SHARE = 0.25  # of recent frames; with more late ones the display is struggling
_TOLERANCE = 0.04  # share by which two measurements of one rate may differ
_SLACK = 0.01  # share of a period by which a frame may be early without delaying later ones
_QUICK_FRAMES, _SLOW_FRAMES = 9, 60  # frames whose median interval shows a change of rate


@dataclass(frozen=True)
class Refresh:
    """A measured refresh rate, with a note for the user if the run is untimed."""

    rate_hz: float
    timed: bool  # flips wait for a screen with a fixed rate
    note: str = ""

    def __str__(self) -> str:
        return f"{self.rate_hz:.4g} Hz" if self.timed else "untimed"

    def is_like(self, other: "Refresh") -> bool:
        """Return whether both are timed or both untimed, and the rates agree within 4%."""
        return self.timed == other.timed and abs(self.rate_hz / other.rate_hz - 1) < _TOLERANCE


def measure_refresh(flip: Callable[[], float], wait: Callable[[float], None]) -> Refresh:
    """Measure the refresh rate, and whether flips wait for the vertical sync.

    `flip` draws, swaps and returns the time; `wait` sleeps. Steady flips prove nothing, since slow
    drawing is steady too. So waits are put between flips: with a fixed rate, 0.3 periods leave the
    interval unchanged and 1.3 periods double it.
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
        after_wait_s = interval_s(0.3 * period_s)
        if max(abs(again_s / period_s - 1), abs(after_wait_s / period_s - 1)) < _TOLERANCE:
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
    """Says when the next frame is due, counts dropped frames, and notices a change of rate.

    No frame comes a whole period before its time, even if the screen has become faster.
    """

    def __init__(self, refresh: Refresh) -> None:
        self.refresh = refresh
        self.frames = 0  # frame periods of flicker so far, dropped ones included
        self.dropped = 0
        self._has_had_sync = refresh.timed
        self._due_s: float | None = None  # when the last frame was due
        self._flip_s = 0.0
        self._was_late: deque[bool] = deque(maxlen=round(2 * refresh.rate_hz))
        self._intervals_s: deque[float] = deque(maxlen=_SLOW_FRAMES)  # of frames not held back
        self._drawing_s: deque[float] = deque(maxlen=_SLOW_FRAMES)  # from due to flip, if untimed
        self._backoff_s, self._backoff_until_s = REMEASURE_S[0], 0.0
        # The pace (flip interval in periods) at which a measurement last found the rate unchanged.
        self._checked_pace = 1.0

    @property
    def struggling(self) -> bool:
        """Whether many frames of the last seconds were late, as when the rate halves under load."""
        return sum(self._was_late) > _LATE_SHARE * (self._was_late.maxlen or 0)

    @property
    def is_in_doubt(self) -> bool:
        """Whether the rate should be measured again.

        Flips at whole multiples of the period may only mean a busy computer. They ask for a
        measurement after 30 s, doubling each time up to 30 min. So does a pace at which the last
        measurement found the rate unchanged.
        """
        is_due = self._flip_s >= self._backoff_until_s
        if not self.refresh.timed:
            return self._has_had_sync and is_due
        if self._pace(_QUICK_FRAMES) < 1 - 3 * _TOLERANCE:
            return True
        if abs((pace := self._pace(_SLOW_FRAMES)) - 1) < _TOLERANCE:
            return False
        explained = (round(pace) or 1, self._checked_pace)
        return is_due or all(abs(pace / x - 1) > _TOLERANCE for x in explained)

    def follow(self, measured: Refresh, now_s: float) -> None:
        """Adopt a new measurement of the rate, and set when the next may be asked for."""
        is_same = measured.is_like(self.refresh)
        self._checked_pace = self._pace(_SLOW_FRAMES) if is_same else 1.0
        self._backoff_s = min(2 * self._backoff_s, REMEASURE_S[1]) if is_same else REMEASURE_S[0]
        self._backoff_until_s = now_s + self._backoff_s if is_same or not measured.timed else now_s
        self.refresh, self._has_had_sync = measured, self._has_had_sync or measured.timed
        self._intervals_s.clear()
        self._was_late.clear()
        self.rest()

    def rest(self) -> None:
        """Mark a pause in the flicker, so that the next frame does not count as late."""
        self._due_s = None

    def wait_s(self, now_s: float) -> float:
        """Return how long to wait before drawing the next frame."""
        if self._due_s is None or (self.refresh.timed and not self._is_ahead):
            return 0.0
        periods = 0.75 if self.refresh.timed else 1.0  # the screen adds a wait of its own
        return max(self._due_s + periods / self.refresh.rate_hz - now_s, 0.0)

    def flipped(self, began_s: float, flip_s: float) -> int:
        """Record a frame begun and shown at these times; return how many frames late it was."""
        period_s = 1 / self.refresh.rate_hz
        if self._due_s is None:
            # The first frame is often slow to draw. Later flips must still follow it by whole
            # periods, since its time is that of the `start` marker and of the code's first bit.
            usual_s = median(self._drawing_s or [min(flip_s - began_s, period_s / 2)])
            self._due_s, late = flip_s if self.refresh.timed else flip_s - usual_s, 0
        elif self.refresh.timed:
            if not self._is_ahead:
                self._intervals_s.append(flip_s - self._flip_s)
            late = max(round((flip_s - self._due_s) / period_s) - 1, 0)
            self._due_s = max(flip_s, self._due_s + (1 + late - _SLACK) * period_s)
        else:
            late = max(int((flip_s - self._due_s) / period_s) - 1, 0)
            self._due_s += (1 + late) * period_s
            self._drawing_s.append(flip_s - self._due_s)
        self._flip_s = flip_s
        self.frames += 1 + late
        self.dropped += late
        self._was_late.append(late > 0)
        return late

    def _pace(self, frames: int) -> float:
        """Return the median interval of the last `frames` frames in periods; 1 if too few."""
        intervals_s = list(self._intervals_s)[-frames:]
        return median(intervals_s) * self.refresh.rate_hz if len(intervals_s) == frames else 1.0

    @property
    def _is_ahead(self) -> bool:
        """Whether the last flip came more than half a period before it was due."""
        return self._due_s is not None and self._due_s - self._flip_s > 0.5 / self.refresh.rate_hz
