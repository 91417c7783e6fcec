"""The screen and amplifier that a profile was made on. Each has a delay of its own."""

from collections.abc import Mapping
from typing import Any

from fvep_speller.preprocessing.channels import StreamDescription


def setup_of(
    stream: StreamDescription, display: Mapping[str, Any] | None, timing: Mapping[str, Any] | None
) -> dict[str, str]:
    """`display` is that section of a config, and `timing` what the window measured."""
    setup = {"amplifier": f"{stream.name} at {stream.rate_hz:g} Hz"}
    if timing and timing.get("timed"):  # 59.94 and 60 Hz are one mode
        setup["screen's rate"] = f"{5 * round(timing['refresh_hz'] / 5)} Hz"
    if display and "fullscreen" in display:
        mode = "full screen" if display["fullscreen"] else "a window"
        setup["screen's mode"] = f"{mode} on screen {display.get('screen', 0)}"
    return setup


def changes(then: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """A sentence for each thing that both know, and that differs."""
    return [
        f"The {name} was {value} at calibration, and is now {now[name]}."
        for name, value in then.items()
        if now.get(name, value) != value
    ]
