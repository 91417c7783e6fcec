"""Plays a recording through the decoding engine for the monitor, with pause, seek and speed."""

import math
import threading
import time
from bisect import bisect_right
from collections.abc import Callable
from functools import partial

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.events import Event, Selected, SignalFault
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.evaluate import engine_for
from fvep_speller.offline.analysis.eye_fit import eyes_in
from fvep_speller.offline.shown import RecordedTargets
from fvep_speller.offline.transcript import Transcript
from fvep_speller.runtime.live.dashboard import Dashboard, MonitorRequest, Playback
from fvep_speller.session.states import Command

CHUNK_S = 0.1
SEEK_CHUNKS = 10  # fed between updates of the monitor while seeking


class Replay:
    """A recording that the monitor shows and steers as it would a live session.

    A seek runs the engine up to that place, so the selections are those of an uninterrupted run.
    `emit` gets each finished line. With `once`, `run` returns at the end of the recording.
    """

    def __init__(
        self,
        recording: Recording,
        config: Config,
        profile: Profile | None,
        dashboard: Dashboard,
        emit: Callable[[str], None],
        speed: float = 1.0,
        once: bool = False,
    ) -> None:
        self.dashboard = dashboard
        self._recording, self._config, self._profile = recording, config, profile
        self._given = config
        self._emit, self._speed, self._once = emit, speed, once
        self._chunks = list(recording.chunks(CHUNK_S))
        self._spans, self._targets = recording.spans, RecordedTargets(recording, config)
        dashboard.set(eyes=eyes_in(recording, config, profile))
        self._playing, self._stopped, self._must_rewind = True, False, False
        self._seek_to: int | None = None  # the chunk that a seek is heading for
        self._emitted = 0  # the number of lines passed to `emit`
        self._wake = threading.Event()
        self._rewind()
        self._show("Starting")

    def command(self, command: MonitorRequest) -> None:
        """Play on START, from the beginning if at the end. End on STOP, and otherwise pause."""
        self._playing = command is Command.START
        if command is Command.STOP:
            self._stopped = True
        if self._playing and self._done == len(self._chunks) and self._seek_to is None:
            self._must_rewind = True
        self._wake.set()

    def switch_decoder(self, name: str) -> None:
        """Play from the beginning with that decoder, or show why it cannot be used."""
        config = self._given.with_decoder(name)
        try:
            engine_for(self._recording, config, self._profile)
        except SpellerError as error:
            self.dashboard.note(str(error))
            return
        self._config, self._must_rewind = config, True
        self.command(Command.START)

    def seek(self, seconds: float) -> None:
        self._seek_to = min(max(round(seconds / CHUNK_S), 0), len(self._chunks))
        self._wake.set()

    def set_speed(self, speed: float) -> None:
        self._speed = speed
        self._wake.set()

    def run(self) -> None:
        """Play until stopped. Other threads steer it through the other public methods."""
        for note in self._recording.notes:
            self.dashboard.note(note)
        while not self._stopped:
            self._wake.clear()
            began_s, wanted = time.perf_counter(), self._seek_to
            if self._must_rewind or (wanted is not None and wanted < self._done):
                self._rewind()
            if wanted is not None:
                self._feed(min(wanted - self._done, SEEK_CHUNKS))
                if self._done == wanted == self._seek_to:
                    self._seek_to = None
                self._show("Seeking")
            elif self._done == len(self._chunks):
                self._playing, self._stopped = False, self._stopped or self._once
                self._show("End of the recording")
                self._wake.wait(0 if self._once else None)
            elif self._playing:
                self._feed(1)
                self._show("Replaying")
                self._wake.wait(max(began_s + CHUNK_S / self._speed - time.perf_counter(), 0))
            else:
                self._show("Paused")
                self._wake.wait()

    def _rewind(self) -> None:
        self._must_rewind, self._done = False, 0  # `_done` counts the chunks that were fed
        self._engine = engine_for(self._recording, self._config, self._profile)
        self._transcript = Transcript(self._recording, self._config)
        self.dashboard.set(
            config=self._config, lines=("",), score=None, evidence=None, eeg=None, banner=""
        )
        self.dashboard.set_status("Frames", "as recorded")

    def _feed(self, count: int) -> None:
        """Give the engine the next `count` chunks, and show the results."""
        for markers, samples, stamps_s in self._chunks[self._done : self._done + count]:
            self._engine.add_markers(markers)
            self.dashboard.set(groups=self._targets.texts_at(stamps_s[0]))
            self._run_engine(partial(self._engine.feed, samples, stamps_s))
            self._done += 1
            if self._done == len(self._chunks):
                self._run_engine(self._engine.flush)
                self.dashboard.set(score=self._transcript.score(to_the_end=True))
            self._show_text(math.inf if self._done == len(self._chunks) else stamps_s[-1])

    def _run_engine(self, work: Callable[[], list[Event]]) -> None:
        for event in self.dashboard.watch(self._engine, work):
            if isinstance(event, SignalFault):
                self.dashboard.set(banner=event.cause or "")
            elif isinstance(event, Selected):
                self._transcript.add(event)
                self.dashboard.set(score=self._transcript.score())

    def _show_text(self, until_s: float) -> None:
        """Show the text typed by `until_s`. A line is emitted once, however often it is played."""
        self._transcript.advance(until_s)
        lines = self._transcript.lines
        for line in lines[self._emitted : -1]:
            self._emit(line)
        self._emitted = max(self._emitted, len(lines) - 1)
        self.dashboard.set(lines=lines)

    def _show(self, state: str) -> None:
        """Show the state, the position and the cue at that position."""
        now_s = self._chunks[max(self._done - 1, 0)][2][-1]
        latest = self._spans[: bisect_right(self._spans, now_s, key=lambda span: span.begin_s)][-1:]
        self.dashboard.set(
            state=state,
            offered=frozenset({Command.PAUSE if self._playing else Command.START, Command.STOP}),
            cue=latest[0].cue if latest and now_s <= latest[0].end_s else None,
            playback=Playback(self._done * CHUNK_S, len(self._chunks) * CHUNK_S, self._speed),
        )
