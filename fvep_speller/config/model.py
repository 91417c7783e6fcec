"""Every setting, its default and what it allows. Values arrive as text, however they were typed."""

import re
import unicodedata
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from PIL import ImageColor
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationInfo,
    field_validator,
    model_validator,
)

from fvep_speller import markers
from fvep_speller.conditioning.channels import Picks, StreamDescription, pick_channels
from fvep_speller.config.frequencies import frequencies_for
from fvep_speller.config.layout import build_layout, one_line
from fvep_speller.decoders.table import METHODS, PARADIGMS, decoders_of
from fvep_speller.keyboard.layout import Layout
from fvep_speller.keyboard.words import is_spaced

PHRASES = (
    "yes", "no", "I am in pain", "suction, please", "turn me, please", "I cannot breathe well",
    "I am thirsty", "I need the toilet", "I am too hot", "I am too cold", "I have an itch",
    "wipe my eyes", "I am tired", "please wait", "thank you", "I love you",
)  # fmt: skip
TASK_DECODERS = {
    "roll": "level",
    "switch-selection": "level",
    "saccade-visual": "saccade",
    "saccade-auditory": "saccade",
}
SPEECH = ("key", "word", "line")


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _decimal_point(value: Any) -> Any:
    is_decimal = isinstance(value, str) and re.fullmatch(r"-?\d+,\d+", value)
    return value.replace(",", ".") if is_decimal else value


def _as_list(value: Any) -> Any:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


def _file_name(name: str) -> str:
    name = unicodedata.normalize("NFC", name.strip())
    if not name.isprintable() or not re.fullmatch(r'[^./\\:*?"<>|][^/\\:*?"<>|]{0,63}', name):
        raise ValueError(
            'it names files: 1 to 64 characters, no leading dot and none of / \\ : * ? " < > |'
        )
    return name


def _one_of(value: str, allowed: tuple[str, ...] | list[str], context: str = "") -> str:
    if value not in allowed:
        raise ValueError(f"allowed{context}: {', '.join(allowed)}")
    return value


def _colour(value: str) -> str:
    value = f"#{value}" if re.fullmatch("[0-9a-f]{6}", value) else value
    try:
        brightest = max(ImageColor.getrgb(value)[:3])
    except ValueError:
        raise ValueError("give a name such as white or green, or hex digits: ffe080") from None
    if brightest < 64:
        raise ValueError("that is too dark to be seen to flash")
    return value


def _language(value: str) -> str:
    if not re.fullmatch("[a-z]{2,3}(-[a-z0-9]{2,8})*", value := value.replace("_", "-")):
        raise ValueError("give a code such as en, fr or pt-br")
    return value


def _speech(value: Any) -> list[str]:
    said = [
        str(part).strip().lower() for part in ([value] if type(value) is bool else _as_list(value))
    ]
    if said in (["true"], ["on"], ["yes"]):
        return ["key", "line"]
    if said in (["false"], ["off"], ["no"], ["none"]):
        return []
    return [_one_of(part, SPEECH, " besides false") for part in said]


Lower = BeforeValidator(_lower)
Number = Annotated[float, BeforeValidator(_decimal_point)]
Share = Annotated[Number, Field(ge=0.05, le=1)]
Texts = Annotated[tuple[Annotated[str, AfterValidator(one_line)], ...], BeforeValidator(_as_list)]
Pixels = Annotated[int, Field(ge=200, le=16384)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Eeg(Section):
    stream: str | None = None
    channels: Annotated[tuple[str, ...] | None, BeforeValidator(_as_list)] = None
    labels: dict[str, str] = {}
    microvolts_per_unit: Annotated[Number, Field(gt=0)] | None = None
    wait_s: Annotated[Number, Field(ge=1, le=600)] = 10.0

    @field_validator("labels", mode="before")
    @classmethod
    def _number_a_list(cls, value: Any) -> Any:
        value = _as_list(value)
        return {str(i): name for i, name in enumerate(value, 1)} if type(value) is list else value


class Display(Section):
    fullscreen: bool = True
    size: tuple[Pixels, Pixels] = (800, 600)
    screen: Annotated[int, Field(ge=0, le=15)] = 0
    width_cm: Annotated[Number, Field(ge=10, le=1000)] = 53.0
    distance_cm: Annotated[Number, Field(ge=10, le=1000)] = 60.0
    key_deg: Annotated[Number, Field(ge=0.5, le=20)] = 3.0
    brightness: Share = 1.0
    contrast: Share = 1.0
    colour: Annotated[str, Lower, AfterValidator(_colour)] = "white"


class Lsl(Section):
    scope: Annotated[Literal["machine", "lab"], Lower] = "machine"


class Sound(Section):
    click: bool = True
    speech: Annotated[tuple[str, ...], BeforeValidator(_speech)] = ("key", "line")


class Protocol(Section):
    task: Annotated[
        Literal[
            "free",
            "copy",
            "keys",
            "rest",
            "roll",
            "switch-selection",
            "saccade-visual",
            "saccade-auditory",
        ],
        Lower,
    ] = "free"
    text: Annotated[str, Field(min_length=1)] = "0287513694E"  # of both Lee papers
    seconds: Annotated[Number, Field(ge=1, le=86400)] = 60.0
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1
    break_every: Annotated[int, Field(ge=0)] = 0
    break_s: Annotated[Number, Field(ge=1, le=3600)] = 30.0


class DecoderChoice(BaseModel):
    """A decoder's name; any other key is one of its own settings."""

    model_config = ConfigDict(extra="allow", frozen=True)
    name: Annotated[str, Lower]

    @property
    def settings(self) -> Any:
        given = {
            key: _lower(_decimal_point(value)) for key, value in (self.model_extra or {}).items()
        }
        return TypeAdapter(METHODS[self.name].settings).validate_python(given)


class Config(Section):
    subject: Annotated[str, AfterValidator(_file_name)] = "subject"
    paradigm: Annotated[str, Lower, AfterValidator(lambda v: _one_of(v, PARADIGMS))] = "fvep"
    code: Annotated[Literal["gold", "m-sequence"], Lower] = "gold"
    gentle: bool = False
    phrases: Texts = PHRASES
    layout: Any = "keypad"  # as it was written, or as its file holds it
    frequencies: dict[str, Number] = {}
    border: bool = False
    language: Annotated[str, Lower, AfterValidator(_language)] = "en"
    words: Texts = ()
    keystrokes: bool = False
    decoder: DecoderChoice = Field(default=None, validate_default=True)
    calibration: Annotated[Literal["cued", "none"], Lower] = "cued"
    gaze_shift_s: Annotated[Number, Field(ge=0.3, le=10)] = 1.0
    protocol: Protocol = Protocol()
    events: dict[str, Texts] = {}
    eeg: Eeg = Eeg()
    display: Display = Display()
    sound: Sound = Sound()
    lsl: Lsl = Lsl()
    profile: Path | None = None
    recordings: Path = Path("recordings")

    @field_validator("layout", mode="before")
    @classmethod
    def _check_layout(cls, value: Any, info: ValidationInfo) -> Any:
        build_layout(_lower(value), info.data.get("phrases", ()))
        return _lower(value)

    @model_validator(mode="before")
    @classmethod
    def _follow_decoder(cls, values: Any) -> Any:
        decoder = values.get("decoder") if isinstance(values, dict) else None
        name = decoder.get("name") if isinstance(decoder, dict) else decoder
        return {"code": "m-sequence"} | values if _lower(name) == "bin2009" else values

    @field_validator("frequencies")
    @classmethod
    def _check_frequencies(cls, value: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        if value and info.data.get("paradigm") != "ssvep":
            raise ValueError("only `paradigm: ssvep` has them")
        if "layout" in info.data:
            frequencies_for(build_layout(info.data["layout"], info.data.get("phrases", ())), value)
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
            build_layout(info.data["layout"], info.data.get("phrases", ())).spell(value.text)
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
        if value and info.data.get("paradigm", "fvep") != "fvep":
            raise ValueError("only random flashes work that slowly; set paradigm to fvep")
        return value

    @field_validator("decoder", mode="before")
    @classmethod
    def _check_decoder(cls, value: Any, info: ValidationInfo) -> Any:
        paradigm = info.data.get("paradigm", "fvep")
        allowed = decoders_of(paradigm)
        given = dict(value) if isinstance(value, dict | DecoderChoice) else {"name": value}
        given["name"] = _lower(given.get("name") or allowed[0])
        if given["name"] not in allowed:
            homes = METHODS[given["name"]].paradigms if str(given["name"]) in METHODS else ()
            hint = f" ({given['name']} needs `paradigm: {homes[0]}`)" if homes else ""
            raise ValueError(f"allowed with paradigm {paradigm}: {', '.join(allowed)}{hint}")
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
        return build_layout(self.layout, self.phrases)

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
    def frequencies_hz(self) -> tuple[float, ...]:
        return frequencies_for(self.keyboard, self.frequencies) if self.paradigm == "ssvep" else ()

    @property
    def needs_profile(self) -> bool:
        method = METHODS[self.decoder.name]
        return method.model is not None and not (method.learns and self.calibration == "none")

    @property
    def spaced(self) -> bool:
        return is_spaced(self.language)

    @property
    def profile_path(self) -> Path:
        return self.profile or Path(f"{self.subject}.profile")

    @property
    def rivals(self) -> list[str]:
        """The decoders that share this one's calibration, itself included."""
        return [self.switch] if self.switch else decoders_of(self.paradigm)

    def picks_of(self, stream: StreamDescription) -> Picks:
        return pick_channels(
            stream, self.eeg.channels, self.eeg.labels, METHODS[self.decoder.name].visual
        )

    def beside(self, folder: Path) -> "Config":
        """With its paths made absolute, from the folder that holds the file."""
        paths = {"profile": self.profile_path, "recordings": self.recordings}
        folder = folder.absolute()
        return self.model_copy(update={k: folder / path.expanduser() for k, path in paths.items()})

    def with_decoder(self, name: str) -> "Config":
        if name == self.decoder.name:
            return self
        return self.model_copy(update={"decoder": DecoderChoice(name=name)})
