"""Every setting, its default and what it allows. Values arrive as text, however they were typed."""

import re
import unicodedata
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationInfo,
    field_validator,
)

from fvep_speller.decoders.table import METHODS, PARADIGMS, decoders_of
from fvep_speller.keyboard.layout import BUILT_IN, Layout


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


Lower = BeforeValidator(_lower)
Number = Annotated[float, BeforeValidator(_decimal_point)]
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


class Lsl(Section):
    scope: Annotated[Literal["machine", "lab"], Lower] = "machine"


class Sound(Section):
    click: bool = True
    speech: bool = True


class DecoderChoice(BaseModel):
    """A decoder's name; any other key is one of its own settings."""

    model_config = ConfigDict(extra="allow", frozen=True)
    name: Annotated[str, Lower]

    @property
    def settings(self) -> Any:
        given = {key: _decimal_point(value) for key, value in (self.model_extra or {}).items()}
        return TypeAdapter(METHODS[self.name].settings).validate_python(given)


class Config(Section):
    subject: Annotated[str, AfterValidator(_file_name)] = "subject"
    paradigm: Annotated[str, Lower, AfterValidator(lambda v: _one_of(v, PARADIGMS))] = "fvep"
    code: Annotated[Literal["gold", "m-sequence"], Lower] = "gold"
    layout: str | tuple[tuple[str, ...], ...] = "keypad"
    decoder: DecoderChoice = Field(default=None, validate_default=True)
    calibration: Annotated[Literal["cued", "none"], Lower] = "cued"
    gaze_shift_s: Annotated[Number, Field(ge=0.3, le=10)] = 1.0
    eeg: Eeg = Eeg()
    display: Display = Display()
    sound: Sound = Sound()
    lsl: Lsl = Lsl()
    profile: Path | None = None
    recordings: Path = Path("recordings")

    @field_validator("layout", mode="before")
    @classmethod
    def _check_layout(cls, value: Any) -> Any:
        if isinstance(value, str):
            return _one_of(_lower(value), list(BUILT_IN), " besides rows of keys")
        nested = isinstance(value, list | tuple) and all(type(r) in (list, tuple) for r in value)
        if not nested or not all(isinstance(name, str) for row in value for name in row):
            raise ValueError("give a name, or rows of key names such as [[a, b], [c, d]]")
        return Layout.of(value).rows

    @field_validator("decoder", mode="before")
    @classmethod
    def _check_decoder(cls, value: Any, info: ValidationInfo) -> Any:
        paradigm = info.data.get("paradigm", "fvep")
        allowed = decoders_of(paradigm)
        given = dict(value) if isinstance(value, dict | DecoderChoice) else {"name": value}
        given["name"] = _lower(given.get("name") or allowed[0])
        _one_of(given["name"], allowed, f" with paradigm {paradigm}")
        return given

    @field_validator("calibration")
    @classmethod
    def _check_calibration(cls, value: str, info: ValidationInfo) -> str:
        decoder = info.data.get("decoder")
        if value == "none" and decoder and not METHODS[decoder.name].learns:
            able = ", ".join(name for name, method in METHODS.items() if method.learns)
            raise ValueError(f"decoder {decoder.name} needs a calibration; set decoder to {able}")
        if value == "none" and (info.data.get("paradigm"), info.data.get("code")) == (
            "cvep",
            "m-sequence",
        ):
            raise ValueError("shifts of one sequence look like an unknown delay; set code to gold")
        return value

    @property
    def keyboard(self) -> Layout:
        return Layout.of(self.layout)

    @property
    def profile_path(self) -> Path:
        return self.profile or Path(f"{self.subject}.profile")

    def beside(self, folder: Path) -> "Config":
        """With its paths made absolute, from the folder that holds the file."""
        paths = {"profile": self.profile_path, "recordings": self.recordings}
        folder = folder.absolute()
        return self.model_copy(update={k: folder / path.expanduser() for k, path in paths.items()})

    def with_decoder(self, name: str) -> "Config":
        if name == self.decoder.name:
            return self
        return self.model_copy(update={"decoder": DecoderChoice(name=name)})
