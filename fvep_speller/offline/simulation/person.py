"""A virtual person: knows the screen only from its markers, and answers with EEG.

The five people of Lee 2008, Table 2, as waveforms at Oz.
"""

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.core.origin import Origin
from fvep_speller.offline.simulation.gaze import Eyes, Gaze
from fvep_speller.offline.simulation.rhythms import (
    SITES,
    Background,
    Mu,
    Saccades,
    SteadyState,
    pattern,
)
from fvep_speller.preprocessing.channels import StreamDescription

LENGTH_S = 0.33
# Latencies in ms, then amplitudes in uV, of onset N2, onset P2, offset N1 and offset P1.
TABLE_2: dict[str, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "I": ((95.5, 127.8, 75.2, 108.3), (-1.13, 7.20, -1.35, 1.68)),
    "II": ((82.3, 125.2, 72.2, 109.3), (-2.08, 4.69, -1.12, 1.34)),
    "III": ((74.1, 121.3, 81.8, 118.7), (-3.24, 7.19, -1.47, 3.74)),
    "IV": ((78.2, 118.9, 78.6, 112.1), (-2.20, 1.67, -0.41, 1.84)),
    "V": ((92.6, 123.4, 72.9, 120.4), (-1.34, 6.66, -1.89, 2.21)),
}


def waveform(person: str, is_onset: bool) -> CubicHermiteSpline:
    """Microvolts against seconds; NaN outside the response.

    The table gives a valley and a peak. The late trough after them is this model's own.
    """
    latencies_ms, sizes_uv = TABLE_2[person]
    pair = slice(0, 2) if is_onset else slice(2, 4)
    (valley_ms, peak_ms), (valley_uv, peak_uv) = latencies_ms[pair], sizes_uv[pair]
    times_ms = np.array([0, valley_ms - 35, valley_ms, peak_ms, peak_ms + 60, LENGTH_S * 1000])
    values_uv = [0, 0, valley_uv, peak_uv, -0.25 * peak_uv, 0]
    return CubicHermiteSpline(times_ms / 1000, values_uv, np.zeros(6), extrapolate=False)


LATENCY_JITTER_S = 0.0043  # Lee 2006, single trials
SIZE_JITTER = 0.15
AIR_UV = 400.0  # our guess


@dataclass(frozen=True)
class Traits:
    person: str = "I"
    channels: int = 16
    noise_uv: float = 4.0
    response: float = 1.0
    delay_ms: float = 0.0
    rate_hz: float = 250.0
    seed: int = 0
    eyes: str = "direct"  # or "human": they read, search and wander where no key is cued
    cap_deg: float = 0.0  # by which the cap is turned round the head

    def new_eyes(self) -> Eyes | None:
        return Eyes(np.random.default_rng([self.seed, 5])) if self.eyes == "human" else None

    def stream(self, name: str) -> StreamDescription:
        ch_names, count = tuple(SITES[: self.channels]), self.channels
        return StreamDescription(
            name, self.rate_hz, ch_names, ("EEG",) * count, ("microvolts",) * count
        )


class Person(Protocol):
    """Sees the markers, and answers with EEG."""

    gaze: Gaze
    origin: Origin
    serial: str  # stays the same from run to run, as an amplifier's number does

    def stream(self, name: str) -> StreamDescription: ...

    def see(self, marker: Marker) -> None: ...

    def eeg(self, times_s: Floats) -> Floats: ...


class VirtualPerson:
    origin = Origin.SIMULATED

    def __init__(self, traits: Traits, gaze: Gaze) -> None:
        ch_names = SITES[: traits.channels]
        self.gaze, self.serial = gaze, f"{traits.person}-{traits.seed}"
        self.background = Background(ch_names, traits.rate_hz, traits.noise_uv, traits.seed)
        self._traits = traits
        self._rng = np.random.default_rng([traits.seed, 1])
        self._pattern = pattern(ch_names, "Oz", 0.6, traits.cap_deg)
        self._steady = SteadyState(ch_names, traits.delay_ms / 1000)
        self._mu = Mu(ch_names, traits.rate_hz, traits.seed + 1)
        self._saccades = Saccades(ch_names, traits.seed)
        self._responses = {
            kind: waveform(traits.person, kind == markers.ONSET)
            for kind in (markers.ONSET, markers.OFFSET)
        }
        self._under_way: dict[str, list[tuple[float, float]]] = {
            kind: [] for kind in self._responses
        }

    def stream(self, name: str) -> StreamDescription:
        return self._traits.stream(name)

    def change(self, **traits: Any) -> None:
        """The `delay_ms` or the size of the `response` to flashes, in mid-session."""
        self._traits = replace(self._traits, **traits)

    def lose_cap(self) -> None:
        """From now on the electrodes hang in the air, where they pick up drift and hum."""
        traits = self._traits
        self.background = Background(SITES[: traits.channels], traits.rate_hz, AIR_UV, traits.seed)
        self.change(response=0.0)

    def see(self, marker: Marker) -> None:
        kind, key = markers.split(marker.text)
        if kind not in self._responses:
            self.gaze.see(marker)
            self._steady.see(marker)
            if self.gaze.mental_task == "saccade":
                self._saccades.see(marker, self.gaze)
        elif (size := self.gaze.visibility(marker.time_s, key)) and not self.background.eyes_closed:
            begins_s = self._rng.normal(
                marker.time_s + self._traits.delay_ms / 1000, LATENCY_JITTER_S
            )
            size *= self._traits.response * self._rng.normal(1, SIZE_JITTER)
            self._under_way[kind].append((begins_s, size))

    def eeg(self, times_s: Floats) -> Floats:
        """The next samples, in microvolts. It must have seen the markers up to their end."""
        evoked = np.zeros(len(times_s))
        for kind, events in self._under_way.items():
            if events:
                begins_s, sizes = np.array(events).T
                evoked += np.nan_to_num(self._responses[kind](times_s[:, None] - begins_s)) @ sizes
                events[:] = [e for e in events if e[0] + LENGTH_S > times_s[-1]]
        eeg_uv = self.background(times_s) + np.outer(evoked, self._pattern)
        response = self._traits.response
        eeg_uv += response * (not self.background.eyes_closed) * self._steady(times_s, self.gaze)
        if self.gaze.mental_task == "imagery":
            eeg_uv += self._mu(times_s, self.gaze, response)
        return np.asarray(eeg_uv + response * self._saccades(times_s))
