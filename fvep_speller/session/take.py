"""One engine and one file, from the same first sample, so that the file replays exactly."""

import time
from datetime import datetime
from typing import Any

import numpy as np

from fvep_speller.acquisition.amplifier import Amplifier, Chunk
from fvep_speller.acquisition.description import SIMULATED
from fvep_speller.conditioning.channels import StreamDescription
from fvep_speller.conditioning.signal import RATE_HZ
from fvep_speller.config.model import Config
from fvep_speller.engine.core import Engine
from fvep_speller.engine.events import Event, Selected, Trouble
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.engine.selector import ALLOWANCE
from fvep_speller.markers import Marker
from fvep_speller.session.view import Board
from fvep_speller.storage.recorder import Recorder

FLUSH_EVERY_S = 0.25


def as_recording(
    name: str, stream: StreamDescription, chunks: list[Chunk], markers: list[Marker]
) -> Recording:
    samples = np.concatenate([chunk.samples for chunk in chunks])
    stamps_s = np.concatenate([chunk.clock(chunk.raw_stamps) for chunk in chunks])
    return Recording(name, stream, samples, stamps_s, list(markers))


class Take:
    """Unless it `decodes`, it is a calibration."""

    def __init__(
        self,
        config: Config,
        amplifier: Amplifier,
        profile: Profile | None,
        board: Board,
        decodes: bool,
    ) -> None:
        self.ready = False  # the engine has begun to put out a signal
        self.trouble: str | None = None
        self._engine = Engine(config, amplifier.stream, profile, decodes)
        self._board = board
        task = (
            {"free": "typing"}.get(config.protocol.task, config.protocol.task)
            if decodes
            else "calibration"
        )
        path = config.recordings / f"{config.subject}-{datetime.now():%Y%m%d-%H%M%S}-{task}.xdf"
        self._recorder = Recorder(path, amplifier.stream, amplifier.dtype, config, profile)
        self._recorder.note(simulated=amplifier.listing.source_id.startswith(SIMULATED))
        self._flushed_s = 0.0
        self._fed, self._newest_s = 0, -np.inf
        self._chunks: list[Chunk] = []
        self._markers: list[Marker] = []
        board.set(evidence=None)
        board.note(f"Recording to {self._recorder.path}")

    def feed(self, chunks: list[Chunk], markers: list[Marker], keep: bool) -> list[str]:
        """Record and decode; return the keys selected. `keep` also holds the data in memory."""
        self._recorder.add_markers(markers)
        self._engine.add_markers(markers)
        if markers and markers[0].time_s < self._newest_s - ALLOWANCE / RATE_HZ:
            # The engine may have gone on without them, and so must a replay.
            self._recorder.note(late={"after_samples": self._fed, "from_s": markers[0].time_s})
        if keep:
            self._chunks += chunks
        if keep or self._chunks:
            self._markers += markers
        events: list[Event] = []
        for chunk in chunks:
            self._recorder.add_eeg(*chunk)
            began_s = time.perf_counter()
            stamps_s = chunk.clock(chunk.raw_stamps)
            new = self._engine.feed(chunk.samples, stamps_s)
            self._fed, self._newest_s = self._fed + len(stamps_s), float(stamps_s[-1])
            self._board.absorb(self._engine, new, time.perf_counter() - began_s)
            self.ready |= bool(self._engine.latest)
            events += new
        if time.monotonic() - self._flushed_s >= FLUSH_EVERY_S:
            self._flush()
        for event in events:
            if isinstance(event, Trouble):
                self.trouble = event.cause
        return [event.key for event in events if isinstance(event, Selected)]

    def kept(self) -> list[Recording]:
        """What is held in memory: calibration must not depend on room on the disk."""
        if not self._chunks:
            return []
        name, stream = self._recorder.path.name, self._engine.front_end.stream
        return [as_recording(name, stream, self._chunks, self._markers)]

    def learned(self) -> Profile | None:
        return self._engine.learned()

    def note(self, **facts: Any) -> None:
        self._recorder.note(**facts)

    def close(self, screen: dict[str, Any]) -> None:
        self._recorder.note(screen=screen)
        self._recorder.close()
        if self._recorder.failure:
            self._board.note(
                f"The end of {self._recorder.path} is missing: {self._recorder.failure}."
            )

    def _flush(self) -> None:
        before, self._flushed_s = self._recorder.failure, time.monotonic()
        self._recorder.flush()
        if self._recorder.failure and not before:
            self._board.note(
                f"Cannot write the recording ({self._recorder.failure}). Typing goes on and the "
                "data waits in memory: free some space before this session ends."
            )
        elif before and not self._recorder.failure:
            self._board.note("The recording is being written again.")
