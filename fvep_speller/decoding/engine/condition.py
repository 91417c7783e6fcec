"""`Condition`: the plain values on which decoding depends. The config builds one.

A *target* is a key, or a command of a switch (a two-command BCI). A *profile* holds one person's
calibrated models, and a *check* is a short recalibration.
"""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fvep_speller.core.targets import Targets
from fvep_speller.decoding.base import DecoderSetup, Method
from fvep_speller.decoding.table import METHODS, decoders_of
from fvep_speller.paradigms.base import CalibrationNeeds, CueStep, Paradigm
from fvep_speller.preprocessing.channels import Picks, StreamDescription, pick_channels

# Settings that guard against unmeant keys. They are kept when the decoder is changed.
GUARDS = {"error_rate", "shortest_s", "caution", "follow_delay"}


@dataclass(frozen=True)
class DecoderChoice:
    """A decoder's name, and those of its settings that the user gave."""

    name: str
    given: Mapping[str, Any] = field(default_factory=dict)  # already validated

    @property
    def method(self) -> Method:
        return METHODS[self.name]

    @property
    def settings(self) -> Any:
        """The decoder's dataclass of settings, with defaults for those not given."""
        return self.method.settings(**self.given)

    @property
    def shortest_s(self) -> float | None:
        """The dwell: the shortest look that selects. None if the decoder has no such setting."""
        return getattr(self.settings, "shortest_s", None)

    def changed_to(self, name: str) -> "DecoderChoice":
        """Return another decoder, with those of this one's GUARDS that it has."""
        if name == self.name:
            return self
        kept = {x.name for x in dataclasses.fields(METHODS[name].settings)} & GUARDS
        return DecoderChoice(name, {key: x for key, x in self.given.items() if key in kept})


@dataclass(frozen=True)
class Condition:
    """A person, a paradigm, its targets and a decoder. Each run of the engine has one."""

    subject: str
    paradigm: Paradigm
    targets: Targets
    decoder: DecoderChoice
    is_calibrated: bool = True  # False: the decoder learns as the person types
    gaze_shift_s: float = 1.0  # allowed for moving the eyes to the next target
    is_continuous: bool = False  # selections follow one another without that pause
    # As under `eeg` in the config:
    channels: tuple[str, ...] | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    microvolts_per_unit: float | None = None
    light_channel: str | None = None  # has a light sensor, and so must never be decoded
    display: Mapping[str, float] = field(default_factory=dict)  # `width_cm` and `distance_cm`

    @property
    def method(self) -> Method:
        return self.decoder.method

    @property
    def needs_profile(self) -> bool:
        """Whether the decoder cannot start without a model."""
        return self.method.model is not None and (self.is_calibrated or not self.method.learns)

    @property
    def compatible_decoders(self) -> list[str]:
        """The decoders that share this one's calibration and can read this flicker, itself too."""
        if self.paradigm.mental_task:  # each is a different task for the person
            return [self.decoder.name]
        names, hz = decoders_of(self.paradigm.name), self.paradigm.frequencies_hz
        return [x for x in names if len(set(hz)) == len(hz) or not METHODS[x].resolution_hz]

    def with_decoder(self, name: str) -> "Condition":
        return replace(self, decoder=self.decoder.changed_to(name))

    def picks_of(self, stream: StreamDescription) -> Picks:
        """Return the stream's channels that are to be decoded."""
        return pick_channels(
            stream, self.channels, self.labels, self.method.visual, light=self.light_channel
        )

    def setup_for(self, ch_names: tuple[str, ...], count: int) -> DecoderSetup:
        """Return the setup of a decoder that chooses among the first `count` targets of a page."""
        paradigm = self.paradigm
        sines = (tuple(paradigm.frequencies_hz[:count]), tuple(paradigm.phases_rad[:count]))
        return DecoderSetup(ch_names, count, *sines, paradigm.codes_repeat)

    def calibration_steps(self, rng: np.random.Generator) -> list[CueStep]:
        needs = CalibrationNeeds(self.method.single_flash, self.method.template_target)
        return self.paradigm.calibration_steps(self.targets.home, needs, self.gaze_shift_s, rng)

    def check_steps(self, rng: np.random.Generator) -> list[CueStep]:
        return self.paradigm.check_steps(self.targets.home, self.gaze_shift_s, rng)
