"""A recording on an even grid of time, as MNE and BrainVision need it, given out in blocks.

Nothing here has the length of the recording, so an export needs little more memory than its file.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import column_names, pick_channels
from fvep_speller.preprocessing.clock import SampleClock
from fvep_speller.preprocessing.front_end import FrontEnd

LOST = "BAD_lost"  # the annotation over lost samples
LONGEST_GAP_S = 10.0  # a longer gap is shortened to this, and the markers move with it
BLOCK_VALUES, BLOCK_EVENTS = 2**18, 2**14


class Events(NamedTuple):
    """Some markers, in seconds from the first sample of the grid."""

    onsets_s: Floats
    durations_s: Floats
    texts: list[str]


class EvenGrid:
    """The channels' names and kinds, the unfiltered samples in volts, and the events.

    Each lost sample repeats the one before it, under a `BAD_lost` event. The measured sampling rate
    replaces the declared one if they differ by more than 1%.
    """

    def __init__(self, recording: Recording, config: Config) -> None:
        stream, eeg, self._recording = recording.stream, config.eeg, recording
        picks = pick_channels(
            stream, eeg.channels, eeg.labels, False, None, config.light_sensor.channel
        )
        front_end = FrontEnd(stream, picks, eeg.microvolts_per_unit)
        for _, samples, stamps_s in recording.chunks(2.0):
            if front_end.scale is not None:
                break
            front_end.feed(samples, stamps_s)  # until the samples' unit is known
        names = column_names(stream)
        self.kinds = ["eog" if i in picks.eog_columns else "misc" for i in range(len(names))]
        for label, column in zip(picks.ch_names, picks.columns, strict=True):
            if column is not None:
                names[column], self.kinds[column] = label, "eeg"
        self.names = [x if names.count(x) == 1 else f"{x}-{i}" for i, x in enumerate(names, 1)]
        self._scales = np.where(np.array(self.kinds) == "misc", 1, 1e-6 * (front_end.scale or 1))
        self._rows = max(BLOCK_VALUES // len(names), 1)
        # A channel that is mostly missing is bad as a whole, and spoils no stretch of the others.
        present = np.sum([np.isfinite(x).sum(axis=0) for _, x in self._parts()], axis=0)
        is_eeg = np.array(self.kinds) == "eeg"
        is_bad = is_eeg & (present <= 0.5 * present[is_eeg].max())
        is_bad |= np.isin(stream.ch_names, recording.bad_channels)
        self.bads = [name for name, bad in zip(self.names, is_bad, strict=True) if bad]
        self._needed = is_eeg & ~is_bad
        self._fit_clock()

    def blocks(self) -> Iterator[Floats]:
        """Yield the samples, shape (samples, channels)."""
        held = self._first_values()
        for begin, part in self._parts():
            filled = _forward_fill(np.vstack([held, part]))[1:]
            repeats = self._repeats(begin, len(part))
            # However many gaps a part has, each block stays small.
            ends = np.flatnonzero(np.diff(np.cumsum(repeats) // self._rows)) + 1
            for rows, times in zip(np.split(filled, ends), np.split(repeats, ends), strict=True):
                yield np.repeat(rows, times, axis=0) * self._scales
            held = filled[-1]

    def markers(self) -> Iterator[Events]:
        """Yield the markers that lie within the EEG, in time order."""
        recording, (times_s, places) = self._recording, self._knots
        first_s, last_s = times_s[0] - 0.5 / self.rate_hz, times_s[-1]
        inside = (m for m in recording.markers if first_s <= m.time_s <= last_s)
        while some := list(islice(inside, BLOCK_EVENTS)):
            onsets_s = np.interp([m.time_s for m in some], times_s, places) / self.rate_hz
            durations_s = np.array([recording.durations_s.get(m, 0.0) for m in some])
            yield Events(onsets_s, durations_s, [m.text for m in some])

    def losses(self) -> Events:
        """Return the stretches in which samples were lost, or a good EEG channel has no value."""
        edges, at, was_lost = list[Ints](), 0, False
        for begin, part in self._parts():
            repeats = self._repeats(begin, len(part))
            is_lost: Bools = np.ones(repeats.sum(), bool)
            is_lost[np.cumsum(repeats) - repeats] = ~np.isfinite(part[:, self._needed]).all(axis=1)
            edges.append(at + np.flatnonzero(np.diff(is_lost, prepend=was_lost)))
            at, was_lost = at + len(is_lost), bool(is_lost[-1])
        begins, ends = np.concatenate([*edges, np.full(int(was_lost), at)]).reshape(-1, 2).T
        return Events(begins / self.rate_hz, (ends - begins) / self.rate_hz, [LOST] * len(begins))

    def _parts(self) -> Iterator[tuple[int, Floats]]:
        samples = self._recording.samples
        return ((at, samples[at : at + self._rows]) for at in range(0, len(samples), self._rows))

    def _fit_clock(self) -> None:
        """Find the rate, the gaps, and the times at both ends of each evenly timed run."""
        stamps_s, rate_hz = self._recording.stamps_s, self._recording.stream.rate_hz
        clock, runs = SampleClock(rate_hz), []
        for at in range(0, len(stamps_s) + self._rows, self._rows):
            found = (
                clock.push(stamps_s[at : at + self._rows]) if at < len(stamps_s) else clock.flush()
            )
            runs += [(x.lost, len(x.times_s), x.times_s[0], x.times_s[-1]) for x in found]
        is_off = abs(clock.period_s * rate_hz - 1) > 0.01
        self.rate_hz = round(1 / clock.period_s, 2) if is_off else rate_hz
        lost, counts = np.array([run[:2] for run in runs]).T
        lost[0] = 0
        # However many gaps there are, the filling stays within ten times the EEG.
        gaps = max(int(np.count_nonzero(lost)), 1)
        most = min(LONGEST_GAP_S * self.rate_hz, 10 * len(stamps_s) / gaps)
        lost = np.minimum(lost, round(most))
        self._gaps = ((np.cumsum(counts) - counts - 1)[lost > 0], lost[lost > 0])
        ends = np.cumsum(counts + lost)
        self.length = int(ends[-1])
        times_s = np.maximum.accumulate(np.array([run[2:] for run in runs]).ravel())
        self._knots = (times_s, np.column_stack([ends - counts, ends - 1]).ravel())

    def _repeats(self, begin: int, count: int) -> Ints:
        """Return how often each of these samples appears: more than once before a gap."""
        (before, lost), repeats = self._gaps, np.ones(count, int)
        own = slice(*np.searchsorted(before, [begin, begin + count]))
        repeats[before[own] - begin] += lost[own]
        return repeats

    def _first_values(self) -> Floats:
        """Return each channel's first finite value, or NaN if it has none."""
        first = np.full(len(self.names), np.nan)
        for _, part in self._parts():
            if np.isfinite(first).all():
                break
            found = part[np.argmax(np.isfinite(part), axis=0), np.arange(len(first))]
            first = np.where(np.isfinite(first) | ~np.isfinite(found), first, found)
        return first


def _forward_fill(samples: Floats) -> Floats:
    """Replace each missing value in (samples, channels) by its channel's last finite value.

    A zero would make a step as large as the electrode's offset.
    """
    if (is_finite := np.isfinite(samples)).all():
        return samples
    rows = np.where(is_finite, np.arange(len(samples))[:, None], 0)
    return np.take_along_axis(samples, np.maximum.accumulate(rows, axis=0), axis=0)
