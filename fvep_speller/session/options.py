"""What the command line asks of one session."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    accepted: bool = False  # the flicker warning, so that the session starts by itself
    once: bool = False
    copy: tuple[str, ...] = ()  # keys to cue
    study: bool = False  # runs the config's protocol, and ends with it
    calibrate_only: bool = False
    simulated: bool = False
    source_id: str | None = None  # of the marker stream
    hints: tuple[str, str] = ("", "")  # prompts for the first line, and for all later ones
