"""`Config`: valid settings, and the plain values that it builds for the other packages.

The engine turns EEG into selections, the session runs the tasks around it, and the stimulus draws
the keyboard. A target is what flickers, and a page is one screenful of keys. The hub is Hugging
Face's.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import Any

from fvep_speller.config.layout import FIRST_LETTERS
from fvep_speller.config.phrases import BankedPhrase, beside, flattened
from fvep_speller.config.schema import Schema, build_paradigm, language_of, layout_of, scheme_of
from fvep_speller.config.sections import TASK_DECODERS, DecoderSection
from fvep_speller.config.values import MODEL_NAME, placed
from fvep_speller.core.targets import Targets
from fvep_speller.decoding.engine.condition import Condition, DecoderChoice
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.keyboard.core import SCHEMES
from fvep_speller.keyboard.layout import Action, Layout
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.preprocessing.channels import Picks, StreamDescription
from fvep_speller.session.settings import SessionSettings, StudyProtocol

# Attributes of releases 1.0 and 1.1, by the path at which they are now found.
_RELEASED = {
    "has_edges": "flicker.has_edges",
    "has_shifted_codes": "flicker.has_shifted_codes",
    "frequencies_hz": "flicker.frequencies_hz",
    "phases_rad": "flicker.phases_rad",
    "switch": "flicker.mental_task",
    "is_training": "condition.is_continuous",
    "needs_profile": "condition.needs_profile",
    "rivals": "condition.compatible_decoders",
    "setup_for": "condition.setup_for",
    "knows_glances": "session_settings.ignores_glances",
    "typing_rest_s": "session_settings.typing_rest_s",
    "spaced": "language_data.is_spaced",
}


class Config(Schema):
    """What `load_config` returns. It never changes; the `with_` methods return copies."""

    @classmethod
    def of(cls, settings: SessionSettings) -> "Config":
        """Return the config of these settings, with the changes that the session has made."""
        config: Config = settings.config
        decoder = settings.condition.decoder
        changes: dict[str, Any] = {
            "display": config.display.model_copy(update={"brightness": settings.brightness}),
            "sound": config.sound.model_copy(update={"volume": settings.volume}),
        }
        if decoder != config._choice:
            changes["decoder"] = DecoderSection(name=decoder.name, **decoder.given)
        return config.model_copy(update=changes)

    @cached_property
    def keyboard(self) -> Layout:
        return layout_of(vars(self))

    @property
    def flicker(self) -> Paradigm:
        """The paradigm, with all that decides its codes."""
        return build_paradigm(vars(self), self.keyboard)

    @property
    def scheme(self) -> str:
        """The name of the selection scheme."""
        return scheme_of(vars(self), self.keyboard)

    @property
    def shown_targets(self) -> Targets:
        """What the stimulus draws."""
        return SCHEMES[self.scheme].shown(self.keyboard)

    @property
    def targets(self) -> tuple[str, ...]:
        """The names among which a trial on the first page chooses."""
        return self.condition.targets.home.names

    @property
    def condition(self) -> Condition:
        """All that the engine needs."""
        flicker, eeg = self.flicker, self.eeg
        return Condition(
            self.subject,
            flicker,
            SCHEMES[self.scheme].targets(self.keyboard),
            self._choice,
            is_calibrated=self.calibration != "none",
            gaze_shift_s=self.gaze_shift_s,
            is_continuous=TASK_DECODERS.get(self.protocol.task) == "level",
            channels=eeg.channels,
            labels=eeg.labels,
            microvolts_per_unit=eeg.microvolts_per_unit,
            display=self.display.model_dump(include={"width_cm", "distance_cm"}),
        )

    @property
    def session_settings(self) -> SessionSettings:
        """All that the session needs."""
        return SessionSettings(
            self.condition,
            self.keyboard,
            self.scheme,
            self.language_data,
            capitals=self.capitals,
            words=self.words,
            speech=self.sound.speech,
            brightness=self.display.brightness,
            volume=self.sound.volume,
            is_rest_given="gaze_shift_s" in self.model_fields_set,
            self_check=self.self_check,
            record_typing=self.record_typing,
            protocol=StudyProtocol(**dict(self.protocol)),
            display=dict(self.display),
            profile=str(self.profile_path),
            config=self,
            button=self.button.settings,
        )

    @property
    def _choice(self) -> DecoderChoice:
        valid, given = vars(self.decoder.settings), self.decoder.model_extra or {}
        return DecoderChoice(self.decoder.name, {name: valid[name] for name in given})

    @property
    def language_data(self) -> Language:
        return language_of(vars(self))

    @property
    def model_name(self) -> str:
        """The language model's name on the hub, or its folder. Empty if none is to be used."""
        name = self.language_model or self.language_data.model
        return name if name != "none" and self.keyboard.key_for(Action.WORD) else ""

    @property
    def voice_name(self) -> str:
        """The neural voice's name on the hub, or its path. Empty if none is to be used."""
        name = self.sound.voice or self.language_data.voice
        return name if name != "system" and self.sound.speech else ""

    @property
    def banked(self) -> dict[str, Path]:
        """The recorded sound file of each phrase that has one (message banking), by its text."""
        return {x.says: x.sound for x in flattened(self.phrases) if isinstance(x, BankedPhrase)}

    @property
    def profile_path(self) -> Path:
        """The file of the person's calibration."""
        return self.profile or Path(f"{self.subject}.profile")

    def picks_of(self, stream: StreamDescription) -> Picks:
        """Return the stream's channels that are used as EEG."""
        return self.condition.picks_of(stream)

    def as_shown_in(self, recordings: Sequence[Recording]) -> "Config":
        """Return a copy with release 1.0's `letters` layout, if all the recordings showed it."""
        is_first = self.layout == "letters" and all(map(_shows_first_letters, recordings))
        return self.with_layout(FIRST_LETTERS) if is_first else self

    def beside(self, folder: Path) -> "Config":
        """Return a copy with its paths made absolute, from the folder that holds the file."""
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
        """Return a copy with the other's dwell time, brightness, voice, phrases and words."""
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
        """Return a copy with these top-level settings, and with its keyboard built anew."""
        other = self.model_copy(update=changes)
        vars(other).pop("keyboard", None)  # the cached property, which was copied too
        return other

    def with_decoder(self, name: str) -> "Config":
        """Return a copy with another decoder, keeping the settings against false selections."""
        if name == self.decoder.name:
            return self
        decoder = DecoderSection(name=name, **self._choice.changed_to(name).given)
        return self.model_copy(update={"decoder": decoder})


for _name, _path in _RELEASED.items():
    setattr(Config, _name, property(attrgetter(_path)))


def _shows_first_letters(recording: Recording) -> bool:
    if recording.settings is not None:
        return recording.is_of_1_0 or recording.settings.get("layout") == FIRST_LETTERS
    # Without saved settings, go by the keys that flickered: release 1.0 had no shift key.
    texts = {marker.text for marker in recording.markers}
    return "onset/a" in texts and "onset/shift" not in texts
