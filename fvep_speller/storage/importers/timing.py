"""Work out when each row of a file was sampled, from its packet counter and its timestamps.

Counters wrap around, and timestamps come in unknown units, rounded or in bursts. Both are turned
into sample numbers, which rise by one per row and by more where samples were lost.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.preprocessing.clock import SampleClock

_COUNTER = re.compile(
    r"(eeg)?(counter|count|(sample|packet|package|frame|seq|sequence)(index|counter|count|number|num|no|id)?)"
)
_USUAL_HZ = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048)
_GANGLION_PACKETS = 100  # of two samples each, in one cycle of an OpenBCI Ganglion's counter
MOST_OUT_OF_TURN = 8  # a counter that steps back by fewer packets shows reordering, not loss
LEAST_HZ = 50.0  # rates lie between this and 1000 times this, which fixes the timestamps' unit
SHORTEST_PAUSE_S = 0.2  # the shortest pause that timestamps can show beside a counter
CATCH_UP_S = 3.0  # delayed samples catch up within this time; lost ones never do
COARSE_S = 0.06  # stamps in larger steps were rounded, or stand for whole bursts
_UNKNOWN_UNIT_S = 1e-3  # any unit under a second is checked against the rate
SET_RATE = "give the samples a second as eeg.rate_hz"


@dataclass(frozen=True)
class TableClock:
    """A table's sources of time: a counter and timestamps, each of shape (rows,) or None."""

    rows: int
    counter: Floats | None
    stamps: Floats | None
    unit_s: float | None = None  # of the stamps, if it is known

    def times(
        self, given_hz: float | None, usual_hz: float | None, notes: list[str]
    ) -> tuple[Floats, float]:
        """Return each row's time in seconds, on the sampling grid, and the sampling rate.

        `given_hz`, from the config, overrides the timestamps. `usual_hz`, from the file or its
        maker, is used unless the timestamps differ from it by more than 3%. Warnings are added to
        `notes`. Raise ValueError, with advice, if no plausible rate is found.
        """
        stamps, rate_hz = self.stamps, given_hz or usual_hz
        count = None if self.counter is None else unwrap_counter(self.counter)
        if stamps is not None and not (np.diff(stamps) > 0).any():
            stamps = None
        if stamps is not None and self._are_sample_numbers(stamps):
            count, stamps = count or unwrap_counter(stamps), None
        numbers, cycle = count or (np.arange(float(self.rows)), 0)
        if stamps is None or not (per_unit := measured_rate(stamps, numbers)):
            if not rate_hz:
                raise ValueError(f"no column has usable times for its rows, so {SET_RATE}")
            if not count:
                notes.append("Without stamps or a counter, lost samples cannot be seen.")
            return numbers / rate_hz, rate_hz
        unit_s = self.unit_s or 0.0
        if unit_s < 1:  # a column's name can state the wrong unit
            unit_s = seconds_per_unit(per_unit, rate_hz)
        stamps_s, measured_hz = (stamps - np.median(stamps[:9])) * unit_s, per_unit / unit_s
        if unit_s != (self.unit_s or 1) or not (rate_hz or nominal_rate(measured_hz) in _USUAL_HZ):
            notes.append(
                f"The stamps are read in units of {unit_s:g} s, which gives {measured_hz:.5g} Hz."
            )
        if not rate_hz:
            rate_hz = nominal_rate(measured_hz)
        elif not given_hz and abs(measured_hz / rate_hz - 1) > 0.03 and self.rows > 2 * rate_hz:
            notes.append(
                f"Its stamps show {measured_hz:.4g} Hz, not {rate_hz}; eeg.rate_hz overrides them."
            )
            rate_hz = nominal_rate(measured_hz)
        if rate_hz > 1000 * LEAST_HZ:
            raise ValueError(f"its stamps are in no unit that is known, so {SET_RATE}")
        if rate_hz < LEAST_HZ:
            rate_hz = rate_hz or measured_hz  # a very low rate was rounded to 0
            raise ValueError(
                f"it has only {rate_hz:g} rows a second. Record the raw EEG, which in Mind Monitor "
                f"is the interval Constant, or {SET_RATE}"
            )
        rises_s = np.diff(stamps_s)
        rises_s = rises_s[rises_s != 0]
        step_s = np.median(abs(rises_s))
        is_coarse = step_s > COARSE_S
        if is_coarse and not count:
            notes.append("Its stamps are coarse, so short losses of samples cannot be seen.")
        if abs(measured_hz / rate_hz - 1) > 0.03 and given_hz:
            notes.append(f"Its stamps show {measured_hz:.4g} Hz, and give way to eeg.rate_hz.")
        elif count or is_coarse:
            numbers = _add_pauses(numbers, stamps_s, rate_hz, cycle)
        elif step_s > 1.2 / rate_hz and np.mean(abs(rises_s / step_s - 1) < 0.01) > 0.95:
            # The timestamps were rounded to a step longer than one sample.
            numbers = _add_pauses(numbers, stamps_s, rate_hz, least_s=1.5 * step_s)
        else:
            clock = SampleClock(rate_hz)
            runs = clock.fit_whole(stamps_s)
            steps = np.concatenate([np.r_[1 + x.lost, np.ones(len(x.times_s) - 1)] for x in runs])
            numbers = np.cumsum(steps) - steps[0]
            if clock.jumps:
                notes.append(f"Its clock jumps {clock.jumps} times; the jumps are undone.")
        return numbers / rate_hz, rate_hz

    def from_intervals(self) -> "TableClock":
        """Return the clock for `stamps` that are each row's time since the row before.

        A lost row may take its interval with it, so none is shorter than the counter's step.
        """
        assert self.stamps is not None
        intervals = self.stamps
        count = None if self.counter is None else unwrap_counter(self.counter)
        if count and (per_unit := measured_rate(np.cumsum(intervals), np.arange(float(self.rows)))):
            steps = np.diff(count[0], prepend=count[0][0])
            intervals = np.where(steps > 1, np.maximum(intervals, steps / per_unit), intervals)
        return replace(self, stamps=np.cumsum(intervals), unit_s=self.unit_s or _UNKNOWN_UNIT_S)

    def _are_sample_numbers(self, stamps: Floats) -> bool:
        """Return whether the timestamps are only sample numbers: steps of 1 in no stated unit."""
        has_no_unit = not (self.unit_s or stamps[0] > 1e9)
        return has_no_unit and _count_up(stamps)


def _count_up(values: Floats) -> bool:
    return bool(np.mean(np.diff(values) == 1) > 0.9)


def are_intervals(stamps: Floats) -> bool:
    """Return whether a column of times falls about as often as it rises, as stamps never do."""
    steps = np.diff(stamps)
    is_level = np.median(stamps[: len(stamps) // 2]) * 1.5 >= np.median(stamps) >= 0
    is_small = stamps.mean() < 100 * stamps.std()  # stamps far from 0 may only jitter
    return bool(is_level and is_small and 3 * (steps < 0).sum() > (steps > 0).sum() > 0)


class TimeKind(IntEnum):
    """What a column that is named like a time really holds, the best clock first."""

    STAMPS, INTERVALS, SAMPLE_NUMBERS, NOTHING = range(4)

    @classmethod
    def of(cls, values: Floats, is_named_interval: bool) -> "TimeKind":
        if 2 * len(known := values[np.isfinite(values)]) <= len(values) or len(known) < 4:
            return cls.NOTHING
        if is_named_interval or are_intervals(known):
            return cls.INTERVALS
        if known[0] < 1e9 and _count_up(known):
            return cls.SAMPLE_NUMBERS
        early, late = map(np.median, np.array_split(known, 2))
        return cls.STAMPS if late > early else cls.NOTHING


def is_counter(label: str) -> bool:
    """Return whether a column's name is that of a sample or packet counter."""
    return bool(_COUNTER.fullmatch(re.sub(r"[\W_]", "", label.lower())))


def unwrap_counter(counter: Floats) -> tuple[Floats, float] | None:
    """Return each row's sample number, allowing for lost packets, and the samples in a cycle.

    A counter may wrap, rise in steps, and stay the same for the samples of one packet. Return None
    if the column does not behave like a counter.
    """
    if len(counter) < 3 or not (abs(counter) < 2**53).all():
        return None
    counter = np.round(counter)
    starts = np.flatnonzero(np.r_[True, np.diff(counter) != 0])
    values, lengths = counter[starts], np.diff(starts, append=len(counter))
    if not len(rises := np.diff(values)[np.diff(values) > 0]):
        return None
    step, size = np.quantile(rises, 0.5, method="lower"), np.median(lengths).round()
    places, sizes = (values - values.min()) / step * size, np.full(len(values), size)
    cycle = float(places.max() + size)
    if size == 2 and values.max() <= 2 * _GANGLION_PACKETS and (lengths[values == 0] == 1).any():
        # A Ganglion's packet 0 holds one sample, and then 1 to 100, or 101 to 200, hold two each.
        places = np.where(values == 0, 0, 1 + 2 * ((values - 1) % _GANGLION_PACKETS))
        sizes[values == 0], cycle = 1, 1 + 2 * _GANGLION_PACKETS
    lost = (np.diff(places) - sizes[:-1]) % cycle
    lost[1:] += np.maximum(sizes - lengths, 0)[1:-1]
    if np.mean(lost == 0) < 0.7:
        return None
    steps = np.ones(len(counter))
    steps[starts[1:]] += np.round(lost)
    # A packet that came out of turn looks like the loss of nearly a whole cycle.
    is_reordered = steps > cycle - MOST_OUT_OF_TURN * size
    mended = np.sort(np.cumsum(np.where(is_reordered, steps - cycle, steps)))
    numbers = mended if (np.diff(mended) > 0).all() else np.cumsum(steps)
    return numbers - numbers[0], cycle


def measured_rate(stamps: Floats, numbers: Floats) -> float:
    """Return the samples per unit of the timestamps, or 0 if the timestamps do not advance.

    `stamps` and the sample `numbers` have shape (rows,). Bursts, rounding and gaps are tolerated.
    """
    steps = np.diff(stamps) / np.diff(numbers)
    usual = float(np.median(steps))
    is_usual = abs(steps - usual) <= 0.6 * usual
    if usual > 0 and is_usual.mean() > 0.95:
        return 1 / float(steps[is_usual].mean())
    # Measure between the ends of bursts, or of runs of one rounded timestamp.
    ends = np.flatnonzero(np.diff(stamps) > 2 * max(usual, 0))
    ends = ends if len(ends) > 4 else np.arange(len(stamps))
    lag = min(max(len(ends) // 10, 1), 200)
    earlier, later = ends[:-lag], ends[lag:]
    period = np.median((stamps[later] - stamps[earlier]) / (numbers[later] - numbers[earlier]))
    return 1 / float(period) if period > 0 else 0.0


def seconds_per_unit(per_unit: float, rate_hz: float | None = None) -> float:
    """Return the timestamps' unit (1, 1e-3, 1e-6 or 1e-9 s), given the samples `per_unit`.

    The unit is the one that best matches `rate_hz`, or else gives a rate from 50 Hz to 50 kHz.
    """
    if not 0 < per_unit < np.inf:
        return 1.0
    thousands = (
        np.log10(rate_hz / per_unit) / 3 if rate_hz else np.log10(LEAST_HZ / per_unit) / 3 + 0.5
    )
    return float(1e-3 ** np.clip(np.round(thousands), 0, 3))


def nominal_rate(measured_hz: float) -> float:
    """Return the usual amplifier rate within 0.5% of a measured rate, or else that rate rounded."""
    nearest = min(_USUAL_HZ, key=lambda hz: abs(hz - measured_hz))
    return float(nearest) if abs(measured_hz / nearest - 1) < 0.005 else round(measured_hz, 2)


def _add_pauses(
    numbers: Floats,
    stamps_s: Floats,
    rate_hz: float,
    cycle: float = 0,
    least_s: float = SHORTEST_PAUSE_S,
) -> Floats:
    """Return the sample `numbers`, shape (rows,), with the pauses that the timestamps show.

    A counter shows neither a pause nor the loss of a whole `cycle` of samples. A step of more than
    `least_s` counts as a pause only if the timestamps stay late, since a delayed burst catches up.
    """
    window, steps = round(CATCH_UP_S * rate_hz), np.diff(numbers)
    late_s, rises_s = stamps_s - numbers / rate_hz, np.diff(stamps_s)
    # The counter's own guess at a restart may be too long.
    places = np.flatnonzero((rises_s > least_s) | (steps > least_s * rate_hz))
    burst = np.median(np.diff(places)) if len(places) > len(numbers) / window + 2 else 0
    since = 0  # the first row after the last pause
    for at in places[places < len(numbers) - burst]:  # the last burst may not be whole
        before_s = late_s[max(at - window, since) : at + 1].min()
        missing_s = late_s[at + 1 : at + 1 + window].min() - before_s
        if abs(missing_s) > least_s and (missing_s > 0 or steps[at] > 1):
            missing, since = round(missing_s * rate_hz), at + 1
            if cycle and abs(missing - cycle * round(missing / cycle)) < 0.05 * rate_hz:
                missing = cycle * round(missing / cycle)
            steps[at] = max(steps[at] + missing, 1)
    return np.asarray(np.r_[0, np.cumsum(steps)])
