"""The plain values that a session runs on: from the config, and from the command line."""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fvep_speller.core.button import ButtonSettings
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.shared.gaze import CUED_S
from fvep_speller.keyboard.layout import Layout
from fvep_speller.keyboard.prediction.language import Language
from fvep_speller.session.states import Command

SHORT_REST_S = 0.4  # the pause after a key, with a decoder that ignores glances


class StudyProtocol(NamedTuple):
    """The config's `protocol`: the task that a session is started for, and its timing."""

    task: str  # "free" for free typing, or a study such as "copy" or "rest"
    text: str  # to copy
    seconds: float  # of a trial
    repeats: int
    break_every: int  # trials between breaks; 0 for no breaks
    break_s: float
    cue_s: float | None  # from a cue to its flicker; None leaves it to the task
    limit_s: float | None  # of flicker, after which a key to copy is given up
    calibration_keys: int | None  # None lets a calibration end once the response is clear
    show_score: bool  # to the person


@dataclass(frozen=True)
class SessionSettings:
    """A config as the session needs it. The fields are named after the config's keys."""

    condition: Condition  # what the decoding engine needs: paradigm, targets and decoder
    layout: Layout
    scheme: str  # the name of the selection scheme
    language: Language
    capitals: bool
    words: tuple[str, ...]  # the person's own, to be offered
    speech: tuple[str, ...]  # any of "key", "word", "line" and "groups"
    speech_rate: float
    brightness: float  # a share of full light, up to 1
    volume: float  # a share of full volume, up to 1
    is_rest_given: bool  # the config sets `gaze_shift_s` itself
    self_check: bool  # a check (a short recalibration) may begin by itself
    record_typing: bool  # free typing is recorded too
    protocol: StudyProtocol
    display: Mapping[str, Any]  # that section, to notice a change of screen since the calibration
    profile: str  # the path of the person's calibration file
    keyboard: str  # which of `letters`, `large` and `yes-no` it is; any other layout is the first
    keyboards: tuple[str, ...]  # those of the three that its paradigm can show
    # Returns the settings for another of them. Raises SpellerError if there are none.
    with_keyboard: Callable[[str], "SessionSettings"] = field(compare=False, repr=False)
    # The `Config` behind these values. The session only passes it on, and never reads it.
    config: Any = field(compare=False, repr=False)
    second_language: str  # its code; empty if there is none
    in_second_language: Callable[[], "SessionSettings"] = field(compare=False, repr=False)
    button: ButtonSettings = field(default_factory=ButtonSettings)
    seed: int | None = None  # fixes the cues and the flicker

    @property
    def ignores_glances(self) -> bool:
        """Whether the dwell (the shortest look that selects) is longer than a glance at a key."""
        return (self.condition.decoder.shortest_s or 0) > CUED_S

    @property
    def typing_rest_s(self) -> float:
        """The pause after a key. A decoder that ignores glances needs no pause for reading."""
        if self.ignores_glances and not self.is_rest_given:
            return SHORT_REST_S
        return self.condition.gaze_shift_s

    def with_decoder(self, name: str) -> "SessionSettings":
        return replace(self, condition=self.condition.with_decoder(name))


@dataclass(frozen=True)
class Options:
    """What the command line asks of one session."""

    # The flicker warning is already accepted, so the session starts by itself.
    accepted: bool = False
    once: bool = False  # end after the first line
    copy: tuple[str, ...] = ()  # keys to cue
    study: bool = False  # run the config's protocol, and end with it
    calibrate_only: bool = False
    origin: Origin = Origin.LIVE  # whether the EEG is live, simulated or recorded
    # Of the marker stream. A window that is replaced keeps it, so that recorders find it again.
    source_id: str = field(default_factory=lambda: f"fvep-speller-{secrets.token_hex(16)}")
    seed: int = field(default_factory=lambda: secrets.randbits(32))  # for the order of cues
    hints: tuple[str, str] = ("", "")  # prompts for the first line, and for all later ones
    withheld: frozenset[Command] = frozenset()  # commands that the operator may not give

    @classmethod
    def of(
        cls,
        settings: SessionSettings,
        accepted: bool,
        once: bool = False,
        copy: tuple[str, ...] = (),
        calibrate_only: bool = False,
    ) -> "Options":
        """Return the options for a config's protocol, or for a copy or calibration in its place."""
        protocol = settings.protocol
        study = protocol.task != "free" and not (copy or calibrate_only)
        if study and protocol.task == "copy":
            copy = tuple(settings.layout.spell(protocol.text)) * protocol.repeats
        options = cls(accepted, once, copy, study, calibrate_only)
        return options if settings.seed is None else replace(options, seed=settings.seed)

    @property
    def is_daily(self) -> bool:
        """Whether this is everyday use. A study or a copy is the same for every person and day."""
        return not (self.study or self.copy)
