"""Preprocesses raw chunks of EEG into a `Signal`, live and in replays.

The steps are: dejitter the timestamps, fill gaps, scale to microvolts, band-pass and notch filter,
flag bad samples, and resample to 250 Hz.
"""

import numpy as np
from scipy import signal

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.preprocessing.channels import Picks, StreamDescription
from fvep_speller.preprocessing.clock import SampleClock, SampleRun
from fvep_speller.preprocessing.description import choose_scale
from fvep_speller.preprocessing.dsp.filters import GridResampler, StreamFilter, zero_phase
from fvep_speller.preprocessing.quality import MAINS_HZ, Contact, ContactCheck, ContactState, flat
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

BAND_HZ = (1.0, 50.0)  # Lee 2006
NOTCH_WIDTH_HZ = 3.0
LONGEST_FILL_S = 2.0  # after a longer gap the filters start afresh
REJECT_UV = 800.0  # larger than any blink, so such a sample is flagged as bad


class FrontEnd:
    """The preprocessing pipeline of one stream. Any chunking gives the same signal.

    `scale` is in microvolts per unit. If it is None, it is estimated from the first second that has
    EEG in it, with the calibration's `earlier_scale` as a candidate. `notes` collects remarks for
    the user.
    """

    def __init__(
        self,
        stream: StreamDescription,
        picks: Picks,
        scale: float | None = None,
        earlier_scale: float | None = None,
    ) -> None:
        self.picks = picks
        self.clock = SampleClock(stream.rate_hz)
        self.scale = scale
        self.notes = list(picks.notes)
        self.stream = stream
        self._earlier_scale, self._blank_samples = earlier_scale, 0
        self._channels = len(picks.ch_names)
        self._absent = [i for i, column in enumerate(picks.columns) if column is None]
        # EEG columns, then EOG. An absent channel reads column 0, which `feed` replaces by NaN.
        self._columns = [*(column or 0 for column in picks.columns), *picks.eog_columns]
        self._untimed: Floats = np.empty((0, len(self._columns)))  # awaiting the clock
        self._held: Floats = np.zeros(len(self._columns))  # each column's last value
        self._chain: _FilterChain | None = None
        # (times, samples) until the scale is known.
        self._unscaled: list[tuple[Floats, Floats]] = []

    @property
    def contacts(self) -> tuple[Contact, ...]:
        """The latest contact quality of each channel; empty until there is any."""
        if self._chain:
            return self._chain.quality.contacts
        return (Contact(ContactState.FLAT),) * self._channels if self._unscaled else ()

    @property
    def lost_samples(self) -> int:
        """The samples that the stamps show to be missing, and those that were sent as NaN."""
        return self.clock.lost_samples + self._blank_samples

    def feed(self, samples: Floats, stamps_s: Floats) -> list[Signal]:
        """Add raw samples (samples, stream columns), and return the signal that is ready."""
        picked = samples[:, self._columns].astype(float)
        picked[:, self._absent] = np.nan
        self._blank_samples += count_blank(picked)
        self._untimed = np.concatenate([self._untimed, picked])
        return self._process(self.clock.push(stamps_s))

    def flush(self) -> list[Signal]:
        """Return the rest of the signal, at the stream's end."""
        return self._process(self.clock.flush())

    def _process(self, runs: list[SampleRun]) -> list[Signal]:
        """Fill the gap before each run of timed samples, then scale and filter the run."""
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
        """Buffer samples until the scale is known; then create the filters and return them all."""
        self._unscaled.append((times_s, raw))
        times_s, raw = (np.concatenate(parts) for parts in zip(*self._unscaled, strict=True))
        second = round(self.stream.rate_hz)  # samples in one second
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
        if abs(measured_hz / declared_hz - 1) > 0.03:  # the declared rate is over 3% off
            rate_hz = round(measured_hz)
            self.notes.append(f"The stream declares {declared_hz:g} Hz but runs at {rate_hz} Hz.")
        self._chain = _FilterChain(self._channels, rate_hz)
        return times_s, raw

    def _find_scale(self, raw: Floats) -> None:
        """Set `scale` from one second of (samples, channels), unless no channel has EEG."""
        # Keep the channels that are mostly finite, and then the samples that are finite in all.
        finite = abs(raw) < 1e30
        raw = raw[:, finite.mean(axis=0) > 0.5]
        raw = raw[(abs(raw) < 1e30).all(axis=1)]
        if raw.size == 0 or len(raw) < 32 or (still := flat(raw)).all():
            return
        # The size is measured from 2 to 30 Hz.
        band = zero_phase(signal.detrend(raw[:, ~still], axis=0), self.stream.rate_hz, 2, 30)
        # Medians, so that neither a blink nor the filter's edges count.
        # 1.48 turns a median absolute value into an RMS.
        size = 1.48 * float(np.median(np.median(abs(band), axis=0)))
        column = next(column for column in self.picks.columns if column is not None)
        self.scale, note = choose_scale(size, self.stream.units[column], self._earlier_scale)
        if note:
            self.notes.append(note)

    def _fill(self, raw: Floats, present: Bools) -> Floats:
        """Replace missing values by the channel's last value, so that the filters run on."""
        if not present.all():
            # For each value, find the last row at which its channel was present. Rows count from
            # 1, since row 0 is `_held`, from the previous chunk.
            rows = np.where(present, np.arange(1, len(raw) + 1)[:, None], 0)
            source = np.maximum.accumulate(rows, axis=0)
            raw = np.take_along_axis(np.vstack([self._held, raw]), source, axis=0)
        self._held = raw[-1]
        return raw


class _FilterChain:
    """The filter, quality check and resampler for one stretch of samples without a long gap."""

    def __init__(self, channels: int, rate_hz: float) -> None:
        self.quality = ContactCheck(channels, rate_hz)
        self._channels = channels
        sections, self._delay_s = design_filter(rate_hz)
        self._filter = StreamFilter(sections)
        self._resample = GridResampler(RATE_HZ)
        self._block: list[tuple[Floats, Floats, Bools]] = []  # (raw, filtered, present) so far
        self._room = self.quality.block  # samples until the next quality check

    def __call__(self, times_s: Floats, raw_uv: Floats, present: Bools) -> Signal:
        """Filter, flag and resample (samples, EEG + EOG channels). `present` is False in gaps."""
        filtered = self._filter(raw_uv)
        eeg = slice(self._channels)
        good = present[:, eeg] & (abs(filtered[:, eeg]) < REJECT_UV)
        done = 0
        while done < len(good):
            rows = slice(done, min(done + self._room, len(good)))
            good[rows] &= self.quality.usable
            self._block.append((raw_uv[rows, eeg], filtered[rows, eeg], present[rows, eeg]))
            self._room -= rows.stop - done
            done = rows.stop
            if self._room == 0:
                self.quality.update(*map(np.concatenate, zip(*self._block, strict=True)))
                self._block, self._room = [], self.quality.block
        begin, values, good = self._resample(times_s - self._delay_s, filtered, good)
        eog_uv = abs(values[:, self._channels :]).max(axis=1, initial=0.0)
        return Signal(begin, values[:, eeg], good, eog_uv)


def count_blank(samples: Floats) -> int:
    """Return how many of (samples, channels) are NaN throughout, as a sender marks lost ones."""
    return int(np.isnan(samples[np.isnan(samples[:, 0])]).all(axis=1).sum())


def design_filter(rate_hz: float) -> tuple[Floats, float]:
    """Return the filter's second-order sections, and its low-pass phase delay at 10 Hz in s.

    The delay is subtracted from the sample times.
    """
    # 0.42 and 0.49 of the rate keep the cut-off and the notches below the Nyquist frequency.
    low_pass = signal.butter(4, min(BAND_HZ[1], 0.42 * rate_hz), fs=rate_hz, output="sos")
    notches = [
        signal.tf2sos(*signal.iirnotch(hz, hz / NOTCH_WIDTH_HZ, fs=rate_hz))
        for hz in MAINS_HZ
        if hz < 0.49 * rate_hz
    ]
    high_pass = signal.butter(2, BAND_HZ[0], "highpass", fs=rate_hz, output="sos")
    _, response = signal.sosfreqz(low_pass, [10.0], fs=rate_hz)
    # The phase delay is -phase / (2π f), and 2π f is 20π at 10 Hz.
    return np.vstack([high_pass, *notches, low_pass]), float(-np.angle(response[0]) / (20 * np.pi))
