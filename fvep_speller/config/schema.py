"""The config's top-level settings, and how they must fit together."""

from collections.abc import Iterable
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

from fvep_speller.config.code_file import as_codes, check_enough, has_close_shifts
from fvep_speller.config.languages import language_for
from fvep_speller.config.layout import build_layout
from fvep_speller.config.phrases import Banked, Category, as_phrases
from fvep_speller.config.sections import (
    TASK_DECODERS,
    AlarmSection,
    ConfigSection,
    DecoderSection,
    DisplaySection,
    EegSection,
    LslSection,
    ProtocolSection,
    SoundSection,
)
from fvep_speller.config.values import (
    Lower,
    Number,
    Texts,
    as_encoding,
    as_file_name,
    as_language,
    as_model,
    lowered,
    one_of,
)
from fvep_speller.core import markers
from fvep_speller.decoding.table import METHODS, PARADIGMS, decoders_of
from fvep_speller.keyboard.layout import Layout
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.ssvep import frequencies_for

OWN_CODES = {"bin2009": "m-sequence", "trca": "jfpm"}  # of a decoder, unless another is given
CODE_PARADIGMS = {"burst": "cvep", "jfpm": "ssvep"}


class Schema(ConfigSection):
    subject: Annotated[str, AfterValidator(as_file_name)] = "subject"
    paradigm: Annotated[str, Lower, AfterValidator(lambda v: one_of(v, PARADIGMS))] = "fvep"
    code: Annotated[Literal["gold", "m-sequence", "burst", "jfpm", "file"], Lower] = "gold"
    gentle: bool = False
    language: Annotated[str, Lower, AfterValidator(as_language)] = "en"
    language_file: Any = None  # what it holds
    language_model: Annotated[str, AfterValidator(as_model)] | None = None  # None is the language's
    phrases: tuple[str | Banked | Category, ...] = Field(default=None, validate_default=True)
    layout: Any = "keypad"  # as it was written, or as its file holds it
    code_file: tuple[str, ...] | None = Field(default=None, validate_default=True)  # its rows
    frequencies: dict[str, Number] = Field(default_factory=dict)
    border: bool = False
    capitals: bool = False
    words: Texts = ()
    keystrokes: bool = False
    decoder: DecoderSection = Field(default=None, validate_default=True)
    calibration: Annotated[Literal["cued", "none"], Lower] = "cued"
    self_check: bool = True
    gaze_shift_s: Annotated[Number, Field(ge=0.3, le=10)] = 1.0
    protocol: ProtocolSection = ProtocolSection()
    events: dict[str, Texts] = Field(default_factory=dict)
    eeg: EegSection = EegSection()
    display: DisplaySection = DisplaySection()
    monitor: Annotated[Literal["full", "plain"], Lower] = "full"
    sound: SoundSection = SoundSection()
    alarm: AlarmSection = AlarmSection()
    lsl: LslSection = LslSection()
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
        usual = language_of(info.data).phrases or language_for("en").phrases
        return as_phrases(usual if value is None else value)

    @field_validator("layout", mode="before")
    @classmethod
    def _check_layout(cls, value: Any, info: ValidationInfo) -> Any:
        layout_of(info.data | {"layout": lowered(value)})
        return lowered(value)

    @model_validator(mode="before")
    @classmethod
    def _default_code(cls, values: Any) -> Any:
        """It follows from `code_file`, or else from the decoder."""
        if isinstance(values, dict) and values.get("code_file") is not None:
            return {"code": "file"} | values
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

    @field_validator("code_file", mode="before")
    @classmethod
    def _check_code_file(cls, value: Any, info: ValidationInfo) -> tuple[str, ...] | None:
        if value is None:
            if info.data.get("code") == "file":
                raise ValueError("`code: file` needs the name of a file here")
            return None
        if info.data.get("paradigm") != "cvep":
            raise ValueError("it needs `paradigm: cvep`")
        if info.data.get("code") != "file":
            raise ValueError("it takes the place of `code`, so remove one of the two")
        if not isinstance(value, Iterable) or isinstance(value, str | dict):
            raise ValueError("give the name of a file, or a list of rows")
        codes = as_codes(value)
        if "layout" in info.data:
            check_enough(codes, layout_of(info.data).most_keys)
        return codes

    @field_validator("frequencies")
    @classmethod
    def _check_frequencies(cls, value: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        if value and info.data.get("paradigm") != "ssvep":
            raise ValueError("only `paradigm: ssvep` has them")
        if "layout" in info.data:
            frequencies_for(layout_of(info.data), value)
        return value

    @field_validator("border")
    @classmethod
    def _check_border(cls, value: bool, info: ValidationInfo) -> bool:
        if value and (info.data.get("paradigm"), info.data.get("code")) != ("cvep", "m-sequence"):
            raise ValueError("it needs `paradigm: cvep` and `code: m-sequence`")
        return value

    @field_validator("protocol")
    @classmethod
    def _check_protocol(cls, value: ProtocolSection, info: ValidationInfo) -> ProtocolSection:
        decoder, needed = info.data.get("decoder"), TASK_DECODERS.get(value.task)
        if needed and decoder and decoder.name != needed:
            raise ValueError(f"task {value.task} needs `paradigm: switch` and `decoder: {needed}`")
        if value.task == "copy" and "layout" in info.data:
            layout_of(info.data).spell(value.text)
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
        given = dict(value) if isinstance(value, dict | DecoderSection) else {"name": value}
        given["name"] = lowered(given.get("name") or allowed[0])
        if given["name"] not in allowed:
            homes = METHODS[given["name"]].paradigms if str(given["name"]) in METHODS else ()
            hint = f" ({given['name']} needs `paradigm: {homes[0]}`)" if homes else ""
            raise ValueError(f"allowed with paradigm {paradigm}: {', '.join(allowed)}{hint}")
        if paradigm == "ssvep" and {"layout", "frequencies"} <= info.data.keys():
            layout = layout_of(info.data)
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
        if value == "none" and shows_shifted_codes(info.data):
            raise ValueError(
                "shifts of one sequence look like an unknown delay; calibrate, or use `code: gold`"
            )
        return value


def language_of(settings: dict[str, Any]) -> Language:
    return language_for(settings.get("language", "en"), settings.get("language_file"))


def shows_shifted_codes(settings: dict[str, Any]) -> bool:
    if (codes := settings.get("code_file")) and "layout" in settings:
        return has_close_shifts(codes[: layout_of(settings).most_keys])
    return (settings.get("paradigm"), settings.get("code")) == ("cvep", "m-sequence")


def layout_of(settings: dict[str, Any]) -> Layout:
    """More keys would change every key's frequency, or its shift of the m-sequence."""
    paradigm = settings.get("paradigm")
    fixed = paradigm == "ssvep" or (paradigm, settings.get("code")) == ("cvep", "m-sequence")
    phrases = settings.get("phrases", ())
    return build_layout(settings["layout"], phrases, language_of(settings), fixed)
