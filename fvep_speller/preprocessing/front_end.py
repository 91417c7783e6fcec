"""The way from raw chunks to `Signal`: clock, gaps, units, filters, quality, resampling."""

import numpy as np
from scipy import signal

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.preprocessing.channels import Picks, StreamDescription
from fvep_speller.preprocessing.clock import SampleClock, SampleRun
from fvep_speller.preprocessing.description import choose_scale
from fvep_speller.preprocessing.dsp.filters import GridResampler, StreamFilter, zero_phase
from fvep_speller.preprocessing.quality import (
    MAINS_HZ,
    Contact,
    ContactState,
    QualityJudge,
    lifeless,
)
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

BAND_HZ = (1.0, 50.0)  # Lee 2006
NOTCH_WIDTH_HZ = 3.0
LONGEST_FILL_S = 2.0  # after a longer gap the filters start afresh
SWAMPED_UV = 800.0  # beyond any blink


class FrontEnd:
    """Any chunking of the same samples and stamps gives the same signal."""

    def __init__(
        self,
        stream: StreamDescription,
        picks: Picks,
        scale: float | None = None,
        earlier_scale: float | None = None,
    ) -> None:
        """`scale` is in microvolts per unit; if None it is found from the first live second."""
        self.picks = picks
        self.clock = SampleClock(stream.rate_hz)
        self.scale = scale
        self.notes = list(picks.notes)
        self.stream = stream
        self._earlier_scale = earlier_scale
        self._channels = len(picks.ch_names)
        self._absent = [i for i, column in enumerate(picks.columns) if column is None]
        self._columns = [*(column or 0 for column in picks.columns), *picks.eog_columns]
        self._untimed: Floats = np.empty((0, len(self._columns)))
        self._held: Floats = np.zeros(len(self._columns))
        self._chain: _Chain | None = None
        self._unscaled: list[tuple[Floats, Floats]] = []

    @property
    def contacts(self) -> tuple[Contact, ...]:
        """The latest verdict on each channel; empty until there is one."""
        if self._chain:
            return self._chain.judge.contacts
        return (Contact(ContactState.FLAT),) * self._channels if self._unscaled else ()

    def feed(self, samples: Floats, stamps_s: Floats) -> list[Signal]:
        picked = samples[:, self._columns].astype(float)
        picked[:, self._absent] = np.nan
        self._untimed = np.concatenate([self._untimed, picked])
        return self._condition(self.clock.push(stamps_s))

    def flush(self) -> list[Signal]:
        return self._condition(self.clock.flush())

    def _condition(self, runs: list[SampleRun]) -> list[Signal]:
        pieces = []
        for lost, times_s in runs:
            raw, self._untimed = np.split(self._untimed, [len(times_s)])
            if lost * self.clock.period_s > LONGEST_FILL_S:
                self._chain = None
            elif lost:
                gap_s = times_s[0] - np.arange(lost, 0, -1) * self.clock.period_s
                times_s = np.concatenate([gap_s, times_s])
                raw = np.concatenate([np.full((lost, raw.shape[1]), np.nan), raw])
            if self._chain is None:
                if (started := self._start(times_s, raw)) is None:
                    continue
                times_s, raw = started
            assert self._chain is not None and self.scale is not None
            present = abs(raw) < 1e30  # False for NaN and infinity too
            pieces.append(self._chain(times_s, self._fill(raw, present) * self.scale, present))
        return [piece for piece in pieces if piece.end > piece.begin]

    def _start(self, times_s: Floats, raw: Floats) -> tuple[Floats, Floats] | None:
        """Gather samples until a second of them shows the unit; then hand all of them on."""
        self._unscaled.append((times_s, raw))
        times_s, raw = (np.concatenate(parts) for parts in zip(*self._unscaled, strict=True))
        second = round(self.stream.rate_hz)
        while self.scale is None and len(raw) >= second:
            self._find_scale(raw[:second, : self._channels])
            if self.scale is None:
                times_s, raw = times_s[second:], raw[second:]
        if self.scale is None:
            self._unscaled = [(times_s, raw)]
            return None
        self._unscaled = []
        declared_hz, measured_hz = self.stream.rate_hz, 1 / self.clock.period_s
        rate_hz = declared_hz
        if abs(measured_hz / declared_hz - 1) > 0.03:
            rate_hz = round(measured_hz)
            self.notes.append(f"The stream declares {declared_hz:g} Hz but runs at {rate_hz} Hz.")
        self._chain = _Chain(self._channels, rate_hz)
        return times_s, raw

    def _find_scale(self, raw: Floats) -> None:
        finite = abs(raw) < 1e30
        raw = raw[:, finite.mean(axis=0) > 0.5]
        raw = raw[(abs(raw) < 1e30).all(axis=1)]
        if raw.size == 0 or len(raw) < 32 or (still := lifeless(raw)).all():
            return
        band = zero_phase(signal.detrend(raw[:, ~still], axis=0), self.stream.rate_hz, 2, 30)
        # Medians, so that neither a blink nor the filter's edges count.
        size = 1.48 * float(np.median(np.median(abs(band), axis=0)))
        column = next(column for column in self.picks.columns if column is not None)
        self.scale, note = choose_scale(size, self.stream.units[column], self._earlier_scale)
        self.notes += [note] if note else []

    def _fill(self, raw: Floats, present: Bools) -> Floats:
        """Repeat each channel's last value where there is none, so that the filters run on."""
        if not present.all():
            rows = np.where(present, np.arange(1, len(raw) + 1)[:, None], 0)
            source = np.maximum.accumulate(rows, axis=0)
            raw = np.take_along_axis(np.vstack([self._held, raw]), source, axis=0)
        self._held = raw[-1]
        return raw


class _Chain:
    """Filter, judge and resampler for one unbroken stretch of samples."""

    def __init__(self, channels: int, rate_hz: float) -> None:
        self.judge = QualityJudge(channels, rate_hz)
        self._channels = channels
        sections, self._delay_s = _design(rate_hz)
        self._filter = StreamFilter(sections)
        self._resample = GridResampler(RATE_HZ)
        self._block: list[tuple[Floats, Floats, Bools]] = []
        self._room = self.judge.block

    def __call__(self, times_s: Floats, raw_uv: Floats, present: Bools) -> Signal:
        filtered = self._filter(raw_uv)
        eeg = slice(self._channels)
        good = present[:, eeg] & (abs(filtered[:, eeg]) < SWAMPED_UV)
        done = 0
        while done < len(good):
            rows = slice(done, min(done + self._room, len(good)))
            good[rows] &= self.judge.usable
            self._block.append((raw_uv[rows, eeg], filtered[rows, eeg], present[rows, eeg]))
            self._room -= rows.stop - done
            done = rows.stop
            if self._room == 0:
                self.judge.judge(*map(np.concatenate, zip(*self._block, strict=True)))
                self._block, self._room = [], self.judge.block
        begin, values, good = self._resample(times_s - self._delay_s, filtered, good)
        eog_uv = abs(values[:, self._channels :]).max(axis=1, initial=0.0)
        return Signal(begin, values[:, eeg], good, eog_uv)


def _design(rate_hz: float) -> tuple[Floats, float]:
    """The filter, and the delay of its low-pass part, which is taken off the times again."""
    low_pass = signal.butter(4, min(BAND_HZ[1], 0.42 * rate_hz), fs=rate_hz, output="sos")
    notches = [
        signal.tf2sos(*signal.iirnotch(hz, hz / NOTCH_WIDTH_HZ, fs=rate_hz))
        for hz in MAINS_HZ
        if hz < 0.49 * rate_hz
    ]
    high_pass = signal.butter(2, BAND_HZ[0], "highpass", fs=rate_hz, output="sos")
    _, response = signal.sosfreqz(low_pass, [10.0], fs=rate_hz)
    return np.vstack([high_pass, *notches, low_pass]), float(-np.angle(response[0]) / (20 * np.pi))
