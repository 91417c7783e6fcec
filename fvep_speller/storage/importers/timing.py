"""When each row of a file was sampled, from its packet counter and its stamps."""

import re
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.preprocessing.clock import SampleClock

_COUNTER = re.compile(
    r"(eeg)?(counter|count|(sample|packet|package|frame|seq|sequence)(index|counter|count|number|num|no|id)?)"
)
_USUAL_HZ = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 600, 1000, 1024, 2000, 2048)
_GANGLION_PACKETS = 100
MOST_OUT_OF_TURN = 8  # packets
LEAST_HZ = 50.0  # with it, no rate can be taken for a thousandth of another
SHORTEST_PAUSE_S = 0.2  # that stamps can show beside a counter
CATCH_UP_S = 3.0
COARSE_S = 0.06  # stamps in larger steps were rounded, or stand for whole bursts
SET_RATE = "give the samples a second as eeg.rate_hz"


@dataclass(frozen=True)
class Clock:
    """What a table has to tell the time of its rows by."""

    rows: int
    counter: Floats | None
    stamps: Floats | None
    unit_s: float | None = None  # of the stamps, if it is known

    def times(
        self, given_hz: float | None, usual_hz: float | None, notes: list[str]
    ) -> tuple[Floats, float]:
        """Evened out, so that an event stays on its row's sample; and the rate.

        `given_hz` is the config's, and `usual_hz` the maker's. Raises ValueError with advice.
        """
        stamps, rate_hz = self.stamps, given_hz or usual_hz
        count = None if self.counter is None else counted(self.counter)
        if stamps is not None and not (np.diff(stamps) > 0).any():
            stamps = None
        if stamps is not None and self._only_counts(stamps):
            count, stamps = count or counted(stamps), None
        numbers, cycle = count or (np.arange(float(self.rows)), 0)
        if stamps is None or not (per_unit := measured_rate(stamps, numbers)):
            if not rate_hz:
                raise ValueError(f"no column tells the time of its rows, so {SET_RATE}")
            notes += ["Without stamps or a counter, lost samples cannot be seen."] * (not count)
            return numbers / rate_hz, rate_hz
        unit_s = self.unit_s or 0.0
        unit_s = (
            unit_s if unit_s >= 1 else seconds_per_unit(per_unit, rate_hz)
        )  # names can be wrong
        stamps_s, measured_hz = (stamps - np.median(stamps[:9])) * unit_s, per_unit / unit_s
        if unit_s != (self.unit_s or 1) or not (rate_hz or nominal_rate(measured_hz) in _USUAL_HZ):
            notes.append(
                f"The stamps are read in units of {unit_s:g} s, which gives {measured_hz:.5g} Hz."
            )
        if not given_hz and (
            not rate_hz or (abs(measured_hz / rate_hz - 1) > 0.03 and self.rows > 2 * rate_hz)
        ):
            notes += [
                f"Its stamps show {measured_hz:.4g} Hz, not {rate_hz}; eeg.rate_hz overrides them."
            ] * bool(rate_hz)
            rate_hz = nominal_rate(measured_hz)
        assert rate_hz
        if rate_hz > 1000 * LEAST_HZ:
            raise ValueError(f"its stamps are in no unit that is known, so {SET_RATE}")
        if rate_hz < LEAST_HZ:
            raise ValueError(
                f"it has only {rate_hz:g} rows a second. Record the raw EEG, which in Mind Monitor "
                f"is the interval Constant, or {SET_RATE}"
            )
        rises_s = np.diff(stamps_s)
        is_coarse = np.median(abs(rises_s[rises_s != 0])) > COARSE_S
        if is_coarse and not count:
            notes.append("Its stamps are coarse, so short losses of samples cannot be seen.")
        if abs(measured_hz / rate_hz - 1) > 0.03 and given_hz:
            notes.append(f"Its stamps show {measured_hz:.4g} Hz, and give way to eeg.rate_hz.")
            return numbers / rate_hz, rate_hz
        if count or is_coarse:
            return with_pauses(numbers, stamps_s, rate_hz, cycle) / rate_hz, rate_hz
        step_s = np.median(abs(rises_s[rises_s != 0]))
        if (
            step_s > 1.2 / rate_hz
            and np.mean(abs(rises_s[rises_s != 0] / step_s - 1) < 0.01) > 0.95
        ):
            return with_pauses(
                numbers, stamps_s, rate_hz, least_s=1.5 * step_s
            ) / rate_hz, rate_hz  # rounded
        clock = SampleClock(rate_hz)
        runs = clock.fit_whole(stamps_s)
        steps = np.concatenate([np.r_[1 + run.lost, np.ones(len(run.times_s) - 1)] for run in runs])
        notes += [f"Its clock jumps {clock.jumps} times; the jumps are undone."] * bool(clock.jumps)
        return (np.cumsum(steps) - steps[0]) / rate_hz, rate_hz

    def _only_counts(self, stamps: Floats) -> bool:
        """0, 1, 2 and so on may be milliseconds, or the numbers of the samples."""
        is_open = not (self.unit_s or stamps[0] > 1e9)
        return is_open and bool(np.mean(np.diff(stamps) == 1) > 0.9)


def is_counter(label: str) -> bool:
    return bool(_COUNTER.fullmatch(re.sub(r"[\W_]", "", label.lower())))


def counted(counter: Floats) -> tuple[Floats, float] | None:
    """Each row's sample number, with room for lost packets, and the samples in one cycle.

    A counter may wrap, go in steps, and stay the same for the samples of one packet. None if that
    column does not count.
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
    mended = np.sort(
        np.cumsum(np.where(steps > cycle - MOST_OUT_OF_TURN * size, steps - cycle, steps))
    )
    numbers = mended if (np.diff(mended) > 0).all() else np.cumsum(steps)
    return numbers - numbers[0], cycle


def measured_rate(stamps: Floats, numbers: Floats) -> float:
    """Samples to a unit of the stamps, despite bursts, rounding and gaps; 0 if they stand."""
    steps = np.diff(stamps) / np.diff(numbers)
    usual = float(np.median(steps))
    is_usual = abs(steps - usual) <= 0.6 * usual
    if usual > 0 and is_usual.mean() > 0.95:
        return 1 / float(steps[is_usual].mean())
    # Between the ends of bursts, or of runs of one rounded stamp.
    ends = np.flatnonzero(np.diff(stamps) > 2 * max(usual, 0))
    ends = ends if len(ends) > 4 else np.arange(len(stamps))
    lag = min(max(len(ends) // 10, 1), 200)
    period = np.median(
        (stamps[ends[lag:]] - stamps[ends[:-lag]]) / (numbers[ends[lag:]] - numbers[ends[:-lag]])
    )
    return 1 / float(period) if period > 0 else 0.0


def seconds_per_unit(per_unit: float, rate_hz: float | None = None) -> float:
    """Of stamps with that many samples to a unit: seconds, or a thousandth of that, and so on."""
    if not 0 < per_unit < np.inf:
        return 1.0
    thousands = (
        np.log10(rate_hz / per_unit) / 3 if rate_hz else np.log10(LEAST_HZ / per_unit) / 3 + 0.5
    )
    return float(1e-3 ** np.clip(np.round(thousands), 0, 3))


def nominal_rate(measured_hz: float) -> float:
    nearest = min(_USUAL_HZ, key=lambda hz: abs(hz - measured_hz))
    return float(nearest) if abs(measured_hz / nearest - 1) < 0.005 else round(measured_hz, 2)


def with_pauses(
    numbers: Floats,
    stamps_s: Floats,
    rate_hz: float,
    cycle: float = 0,
    least_s: float = SHORTEST_PAUSE_S,
) -> Floats:
    """A counter is blind to a pause, and to the loss of a whole `cycle`. Stamps show both.

    They count where they stay late for good, since a burst that was delayed soon catches up.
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
