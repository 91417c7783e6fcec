"""The nested sections of a config, such as `eeg`, `display` and `sound`, as pydantic models.

`schema` puts them together with the top-level keys. Each key's docstring is its row in
docs/config.md, which `scripts/manual` writes.
"""

import math
import os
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

from fvep_speller.config.values import (
    VOICE_NAME,
    Address,
    Lower,
    Number,
    Pixels,
    Share,
    Texts,
    Wait,
    as_colour,
    as_command,
    as_list,
    as_speech,
    decimal_point,
    lowered,
    one_line,
    one_of,
    placed,
)
from fvep_speller.decoding.table import METHODS
from fvep_speller.paradigms.switch import TASK_DECODERS

TASKS = ("free", "copy", "keys", "rest", *TASK_DECODERS)


class ConfigSection(BaseModel):
    """The base of the sections: immutable, and refusing unknown keys, infinity and NaN."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _board_name(name: str) -> str:
    """Return a board's name as BrainFlow spells it, in lower case and without `_board`."""
    return "_".join(name.lower().replace("-", " ").split()).removesuffix("_board")


class BoardSection(ConfigSection):
    """`eeg.board`: an amplifier that BrainFlow reads. The settings have BrainFlow's names."""

    name: Annotated[str, AfterValidator(_board_name)]
    serial_port: str = ""
    mac_address: str = ""
    ip_address: str = ""
    ip_port: Annotated[int, Field(ge=0, le=65535)] = 0
    serial_number: str = ""
    other_info: str = ""
    file: Path | None = None  # for playback_file
    master_board: Annotated[str, AfterValidator(_board_name)] = ""  # the board that recorded `file`
    # The board's own commands, which are sent before it streams. They may hold commas.
    commands: Annotated[Texts, BeforeValidator(lambda x: [x] if type(x) is str else x)] = ()

    @property
    def address(self) -> str:
        """The port, address or serial number that identifies the board; empty if none is given."""
        ip = f"{self.ip_address}:{self.ip_port}" if self.ip_port else self.ip_address
        return self.serial_port or self.mac_address or ip or self.serial_number


class EegSection(ConfigSection):
    """`eeg`: where the EEG comes from, which channels to use, and their names and scale."""

    stream: str | None = None
    """Name or source id of the LSL stream. Default: the only one."""
    board: Annotated[
        BoardSection | None, BeforeValidator(lambda x: {"name": x} if type(x) is str else x)
    ] = None
    """An amplifier to read [through BrainFlow](amplifiers.md#through-brainflow)."""
    channels: Annotated[tuple[str, ...] | None, BeforeValidator(as_list)] = None
    """Names, or numbers from 1. Default: all EEG."""
    labels: dict[str, str] = {}
    """Names for the stream's channels: a list in their order, or a mapping such as `{7: Oz, Right
    AUX: POz}`."""
    microvolts_per_unit: Annotated[Number, Field(gt=0)] | None = None
    """For a stream of raw counts. Default: from the declared unit and the signal's size."""
    rate_hz: Annotated[Number, Field(ge=50, le=50_000)] | None = None
    """Samples a second in a table of text that does not tell.
    Default: from the file."""
    triggers: Texts = ()
    """The channels of a file that hold event codes. Default: by their
    names."""
    wait_s: Annotated[Number, Field(ge=1, le=600)] = 10.0
    """How long to look for the stream at the start; `start` waits for good."""
    reference: Annotated[str, AfterValidator(one_line)] | None = None
    """Where it is, for BIDS and a study's methods."""
    ground: Annotated[str, AfterValidator(one_line)] | None = None
    """Where it is, for BIDS and a study's methods."""
    mains_hz: Annotated[Number, Field(ge=16, le=400)] | None = None
    """For BIDS. Default: from the hum, if clear."""

    @field_validator("labels", mode="before")
    @classmethod
    def _number_a_list(cls, value: Any) -> Any:
        """Turn a list of labels into a mapping from channel numbers, counted from 1."""
        value = as_list(value)
        return {str(i): name for i, name in enumerate(value, 1)} if type(value) is list else value

    @property
    def wanted(self) -> str | None:
        """The name or source id of the LSL stream to read, which for a board is our own."""
        return self.stream or (f"BrainFlow {self.board.name}" if self.board else None)

    def beside(self, folder: Path) -> "EegSection":
        """Return the section with the board's `file` resolved against the config's folder."""
        if not (self.board and self.board.file):
            return self
        board = self.board.model_copy(update={"file": folder / self.board.file.expanduser()})
        return self.model_copy(update={"board": board})


class DisplaySection(ConfigSection):
    """`display`: the stimulus window, the viewing geometry, and how the keys look."""

    fullscreen: bool = True
    """Whether the keyboard fills its screen."""
    size: tuple[Pixels, Pixels] = (800, 600)
    """Of the window, if not full screen."""
    screen: Annotated[int, Field(ge=0, le=15)] = 0
    """[The keyboard's](amplifiers.md#screens)."""
    width_cm: Annotated[Number, Field(ge=10, le=1000)] = 53.0
    """Of the screen's picture."""
    distance_cm: Annotated[Number, Field(ge=10, le=1000)] = 60.0
    """From the eyes."""
    key_deg: Annotated[Number, Field(ge=0.5, le=20)] = 3.0
    """Visual angle of a key's flickering square. Keys shrink if the window is too small, and the
    monitor says so. Default: 3, or less to keep under 25% of the screen."""
    brightness: Share = 1.0
    """Light of a key that is ON, as a share of the screen's most."""
    contrast: Share = 1.0
    """The share of that light that goes when it is OFF."""
    texture: bool = False
    """A [texture](methods.md#gentler-flicker) comes and goes instead of the whole key's light."""
    colour: Annotated[str, Lower, AfterValidator(as_colour)] = "white"
    """A CSS name, or hex digits without `#`: `ffe080`."""

    def as_given(self) -> dict[str, Any]:
        """Return the settings for the stimulus process.

        `key_deg` is None unless the config sets it; the keys' size then keeps to its limits.
        """
        key_deg = self.key_deg if "key_deg" in self.model_fields_set else None
        return self.model_dump() | {"key_deg": key_deg}


class LightSensorSection(ConfigSection):
    """`light_sensor`: the amplifier's channel with a light sensor, and where its patch flashes."""

    channel: Annotated[str, AfterValidator(one_line)] | None = None
    """The amplifier's channel with [a light sensor](study.md#light-sensor-and-trigger-codes)."""
    corner: Annotated[Literal["top-left", "top-right", "bottom-left", "bottom-right"], Lower] = (
        "bottom-right"
    )
    """Of the screen, where its patch flashes."""


class SerialTriggersSection(ConfigSection):
    """`serial_triggers`: the port on which markers also go out, as codes of one byte."""

    port: Annotated[str, AfterValidator(one_line)] | None = None
    """For [trigger codes](study.md#light-sensor-and-trigger-codes)."""
    baud: Annotated[int, Field(ge=1200, le=4_000_000)] = 115200
    """Of that port."""


class LslSection(ConfigSection):
    """`lsl`: whether the LSL streams stay on this machine or reach the lab's network."""

    scope: Annotated[Literal["machine", "lab"], Lower] = "machine"
    """`lab` also finds streams on other computers, and follows a lab's own `lsl_api.cfg` in the
    working folder, `~/lsl_api` or `/etc/lsl_api`. An `LSLAPICFG` in the environment wins."""


class SoundSection(ConfigSection):
    """`sound`: the click after a selection, what is spoken, and the voice."""

    click: bool = True
    """A click at each selection."""
    speech: Annotated[tuple[str, ...], BeforeValidator(as_speech)] = ("key", "line")
    """What is spoken: any of `key`, `word`, `line` and [`groups`](large.md#large-keys), or
    `false`."""
    voice: Annotated[str, AfterValidator(one_line)] | None = None
    """[A Piper voice](customising.md#the-voice-and-the-offers), by name or path, or `system`.
    Default: the language's."""
    rate: Annotated[Number, Field(ge=0.5, le=2)] = 1.0
    """Of speech."""
    volume: Share = 1.0
    """Of speech and the click."""

    def beside(self, folder: Path) -> "SoundSection":
        """Return the section with a voice's file resolved against the config's folder."""
        return self.model_copy(update={"voice": placed(self.voice, VOICE_NAME, folder)})


class AlarmSection(ConfigSection):
    """`alarm`: how long to wait before calling a carer, and the routes beside the siren.

    The routes are secrets, so `repr` and error messages leave them out.
    """

    no_signal_s: Wait = 60.0
    """Without usable EEG, before [the alarm](alarm.md) calls a carer; or `never`."""
    unattended_s: Wait = 120.0
    """That a screen may wait for a key press before it does; or `never`."""
    command: Annotated[Texts, BeforeValidator(as_command)] = Field(default=(), repr=False)
    """[A program and its arguments](alarm.md#how-it-reaches-you), run when an
    alarm starts and ends."""
    heartbeat: Address = Field(default="", repr=False)
    """A web address that is fetched only while the person could call, so that [another machine
    notices](alarm.md#how-it-reaches-you)."""
    notify: Address = Field(default="", repr=False)
    """A web address that is sent the alarm's cause, for [a carer's
    phone](alarm.md#how-it-reaches-you)."""

    @field_validator("notify")
    @classmethod
    def _check_notify(cls, value: str, info: ValidationInfo) -> str:
        if value and value == info.data.get("heartbeat"):
            raise ValueError("it is the heartbeat's address too, so an alarm would count as a beat")
        return value

    @property
    def limits_s(self) -> tuple[float, float]:
        """`no_signal_s` and `unattended_s`, with `never` as infinite."""
        return self.no_signal_s or math.inf, self.unattended_s or math.inf

    @property
    def routes(self) -> dict[str, Any]:
        """The arguments of `Annunciator.connect`, as plain values that the watchdog can read."""
        return {"command": self.command, "heartbeat": self.heartbeat, "notify": self.notify}

    def beside(self, folder: Path) -> "AlarmSection":
        """Return the section with the command's program resolved against the config's folder."""
        return self.model_copy(update={"command": command_beside(self.command, folder)})


def command_beside(command: tuple[str, ...], folder: Path) -> tuple[str, ...]:
    """Resolve a command's program against `folder`, unless it is named without any folder."""
    if not command or Path(command[0]).name == command[0]:
        return command
    # Path.expanduser would raise for an unknown user.
    return (str(folder / os.path.expanduser(command[0])), *command[1:])  # noqa: PTH111


class ProtocolSection(ConfigSection):
    """`protocol`: the person's task, such as free or copy typing, with its repeats and breaks."""

    task: Annotated[str, Lower, AfterValidator(lambda value: one_of(value, TASKS))] = "free"
    """A [task](study.md#the-file): `copy`, `keys`, `rest`; for [switches](methods.md#switches) also
    `roll`, `switch-selection`, `saccade-visual`, `saccade-auditory`."""
    text: Annotated[str, Field(min_length=1)] = "0287513694E"
    """To copy. Default: `0287513694E`."""
    seconds: Annotated[Number, Field(ge=1, le=86400)] = 60.0
    """Of each key, rest or training."""
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1
    """Of the task."""
    break_every: Annotated[int, Field(ge=0)] = 0
    """Keys or steps between two breaks; 0 is never."""
    break_s: Annotated[Number, Field(ge=1, le=3600)] = 30.0
    """The length of such a break."""
    cue_s: Annotated[Number, Field(ge=0.3, le=30)] | None = None
    """From a key's cue to its flicker, in calibration too, except on `large`. Default: by the
    task."""
    limit_s: Annotated[Number, Field(ge=1, le=600)] | None = None
    """Of flicker, after which a key to copy is given up. Default: none; 20 in a study."""
    calibration_keys: Annotated[int, Field(ge=5, le=500)] | None = None
    """Fixes the calibration's length, so that it does not end early. Default: up to 24; 24 in a
    study."""
    show_score: bool = True
    """Whether the person sees a task's score and the calibration's verdict. Default: `true`;
    `false` in a study."""


class DecoderSection(BaseModel):
    """`decoder`: a decoder's name. Any other key is one of that decoder's own settings."""

    model_config = ConfigDict(extra="allow", frozen=True)
    name: Annotated[str, Lower]

    @property
    def settings(self) -> Any:
        """The other keys, validated as the decoder's dataclass of settings."""
        extra = self.model_extra or {}
        given = {key: lowered(decimal_point(value)) for key, value in extra.items()}
        return TypeAdapter(METHODS[self.name].settings).validate_python(given)
