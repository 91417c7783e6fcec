"""The nested sections of a config, such as `eeg`, `display` and `sound`, as pydantic models.

`schema` puts them together with the top-level keys, and docs/config.md explains every key.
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

# The protocol tasks that work with only one decoder, and its name.
TASK_DECODERS = {
    "roll": "level",
    "switch-selection": "level",
    "saccade-visual": "saccade",
    "saccade-auditory": "saccade",
}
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
    board: Annotated[
        BoardSection | None, BeforeValidator(lambda x: {"name": x} if type(x) is str else x)
    ] = None
    channels: Annotated[tuple[str, ...] | None, BeforeValidator(as_list)] = None
    labels: dict[str, str] = {}
    microvolts_per_unit: Annotated[Number, Field(gt=0)] | None = None
    rate_hz: Annotated[Number, Field(ge=50, le=50_000)] | None = None  # for a text file of samples
    triggers: Texts = ()  # the channels of a file that hold event codes
    wait_s: Annotated[Number, Field(ge=1, le=600)] = 10.0  # how long to look for the stream
    # For an export and a study's methods:
    reference: Annotated[str, AfterValidator(one_line)] | None = None
    ground: Annotated[str, AfterValidator(one_line)] | None = None
    mains_hz: Annotated[Number, Field(ge=16, le=400)] | None = None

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
    size: tuple[Pixels, Pixels] = (800, 600)
    screen: Annotated[int, Field(ge=0, le=15)] = 0
    width_cm: Annotated[Number, Field(ge=10, le=1000)] = 53.0
    distance_cm: Annotated[Number, Field(ge=10, le=1000)] = 60.0
    key_deg: Annotated[Number, Field(ge=0.5, le=20)] = 3.0  # visual angle of a key's patch
    brightness: Share = 1.0  # the light of a key that is on, as a share of the screen's most
    contrast: Share = 1.0  # the share of that light that goes when the key is off
    texture: bool = False
    colour: Annotated[str, Lower, AfterValidator(as_colour)] = "white"

    def as_given(self) -> dict[str, Any]:
        """Return the settings for the stimulus process.

        `key_deg` is None unless the config sets it; the keys' size then keeps to its limits.
        """
        key_deg = self.key_deg if "key_deg" in self.model_fields_set else None
        return self.model_dump() | {"key_deg": key_deg}


class LightSensorSection(ConfigSection):
    """`light_sensor`: the amplifier's channel with a light sensor, and where its patch flashes."""

    channel: Annotated[str, AfterValidator(one_line)] | None = None
    corner: Annotated[Literal["top-left", "top-right", "bottom-left", "bottom-right"], Lower] = (
        "bottom-right"
    )


class SerialTriggersSection(ConfigSection):
    """`serial_triggers`: the port on which markers also go out, as codes of one byte."""

    port: Annotated[str, AfterValidator(one_line)] | None = None
    baud: Annotated[int, Field(ge=1200, le=4_000_000)] = 115200


class LslSection(ConfigSection):
    """`lsl`: whether the LSL streams stay on this machine or reach the lab's network."""

    scope: Annotated[Literal["machine", "lab"], Lower] = "machine"


class SoundSection(ConfigSection):
    """`sound`: the click after a selection, what is spoken, and the voice."""

    click: bool = True
    speech: Annotated[tuple[str, ...], BeforeValidator(as_speech)] = ("key", "line")
    voice: Annotated[str, AfterValidator(one_line)] | None = None  # None is the language's
    rate: Annotated[Number, Field(ge=0.5, le=2)] = 1.0
    volume: Share = 1.0

    def beside(self, folder: Path) -> "SoundSection":
        """Return the section with a voice's file resolved against the config's folder."""
        return self.model_copy(update={"voice": placed(self.voice, VOICE_NAME, folder)})


class AlarmSection(ConfigSection):
    """`alarm`: how long to wait before calling a carer, and the routes beside the siren.

    The routes are secrets, so `repr` and error messages leave them out.
    """

    no_signal_s: Wait = 60.0
    unattended_s: Wait = 120.0
    command: Annotated[Texts, BeforeValidator(as_command)] = Field(default=(), repr=False)
    heartbeat: Address = Field(default="", repr=False)
    notify: Address = Field(default="", repr=False)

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
    text: Annotated[str, Field(min_length=1)] = "0287513694E"  # as typed in both Lee papers
    seconds: Annotated[Number, Field(ge=1, le=86400)] = 60.0
    repeats: Annotated[int, Field(ge=1, le=1000)] = 1
    break_every: Annotated[int, Field(ge=0)] = 0  # keys or steps between breaks; 0 is never
    break_s: Annotated[Number, Field(ge=1, le=3600)] = 30.0
    cue_s: Annotated[Number, Field(ge=0.3, le=30)] | None = None  # from a cue to its flicker
    limit_s: Annotated[Number, Field(ge=1, le=600)] | None = None  # of flicker for a key to copy
    calibration_keys: Annotated[int, Field(ge=5, le=500)] | None = None  # None may end early
    show_score: bool = True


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
