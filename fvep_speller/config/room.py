"""The config's `room`: keys that call a Home Assistant service or run a program."""

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fvep_speller.config.sections import ConfigSection, command_beside
from fvep_speller.config.values import Address, Texts, as_command, one_line

MOST_ROOM_KEYS = 16
# Devices that can hurt or let someone in. Their keys are confirmed unless the config says not.
CONFIRMED = ("cover", "lock", "valve", "alarm_control_panel")


def _dotted(name: str) -> str:
    if name and not re.fullmatch(r"[a-z0-9_]+\.[a-z0-9_]+", name := name.strip().lower()):
        raise ValueError("give Home Assistant's name with its dot, as in light.toggle or light.bed")
    return name


class RoomKey(ConfigSection):
    """One of `room.keys`."""

    label: Annotated[str, AfterValidator(one_line)]
    service: Annotated[str, AfterValidator(_dotted)] = ""
    entity: Annotated[str, AfterValidator(_dotted)] = ""
    command: Annotated[Texts, BeforeValidator(as_command)] = Field(default=(), repr=False)
    confirm: bool | None = None

    @model_validator(mode="after")
    def _check_action(self) -> "RoomKey":
        if bool(self.command) == bool(self.service) or bool(self.service) != bool(self.entity):
            raise ValueError(f"give '{self.label}' a `service` and an `entity`, or a `command`")
        return self

    @property
    def is_confirmed(self) -> bool:
        """Whether the person must select it a second time, on a page of its own."""
        return self.entity.partition(".")[0] in CONFIRMED if self.confirm is None else self.confirm


class RoomSection(ConfigSection):
    """`room`. The address may hold a secret, so `repr` and error messages leave it out."""

    url: Address = Field(default="", repr=False)
    """The address of Home Assistant."""
    token_file: Path | None = None
    """The file that holds its token."""
    keys: Annotated[tuple[RoomKey, ...], Field(max_length=MOST_ROOM_KEYS)] = ()
    """[Room keys](customising.md#room-keys): each has a `label`, a `service` and `entity` or a
    `command`, and may have `confirm`."""

    @model_validator(mode="after")
    def _check_server(self) -> "RoomSection":
        if any(key.service for key in self.keys) and not (self.url and self.token_file):
            raise ValueError("a key with a `service` needs `url` and `token_file`")
        return self

    @property
    def named(self) -> dict[str, RoomKey]:
        """The keys by their names: room1, room2 and so on."""
        return {f"room{i}": key for i, key in enumerate(self.keys, 1)}

    @property
    def recorded(self) -> dict[str, Any]:
        """The section for a recording: the same keys, with nothing of what they operate."""
        keys = [{"label": x.label, "confirm": x.is_confirmed, "command": ["-"]} for x in self.keys]
        return {"keys": keys}

    def beside(self, folder: Path) -> "RoomSection":
        """Return the section with its file and programs resolved against the config's folder."""
        keys = (
            x.model_copy(update={"command": command_beside(x.command, folder)}) for x in self.keys
        )
        token_file = self.token_file and folder / self.token_file.expanduser()
        return self.model_copy(update={"keys": tuple(keys), "token_file": token_file})
