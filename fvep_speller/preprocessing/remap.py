"""Converts an amplifier's timestamps to the local LSL clock, which the markers use.

LSL measures the offset between two computers' clocks. But some programs stamp samples with another
clock or in another unit, and then the offset is estimated from when the samples arrive.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.preprocessing.clock import LARGEST_STEP_BACK_S

LONGEST_LAG_S = 1.0  # a fresh inlet's stamps that are older than this are on another clock
EARLIEST_S = -0.25  # and so are stamps from the future
SMALLEST_CHANGE_S = 2e-4  # a smaller change of the offset is ignored
_WINDOW_S = 2.0  # the shortest lag from timestamp to arrival is taken in windows this long
_WINDOWS = 5  # an offset estimated from arrivals is the minimum over this many windows
_LAG_WINDOWS = 30  # the amplifier's usual lag is the median over this many
LARGEST_DRIFT_S = 0.02  # between two of LSL's measures of the offset; more is a step


@dataclass(frozen=True)
class ClockMap:
    """A linear map from an amplifier's timestamps to seconds on the markers' clock."""

    seconds_per_unit: float = 1.0
    offset_s: float = 0.0

    def __call__(self, stamps: Floats) -> Floats:
        return stamps * self.seconds_per_unit + self.offset_s


class Chunk(NamedTuple):
    """Raw samples (samples, channels), their timestamps, and the map to the markers' clock."""

    samples: Floats
    raw_stamps: Floats
    clock: ClockMap

    @property
    def stamps_s(self) -> Floats:
        return self.clock(self.raw_stamps)


class ClockFollower:
    """Keeps the `ClockMap` of a live stream up to date.

    It uses LSL's clock offset while the timestamps agree with the arrival times. Otherwise it sets
    `by_arrival` and estimates the offset from the arrival times.
    """

    def __init__(self, stamps: Floats, arrivals_s: Floats, lsl_offset_s: float) -> None:
        """Start from the last stamp and the arrival time of each of the first few chunks."""
        # Timestamp units for each second of arrival time: about 1, or 1000 if stamps are in ms.
        pace = float(np.ptp(stamps)) / max(float(np.ptp(arrivals_s)), 1e-3)
        thousands = round(math.log10(pace) / 3) if 100 < pace < 1e10 else 0  # 1 for ms, 2 for µs
        self.map = ClockMap(1e-3**thousands, lsl_offset_s)
        self.by_arrival = False
        self._lag_s = float(np.min(arrivals_s - self.map(stamps)))  # the amplifier's usual lag
        self._lowest: deque[float] = deque(maxlen=_WINDOWS)  # each window's min(arrival - stamp)
        self._lags_s: deque[float] = deque(maxlen=_LAG_WINDOWS)
        self._lsl_offset_s = lsl_offset_s
        self._unconfirmed_s = 0.0  # steps of LSL's offset that the arrivals do not bear out
        self._window_ends_s = -math.inf
        self._last = float(stamps[-1])  # the newest timestamp, in the amplifier's units
        if thousands or not EARLIEST_S <= self._lag_s <= LONGEST_LAG_S:
            self.map = ClockMap(self.map.seconds_per_unit, lsl_offset_s + self._lag_s)
            self.by_arrival, self._lag_s = True, 0.0

    def first_jump(self, stamps: Floats, arrival_s: float) -> int | None:
        """Return the index of the first sample after a jump of the amplifier's clock, or None."""
        steps_s = np.diff(stamps, prepend=self._last) * self.map.seconds_per_unit
        # A step forward may be an outage. It is a jump only if it puts the stamps in the future:
        # their lag is over 0.5 s less than usual.
        ahead = arrival_s - self.map(stamps) < self._lag_s + 2 * EARLIEST_S
        jumped = (steps_s < -LARGEST_STEP_BACK_S) | (ahead & (steps_s > LARGEST_STEP_BACK_S))
        return int(np.argmax(jumped)) if jumped.any() else None

    def follow(self, stamps: Floats, arrival_s: float, lsl_offset_s: float) -> ClockMap:
        """Update and return the map for a chunk. Only its first sample may follow a jump."""
        unit = self.map.seconds_per_unit
        apart_s = arrival_s - float(stamps[-1]) * unit  # clock offset plus transmission lag
        if self.first_jump(stamps[:1], arrival_s) is not None:
            self.by_arrival = True
            self._lowest.clear()
        self._last = float(stamps[-1])
        if arrival_s >= self._window_ends_s or not self._lowest:
            if self._lowest and not self.by_arrival:
                self._lags_s.append(self._lowest[-1] - self.map.offset_s)
                if len(self._lags_s) >= _WINDOWS:
                    self._lag_s = float(np.median(self._lags_s))
            self._window_ends_s = arrival_s + _WINDOW_S
            self._lowest.append(apart_s)
        self._lowest[-1] = min(self._lowest[-1], apart_s)
        if self.by_arrival:
            offset_s = min(self._lowest) - self._lag_s
        else:
            offset_s = self._confirmed_offset(lsl_offset_s)
        if abs(offset_s - self.map.offset_s) > SMALLEST_CHANGE_S:
            self.map = ClockMap(unit, offset_s)
        return self.map

    def _confirmed_offset(self, lsl_offset_s: float) -> float:
        """Return LSL's offset, less any steps in it that the timestamps have not made too.

        A real step shows in both, and so leaves the lag from timestamp to arrival unchanged.
        """
        step_s, self._lsl_offset_s = lsl_offset_s - self._lsl_offset_s, lsl_offset_s
        if abs(step_s) > LARGEST_DRIFT_S:
            self._unconfirmed_s += step_s
        lag_s = self._lowest[-1] - lsl_offset_s
        # With LSL's offset as it is, the lag is near its usual value: so the step was real.
        if abs(lag_s - self._lag_s) < abs(self._unconfirmed_s) / 4:
            self._unconfirmed_s = 0.0
        return lsl_offset_s - self._unconfirmed_s
