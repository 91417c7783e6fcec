"""A virtual person: knows the screen only from its markers, and answers with EEG."""

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.core.origin import Origin
from fvep_speller.offline.simulation import responses
from fvep_speller.offline.simulation.background import SITES, Background, pattern
from fvep_speller.offline.simulation.eyes import Eyes
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.rhythms import Mu, Saccades, SteadyState
from fvep_speller.preprocessing.channels import StreamDescription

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
            kind: responses.response(traits.person, kind == markers.ONSET)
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
            if self.gaze.switch == "saccade":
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
                events[:] = [e for e in events if e[0] + responses.LENGTH_S > times_s[-1]]
        eeg_uv = self.background(times_s) + np.outer(evoked, self._pattern)
        response = self._traits.response
        eeg_uv += response * (not self.background.eyes_closed) * self._steady(times_s, self.gaze)
        if self.gaze.switch == "imagery":
            eeg_uv += self._mu(times_s, self.gaze, response)
        return np.asarray(eeg_uv + response * self._saccades(times_s))
