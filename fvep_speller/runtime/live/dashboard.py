"""The monitor port: holds the one `View` that a session replaces and the Qt window reads."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Any, Protocol

from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Event, Note, Scored
from fvep_speller.preprocessing.signal import to_samples
from fvep_speller.session.view import Command, View

SHOWN = to_samples(6)
MOST_NOTES = 200


class Dashboard:
    """Any thread may write."""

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
        with self._lock:
            self.view = replace(self.view, **changes)

    def set_status(self, name: str, text: str) -> None:
        with self._lock:
            self.set(status=self.view.status | {name: text})

    def note(self, text: str, private: bool = False) -> None:
        self._tell(text)
        if not private:
            self._log(text)
        with self._lock:
            self.set(notes=(*self.view.notes[-MOST_NOTES:], f"{datetime.now():%H:%M:%S}  {text}"))

    def log(self, text: str) -> None:
        self._log(text)

    def watch(self, engine: Engine, work: Callable[[], list[Event]]) -> list[Event]:
        """Do `work` on the engine, and show what came of it."""
        began_s = time.perf_counter()
        events, took_s = work(), time.perf_counter() - began_s
        front_end, eeg = engine.front_end, self.view.eeg
        ch_names, clock = front_end.picks.ch_names, front_end.clock
        for piece in engine.latest:
            eeg = piece if eeg is None or ch_names != self.view.ch_names else eeg
            eeg = eeg.cut(piece.end - SHOWN, piece.end)
            eeg.paste(piece)
        if ch_names == self.view.ch_names or engine.latest:
            self.set(ch_names=ch_names, eeg=eeg, contacts=front_end.contacts)
        self.set_status(
            "Stream",
            f"{front_end.stream.name} · {len(ch_names)} ch · {1 / clock.period_s:.1f} Hz · "
            f"{clock.lost_samples} lost",
        )
        for event in events:
            if isinstance(event, Scored):
                self.set(evidence=event.evidence, page=event.page)
                self.set_status("Decode", f"{event.evidence.status} · {took_s * 1000:.0f} ms")
                self.set_status("Against the profile", str(engine.today or "–"))
            elif isinstance(event, Note):
                self.note(event.text)
        return events


class Watched(Protocol):
    """What the monitor shows and steers: a live session or a replay."""

    dashboard: Dashboard

    def command(self, command: Command) -> None: ...

    def switch_decoder(self, name: str) -> None: ...

    def run(self) -> None:
        """Blocks until the end, so it gets a thread of its own."""
