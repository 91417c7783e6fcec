"""A virtual person, who knows the screen only from its markers and responds with synthetic EEG.

Each onset and offset of a key near the gaze evokes a response at Oz, shaped like that of one of the
five people in Lee 2008, Table 2. It is added to the background EEG and the other signals of
`rhythms`.

The response is the same to any contrast and texture, so it cannot show what those cost in speed.
"""

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.core.origin import Origin
from fvep_speller.offline.simulation.eye_movements import Eyes
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.sight import Retina, Sight, sight_of
from fvep_speller.offline.simulation.sources import (
    SITES,
    Background,
    MuRhythm,
    Saccades,
    SteadyState,
    pattern,
)
from fvep_speller.preprocessing.channels import StreamDescription

LENGTH_S = 0.33  # of the response to one onset or offset
LATENCY_JITTER_S = 0.0043  # SD over single trials, from Lee 2006
SIZE_JITTER = 0.15  # SD of the amplitude, as a share of it
AIR_UV = 400.0  # the noise on electrodes that touch no skin; our guess
# Lee 2008, Table 2. For each person: latencies in ms, then amplitudes in uV, of onset N2, onset P2,
# offset N1 and offset P1.
TABLE_2: dict[str, tuple[tuple[float, ...], tuple[float, ...]]] = {
    "I": ((95.5, 127.8, 75.2, 108.3), (-1.13, 7.20, -1.35, 1.68)),
    "II": ((82.3, 125.2, 72.2, 109.3), (-2.08, 4.69, -1.12, 1.34)),
    "III": ((74.1, 121.3, 81.8, 118.7), (-3.24, 7.19, -1.47, 3.74)),
    "IV": ((78.2, 118.9, 78.6, 112.1), (-2.20, 1.67, -0.41, 1.84)),
    "V": ((92.6, 123.4, 72.9, 120.4), (-1.34, 6.66, -1.89, 2.21)),
}


def waveform(person: str, is_onset: bool) -> CubicHermiteSpline:
    """Return a person's onset or offset response, in microvolts as a function of seconds.

    It is NaN outside 0 to LENGTH_S. The table gives a valley and a peak; the late trough after them
    is this model's own.
    """
    latencies_ms, sizes_uv = TABLE_2[person]
    pair = slice(0, 2) if is_onset else slice(2, 4)
    (valley_ms, peak_ms), (valley_uv, peak_uv) = latencies_ms[pair], sizes_uv[pair]
    times_ms = np.array([0, valley_ms - 35, valley_ms, peak_ms, peak_ms + 60, LENGTH_S * 1000])
    values_uv = [0, 0, valley_uv, peak_uv, -0.25 * peak_uv, 0]
    return CubicHermiteSpline(times_ms / 1000, values_uv, np.zeros(6), extrapolate=False)


@dataclass(frozen=True)
class Traits:
    """The parameters of a virtual person and of their amplifier."""

    person: str = "I"  # a row of TABLE_2
    channels: int = 16  # the first so many of SITES
    noise_uv: float = 4.0  # RMS of the background EEG
    response: float = 1.0  # scales every response; 0 for none
    delay_ms: float = 0.0  # added to the latency of visual responses
    rate_hz: float = 250.0
    seed: int = 0
    eyes: str = "direct"  # or "human": they read, search and wander where no key is cued
    cap_deg: float = 0.0  # by which the cap is turned round the head
    sight: str | Sight = "sound"  # or failing eyes, which `sight.KINDS` has by name

    def new_eyes(self) -> Eyes | None:
        """Return a model of human eye movements, or None if the gaze is direct."""
        return Eyes(np.random.default_rng([self.seed, 5])) if self.eyes == "human" else None

    def stream(self, name: str) -> StreamDescription:
        ch_names, count = tuple(SITES[: self.channels]), self.channels
        return StreamDescription(
            name, self.rate_hz, ch_names, ("EEG",) * count, ("microvolts",) * count
        )


class Person(Protocol):
    """A virtual or recorded person, who is shown markers and responds with EEG."""

    origin: Origin
    serial: str  # stays the same from run to run, as an amplifier's number does

    @property
    def gaze(self) -> Gaze: ...

    @gaze.setter
    def gaze(self, gaze: Gaze) -> None: ...

    def stream(self, name: str) -> StreamDescription: ...

    def see(self, marker: Marker) -> None: ...

    def eeg(self, times_s: Floats) -> Floats:
        """Return the next samples in microvolts, shape (samples, channels).

        Every marker up to the last of `times_s` must have been passed to `see` first.
        """


class VirtualPerson:
    """A `Person` whose EEG is synthesised from `traits`, and from where `gaze` looks."""

    origin = Origin.SIMULATED

    def __init__(self, traits: Traits, gaze: Gaze) -> None:
        ch_names = SITES[: traits.channels]
        self._retina = Retina(sight_of(traits.sight), traits.seed)
        self.gaze, self.serial = gaze, f"{traits.person}-{traits.seed}"
        self.background = Background(ch_names, traits.rate_hz, traits.noise_uv, traits.seed)
        self._traits = traits
        self._rng = np.random.default_rng([traits.seed, 1])
        self._pattern = pattern(ch_names, "Oz", 0.6, traits.cap_deg)
        self._steady = SteadyState(ch_names, traits.delay_ms / 1000)
        self._mu = MuRhythm(ch_names, traits.rate_hz, traits.seed + 1)
        self._saccades = Saccades(ch_names, traits.seed)
        self._responses = {
            kind: waveform(traits.person, kind == markers.ONSET)
            for kind in (markers.ONSET, markers.OFFSET)
        }
        # The responses that have not ended, by kind of marker: (start in seconds, relative size).
        self._under_way: dict[str, list[tuple[float, float]]] = {x: [] for x in self._responses}

    @classmethod
    def of(cls, config: Config, traits: Traits) -> "VirtualPerson":
        """Return a person who follows the cues and has no text of their own to type."""
        return cls(traits, Gaze(config))

    @property
    def gaze(self) -> Gaze:
        """What the person intends. A new one gets their eyes."""
        return self._gaze

    @gaze.setter
    def gaze(self, gaze: Gaze) -> None:
        self._gaze, gaze.retina = gaze, self._retina

    def stream(self, name: str) -> StreamDescription:
        return self._traits.stream(name)

    def change(self, **traits: Any) -> None:
        """Change `sight`, or the `delay_ms` or `response` of flashes, in mid-session."""
        self._traits = replace(self._traits, **traits)
        self._retina.sight = sight_of(self._traits.sight)

    def lose_cap(self) -> None:
        """Take the cap off: from now on the electrodes pick up only drift and hum."""
        traits = self._traits
        self.background = Background(SITES[: traits.channels], traits.rate_hz, AIR_UV, traits.seed)
        self.change(response=0.0)

    def see(self, marker: Marker) -> None:
        """Start a response if the marker is a visible onset or offset; pass on other markers."""
        kind, key = markers.split(marker.text)
        if kind == markers.EYES:
            self.background.eyes_closed = key == "closed"
        elif kind not in self._responses:
            self.gaze.see(marker)
            self._steady.see(marker)
            if self.gaze.mental_task == "saccade":
                self._saccades.see(marker, self.gaze)
        elif (size := self.gaze.visibility(marker.time_s, key)) and not self.background.eyes_closed:
            due_s = marker.time_s + self._traits.delay_ms / 1000
            begins_s = self._rng.normal(due_s, LATENCY_JITTER_S)
            size *= self._traits.response * self._rng.normal(1, SIZE_JITTER)
            self._under_way[kind].append((begins_s, size))

    def eeg(self, times_s: Floats) -> Floats:
        """Return the next samples in microvolts, shape (samples, channels)."""
        evoked = np.zeros(len(times_s))
        for kind, events in self._under_way.items():
            if events:
                begins_s, sizes = np.array(events).T
                evoked += np.nan_to_num(self._responses[kind](times_s[:, None] - begins_s)) @ sizes
                events[:] = [e for e in events if e[0] + LENGTH_S > times_s[-1]]
        eeg_uv = self.background(times_s) + np.outer(evoked, self._pattern)
        response = self._traits.response
        steady_uv = self._steady(times_s, self.gaze)  # advances the eyes, even closed ones
        if not self.background.eyes_closed:
            eeg_uv += response * steady_uv
        if self.gaze.mental_task == "imagery":
            eeg_uv += self._mu(times_s, self.gaze, response)
        return np.asarray(eeg_uv + response * self._saccades(times_s))
