"""`Schema`: the config's top-level keys, and the checks that they fit together.

The functions after it build the language, layout and paradigm from validated settings.
`model.Config` extends the schema, and docs/config.md explains every key.
"""

from collections.abc import Iterable
from itertools import chain, pairwise
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from fvep_speller.config.added_pages import Additions
from fvep_speller.config.button import ButtonSection
from fvep_speller.config.code_file import as_codes, check_enough
from fvep_speller.config.languages import language_for
from fvep_speller.config.layout import build_layout
from fvep_speller.config.phrases import BankedPhrase, Category, MarkedPhrase, as_phrases
from fvep_speller.config.room import RoomSection
from fvep_speller.config.sections import (
    AlarmSection,
    ConfigSection,
    DecoderSection,
    DisplaySection,
    EegSection,
    LightSensorSection,
    LslSection,
    ProtocolSection,
    SerialTriggersSection,
    SoundSection,
)
from fvep_speller.config.study_section import StudySection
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
from fvep_speller.core.targets import Targets
from fvep_speller.decoding.table import METHODS, decoders_of
from fvep_speller.keyboard.core import SCHEMES
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO, Layout
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.paradigms.base import Paradigm, Sines
from fvep_speller.paradigms.switch import TASK_DECODERS
from fvep_speller.paradigms.table import PARADIGMS, owner_of

DEFAULT_CODES = {"bin2009": "m-sequence", "trca": "jfpm"}  # the default `code` of these decoders
DEFAULT_PARADIGM = "fvep"
PLACED_DECODER = "sequential"  # the one whose dwell can follow the text on large targets


class Schema(ConfigSection):
    """Every top-level key. They are validated in this order, each against those before it."""

    subject: Annotated[str, AfterValidator(as_file_name)] = "subject"
    """Names the profile and the recordings."""
    paradigm: Annotated[str, Lower, AfterValidator(lambda v: one_of(v, [*PARADIGMS]))] = (
        DEFAULT_PARADIGM
    )
    """`fvep` (random flashes), `cvep` (fast codes), `ssvep` (sinusoids) or `switch`; see [Choosing
    a method](methods.md)."""
    code: Annotated[Literal["gold", "m-sequence", "burst", "jfpm", "file"], Lower] = "gold"
    """For `cvep`: `gold`, `m-sequence`, `file` or [`burst`](methods.md#gentler-flicker). For
    `ssvep`: [`jfpm`](methods.md#ssvep). Default: `gold`; for `bin2009`,
    `m-sequence`; for `trca`, `jfpm`; with a `code_file`, `file`."""
    gentle: bool = False
    """At most three flashes a key in any second; for `fvep` and `code: burst`."""
    language: Annotated[str, Lower, AfterValidator(as_language)] = "en"
    """For [letters, names of keys, prompts, offers and the voice](customising.md#languages)."""
    language_file: Any = None  # the file's parsed content
    """[A language of your own](customising.md#languages)."""
    language_model: Annotated[str, AfterValidator(as_model)] | None = None
    """[A name on the hub, a folder, or `none`](customising.md#the-voice-and-the-offers). Default:
    the language's."""
    phrases: tuple[str | BankedPhrase | MarkedPhrase | Category, ...] = Field(
        default=None, validate_default=True
    )
    """The [quick phrases](customising.md#phrases) of `letters`, with sound files,
    categories and `urgent` marks if you like. Default: 16 for care."""
    second_language: Annotated[str, Lower, AfterValidator(as_language)] | None = None
    """[A key changes to it](customising.md#languages) and back."""
    room: RoomSection = RoomSection()
    keystrokes: bool = False
    """Also [type into the program that has the focus](customising.md#other-programs)."""
    boards: Any = None  # as pages, from the file in Open Board Format
    """[An `.obf` or `.obz` file](customising.md#boards-from-another-talker), for `letters` or
    `large`. Such a file as the `layout` means the same with `letters`."""
    layout: Any = "keypad"  # as it was written, or as its file holds it
    """`keypad` (3 × 4 digits), `keypad-help` (the same with `HELP`), `grid` (5 × 5: `a` to `w`,
    `B`, `E`), `letters`, [`large`, `yes-no`](large.md), `letters-1.0` (only the keys of that
    release), rows of key names such as `[[a, b], [backspace, enter]]`, or a [layout
    file](customising.md#layouts-of-your-own)."""
    code_file: tuple[str, ...] | None = Field(default=None, validate_default=True)  # its rows
    """For `cvep`: [a file of your own codes](methods.md#flashes-and-codes), relative to the
    config."""
    phases: dict[str, Number] = Field(default_factory=dict)
    """For `ssvep`: radians by key, as in `{a: 0, b: 1.57}`; a key that is left out gets 0. With
    `decoder: trca`, keys may [share a frequency](methods.md#ssvep) if their
    phases are 0.5 or more apart. Default: 0; with `jfpm`, 0.35π from each frequency to the next."""
    frequencies: dict[str, Number] = Field(default_factory=dict)
    """For `ssvep`: Hz by key, as in `{a: 13, b: 17}`. Default: 13 to 24 Hz; with `jfpm`, from 8
    Hz."""
    border: bool = False
    """For `m-sequence`: squares around the keys that flicker as if the keyboard wrapped around."""
    capitals: bool = False
    """Sentences begin with a capital by themselves. Default: `false`; `init` writes `true`."""
    words: Texts = ()
    """Names and words to offer from the first day."""
    decoder: DecoderSection = Field(default=None, validate_default=True)
    """A name, or a mapping with `name` and that decoder's settings, given under
    [Methods](methods.md). Default: `ica`, `sequential`,
    `fbcca` or `level`, by paradigm."""
    calibration: Annotated[Literal["cued", "none"], Lower] = "cued"
    """`none` starts typing at once and learns on the way; it needs `fbcca`, or `sequential` without
    shifted codes."""
    self_check: bool = True
    """[A check](conversation.md#the-check) may begin without being asked for."""
    gaze_shift_s: Annotated[Number, Field(ge=0.3, le=10)] = 1.0
    """The rest after each selection. It is 0.4 in free typing with a decoder that [knows
    glances](methods.md). Default: 1, or 0.4."""
    protocol: ProtocolSection = ProtocolSection()
    study: StudySection = StudySection()
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None
    """Fixes the order of cues and the random flicker. Default: none; 0 in a study."""
    button: ButtonSection = ButtonSection()
    events: dict[str, Texts] = Field(default_factory=dict)
    """What the events of [other programs' files](study.md#recordings-made-elsewhere) mean."""
    eeg: EegSection = EegSection()
    display: DisplaySection = DisplaySection()
    light_sensor: LightSensorSection = LightSensorSection()
    serial_triggers: SerialTriggersSection = SerialTriggersSection()
    monitor: Annotated[Literal["full", "plain"], Lower] = "full"
    """The view that [the monitor](researchers.md#a-session) opens with. Default: `full`; `setup`
    writes `plain`."""
    carer_language: Annotated[Literal["en", "de", "es", "fr"], Lower] | None = None
    """Of the set-up and the monitor's plain view: `en`, `de`, `es` or `fr`. Default: the
    computer's."""
    sound: SoundSection = SoundSection()
    alarm: AlarmSection = AlarmSection()
    lsl: LslSection = LslSection()
    profile: Path | None = None
    """The calibration's file. Default: `SUBJECT.profile`."""
    recordings: Path = Path("recordings")
    """Folder for recordings and typed text."""
    record_typing: bool = True
    """With `false`, free typing leaves no EEG and no markers on the disk. Its text is still kept,
    and cued tasks are recorded."""
    keep_typing_gb: Annotated[Number, Field(ge=0.01)] | None = None
    """Beyond this, the subject's oldest recordings of free typing are [deleted](safety.md#data).
    Default: no limit; 20 in a new config."""
    encoding: Annotated[str, AfterValidator(as_encoding)] | None = None
    """The code page of text that is not Unicode, such as `cp1251`. Default:
    the language's."""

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

    @field_validator("boards")
    @classmethod
    def _check_boards(cls, value: Any) -> Any:
        try:
            build_layout(LETTERS, added=Additions(boards=value or ()))
        except (TypeError, LookupError, AttributeError):
            raise ValueError("give the name of an .obf or .obz file") from None
        return value or None

    @field_validator("layout", mode="before")
    @classmethod
    def _check_layout(cls, value: Any, info: ValidationInfo) -> Any:
        layout_of(info.data | {"layout": lowered(value)})
        return lowered(value)

    @model_validator(mode="before")
    @classmethod
    def _default_code(cls, values: Any) -> Any:
        """Give `code` a default that follows from `code_file`, or else from the decoder."""
        if not isinstance(values, dict):
            return values
        if values.get("code_file") is not None:
            return {"code": "file"} | values
        decoder = values.get("decoder")
        name = decoder.get("name") if isinstance(decoder, dict) else decoder
        code = DEFAULT_CODES.get(lowered(name)) if isinstance(name, str) else None
        if code == "m-sequence" and lowered(values.get("code")) == "burst":
            raise ValueError("bin2009 cannot read bursts: set `decoder: sequential`")
        if code and owner_of(code) in (None, lowered(values.get("paradigm"))):
            return {"code": code} | values
        return values

    @field_validator("code")
    @classmethod
    def _check_code(cls, value: str, info: ValidationInfo) -> str:
        _check_owner(value, info.data, f"{value} needs `paradigm: {{}}`")
        return value

    @field_validator("code_file", mode="before")
    @classmethod
    def _check_code_file(cls, value: Any, info: ValidationInfo) -> tuple[str, ...] | None:
        if value is None:
            if info.data.get("code") == "file":
                raise ValueError("`code: file` needs the name of a file here")
            return None
        _check_owner("code_file", info.data, "it needs `paradigm: {}`")
        if info.data.get("code") != "file":
            raise ValueError("it takes the place of `code`, so remove one of the two")
        if not isinstance(value, Iterable) or isinstance(value, str | dict):
            raise ValueError("give the name of a file, or a list of rows")
        codes = as_codes(value)
        if "layout" in info.data:
            check_enough(codes, targets_of(info.data, layout_of(info.data)).most)
        return codes

    @field_validator("phases", "frequencies")
    @classmethod
    def _check_sines(cls, value: dict[str, float], info: ValidationInfo) -> dict[str, float]:
        if value and (name := info.field_name):
            _check_owner(name, info.data, "only `paradigm: {}` has them")
            if "layout" in info.data and (name == "phases" or "phases" in info.data):
                build_paradigm(info.data | {name: value})
        return value

    @field_validator("border")
    @classmethod
    def _check_border(cls, value: bool, info: ValidationInfo) -> bool:
        if value and not _paradigm_of(info.data).can_have_border:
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
        if value.calibration_keys and _is_placed(info.data):
            raise ValueError("large targets are fitted in rounds, so leave `calibration_keys` out")
        return value

    @field_validator("button")
    @classmethod
    def _check_button(cls, value: ButtonSection, info: ValidationInfo) -> ButtonSection:
        value.check_fit(info.data, _paradigm_of(info.data))
        return value

    @field_validator("events")
    @classmethod
    def _check_events(cls, value: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
        for written in chain.from_iterable(value.values()):
            text, _ = markers.delayed(written)
            kind, key = markers.split(text)
            if not (key and kind in markers.WITH_KEY) and text not in markers.PLAIN:
                raise ValueError(
                    f"'{text}' is no marker; write them as in [cue/a, start +1, stop +5]"
                )
        return value

    @field_validator("gentle")
    @classmethod
    def _check_gentle(cls, value: bool, info: ValidationInfo) -> bool:
        if value and not _paradigm_of(info.data).can_be_gentle:
            raise ValueError(
                "only random flashes and bursts work that slowly; set paradigm to fvep, "
                "or `code: burst` in cvep"
            )
        return value

    @field_validator("decoder", mode="before")
    @classmethod
    def _check_decoder(cls, value: Any, info: ValidationInfo) -> Any:
        """Fill in the default decoder, and refuse one that cannot read this flicker."""
        paradigm = _paradigm_of(info.data).name
        allowed = decoders_of(paradigm)
        given = dict(value) if isinstance(value, dict | DecoderSection) else {"name": value}
        only = PLACED_DECODER if _is_placed(info.data) else None
        given["name"] = lowered(given.get("name") or only or allowed[0])
        if only and given["name"] != only:
            raise ValueError(f"layout {info.data['layout']} needs {only}; set that or leave it out")
        if given["name"] not in allowed:
            paradigms = METHODS[given["name"]].paradigms if str(given["name"]) in METHODS else ()
            hint = f" ({given['name']} needs `paradigm: {paradigms[0]}`)" if paradigms else ""
            raise ValueError(f"allowed with paradigm {paradigm}: {', '.join(allowed)}{hint}")
        least_hz = METHODS[given["name"]].resolution_hz
        if least_hz and {"layout", "phases", "frequencies"} <= info.data.keys():
            hz = sorted(build_paradigm(info.data).frequencies_hz)
            if len(set(hz)) < len(hz):
                raise ValueError(
                    f"{given['name']} cannot tell phases apart: set `decoder: trca`, or give each "
                    "key a frequency of its own"
                )
            # 1e-9 allows for rounding, so that a spacing of exactly `least_hz` passes.
            if any(high - low < least_hz - 1e-9 for low, high in pairwise(hz)):
                raise ValueError(f"it needs `frequencies` {least_hz:g} Hz apart; fbcca does not")
        return given

    @field_validator("calibration")
    @classmethod
    def _check_calibration(cls, value: str, info: ValidationInfo) -> str:
        """Refuse `calibration: none` unless the decoder can start without a calibration."""
        if value != "none" or not {"decoder", "layout"} <= info.data.keys():
            return value
        decoder = info.data["decoder"]
        if _is_placed(info.data):
            raise ValueError(f"layout {info.data['layout']} needs a calibration, so leave this out")
        if METHODS[decoder.name].model and not METHODS[decoder.name].learns:
            able = [x for x in decoders_of(_paradigm_of(info.data).name) if METHODS[x].learns]
            advice = f"; set decoder to {able[0]}" if able else ""
            raise ValueError(f"decoder {decoder.name} needs a calibration{advice}")
        if build_paradigm(info.data | {"decoder": None}).has_shifted_codes:
            raise ValueError(
                "shifts of one sequence look like an unknown delay; calibrate, or use `code: gold`"
            )
        return value


def language_of(settings: dict[str, Any]) -> Language:
    """Return the language for the settings that have been validated so far."""
    return language_for(settings.get("language", "en"), settings.get("language_file"))


def layout_of(settings: dict[str, Any]) -> Layout:
    """Build the layout from the settings that have been validated so far."""
    phrases, paradigm = settings.get("phrases", ()), _paradigm_of(settings)
    room, second = settings.get("room", RoomSection()), settings.get("second_language")
    added = Additions(
        {name: (key.label, key.is_confirmed) for name, key in room.named.items()},
        settings.get("keystrokes", False),
        (language_for(second).name or second) if second else "",
        settings.get("boards") or (),
    )
    return build_layout(settings["layout"], phrases, language_of(settings), paradigm, added)


def scheme_of(settings: dict[str, Any], layout: Layout) -> str:
    """Return the name of the selection scheme: the layout's own, or else the paradigm's."""
    if (button := settings.get("button")) and button.scans:  # it goes over the keys themselves
        return Paradigm.scheme
    return layout.scheme or _paradigm_of(settings).scheme


def targets_of(settings: dict[str, Any], layout: Layout) -> Targets:
    """Return what the decoder chooses among."""
    return SCHEMES[scheme_of(settings, layout)].targets(layout)


def _is_placed(settings: dict[str, Any]) -> bool:
    """Return whether the layout has large targets."""
    return settings.get("layout") in (LARGE, YES_NO) and _paradigm_of(settings).can_fit_eyes


def build_paradigm(settings: dict[str, Any], layout: Layout | None = None) -> Paradigm:
    """Build the paradigm from the settings that have been validated so far."""
    paradigm, decoder = _paradigm_of(settings), settings.get("decoder")
    targets = targets_of(settings, layout or layout_of(settings))
    chosen = (decoder.name, decoder.settings) if decoder else (paradigm.default_decoder, None)
    sines = Sines(settings.get("frequencies", {}), settings.get("phases", {}))
    return paradigm.completed(targets, sines, *chosen)


def _paradigm_of(settings: dict[str, Any]) -> Paradigm:
    """Return the paradigm without the fields that depend on the layout or the decoder."""
    given = {name: settings[name] for name in ("code", "gentle", "border") if name in settings}
    kind = PARADIGMS[settings.get("paradigm", DEFAULT_PARADIGM)]
    return kind(**given, rows=settings.get("code_file") or ())


def _check_owner(code_or_setting: str, settings: dict[str, Any], message: str) -> None:
    """Raise ValueError if a code or setting belongs to another paradigm than the config's.

    That paradigm's name takes the place of `{}` in `message`.
    """
    if (owner := owner_of(code_or_setting)) and owner != settings.get("paradigm"):
        raise ValueError(message.format(owner))
