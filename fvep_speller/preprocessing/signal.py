"""The preprocessed EEG that every decoder reads, and its fixed sampling rate.

The markers' clock is the LSL clock on which stimulus events are stamped. Sample indices count from
that clock's zero, not from the start of the recording, and an `end` is exclusive.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from fvep_speller.core.arrays import Bools, Floats

RATE_HZ = 250  # every amplifier is resampled to this, so one calibration serves any rate


def to_samples(seconds: float) -> int:
    """Convert a duration to samples, or a time on the markers' clock to a sample index."""
    return round(seconds * RATE_HZ)


@dataclass(frozen=True)
class Signal:
    """Filtered EEG. Sample `i` was taken at `i / RATE_HZ` seconds on the markers' clock."""

    begin: int  # index of the first sample
    eeg_uv: Floats  # (samples, channels)
    good: Bools  # (samples, channels); False where lost, flat, railed or far too large
    eog_uv: Floats  # (samples,) largest absolute value of the EOG channels; zero without any

    @property
    def end(self) -> int:
        return self.begin + len(self.eeg_uv)

    @classmethod
    def blank(cls, begin: int, end: int, channels: int) -> Self:
        """Return a signal of zeros in which no sample is good."""
        shape = (end - begin, channels)
        return cls(begin, np.zeros(shape), np.zeros(shape, bool), np.zeros(end - begin))

    @classmethod
    def join(cls, parts: Sequence["Signal"]) -> Self:
        """Concatenate the parts, starting at the first one's `begin`."""
        return cls(
            parts[0].begin,
            np.concatenate([part.eeg_uv for part in parts]),
            np.concatenate([part.good for part in parts]),
            np.concatenate([part.eog_uv for part in parts]),
        )

    def usable(self, channels: Bools) -> Bools:
        """Return a mask (samples,) of where all channels of the mask `channels` are good."""
        return np.asarray(self.good[:, channels].all(axis=1))

    def cut(self, begin: int, end: int) -> "Signal":
        """Return samples `begin` to `end`: a view, or a copy padded with bad samples."""
        if self.begin <= begin and end <= self.end:
            rows = slice(begin - self.begin, end - self.begin)
            return Signal(begin, self.eeg_uv[rows], self.good[rows], self.eog_uv[rows])
        result = Signal.blank(begin, end, self.eeg_uv.shape[1])
        result.paste(self)
        return result

    def paste(self, other: "Signal") -> None:
        """Copy `other` into this signal where the two overlap."""
        begin, end = max(self.begin, other.begin), min(self.end, other.end)
        if begin < end:
            into, source = self.cut(begin, end), other.cut(begin, end)
            into.eeg_uv[:], into.good[:], into.eog_uv[:] = source.eeg_uv, source.good, source.eog_uv
