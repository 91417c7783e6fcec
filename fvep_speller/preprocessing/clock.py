"""Estimates when each sample was taken, from timestamps that jitter, drift, skip and jump.

An amplifier samples evenly, and a timestamp can be late but hardly early. So the true times are
modelled as a straight line along the lower edge of the timestamps. Samples are held back until a
timestamp returns to that line. That happens within the same burst if they were only delayed, and
never if samples were lost or the clock was set; then the line is moved. The result depends only on
sample counts and timestamps, so any chunking gives the same times.

Times are seconds on the timestamps' own clock. Lateness is a timestamp minus the line's time for
that sample. A step is a lasting change in lateness, and a segment is the stretch between two steps.
The floor of some values is their lowest, outliers aside.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Floats

START_S = 2.0  # the data from which the sampling rate is first measured
WINDOW_S = 0.5  # each window gives the fit one point, and is the longest wait for a late stamp
MEMORY_WINDOWS = 120  # the line is fitted to this many recent windows
LONGEST_DELAY_S = 0.3  # uneven lateness up to this long is a transmission delay, not a loss
STEADY_WINDOWS = 4  # the line moves once timestamps are equally late for this many windows
LONGEST_DELAY_WINDOWS = 80  # or once they are late at all for this many
LONGEST_GAP_S = 3600.0  # a larger step forward is a clock being set, not an outage
LARGEST_STEP_BACK_S = 0.5  # a larger step back is a clock being set


class SampleRun(NamedTuple):
    """The times of consecutive samples, and the number of samples lost just before them."""

    lost: int
    times_s: Floats


class SampleClock:
    """Replaces a stream's timestamps by evenly spaced times, and counts losses and clock jumps."""

    def __init__(self, declared_rate_hz: float) -> None:
        self.period_s = 1 / declared_rate_hz  # the line's slope: seconds a sample
        self.jitter_s = 0.0  # the typical scatter of the lower edge, from one point to the next
        self.lost_samples = 0
        self.jumps = 0  # how often the timestamps' clock was set
        self._start_count = round(START_S * declared_rate_hz)  # samples
        self._window = round(WINDOW_S * declared_rate_hz)  # samples
        self._waiting: Floats = np.empty(0)  # timestamps of the samples that are held back
        self._count = 0  # samples released
        self._line: tuple[int, float] | None = None  # a point on it: sample number and time
        self._shift_s = 0.0  # undoes the jumps so far
        self._tolerance_s = 0.0  # see `_tolerance`
        self.spread_s = 0.0  # the typical largest lateness in a window
        self._latest_s = 0.0  # the largest lateness so far in this window (not the most recent)
        self._spreads: deque[float] = deque(maxlen=20)  # `_latest_s` of recent windows
        # This window's least late sample: its lateness, number and timestamp.
        self._lowest: tuple[float, int, float] | None = None
        self._delays_s: list[float] = []  # lateness of the windows since the last one on the line
        self._fit_at = self._window  # the value of `_count` at which the next refit is due
        # What the line is fitted to: (sample number, timestamp, segment), at most one a window.
        self._points: deque[tuple[float, float, int]] = deque(maxlen=MEMORY_WINDOWS)
        self._segment = 0  # counts the steps; segments share a slope but not an intercept

    def push(self, stamps_s: Floats) -> list[SampleRun]:
        """Add timestamps (samples,), and return the times of all samples that are now certain."""
        self._waiting = np.concatenate([self._waiting, stamps_s])
        return self._release_all(final=False)

    def fit_whole(self, stamps_s: Floats) -> list[SampleRun]:
        """Return the times of all samples of a finished recording."""
        return self.push(stamps_s) + self.flush()

    def flush(self) -> list[SampleRun]:
        """Return the times of the samples that are still held back, at the stream's end."""
        return self._release_all(final=True)

    def _release_all(self, final: bool) -> list[SampleRun]:
        runs = []
        while len(self._waiting) and (run := self._release(final)):
            runs.append(run)
        return runs

    def _release(self, final: bool) -> SampleRun | None:
        """Return the next run of samples, or None if more timestamps are needed first."""
        if self._line is None:
            if len(self._waiting) < self._start_count and not final:
                return None
            self._begin(self._waiting[: self._start_count])
        due = max(self._fit_at - self._count, 1)  # samples until the next refit
        # Look up to one window from the sample at which the refit is due, which has index due - 1.
        late = self._lateness(due - 1 + self._window)
        on_line = np.flatnonzero(abs(late) <= self._tolerance_s)
        # `waits` are the samples from one on-line stamp to the next; -1 is the last one released.
        # A wait of more than a window means a step, so drop everything from there on.
        waits = np.diff(on_line, prepend=-1)
        on_line = on_line[np.maximum.accumulate(waits) <= self._window]
        if len(on_line):
            # Release up to the first on-line stamp at or after the refit, or else the last one.
            last = on_line[min(int(np.searchsorted(on_line, due - 1)), len(on_line) - 1)]
            return self._take(late[: last + 1], lost=0)
        if len(late) < self._window and not final:
            return None
        return self._step(late[: self._window])

    def _begin(self, stamps_s: Floats) -> None:
        """Fit the first line, at the declared rate unless the timestamps clearly differ."""
        self.period_s = _measured_period(stamps_s, self.period_s)
        # The time of sample 0 that each stamp implies. Its floor, in 8 parts, gives a first jitter.
        starts_s = stamps_s - np.arange(len(stamps_s)) * self.period_s
        floors = np.array([_floor(part) for part in np.array_split(starts_s, 8) if len(part)])
        self.jitter_s = float(np.median(abs(np.diff(floors)))) if len(floors) > 1 else 0.0
        self._tolerance_s = self._tolerance()
        self._line = (self._count, _floor(starts_s[: self._window]) + self._shift_s)

    def _step(self, late: Floats) -> SampleRun:
        """Handle a window with no timestamp on the line: a delay, a loss or a clock jump.

        `late` is each timestamp's distance above the line, in seconds.
        """
        assert self._line is not None
        step_s = _floor(late)
        # Samples from before the step can still be waiting, if their stamps were late. They are
        # those in the first half that lie over 1 s below the floor of the second half. Release
        # them on the old line; an infinite lateness keeps them out of the fit.
        before = np.flatnonzero(late[: len(late) // 2] < _floor(late[len(late) // 2 :]) - 1.0)
        if len(before):
            return self._take(np.full(before[-1] + 1, np.inf), lost=0)
        # Uneven: the floor still moves over the window's last three quarters, unlike after a loss.
        floors = [_floor(part) for part in np.array_split(late, 4) if len(part)]
        uneven = self._settled and np.ptp(floors[-3:]) > self._tolerance_s
        if abs(step_s) <= self.spread_s or (uneven and 0 < step_s < LONGEST_DELAY_S):
            # Bluetooth delays packets for a while. If samples were lost, `_refit` moves the line.
            return self._take(late, lost=0)
        self._segment += 1
        self._lowest = None
        lost = 0
        if -LARGEST_STEP_BACK_S <= step_s <= LONGEST_GAP_S:
            slots = round(step_s / self.period_s)  # the step in samples
            # A step back shows that an earlier loss was only a delay.
            lost, self.lost_samples = max(slots, 0), max(self.lost_samples + slots, 0)
            self._line = (self._line[0], self._line[1] + step_s)
        else:
            self.jumps += 1
            self._shift_s -= step_s
        late = late - step_s
        # A second step inside this window must be left for the next round.
        count = int(np.flatnonzero(abs(late) <= self._tolerance_s)[-1]) + 1
        return self._take(late[:count], lost)

    def _take(self, late: Floats, lost: int) -> SampleRun:
        """Release the next `len(late)` samples, and refit the line if a window is complete."""
        times_s = self._times(len(late))
        # Stamps too far below the line are outliers, and must not become the window's point.
        usable = np.where(late >= -max(self._tolerance_s, self.spread_s), late, np.inf)
        self._latest_s = max(self._latest_s, float(late.max()))
        i = int(np.argmin(usable))
        if np.isfinite(usable[i]) and (self._lowest is None or usable[i] < self._lowest[0]):
            self._lowest = (float(usable[i]), self._count + i, float(times_s[i] + late[i]))
        self._count += len(late)
        self._waiting = self._waiting[len(late) :]
        if self._count >= self._fit_at:
            self._fit_at = self._count + self._window
            self._refit()
        return SampleRun(lost, times_s)

    def _refit(self) -> None:
        """Add the last window's least late timestamp to the points, and refit the line."""
        self._spreads.append(min(self._latest_s, LARGEST_STEP_BACK_S))
        self.spread_s, self._latest_s = float(np.median(self._spreads)), 0.0
        if self._lowest is None:
            return
        # Take this window's least late sample, and reset it. `point` is [sample number, timestamp].
        (late_s, *point), self._lowest = self._lowest, None
        if self._settled and late_s > self._tolerance_s:
            # After a loss the lateness is constant; during a transmission delay it varies.
            self._delays_s.append(late_s)
            recent = self._delays_s[-STEADY_WINDOWS:]
            steady = len(recent) == STEADY_WINDOWS and np.ptp(recent) <= self._tolerance_s
            if not steady and len(self._delays_s) < LONGEST_DELAY_WINDOWS:
                return
            self._segment += 1
        self._delays_s = []
        self._points.append((point[0], point[1], self._segment))
        number, time_s, segment = np.array(self._points).T
        same = segment[1:] == segment[:-1]
        if same.sum() >= 4:  # enough pairs of successive points within a segment to fit a slope
            self.period_s = _pooled_slope(number, time_s, segment)
            scatter = abs(np.diff(time_s) - np.diff(number) * self.period_s)[same]
            self.jitter_s = float(np.median(scatter))
            self._tolerance_s = self._tolerance()
        # Project each point of this segment to the next sample. The line goes through the median
        # of the last 20.
        now_s = (time_s + (self._count - number) * self.period_s)[segment == self._segment]
        self._line = (self._count, float(np.median(now_s[-20:])))

    @property
    def _settled(self) -> bool:
        """Whether the rate is known well enough to tell late timestamps from a wrong slope."""
        return len(self._points) >= 10

    def _tolerance(self) -> float:
        """Return how far, in seconds, a timestamp may be from the line and count as on it."""
        # 0.6 of a sample period but at least 2 ms, plus 4 times the jitter; at most 100 ms in all.
        return min(max(0.6 * self.period_s, 0.002) + 4 * self.jitter_s, 0.1)

    def _times(self, count: int) -> Floats:
        """Return the times on the line of the next `count` samples."""
        assert self._line is not None
        number, time_s = self._line
        return time_s + (np.arange(count) + (self._count - number)) * self.period_s

    def _lateness(self, count: int) -> Floats:
        """Return the seconds by which the next `count` timestamps lie above the line."""
        stamps_s = self._waiting[:count] + self._shift_s
        # A NaN stamp becomes hugely late, so that it is never on the line.
        return np.nan_to_num(stamps_s - self._times(len(stamps_s)), nan=1e12)


def dejitter(stamps_s: Floats, rate_hz: float) -> Floats:
    """Return the dejittered times (samples,) of a whole recording, from its timestamps."""
    clock = SampleClock(max(rate_hz, 10))  # a stream may declare a rate of 0
    return np.concatenate([run.times_s for run in clock.fit_whole(stamps_s)])


def _floor(values: Floats) -> float:
    """Return the lowest value, ignoring outliers more than 0.5 s below the lower quartile."""
    values = np.nan_to_num(values, nan=1e12)  # so that NaN is never the lowest
    return float(values[values >= np.quantile(values, 0.25, method="lower") - 0.5].min())


def _measured_period(stamps_s: Floats, declared_s: float) -> float:
    """Return the sampling period that the timestamps show, or the declared one if unclear."""
    if len(stamps_s) < 32:
        return declared_s
    steps_s = np.diff(stamps_s)
    typical_s = float(np.median(steps_s))
    # Evenly spaced stamps (99% of steps within 0.1% of the median) give the period directly.
    if typical_s > 0.3 * declared_s and np.mean(abs(steps_s / typical_s - 1) < 1e-3) > 0.99:
        return typical_s
    # Medians over short lags, because a gap or a jump spoils every pair that spans it.
    lags = range(len(stamps_s) // 8, len(stamps_s) // 4)
    slopes = [np.nanmedian(stamps_s[lag:] - stamps_s[:-lag]) / lag for lag in lags]
    measured_s = float(np.mean(slopes))
    ratio = measured_s / declared_s
    # Believe it only if it differs by over 3% from the declared period, but less than fivefold.
    return measured_s if abs(ratio - 1) > 0.03 and 0.2 < ratio < 5 else declared_s


def _pooled_slope(x: Floats, y: Floats, group: Floats) -> float:
    """Return the least-squares slope of y on x, where each group has its own intercept."""
    _, index, sizes = np.unique(group, return_inverse=True, return_counts=True)
    x, y = x - x[0], y - y[0]
    x = x - (np.bincount(index, x) / sizes)[index]
    y = y - (np.bincount(index, y) / sizes)[index]
    return float(x @ y / (x @ x))
