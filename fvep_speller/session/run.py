"""A run: one engine and one file, from the same first sample, so that the file replays exactly."""

import math
from functools import partial
from typing import Any

from fvep_speller.config.model import Config
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Scored, Selected, SignalFault
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.selector import ALLOWANCE
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.preprocessing.signal import RATE_HZ
from fvep_speller.session.ports import Connection, Ports

SHORTEST_RUN_S = 60.0


class Run:
    def __init__(
        self, config: Config, source: Connection, profile: Profile | None, ports: Ports, cued: str
    ) -> None:
        """If it is `cued`, that names it a calibration or a check, and nothing is decoded."""
        self.source, self.decodes = source, not cued
        self.ready = False  # the engine has begun to put out a signal
        self.broken = False  # the engine has raised; the recording goes on without it
        self.trouble: str | None = None
        self.evidence: Evidence | None = None
        self.engine = Engine(config, source.stream, profile, self.decodes)
        self._monitor = ports.monitor
        task = {"free": "typing"}.get(config.protocol.task, config.protocol.task)
        self._file = ports.storage.record(cued or task, source, config, profile)
        self._file.note(**source.origin.facts, task=cued or task)
        self._fed, self._newest_s = 0, -math.inf
        ports.monitor.set(evidence=None)

    @property
    def clock_jumped(self) -> bool:
        """The engine then keeps to the old clock, which the markers have left."""
        return self.engine.front_end.clock.jumps > 0

    @property
    def is_full(self) -> bool:
        """Never so soon that beginning new files would keep the person from typing."""
        return self._file.is_full and self._fed > SHORTEST_RUN_S * self.source.stream.rate_hz

    def feed(
        self, chunks: list[Chunk], markers: list[Marker], unrecorded_s: tuple[float, float]
    ) -> list[Selected]:
        self.record(chunks, markers, unrecorded_s)
        if self.broken:
            return []
        try:
            return self._decode(chunks, markers)
        except Exception:
            self.broken = True
            raise

    def note(self, **facts: Any) -> None:
        self._file.note(**facts)

    def close(self) -> None:
        self._file.close()

    def record(
        self, chunks: list[Chunk], markers: list[Marker], unrecorded_s: tuple[float, float]
    ) -> None:
        """All but the markers between those times, and the samples until the second is known."""
        markers = [m for m in markers if not unrecorded_s[0] <= m.time_s < unrecorded_s[1]]
        chunks = [] if unrecorded_s[1] == math.inf else chunks
        if markers:
            self._file.add_markers(markers)
            if markers[0].time_s < self._newest_s - ALLOWANCE / RATE_HZ:
                # The engine may have gone on without them, and so must a replay.
                self._file.note(late={"after_samples": self._fed, "from_s": markers[0].time_s})
        for chunk in chunks:
            self._file.add_eeg(*chunk)
            self._fed, self._newest_s = self._fed + len(chunk.samples), float(chunk.stamps_s[-1])

    def _decode(self, chunks: list[Chunk], markers: list[Marker]) -> list[Selected]:
        selections = []
        self.engine.add_markers(markers)
        for chunk in chunks:
            feed = partial(self.engine.feed, chunk.samples, chunk.stamps_s)
            events = self._monitor.watch(self.engine, feed)
            self.ready |= bool(self.engine.latest)
            for event in events:
                if isinstance(event, SignalFault):
                    self.trouble = event.cause
                elif isinstance(event, Scored):
                    self.evidence = event.evidence
                elif isinstance(event, Selected):
                    selections.append(event)
        return selections
