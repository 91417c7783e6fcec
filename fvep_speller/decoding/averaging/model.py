"""A person's flash VEP: its spatial pattern, and the latencies and amplitudes of its peaks."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.model import Model
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

EPOCH_S = (-0.1, 0.45)  # Lee 2006
SEARCH_MS = 15.0  # either side of each calibrated peak; Lee 2006
LOW_PASS_HZ = 30.0  # Lee 2006
TEXTBOOK_P2_MS = 123.3  # Lee 2008, Table 2


@dataclass(frozen=True)
class PeakModel(Model):
    KIND = "PeakModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    template: Floats  # (channels,) the response's pattern at P2; ±1 at `channel`, NaN if unmeasured
    covariance: Floats  # (channels, channels) of `contrast`
    latencies_ms: Floats  # [[onset N2, onset P2], [offset N1, offset P1]] after the marker
    amplitudes_uv: Floats  # valley to peak at `channel`: onset, offset
    channel: int  # Oz, or what stands in for it
    z_score: float  # in held-out data, standard errors by which the response exceeds nothing
    epoch_snr: float  # the same for a single onset with its offset

    @property
    def delay_ms(self) -> float:
        """From marker to light and on through the amplifier, if this P2 is the textbook's."""
        return max(float(self.latencies_ms[0, 1]) - TEXTBOOK_P2_MS, 0.0)

    @property
    def epoch(self) -> Ints:
        """An epoch's samples, counted from its marker."""
        begin, end = (to_samples(s + self.delay_ms / 1000) for s in EPOCH_S)
        return np.arange(begin, end + 1)

    @property
    def windows_ms(self) -> Floats:
        return np.stack([self.latencies_ms - SEARCH_MS, self.latencies_ms + SEARCH_MS], axis=-1)

    def contrast(self, smoothed: Floats, usable: Bools) -> Floats:
        """The part of (samples, channels) that a score feels as noise."""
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
        """`channel`, or the occipital channel that works and carries most of the response."""
        if working[self.channel]:
            return self.channel
        others = [i for i in electrodes.visual_channels(ch_names) if working[i]]
        others = [i for i in others if self.template[i] / self.template[self.channel] > 0.2]
        return max(others, key=lambda i: abs(self.template[i]), default=None)


def smooth(eeg_uv: Floats) -> Floats:
    """The papers low-pass each average. Filtering first gives the same, without edge effects."""
    return zero_phase(eeg_uv, RATE_HZ, None, LOW_PASS_HZ)


def contrast(smoothed: Floats, usable: Bools, latencies_ms: Floats) -> Floats:
    """Differences over the time from N2 to P2."""
    lag = to_samples(float(latencies_ms[0, 1] - latencies_ms[0, 0]) / 1000)
    return (smoothed[lag:] - smoothed[:-lag])[usable[lag:] & usable[:-lag]]
