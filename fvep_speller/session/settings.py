"""What the command line asks of one session."""

import secrets
from dataclasses import dataclass, field

from fvep_speller.config.model import Config
from fvep_speller.core.origin import Origin
from fvep_speller.paradigms.base import keys_to_copy


@dataclass(frozen=True)
class Options:
    accepted: bool = False  # the flicker warning, so that the session starts by itself
    once: bool = False
    copy: tuple[str, ...] = ()  # keys to cue
    study: bool = False  # runs the config's protocol, and ends with it
    calibrate_only: bool = False
    origin: Origin = Origin.LIVE
    # Of the marker stream. A window that is replaced keeps it, so that recorders find it again.
    source_id: str = field(default_factory=lambda: f"fvep-speller-{secrets.token_hex(16)}")
    seed: int = field(default_factory=lambda: secrets.randbits(32))  # for the order of cues
    hints: tuple[str, str] = ("", "")  # prompts for the first line, and for all later ones

    @classmethod
    def of(
        cls, config: Config, accepted: bool, once: bool = False, copy: tuple[str, ...] = ()
    ) -> "Options":
        """A text to `copy` takes the place of the config's protocol."""
        study = config.protocol.task != "free" and not copy
        return cls(accepted, once, copy or keys_to_copy(config), study)
