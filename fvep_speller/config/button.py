"""The config's `button` section, and the checks that it fits the other settings."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fvep_speller.config.sections import ConfigSection
from fvep_speller.config.values import Lower, Number
from fvep_speller.core.button import BUTTON_KEYS, ButtonSettings
from fvep_speller.decoding.table import METHODS, decoders_of
from fvep_speller.paradigms.base import Paradigm

_TYPED = ("space", "enter", "backspace", *"0123456789")  # that `keystrokes` may send


def _as_key(name: str) -> str:
    name = {"return": "enter"}.get(name, name)
    if name not in BUTTON_KEYS:
        raise ValueError(
            "allowed: space, enter, tab, backspace, left, up, right, down, 0 to 9, f1 to f12; "
            "set the switch interface to send one of these"
        )
    return name


class ButtonSection(ConfigSection):
    """`button`: the key that the person's own switch presses, and what a press does."""

    key: Annotated[str, Lower, AfterValidator(_as_key)] | None = None
    """The key that [the person's own switch](large.md#a-switch) presses: `space`, `enter`, `tab`,
    `backspace`, `left`, `up`, `right`, `down`, `0` to `9`, or `f1` to `f12`."""
    does: Annotated[Literal["confirm", "scan"], Lower] = "confirm"
    """A press selects the key that the decoder favours; or `scan`, which needs no EEG."""
    step_s: Annotated[Number, Field(ge=0.4, le=10)] = 1.2
    """Of the scan."""
    ignore_s: Annotated[Number, Field(ge=0.15, le=5)] = 0.3
    """A press counts only after this long without one."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.scans and not self.key:
            raise ValueError("name the key that the switch presses, as in `key: space`")
        if self.scans and self.ignore_s >= self.step_s:
            raise ValueError("make `step_s` longer than `ignore_s`, or a row's first key is missed")
        return self

    @property
    def scans(self) -> bool:
        return self.does == "scan"

    @property
    def settings(self) -> ButtonSettings:
        return ButtonSettings(self.key or "", self.scans, self.step_s, self.ignore_s)

    def check_fit(self, settings: Mapping[str, Any], paradigm: Paradigm) -> None:
        """Raise ValueError if it cannot work with the settings that have been validated so far."""
        if not self.key:
            return
        if paradigm.scheme != Paradigm.scheme:
            raise ValueError(
                f"remove `paradigm: {paradigm.name}`, which is for someone who can press nothing"
            )
        if settings.get("keystrokes") and self.key in _TYPED:
            raise ValueError(
                f"with `keystrokes` the speller presses {self.key} itself; set the switch "
                "interface and `key` to a key that types nothing, such as f8"
            )
        protocol, decoder = settings.get("protocol"), settings.get("decoder")
        if self.scans and protocol and protocol.task != "free":
            raise ValueError(f"scanning reads no EEG, so remove the task {protocol.task}")
        if not self.scans and decoder and not _shows_progress(decoder.name):
            able = " or ".join(filter(_shows_progress, decoders_of(paradigm.name)))
            raise ValueError(f"{decoder.name} cannot tell how sure it is; set decoder to {able}")


def _shows_progress(decoder: str) -> bool:
    """Return whether the decoder follows a look as it lasts, and so fills a key's bar."""
    return hasattr(METHODS[decoder].settings, "shortest_s")
