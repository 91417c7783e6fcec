"""The model of `trca`: a phase-locked template of the response to each key.

A template has two parts. The *steady* part is the complex amplitudes of the key's harmonics. It
lasts for as long as the flicker does, and a key that calibration did not cue gets it from the
frequencies around its own. A cued key also has an *opening*: its whole waveform from the start of
the flicker, for as long as a cued trial lasted. That takes the place of the steady part.

*Rows* are samples at 125 Hz. A *line* is one frequency in the spectrum.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from fvep_speller.core.arrays import Bools, Complex, Floats, Ints
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared.background import HZ, ORDER, STRIDE, LaggedEeg
from fvep_speller.decoding.ssvep.harmonics import HIGHEST_HZ
from fvep_speller.preprocessing.signal import Signal, to_samples

LATENCY = to_samples(0.1)  # samples from the start of the flicker until the response is there
# The Gaussian process over frequency: its length scale, and the share that is one key's alone.
SMOOTH_HZ, OWN_SHARE = 2.5, 0.2
FARTHEST_HZ = 1.5  # the greatest distance allowed from a key's frequency to a calibrated one


@dataclass(frozen=True)
class TemplateModel(Model):
    """The response to each cued key. A profile of release 1.1 lacks the fields with defaults."""

    KIND = "TemplateModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    channels: Bools  # a mask of the profile's channels that the filters cover
    filters: Floats  # (channels, components); only release 1.1 had fewer components than channels
    moments: Floats  # the second moments of the components' background
    frequencies_hz: Floats  # (cued,) of each cued key; in release 1.1, of each cued trial
    amplitudes: Complex  # (cued, harmonics, components), relative to the stimulus phase
    variances: Floats  # the noise variance of each of those amplitudes
    latency_s: float  # with this delay removed, the amplitudes change only slowly with frequency
    z_score: float  # the templates' match with held-out data, in standard errors above zero
    phases_rad: Floats = field(default_factory=lambda: np.zeros(0))  # (cued,)
    # (cued, rows, components) each cued key's waveform, from the start of the flicker
    openings: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    dispersion: float = 1.0  # the variance of held-out evidence, over that of the noise model

    @property
    def least_z(self) -> float:
        return 5.0

    @property
    def needed(self) -> Bools:
        return self.channels

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"In held-out data, the response that keeps the light's phase stands "
            f"{max(self.z_score, 0):.0f} standard errors above nothing."
        )

    def covers(self, frequencies_hz: Sequence[float]) -> bool:
        """Return whether every frequency lies within `FARTHEST_HZ` of a calibrated one."""
        apart_hz = abs(np.subtract.outer(np.array(frequencies_hz), self.frequencies_hz))
        return bool((apart_hz.min(axis=1) <= FARTHEST_HZ).all())

    def are_cued(self, frequencies_hz: Floats, phases_rad: Floats) -> Bools:
        """Return (keys, cued), True where the two flicker alike."""
        same = abs(np.subtract.outer(frequencies_hz, self.frequencies_hz)) < 1e-6
        if len(self.phases_rad):
            same &= abs(np.sin(np.subtract.outer(phases_rad, self.phases_rad) / 2)) < 1e-3
        return np.asarray(same)

    def steady(self, frequencies_hz: Floats, phases_rad: Floats) -> Complex:
        """Return the complex amplitudes of these keys, (keys, harmonics, components).

        They are the posterior mean of a Gaussian process regression over frequency.
        """
        cued_hz = self.frequencies_hz
        own = self.are_cued(cued_hz, self.phases_rad)
        same = self.are_cued(frequencies_hz, phases_rad)
        steady = np.zeros((len(frequencies_hz), *self.amplitudes.shape[1:]), complex)
        for h in range(steady.shape[1]):
            if (seen := cued_hz * (h + 1) < HIGHEST_HZ).any():
                among = prior_of(cued_hz, cued_hz, own, h + 1, self.latency_s)
                across = prior_of(frequencies_hz, cued_hz, same, h + 1, self.latency_s)
                found, noise = self.amplitudes[seen, h], self.variances[seen, h]
                steady[:, h] = across[:, seen] @ regressed(among[np.ix_(seen, seen)], found, noise)
                steady[frequencies_hz * (h + 1) >= HIGHEST_HZ, h] = 0
        return steady


class Templates:
    """The waveforms that a model expects under a gaze at each key of a keyboard."""

    def __init__(self, model: TemplateModel, frequencies_hz: Floats, phases_rad: Floats) -> None:
        self._hz, self._phases_rad = frequencies_hz, phases_rad
        self.steady = model.steady(frequencies_hz, phases_rad)
        same = model.are_cued(frequencies_hz, phases_rad)[:, : len(model.openings)]
        self._opened, cued = np.nonzero(same)
        self._openings = model.openings[cued]

    def at(self, rows: Ints) -> Floats:
        """Return (keys, rows, components) at these rows since the start of the flicker."""
        angles = 2 * np.pi * np.outer(self._hz, rows / HZ) + self._phases_rad[:, None]
        phasors = np.exp(1j * angles)[..., None].repeat(self.steady.shape[1], 2).cumprod(axis=2)
        waves = np.ascontiguousarray((phasors @ self.steady).real)
        early = np.flatnonzero((rows >= 0) & (rows < self._openings.shape[1]))
        if len(early):
            waves[np.ix_(self._opened, early)] = self._openings[:, rows[early]]
        return waves


def prior_of(
    hz: Floats, cued_hz: Floats, same: ArrayLike, harmonic: int, latency_s: float
) -> Complex:
    """Return the prior correlation of one harmonic's amplitudes between keys, (hz, cued_hz).

    `same`, of that shape, is 1 where the two are one key.
    """
    apart_hz = np.subtract.outer(hz, cued_hz)
    turns = 2j * np.pi * harmonic * apart_hz * latency_s
    shared = np.exp(-0.5 * (apart_hz / SMOOTH_HZ) ** 2 - turns)
    return np.asarray((1 - OWN_SHARE) * shared + OWN_SHARE * np.asarray(same))


def regressed(prior: Complex, found: Complex, noise: Floats) -> Complex:
    """Return the weights (keys, components) that the prior turns into a posterior mean.

    `prior` is (keys, keys). It is scaled to each component's power in `found`, whose `noise` has
    the same shape (keys, components).
    """
    power = np.maximum(np.average(abs(found) ** 2 - noise, 0, noise**-2), 0)
    covariances = power[:, None, None] * prior + noise.T[:, None] * np.eye(len(prior))
    return np.asarray(power * np.linalg.solve(covariances, found.T[..., None])[..., 0].T)


def component_rows(
    signal: Signal, begin: int, end: int, channels: Bools, filters: Floats
) -> LaggedEeg:
    """Apply the spatial `filters` (channels, components), and time-embed the components."""
    part = signal.cut(begin - STRIDE * ORDER, end + 1)
    good = np.repeat(part.usable(channels)[:, None], filters.shape[1], axis=1)
    components = Signal(part.begin, part.eeg_uv[:, channels] @ filters, good, part.eog_uv)
    return LaggedEeg.of(components, begin, end, np.ones(filters.shape[1], bool))
