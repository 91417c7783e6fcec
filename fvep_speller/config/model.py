"""`Config`: valid settings, and the plain values that it builds for the other packages.

The engine turns EEG into selections, the session runs the tasks around it, and the stimulus draws
the keyboard. A target is what flickers, and a page is one screenful of keys. The hub is Hugging
Face's.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, partial
from operator import attrgetter
from pathlib import Path
from typing import Any

from fvep_speller.config.boards import sounds_in
from fvep_speller.config.code_file import check_enough
from fvep_speller.config.languages import language_for
from fvep_speller.config.layout import FIRST_LETTERS, keyboards_of
from fvep_speller.config.phrases import BankedPhrase, Category, beside, flattened, text_of
from fvep_speller.config.schema import (
    PLACED_DECODER,
    Schema,
    build_paradigm,
    language_of,
    layout_of,
    scheme_of,
)
from fvep_speller.config.sections import DecoderSection
from fvep_speller.config.values import MODEL_NAME, placed
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.media import Media
from fvep_speller.core.targets import Targets
from fvep_speller.decoding.engine.condition import Condition, DecoderChoice
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.keyboard.core import SCHEMES
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO, Action, Layout
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.paradigms.switch import LEVEL_TRAININGS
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
_SET_AT_HOME = ("words", "room", "boards", "second_language", "carer_language")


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
            is_continuous=self.protocol.task in LEVEL_TRAININGS,
            channels=eeg.channels,
            labels=eeg.labels,
            light_channel=self.light_sensor.channel,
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
            speech_rate=self.sound.rate,
            brightness=self.display.brightness,
            volume=self.sound.volume,
            is_rest_given="gaze_shift_s" in self.model_fields_set,
            self_check=self.self_check,
            record_typing=self.record_typing,
            protocol=StudyProtocol(**dict(self.protocol)),
            display=dict(self.display),
            profile=str(self.profile_path),
            keyboard=self.layout if self.layout in (LARGE, YES_NO) else LETTERS,
            keyboards=keyboards_of(self.flicker),
            with_keyboard=partial(_settings_with_keyboard, self),
            second_language=self.second_language or "",
            in_second_language=partial(_settings_in_second_language, self),
            config=self,
            button=self.button.settings,
            seed=self.seed,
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
    def banked(self) -> dict[str, Path | Media]:
        """The recorded sound of each phrase or button that has one (message banking), by text."""
        own = {x.says: x.sound for x in flattened(self.phrases) if isinstance(x, BankedPhrase)}
        return {**sounds_in(self.boards or ()), **own}

    @property
    def profile_path(self) -> Path:
        """The file of the person's calibration."""
        return self.profile or Path(f"{self.subject}.profile")

    def picks_of(self, stream: StreamDescription) -> Picks:
        """Return the stream's channels that are used as EEG."""
        return self.condition.picks_of(stream)

    def as_shown_in(self, recordings: Sequence[Recording]) -> "Config":
        """Return a copy with the keyboard that all the recordings showed, where that may differ.

        That is release 1.0's `letters`, or one that the person changed to. It also has their light
        sensor, which must never be decoded.
        """
        sensors = ((x.settings or {}).get("light_sensor", {}).get("channel") for x in recordings)
        if not self.light_sensor.channel and (channel := next(filter(None, sensors), None)):
            sensor = self.light_sensor.model_copy(update={"channel": channel})
            return self.model_copy(update={"light_sensor": sensor}).as_shown_in(recordings)
        if self.layout == LETTERS and all(map(_shows_first_letters, recordings)):
            return self.with_layout(FIRST_LETTERS)
        shown = [(recording.settings or {}).get("layout") for recording in recordings]
        for name in (LETTERS, LARGE, YES_NO):
            if shown and all(layout == name for layout in shown):
                with suppress(SpellerError):
                    return self.with_keyboard(name)
        return self

    def beside(self, folder: Path) -> "Config":
        """Return a copy with its paths made absolute, from the folder that holds the file."""
        paths = {"profile": self.profile_path, "recordings": self.recordings}
        folder = folder.absolute()
        paths = {name: folder / path.expanduser() for name, path in paths.items()}
        others = {
            "eeg": self.eeg.beside(folder),
            "alarm": self.alarm.beside(folder),
            "room": self.room.beside(folder),
            "sound": self.sound.beside(folder),
            "phrases": beside(self.phrases, folder),
            "language_model": placed(self.language_model, MODEL_NAME, folder),
        }
        return self.model_copy(update=paths | others)

    def with_layout(self, layout: str) -> "Config":
        return self.with_keys(layout=layout)

    def with_keyboard(self, name: str) -> "Config":
        """Return a copy with `large`, `yes-no` or `letters`, which stands for any other layout.

        Raises SpellerError if the other settings do not allow it.
        """
        if name == self.layout or (name == LETTERS and self.layout not in (LARGE, YES_NO)):
            return self
        if name not in keyboards_of(self.flicker):
            raise SpellerError(f"This paradigm and code cannot show the keyboard `{name}`.")
        other = self.with_keys(layout=name, frequencies={}, phases={})
        try:
            targets = other.condition.targets
            if self.code_file:
                check_enough(self.code_file, targets.most)
        except ValueError as error:
            raise SpellerError(f"The keyboard `{name}` cannot be shown: {error}.") from None
        if targets.are_placed:
            return other.with_decoder(PLACED_DECODER).model_copy(update={"calibration": "cued"})
        return other

    def in_second_language(self) -> "Config":
        """Return a copy with its two languages exchanged, and the second's voice and model.

        Phrases stay as they are, but for the language's usual ones.
        """
        if not self.second_language:
            return self
        first, second = (language_for(x) for x in (self.language, self.second_language))
        usual = [x.phrases or language_for("en").phrases for x in (first, second)]
        same = {a: b for a, b in zip(*usual, strict=False) if a != b}
        # A phrase that is marked as urgent or not stays, or it would lose its mark.
        phrases = tuple(
            x if isinstance(x, Category) or getattr(x, "urgent", None) is not None
            else same.get(text_of(x), x)
            for x in self.phrases
        )  # fmt: skip
        voice = "system" if self.sound.voice == "system" else None
        return self.with_keys(
            language=self.second_language,
            second_language=self.language,
            language_file=None,
            language_model="none" if self.language_model == "none" else None,
            sound=self.sound.model_copy(update={"voice": voice}),
            phrases=phrases,
        )

    def with_comforts_of(self, other: "Config") -> "Config":
        """Return a copy with the other's values for all that a carer's dialogs set."""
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
            **{name: getattr(other, name) for name in _SET_AT_HOME},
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


def _settings_with_keyboard(config: Config, name: str) -> SessionSettings:
    return config.with_keyboard(name).session_settings


def _settings_in_second_language(config: Config) -> SessionSettings:
    return config.in_second_language().session_settings


def _shows_first_letters(recording: Recording) -> bool:
    if recording.settings is not None:
        return recording.is_of_1_0 or recording.settings.get("layout") == FIRST_LETTERS
    # Without saved settings, go by the keys that flickered: release 1.0 had no shift key.
    texts = {marker.text for marker in recording.markers}
    return "onset/a" in texts and "onset/shift" not in texts
