"""The config as a whole: its top-level settings, and how they must fit together."""

import dataclasses
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from fvep_speller import markers
from fvep_speller.conditioning.channels import Picks, StreamDescription, pick_channels
from fvep_speller.config.frequencies import frequencies_for, phases_for
from fvep_speller.config.languages import language_for
from fvep_speller.config.layout import build_layout
from fvep_speller.config.phrases import Banked, Category, as_phrases, beside, flattened
from fvep_speller.config.sections import (
    TASK_DECODERS,
    Alarm,
    DecoderChoice,
    Display,
    Eeg,
    Lsl,
    Protocol,
    Section,
    Sound,
)
from fvep_speller.config.values import (
    MODEL_NAME,
    Lower,
    Number,
    Texts,
    as_encoding,
    as_file_name,
    as_language,
    as_model,
    lowered,
    one_of,
    placed,
)
from fvep_speller.decoders.base import DecoderSetup
from fvep_speller.decoders.shared.gaze import CUED_S
from fvep_speller.decoders.table import METHODS, PARADIGMS, decoders_of
from fvep_speller.keyboard.layout import Action, Layout
from fvep_speller.prediction.language import Language

SHORT_REST_S = 0.4
OWN_CODES = {"bin2009": "m-sequence", "trca": "jfpm"}  # of a decoder, unless another is given
CODE_PARADIGMS = {"burst": "cvep", "jfpm": "ssvep"}
GUARDS = {"error_rate", "shortest_s", "caution", "follow_delay"}


class Config(Section):
    subject: Annotated[str, AfterValidator(as_file_name)] = "subject"
    paradigm: Annotated[str, Lower, AfterValidator(lambda v: one_of(v, PARADIGMS))] = "fvep"
    code: Annotated[Literal["gold", "m-sequence", "burst", "jfpm"], Lower] = "gold"
    gentle: bool = False
    language: Annotated[str, Lower, AfterValidator(as_language)] = "en"
    language_file: Any = None  # what it holds
    language_model: Annotated[str, AfterValidator(as_model)] | None = None  # None is the language's
    phrases: tuple[str | Banked | Category, ...] = Field(default=None, validate_default=True)
    layout: Any = "keypad"  # as it was written, or as its file holds it
    frequencies: dict[str, Number] = Field(default_factory=dict)
    border: bool = False
    capitals: bool = False
    words: Texts = ()
    keystrokes: bool = False
    decoder: DecoderChoice = Field(default=None, validate_default=True)
    calibration: Annotated[Literal["cued", "none"], Lower] = "cued"
    self_check: bool = True
    gaze_shift_s: Annotated[Number, Field(ge=0.3, le=10)] = 1.0
    protocol: Protocol = Protocol()
    events: dict[str, Texts] = Field(default_factory=dict)
    eeg: Eeg = Eeg()
    display: Display = Display()
    monitor: Annotated[Literal["full", "plain"], Lower] = "full"
    sound: Sound = Sound()
    alarm: Alarm = Alarm()
    lsl: Lsl = Lsl()
    profile: Path | None = None
    recordings: Path = Path("recordings")
    record_typing: bool = True
    keep_typing_gb: Annotated[Number, Field(ge=0.01)] | None = None
    encoding: Annotated[str, AfterValidator(as_encoding)] | None = None

    @field_validator("language_file")
    @classmethod
    def _check_language_file(cls, value: Any, info: ValidationInfo) -> Any:
        language_for(info.data.get("language", "en"), value)
        return value

    @field_validator("phrases", mode="before")
    @classmethod
    def _check_phrases(cls, value: Any, info: ValidationInfo) -> Any:
        usual = _language_of(info.data).phrases or language_for("en").phrases
        return as_phrases(usual if value is None else value)

    @field_validator("layout", mode="before")
    @classmethod
    def _check_layout(cls, value: Any, info: ValidationInfo) -> Any:
        _layout_of(info.data | {"layout": lowered(value)})
        return lowered(value)

    @model_validator(mode="before")
    @classmethod
    def _follow_decoder(cls, values: Any) -> Any:
        decoder = values.get("decoder") if isinstance(values, dict) else None
        name = decoder.get("name") if isinstance(decoder, dict) else decoder
        code = OWN_CODES.get(lowered(name)) if isinstance(name, str) else None
        if code == "m-sequence" and lowered(values.get("code")) == "burst":
            raise ValueError("bin2009 cannot read bursts: set `decoder: sequential`")
        is_joint_elsewhere = code == "jfpm" and lowered(values.get("paradigm")) != "ssvep"
        return {"code": code} | values if code and not is_joint_elsewhere else values

    @field_validator("code")
    @classmethod
    def _check_code(cls, value: str, info: ValidationInfo) -> str:
        if (needed := CODE_PARADIGMS.get(value)) and info.data.get("paradigm") != needed:
            raise ValueError(f"{value} needs `paradigm: {needed}`")
        return value

    @field_validator("frequencies")
    @classmethod
    def _check_frequencies(cls, value: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        if value and info.data.get("paradigm") != "ssvep":
            raise ValueError("only `paradigm: ssvep` has them")
        if "layout" in info.data:
            frequencies_for(_layout_of(info.data), value)
        return value

    @field_validator("border")
    @classmethod
    def _check_border(cls, value: bool, info: ValidationInfo) -> bool:
        if value and (info.data.get("paradigm"), info.data.get("code")) != ("cvep", "m-sequence"):
            raise ValueError("it needs `paradigm: cvep` and `code: m-sequence`")
        return value

    @field_validator("protocol")
    @classmethod
    def _check_protocol(cls, value: Protocol, info: ValidationInfo) -> Protocol:
        decoder, needed = info.data.get("decoder"), TASK_DECODERS.get(value.task)
        if needed and decoder and decoder.name != needed:
            raise ValueError(f"task {value.task} needs `paradigm: switch` and `decoder: {needed}`")
        if value.task == "copy" and "layout" in info.data:
            _layout_of(info.data).spell(value.text)
        return value

    @field_validator("events")
    @classmethod
    def _check_events(cls, value: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        for text in (
            markers.delayed(target)[0] for targets in value.values() for target in targets
        ):
            kind, key = markers.split(text)
            if not (key and kind in markers.WITH_KEY) and text not in markers.PLAIN:
                raise ValueError(
                    f"'{text}' is no marker; write them as in [cue/a, start +1, stop +5]"
                )
        return value

    @field_validator("gentle")
    @classmethod
    def _check_gentle(cls, value: bool, info: ValidationInfo) -> bool:
        if (
            value
            and info.data.get("paradigm", "fvep") != "fvep"
            and info.data.get("code") != "burst"
        ):
            raise ValueError(
                "only random flashes and bursts work that slowly; set paradigm to fvep, "
                "or `code: burst` in cvep"
            )
        return value

    @field_validator("decoder", mode="before")
    @classmethod
    def _check_decoder(cls, value: Any, info: ValidationInfo) -> Any:
        paradigm = info.data.get("paradigm", "fvep")
        allowed = decoders_of(paradigm)
        given = dict(value) if isinstance(value, dict | DecoderChoice) else {"name": value}
        given["name"] = lowered(given.get("name") or allowed[0])
        if given["name"] not in allowed:
            homes = METHODS[given["name"]].paradigms if str(given["name"]) in METHODS else ()
            hint = f" ({given['name']} needs `paradigm: {homes[0]}`)" if homes else ""
            raise ValueError(f"allowed with paradigm {paradigm}: {', '.join(allowed)}{hint}")
        if paradigm == "ssvep" and {"layout", "frequencies"} <= info.data.keys():
            layout = _layout_of(info.data)
            hz = sorted(
                frequencies_for(layout, info.data["frequencies"], info.data.get("code", ""))
            )
            least_hz = METHODS[given["name"]].resolution_hz
            if any(high - low < least_hz - 1e-9 for low, high in pairwise(hz)):
                raise ValueError(f"it needs `frequencies` {least_hz:g} Hz apart; fbcca does not")
        return given

    @field_validator("calibration")
    @classmethod
    def _check_calibration(cls, value: str, info: ValidationInfo) -> str:
        decoder = info.data.get("decoder")
        if (
            value == "none"
            and decoder
            and METHODS[decoder.name].model
            and not METHODS[decoder.name].learns
        ):
            able = [x for x in decoders_of(info.data.get("paradigm", "fvep")) if METHODS[x].learns]
            advice = f"; set decoder to {able[0]}" if able else ""
            raise ValueError(f"decoder {decoder.name} needs a calibration{advice}")
        if value == "none" and (info.data.get("paradigm"), info.data.get("code")) == (
            "cvep",
            "m-sequence",
        ):
            raise ValueError("shifts of one sequence look like an unknown delay; set code to gold")
        return value

    @cached_property
    def keyboard(self) -> Layout:
        return _layout_of(vars(self))

    @property
    def has_edges(self) -> bool:
        """Whether its keys turn ON and OFF, so that the delay from marker to response matters."""
        return self.paradigm in ("fvep", "cvep")

    @property
    def has_shifted_codes(self) -> bool:
        """Whether another delay looks exactly like another key."""
        return (self.paradigm, self.code) == ("cvep", "m-sequence")

    @property
    def language_data(self) -> Language:
        return _language_of(vars(self))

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
        return self.model_copy(update={"decoder": DecoderChoice(name=name, **kept)})


def _language_of(settings: dict[str, Any]) -> Language:
    return language_for(settings.get("language", "en"), settings.get("language_file"))


def _layout_of(settings: dict[str, Any]) -> Layout:
    """More keys would change every key's frequency, or its shift of the m-sequence."""
    paradigm = settings.get("paradigm")
    fixed = paradigm == "ssvep" or (paradigm, settings.get("code")) == ("cvep", "m-sequence")
    phrases = settings.get("phrases", ())
    return build_layout(settings["layout"], phrases, _language_of(settings), fixed)
