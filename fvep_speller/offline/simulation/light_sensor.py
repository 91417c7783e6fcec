"""Gives a simulated amplifier a channel with a light sensor, which watches the corner patch."""

from dataclasses import replace

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import light_patch
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Person
from fvep_speller.preprocessing.channels import StreamDescription

LIT_UV = 500.0


class WithLightSensor:
    """A `Person` whose stream has one more channel. The light follows a marker by `delay_ms`."""

    def __init__(self, person: Person, channel: str, delay_ms: float) -> None:
        self._person, self._channel, self._delay_s = person, channel, delay_ms / 1000
        self.origin, self.serial = person.origin, person.serial
        self._changes = [(-np.inf, 0.0)]  # the latest times of change, and the levels from then on

    @property
    def gaze(self) -> Gaze:
        return self._person.gaze

    @gaze.setter
    def gaze(self, gaze: Gaze) -> None:
        self._person.gaze = gaze

    def stream(self, name: str) -> StreamDescription:
        own = self._person.stream(name)
        return replace(
            own,
            ch_names=(*own.ch_names, self._channel),
            kinds=(*own.kinds, "misc"),
            units=(*own.units, "microvolts"),
        )

    def see(self, marker: Marker) -> None:
        self._person.see(marker)
        if marker.text in (light_patch.ON, light_patch.OFF):
            level = LIT_UV * (marker.text == light_patch.ON)
            self._changes = [*self._changes[-8:], (marker.time_s + self._delay_s, level)]

    def eeg(self, times_s: Floats) -> Floats:
        changed_s, levels = np.array(self._changes).T
        light = levels[np.maximum(np.searchsorted(changed_s, times_s, "right") - 1, 0)]
        return np.column_stack([self._person.eeg(times_s), light])


def equipped(person: Person, config: Config, delay_ms: float) -> Person:
    """Return the person with a light sensor, if the config has one."""
    channel = config.light_sensor.channel
    return WithLightSensor(person, channel, delay_ms) if channel else person
