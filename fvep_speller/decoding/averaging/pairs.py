"""The model of `ica`: the pairs of a valley and a peak that calibration found, with their weights.

Lee's decoders read one pair after the onset and one after the offset. A real response has more
peaks, and under a fast code they overlap with those of the edges (onsets and offsets) before and
after. So `ica` reads several pairs, which `pair_fit` chooses.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.signal import fftconvolve

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.preprocessing.signal import RATE_HZ

# The search has many pairs to choose from, and the folds share most of their trials. So without
# a response the held-out z score has a standard deviation of up to √2.
LEAST_Z = 4.0


@dataclass(frozen=True)
class PairModel(PeakModel):
    """A VEP described by several weighted pairs of a valley and a peak.

    An epoch's *amplitude* is the weighted sum of its pairs' peak-to-valley voltages. The weights
    are scaled so that the gazed key's amplitudes have the mean 1. The inherited `latencies_ms` and
    `amplitudes_uv` are those of the largest pair of each kind of edge.
    """

    KIND = "PairModel"

    # A row for each pair: 0 for the onset or 1 for the offset; the valley's and the peak's latency
    # in ms; the width in ms over which each is averaged; the weight, per µV.
    pairs: Floats
    parts: Floats  # (pairs,) what each adds to the gazed key's amplitudes; they add up to 2
    noise_filter: Floats  # FIR taps with the frequency response of a key's summed amplitudes

    @classmethod
    def of(cls, model: PeakModel) -> "PairModel":
        """Convert any flash VEP model, such as one saved in profile format 1 or 2, to pairs."""
        if isinstance(model, cls):
            return model
        power = max(float(np.mean(model.amplitudes_uv**2)), 1e-12)
        weights = model.amplitudes_uv / power
        taps = np.zeros(round(np.ptp(model.latencies_ms[0]) * RATE_HZ / 1000) + 1)
        taps[[0, -1]] = np.array([1, -1]) / power**0.5
        return cls(
            **vars(replace(model, covariance=model.covariance / power)),
            pairs=np.column_stack([(0, 1), model.latencies_ms, (0, 0), weights]),
            parts=weights * model.amplitudes_uv,
            noise_filter=taps,
        )

    @property
    def kernel(self) -> Floats:
        """The pairs as linear weights on an epoch; see `kernel_of`."""
        return kernel_of(self.pairs)

    @property
    def shares(self) -> Floats:
        """The mean amplitudes of the gazed key's onsets and of its offsets, shape (2,)."""
        return np.bincount(self.pairs[:, 0].astype(int), self.parts, 2).clip(0)

    @property
    def least_z(self) -> float:
        return LEAST_Z

    def contrast(self, smoothed: Floats, usable: Bools) -> Floats:
        """Apply `noise_filter` to (samples, channels), and keep the rows with usable input."""
        reach = len(self.noise_filter) - 1
        if len(smoothed) <= reach:
            return smoothed[:0]
        faults = np.r_[0, np.cumsum(~usable)]
        filtered = fftconvolve(smoothed, self.noise_filter[:, None], "valid", axes=0)
        return np.asarray(filtered[faults[reach + 1 :] == faults[: -reach - 1]])

    def describe(self, ch_names: Sequence[str]) -> str:
        (valley_ms, peak_ms), size_uv = self.latencies_ms[0], self.amplitudes_uv[0]
        return (
            f"ica reads {len(self.pairs)} pairs of a valley and a peak at "
            f"{ch_names[self.channel]}, such as a valley {valley_ms:.0f} ms and a peak "
            f"{peak_ms:.0f} ms after the onset, {size_uv:.1f} µV apart. In held-out data they "
            f"stand {max(self.z_score, 0):.0f} standard errors above nothing."
        )


def kernel_of(pairs: Floats) -> Floats:
    """Return the weights whose dot product with an epoch is its amplitude.

    The shape is (onset and offset, samples from the marker on). `pairs` is as in `PairModel`.
    """
    places = np.round(pairs[:, :4] * [1, *[RATE_HZ / 1000] * 3]).astype(int)
    kernel = np.zeros((2, places[:, 1:3].max() + places[:, 3].max() // 2 + 1))
    for (kind, valley, peak, width), weight in zip(places, pairs[:, 4], strict=True):
        window = np.arange(-(width // 2), width // 2 + 1)
        kernel[kind, peak + window] += weight / len(window)
        kernel[kind, valley + window] -= weight / len(window)
    return kernel
