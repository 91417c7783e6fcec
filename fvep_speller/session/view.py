"""All that the monitor shows, as one value that a session replaces and the monitor reads."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from enum import Enum, auto
from typing import Any, Protocol

from fvep_speller.conditioning.quality import Contact
from fvep_speller.conditioning.signal import Signal, to_samples
from fvep_speller.config.model import Config
from fvep_speller.decoders.base import Evidence
from fvep_speller.engine.core import Engine
from fvep_speller.engine.events import Event, Note, Scored
from fvep_speller.engine.rates import itr_bits_per_min

SHOWN = to_samples(6)
MOST_NOTES = 200


class Command(Enum):
    START = auto()
    PAUSE = auto()
    CALIBRATE = auto()
    STOP = auto()


@dataclass(frozen=True)
class CopyScore:
    keys: int
    selections: int = 0
    right: int = 0
    seconds: float = 0.0  # gaze shifts included, pauses not

    def after(self, right: bool, seconds: float) -> "CopyScore":
        return CopyScore(self.keys, self.selections + 1, self.right + right, self.seconds + seconds)

    @property
    def accuracy(self) -> float:
        return self.right / self.selections

    @property
    def seconds_per_selection(self) -> float:
        return self.seconds / self.selections

    @property
    def itr_bits_per_min(self) -> float:
        return itr_bits_per_min(self.keys, self.accuracy, max(self.seconds_per_selection, 1e-3))

    def __str__(self) -> str:
        return (
            f"{self.right} of {self.selections} right ({self.accuracy:.0%}), "
            f"{self.seconds_per_selection:.1f} s a selection, {self.itr_bits_per_min:.1f} bits/min"
        )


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
    offered: frozenset[Command] = frozenset({Command.STOP})
    labels: tuple[str, ...] = ()
    eeg: Signal | None = None
    contacts: tuple[Contact, ...] = ()
    evidence: Evidence | None = None
    lines: tuple[str, ...] = ()  # the last is unfinished
    cue: str | None = None
    page: str = ""  # that the evidence is of
    words: dict[str, str] = field(default_factory=dict)  # on its word keys
    alarm: bool = False
    score: CopyScore | None = None
    status: dict[str, str] = field(default_factory=dict)  # "Stream", "Frames", "Decode"
    notes: tuple[str, ...] = ()
    playback: Playback | None = None  # of a replay
    ended: bool = False


class Board:
    """Holds the current view. Any thread may write."""

    def __init__(self, view: View, tell: Callable[[str], None]) -> None:
        self.view = view
        self._tell = tell
        self._lock = threading.RLock()

    def set(self, **changes: Any) -> None:
        with self._lock:
            self.view = replace(self.view, **changes)

    def set_status(self, name: str, text: str) -> None:
        with self._lock:
            self.set(status=self.view.status | {name: text})

    def note(self, text: str) -> None:
        """For the monitor's log and the terminal."""
        self._tell(text)
        with self._lock:
            self.set(notes=(*self.view.notes[-MOST_NOTES:], f"{datetime.now():%H:%M:%S}  {text}"))

    def absorb(self, engine: Engine, events: list[Event], took_s: float) -> None:
        """Show what one chunk did to the engine."""
        front_end, eeg = engine.front_end, self.view.eeg
        labels, clock = front_end.picks.labels, front_end.clock
        for piece in engine.latest:
            eeg = piece if eeg is None or labels != self.view.labels else eeg
            eeg = eeg.cut(piece.end - SHOWN, piece.end)
            eeg.paste(piece)
        if labels == self.view.labels or engine.latest:
            self.set(labels=labels, eeg=eeg, contacts=front_end.contacts)
        self.set_status(
            "Stream",
            f"{front_end.stream.name} · {len(labels)} ch · {1 / clock.period_s:.1f} Hz · "
            f"{clock.lost_samples} lost",
        )
        for event in events:
            if isinstance(event, Scored):
                self.set(evidence=event.evidence, page=event.page)
                self.set_status("Decode", f"{event.evidence.status} · {took_s * 1000:.0f} ms")
            elif isinstance(event, Note):
                self.note(event.text)


class Source(Protocol):
    """What the monitor watches and steers: a live session or a replay."""

    board: Board

    def command(self, command: Command) -> None: ...

    def switch_decoder(self, name: str) -> None: ...

    def run(self) -> None:
        """Blocks until the end, so it gets a thread of its own."""
