"""Plays a recording through the engine at the pace at which it was made."""

import threading
import time
from collections.abc import Callable

from fvep_speller.config.model import Config
from fvep_speller.engine.core import Engine
from fvep_speller.engine.events import Event, Selected, Trouble
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.keyboard.composer import Composer
from fvep_speller.markers import WORDS, table_in
from fvep_speller.session.view import Board, Command, CopyScore

CHUNK_S = 0.1


class Replay:
    def __init__(
        self,
        recording: Recording,
        config: Config,
        profile: Profile | None,
        board: Board,
        emit: Callable[[str], None],
        speed: float = 1.0,
        once: bool = False,
    ) -> None:
        self.board = board
        self._recording, self._config, self._profile = recording, config, profile
        self._emit, self._speed, self._once = emit, speed, once
        self._engine = Engine(config, recording.stream, profile)
        self._spans = recording.spans
        self._offers = [m for m in recording.markers if m.text.startswith(f"{WORDS}/")]
        self._playing, self._stopped, self._again = True, False, False
        self._wake = threading.Event()

    def command(self, command: Command) -> None:
        self._playing = command is Command.START
        self._stopped |= command is Command.STOP
        self._wake.set()

    def switch_decoder(self, name: str) -> None:
        """Plays from the beginning with that decoder."""
        self._config, self._again = self._config.with_decoder(name), True
        self.command(Command.START)

    def run(self) -> None:
        for note in self._recording.notes:
            self.board.note(note)
        while not self._stopped:
            self._play()
            if not self._again:
                self._playing, self._stopped = False, self._stopped or self._once
                self._hold("End of the recording")
            self._engine = Engine(self._config, self._recording.stream, self._profile)

    def _play(self) -> None:
        self._again, self._answered = False, set[int]()
        self._composer = Composer(self._config.keyboard, spaced=self._config.spaced)
        self.board.set(config=self._config, lines=("",), score=None, evidence=None, eeg=None)
        self.board.set_status("Frames", "as recorded")
        length_s = len(self._recording.samples) / self._recording.stream.rate_hz
        for i, (markers, samples, stamps_s) in enumerate(self._recording.chunks(CHUNK_S)):
            self._hold("Paused")
            if self._stopped or self._again:
                return
            began_s = time.perf_counter()
            self._engine.add_markers(markers)
            self._take(self._engine.feed(samples, stamps_s), began_s)
            cues = [s.cue for s in self._spans if s.begin_s <= stamps_s[-1] <= s.end_s]
            self.board.set(
                state=f"Replaying, {i * CHUNK_S:.0f} of {length_s:.0f} s",
                offered=frozenset({Command.PAUSE, Command.STOP}),
                cue=cues[0] if cues else None,
            )
            time.sleep(max(began_s + CHUNK_S / self._speed - time.perf_counter(), 0))
        self._take(self._engine.flush(), time.perf_counter())

    def _hold(self, state: str) -> None:
        while not self._playing and not self._stopped:
            self.board.set(state=state, offered=frozenset({Command.START, Command.STOP}))
            self._wake.wait()
            self._wake.clear()

    def _take(self, events: list[Event], began_s: float) -> None:
        self.board.absorb(self._engine, events, time.perf_counter() - began_s)
        for event in events:
            if isinstance(event, Trouble):
                self.board.set(banner=event.cause or "")
            elif isinstance(event, Selected) and self._counts(event):
                offers = [m.text for m in self._offers if m.time_s < event.time_s][-1:]
                words = {k: str(word) for text in offers for k, word in table_in(text).items()}
                if (line := self._composer.press(event.key, words).line) is not None:
                    self._emit(line)
                self.board.set(lines=(*self._composer.editor.finished, self._composer.editor.line))

    def _counts(self, selected: Selected) -> bool:
        """Score a trial's first selection; its later ones are not typed."""
        for i, span in enumerate(self._spans):
            if span.is_trial and span.begin_s < selected.time_s <= span.end_s + 0.003:
                if i in self._answered:
                    return False
                self._answered.add(i)
                score = self.board.view.score or CopyScore(len(self._config.keyboard.home.keys))
                seconds = selected.time_s - span.begin_s + self._config.gaze_shift_s
                self.board.set(score=score.after(selected.key == span.cue, seconds))
        return True
