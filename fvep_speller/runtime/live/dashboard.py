"""Passes what the monitor window shows from a live session or a replay to the Qt thread.

The monitor is the operator's window. The session replaces the dashboard's `View`, and the window
reads it on a timer.
"""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Protocol

from fvep_speller.config.model import Config
from fvep_speller.core.placement import EyeFit
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Event, Note, Scored
from fvep_speller.decoding.engine.scoring import Score
from fvep_speller.preprocessing.quality import Contact
from fvep_speller.preprocessing.signal import Signal, to_samples
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.states import Command, Standby
from fvep_speller.session.study import ExperimenterNote, RatingAnswers, Scale
from fvep_speller.session.tuning import NewKeyboard

SHOWN = to_samples(6)  # samples of EEG in the monitor's traces: 6 s
MOST_NOTES = 200
MonitorRequest = Command | Standby | NewKeyboard | ExperimenterNote | RatingAnswers


@dataclass(frozen=True)
class Playback:
    """The position, length and speed of a replay."""

    at_s: float
    length_s: float
    speed: float  # times real time


@dataclass(frozen=True)
class View:
    """All that the monitor shows. It is replaced and never changed, so any thread may read it."""

    config: Config
    badge: str = ""  # what this is, if not a person's live EEG
    state: str = "Starting"
    banner: str = ""  # what needs the researcher's attention now
    advice: str = ""  # one sentence for a carer; empty if it all depends on the electrodes
    reminder: str = ""  # what a carer should see to soon
    may_change_settings: bool = False
    may_change_keyboard: bool = False
    takes_notes: bool = False  # of an experimenter
    questions: tuple[Scale, ...] = ()  # that the person is to answer now
    offered: frozenset[Command] = frozenset({Command.STOP})  # the buttons that are enabled
    asleep: bool = False  # the person has put the keyboard to sleep
    ch_names: tuple[str, ...] = ()
    eeg: Signal | None = None
    contacts: tuple[Contact, ...] = ()  # each channel's signal quality
    evidence: Evidence | None = None  # the decoder's latest scores
    lines: tuple[str, ...] = ()  # the typed text; the last line is unfinished
    cue: str | None = None  # the key that the person is asked to look at
    page: str = ""  # the screenful of keys that `evidence` belongs to
    words: dict[str, str] = field(default_factory=dict)  # the predicted words on that page, by key
    eyes: EyeFit | None = None  # the large targets that are fitted to the person
    groups: tuple[str, ...] = ()  # what is written on each large target on the screen
    scored_groups: tuple[str, ...] = ()  # the same, when `evidence` was scored
    alarm: str = ""  # the cause of the alarm; empty if there is none
    urgent: str = ""  # the urgent phrase that raised it, until it is cleared
    unsaved: str = ""  # a warning, while a finished line is overdue on the disk
    score: Score | None = None  # accuracy and speed in a copy task
    status: dict[str, str] = field(default_factory=dict)  # "Stream", "Frames", "Decode"
    notes: tuple[str, ...] = ()
    playback: Playback | None = None  # of a replay
    ended: bool = False

    @property
    def is_on_large_targets(self) -> bool:
        return self.config.scheme == self.config.keyboard.scheme  # only their layouts have one


class Dashboard:
    """The session's `MonitorPort`: holds the current `View`. Any thread may call its methods.

    `tell` writes to the terminal, and `log` to the log file.
    """

    def __init__(
        self,
        view: View,
        tell: Callable[[str], None],
        log: Callable[[str], None] = lambda text: None,
    ) -> None:
        self.view = view
        self.drawn_s = time.monotonic()  # when the window last read it
        self._tell, self._log = tell, log
        self._lock = threading.RLock()

    def set(self, **changes: Any) -> None:
        if changes.get("alarm") == "":
            changes["urgent"] = ""
        with self._lock:
            self.view = replace(self.view, **changes)

    def show_settings(self, settings: SessionSettings) -> None:
        self.set(config=Config.of(settings), evidence=None)  # it may be of other targets

    def set_status(self, name: str, text: str) -> None:
        with self._lock:
            self.set(status=self.view.status | {name: text})

    def note(self, text: str, private: bool = False) -> None:
        """Show a message in the monitor and the terminal and, unless `private`, log it."""
        self._tell(text)
        if not private:
            self._log(text)
        with self._lock:
            self.set(notes=(*self.view.notes[-MOST_NOTES:], f"{datetime.now():%H:%M:%S}  {text}"))

    def log(self, text: str) -> None:
        self._log(text)

    def watch(self, engine: Engine, work: Callable[[], list[Event]]) -> list[Event]:
        """Run `work`, a call on the engine; show the new EEG and scores, and return its events."""
        began_s = time.perf_counter()
        events, took_s = work(), time.perf_counter() - began_s
        front_end, eeg = engine.front_end, self.view.eeg
        ch_names, clock = front_end.picks.ch_names, front_end.clock
        for piece in engine.latest:
            if eeg is None or ch_names != self.view.ch_names:
                eeg = piece
            eeg = eeg.cut(piece.end - SHOWN, piece.end)
            eeg.paste(piece)
        if ch_names == self.view.ch_names or engine.latest:
            self.set(ch_names=ch_names, eeg=eeg, contacts=front_end.contacts)
        self.set_status(
            "Stream",
            f"{front_end.stream.name} · {len(ch_names)} ch · {1 / clock.period_s:.1f} Hz · "
            f"{front_end.lost_samples} lost",
        )
        for event in events:
            if isinstance(event, Scored):
                self.set(evidence=event.evidence, page=event.page, scored_groups=self.view.groups)
                self.set_status("Decode", f"{event.evidence.status} · {took_s * 1000:.0f} ms")
                self.set_status("Against the profile", str(engine.drift or "–"))
            elif isinstance(event, Note):
                self.note(event.text)
        return events


class MonitorSource(Protocol):
    """What the monitor shows and steers: a live session or a replay."""

    dashboard: Dashboard

    def command(self, command: MonitorRequest) -> None: ...

    def switch_decoder(self, name: str) -> None: ...

    def run(self) -> None:
        """Run to the end. This blocks, so it is given a thread of its own."""
