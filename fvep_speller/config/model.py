"""A valid config, and the values that follow from its settings."""

import dataclasses
from functools import cached_property
from pathlib import Path
from typing import Any

from fvep_speller.config.phrases import Banked, beside, flattened
from fvep_speller.config.schema import Schema, language_of, layout_of, shows_shifted_codes
from fvep_speller.config.sections import (
    TASK_DECODERS,
    DecoderSection,
)
from fvep_speller.config.values import (
    MODEL_NAME,
    placed,
)
from fvep_speller.core import markers
from fvep_speller.decoding.base import DecoderSetup
from fvep_speller.decoding.shared.gaze import CUED_S
from fvep_speller.decoding.table import METHODS, decoders_of
from fvep_speller.keyboard.layout import Action, Layout
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.ssvep import frequencies_for, phases_for
from fvep_speller.preprocessing.channels import Picks, StreamDescription, pick_channels

SHORT_REST_S = 0.4
GUARDS = {"error_rate", "shortest_s", "caution", "follow_delay"}


class Config(Schema):
    @cached_property
    def keyboard(self) -> Layout:
        return layout_of(vars(self))

    @property
    def has_edges(self) -> bool:
        """Whether its keys turn ON and OFF, so that the delay from marker to response matters."""
        return self.paradigm in ("fvep", "cvep")

    @property
    def has_shifted_codes(self) -> bool:
        """Whether another delay looks exactly like another key."""
        return shows_shifted_codes(vars(self))

    @property
    def language_data(self) -> Language:
        return language_of(vars(self))

    @property
    def model_name(self) -> str:
        """Of the language model: a name on the hub, or a folder. Empty if none is to be used."""
        name = self.language_model or self.language_data.model
        return name if name != "none" and self.keyboard.key_for(Action.WORD) else ""

    @property
    def voice_name(self) -> str:
        """Of the neural voice: a name on the hub, or a path. Empty if none is to be used."""
        name = self.sound.voice or self.language_data.voice
        return name if name != "system" and self.sound.speech else ""

    @property
    def banked(self) -> dict[str, Path]:
        """The sound file of each phrase that has one."""
        return {x.says: x.sound for x in flattened(self.phrases) if isinstance(x, Banked)}

    @property
    def targets(self) -> tuple[str, ...]:
        """What a trial chooses among."""
        return markers.COMMANDS if self.switch else self.keyboard.home.names

    @property
    def switch(self) -> str:
        """The switch in use; empty for a gaze method."""
        return self.decoder.name if self.paradigm == "switch" else ""

    @property
    def is_training(self) -> bool:
        """Commands then follow one another without a rest, and type nothing."""
        return TASK_DECODERS.get(self.protocol.task) == "level"

    @property
    def knows_glances(self) -> bool:
        return bool(getattr(self.decoder.settings, "shortest_s", 0) > CUED_S)

    @property
    def typing_rest_s(self) -> float:
        """After a key in free typing. A decoder that knows glances needs no time for reading."""
        is_given = "gaze_shift_s" in self.model_fields_set
        return SHORT_REST_S if self.knows_glances and not is_given else self.gaze_shift_s

    @property
    def frequencies_hz(self) -> tuple[float, ...]:
        if self.paradigm != "ssvep":
            return ()
        return frequencies_for(self.keyboard, self.frequencies, self.code)

    @property
    def phases_rad(self) -> tuple[float, ...]:
        """Of each key's sine at `start`."""
        hz = self.frequencies_hz
        return phases_for(hz) if self.code == "jfpm" else (0.0,) * len(hz)

    @property
    def needs_profile(self) -> bool:
        method = METHODS[self.decoder.name]
        return method.model is not None and not (method.learns and self.calibration == "none")

    @property
    def spaced(self) -> bool:
        return self.language_data.is_spaced

    @property
    def profile_path(self) -> Path:
        return self.profile or Path(f"{self.subject}.profile")

    @property
    def rivals(self) -> list[str]:
        """The decoders that share this one's calibration, itself included."""
        return [self.switch] if self.switch else decoders_of(self.paradigm)

    def setup_for(self, ch_names: tuple[str, ...], keys: int) -> DecoderSetup:
        """For a decoder among the first so many keys of a page."""
        sines = (self.frequencies_hz[:keys], self.phases_rad[:keys])
        return DecoderSetup(
            ch_names, keys, *sines, self.paradigm == "cvep" and self.code != "burst"
        )

    def picks_of(self, stream: StreamDescription) -> Picks:
        return pick_channels(
            stream, self.eeg.channels, self.eeg.labels, METHODS[self.decoder.name].visual
        )

    def beside(self, folder: Path) -> "Config":
        """With its paths made absolute, from the folder that holds the file."""
        paths = {"profile": self.profile_path, "recordings": self.recordings}
        folder = folder.absolute()
        paths = {name: folder / path.expanduser() for name, path in paths.items()}
        others = {
            "eeg": self.eeg.beside(folder),
            "alarm": self.alarm.beside(folder),
            "sound": self.sound.beside(folder),
            "phrases": beside(self.phrases, folder),
            "language_model": placed(self.language_model, MODEL_NAME, folder),
        }
        return self.model_copy(update=paths | others)

    def with_layout(self, layout: str) -> "Config":
        return self.with_keys(layout=layout)

    def with_comforts_of(self, other: "Config") -> "Config":
        """With what the settings dialog changes: dwell, brightness, voice, phrases and words."""
        decoder, dwell_s = self.decoder, getattr(other.decoder.settings, "shortest_s", None)
        if other.decoder.name == decoder.name and dwell_s != getattr(
            decoder.settings, "shortest_s", None
        ):
            decoder = decoder.model_copy(update={"shortest_s": dwell_s})
        voice = other.sound.model_dump(include={"voice", "rate", "volume"})
        return self.with_keys(
            decoder=decoder,
            display=self.display.model_copy(update={"brightness": other.display.brightness}),
            sound=self.sound.model_copy(update=voice),
            phrases=other.phrases,
            words=other.words,
        )

    def with_keys(self, **changes: Any) -> "Config":
        """With changes that the keyboard is built from."""
        other = self.model_copy(update=changes)
        vars(other).pop("keyboard", None)
        return other

    def with_decoder(self, name: str) -> "Config":
        """The settings that guard against unmeant keys go with it, if it has them."""
        if name == self.decoder.name:
            return self
        known = {field.name for field in dataclasses.fields(METHODS[name].settings)} & GUARDS
        kept = {k: value for k, value in (self.decoder.model_extra or {}).items() if k in known}
        return self.model_copy(update={"decoder": DecoderSection(name=name, **kept)})
