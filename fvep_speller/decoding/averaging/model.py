"""The model of a person's flash VEP: its spatial pattern, and its peaks' latencies and sizes.

`lee2006` and `lee2008` decode with it, and `ica`'s `PairModel` extends it. As in Lee's papers, N2
and P2 are the valley and the peak after an onset, and N1 and P1 those after an offset.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.model import Model
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

EPOCH_S = (-0.1, 0.45)  # an epoch's limits around an onset or offset, before the delay; Lee 2006
SEARCH_MS = 15.0  # either side of each calibrated peak; Lee 2006
LOW_PASS_HZ = 30.0  # Lee 2006
TEXTBOOK_P2_MS = 123.3  # Lee 2008, Table 2


@dataclass(frozen=True)
class PeakModel(Model):
    """A flash VEP with one valley and one peak after the onset, and one pair after the offset."""

    KIND = "PeakModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    template: Floats  # (channels,) the response's pattern at P2; ±1 at `channel`, NaN if unmeasured
    covariance: Floats  # (channels, channels) of the noise that `contrast` returns
    latencies_ms: Floats  # [[onset N2, onset P2], [offset N1, offset P1]] after the marker
    amplitudes_uv: Floats  # valley to peak at `channel`: onset, offset
    channel: int  # Oz, or what stands in for it
    z_score: float  # the response's size in held-out data, in standard errors above zero
    epoch_snr: float  # the size of one onset plus its offset, in standard deviations

    @property
    def delay_ms(self) -> float:
        """The delay of the screen and the amplifier, estimated as P2 minus the textbook's P2."""
        return max(float(self.latencies_ms[0, 1]) - TEXTBOOK_P2_MS, 0.0)

    @property
    def epoch(self) -> Ints:
        """The offset of each of an epoch's samples from its marker, in samples: an array."""
        begin, end = (to_samples(s + self.delay_ms / 1000) for s in EPOCH_S)
        return np.arange(begin, end + 1)

    @property
    def windows_ms(self) -> Floats:
        """The peaks' search windows, (onset and offset, valley and peak, from and to)."""
        return np.stack([self.latencies_ms - SEARCH_MS, self.latencies_ms + SEARCH_MS], axis=-1)

    def contrast(self, smoothed: Floats, usable: Bools) -> Floats:
        """Filter (samples, channels) as the score does, to give the noise that affects it."""
        return contrast(smoothed, usable, self.latencies_ms)

    def describe(self, ch_names: Sequence[str]) -> str:
        (n2, p2), (n1, p1) = self.latencies_ms
        return (
            f"At {ch_names[self.channel]}: onset N2 {n2:.0f} ms and P2 {p2:.0f} ms, "
            f"{self.amplitudes_uv[0]:.1f} µV; offset N1 {n1:.0f} ms and P1 {p1:.0f} ms, "
            f"{self.amplitudes_uv[1]:.1f} µV. That suggests about {round(self.delay_ms, -1):.0f} "
            "ms of delay in the screen and amplifier."
        )

    def nearest_working(self, ch_names: Sequence[str], working: Bools) -> int | None:
        """Return `channel`, or else the working occipital channel with most of the response.

        Return None if no such channel has over a fifth of the response at `channel`.
        """
        if working[self.channel]:
            return self.channel
        others = [i for i in electrodes.visual_channels(ch_names) if working[i]]
        others = [i for i in others if self.template[i] / self.template[self.channel] > 0.2]
        return max(others, key=lambda i: abs(self.template[i]), default=None)


def smooth(eeg_uv: Floats) -> Floats:
    """Low-pass (samples, ...) at 30 Hz with zero phase.

    The papers low-pass each average. Filtering first gives the same result, without edge effects.
    """
    return zero_phase(eeg_uv, RATE_HZ, None, LOW_PASS_HZ)


def contrast(smoothed: Floats, usable: Bools, latencies_ms: Floats) -> Floats:
    """Return x(t + lag) - x(t) for all usable pairs of samples, with the lag from N2 to P2."""
    lag = to_samples(float(latencies_ms[0, 1] - latencies_ms[0, 0]) / 1000)
    return (smoothed[lag:] - smoothed[:-lag])[usable[lag:] & usable[:-lag]]
