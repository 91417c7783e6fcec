"""A virtual person: knows the screen only from its markers, and answers with EEG."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller import markers
from fvep_speller.arrays import Floats
from fvep_speller.conditioning.channels import StreamDescription
from fvep_speller.keyboard.layout import Action, Layout
from fvep_speller.markers import Marker
from fvep_speller.simulation import responses
from fvep_speller.simulation.background import SITES, Background, field

REACTION_S = 0.35  # to move the eyes after a cue or a selection
LATENCY_JITTER_S = 0.0043  # Lee 2006, single trials
SIZE_JITTER = 0.15
NEIGHBOUR_SIZE = 0.12  # one key away; it falls with the square of the distance


@dataclass(frozen=True)
class Traits:
    person: str = "I"
    channels: int = 16
    noise_uv: float = 4.0
    response: float = 1.0
    delay_ms: float = 0.0
    rate_hz: float = 250.0
    seed: int = 0

    def stream(self, name: str) -> StreamDescription:
        labels, count = tuple(SITES[: self.channels]), self.channels
        return StreamDescription(
            name, self.rate_hz, labels, ("EEG",) * count, ("microvolts",) * count
        )


class Gaze:
    """Follows cues; uncued, types `keys`, erasing mistakes; then follows the mouse pointer."""

    def __init__(self, layout: Layout, keys: Sequence[str]) -> None:
        self._layout, self._to_type = layout, list(keys)
        self._cue: str | None = None
        self._pointed = markers.NO_KEY
        self._moving_until_s = -np.inf

    def see(self, time_s: float, kind: str, key: str) -> None:
        before = self._target()
        if kind in (markers.CUE, markers.FREE):
            self._cue = key or None
        elif kind == markers.GAZE:
            self._pointed = key
        elif kind == markers.SELECT and self._to_type and not self._cue:
            erase = self._layout.key_for(Action.ERASE)
            if key == self._to_type[0]:
                del self._to_type[0]
            elif (
                erase and key in self._layout.keys and self._layout.keys[key].action is Action.TYPE
            ):
                self._to_type.insert(0, erase.name)
        if self._target() != before:
            self._moving_until_s = time_s + REACTION_S

    def visibility(self, time_s: float, key: str) -> float:
        """The size of the response to `key`: 1 under the gaze."""
        target, keys = self._target(), self._layout.keys
        if time_s < self._moving_until_s:
            return 0.0
        if key == target:
            return 1.0
        if key not in keys or target not in keys:
            return 0.0
        a, b = keys[key], keys[target]
        return NEIGHBOUR_SIZE / ((a.row - b.row) ** 2 + (a.column - b.column) ** 2)

    def _target(self) -> str:
        return self._cue or (self._to_type[0] if self._to_type else self._pointed)


class VirtualPerson:
    def __init__(self, traits: Traits, gaze: Gaze) -> None:
        labels = SITES[: traits.channels]
        self.gaze = gaze
        self.background = Background(labels, traits.rate_hz, traits.noise_uv, traits.seed)
        self._traits = traits
        self._rng = np.random.default_rng([traits.seed, 1])
        self._field = field(labels, "Oz", 0.6)
        self._waves = {
            kind: responses.response(traits.person, kind == markers.ONSET)
            for kind in (markers.ONSET, markers.OFFSET)
        }
        self._under_way: dict[str, list[tuple[float, float]]] = {kind: [] for kind in self._waves}

    def see(self, marker: Marker) -> None:
        kind, key = markers.split(marker.text)
        if kind not in self._waves:
            self.gaze.see(marker.time_s, kind, key)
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
                evoked += np.nan_to_num(self._waves[kind](times_s[:, None] - begins_s)) @ sizes
                events[:] = [e for e in events if e[0] + responses.LENGTH_S > times_s[-1]]
        return self.background(times_s) + np.outer(evoked, self._field)
