"""What a carer can ask of a session, and all that the monitor shows of it."""

from dataclasses import dataclass, field
from enum import Enum

from fvep_speller.config.model import Config
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.scoring import Score
from fvep_speller.preprocessing.quality import Contact
from fvep_speller.preprocessing.signal import Signal


class Command(Enum):
    """With each one's button."""

    START = "Start"  # or else clears the alarm, or wakes the keyboard
    PAUSE = "Pause"
    STANDBY = "Standby"
    CHECK = "Check"
    CALIBRATE = "Calibrate"
    CANCEL = "Cancel"  # the calibration or the check
    TAKE_AMPLIFIER = "Take the other amplifier"
    STOP = "Stop"


# In the keyboard's window. The letters work only while it shows a message.
KEYS = {
    "space": Command.START,
    "escape": Command.PAUSE,
    "s": Command.STANDBY,
    "c": Command.CANCEL,
    "a": Command.TAKE_AMPLIFIER,
    "q": Command.STOP,
}


@dataclass(frozen=True)
class Playback:
    at_s: float
    length_s: float
    speed: float


@dataclass(frozen=True)
class View:
    config: Config
    badge: str = ""  # what this is, if not a person's live EEG
    state: str = "Starting"
    banner: str = ""  # what needs the researcher's attention now
    advice: str = ""  # one sentence for a carer; empty if it all depends on the electrodes
    reminder: str = ""  # what a carer should see to soon
    may_change_settings: bool = False
    offered: frozenset[Command] = frozenset({Command.STOP})
    asleep: bool = False
    ch_names: tuple[str, ...] = ()
    eeg: Signal | None = None
    contacts: tuple[Contact, ...] = ()
    evidence: Evidence | None = None
    lines: tuple[str, ...] = ()  # the last is unfinished
    cue: str | None = None
    page: str = ""  # that the evidence is of
    words: dict[str, str] = field(default_factory=dict)  # on its word keys
    alarm: str = ""  # its cause
    score: Score | None = None
    status: dict[str, str] = field(default_factory=dict)  # "Stream", "Frames", "Decode"
    notes: tuple[str, ...] = ()
    playback: Playback | None = None  # of a replay
    ended: bool = False
