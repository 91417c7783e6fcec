"""The selection loop: steps a decoder through a clean signal, in the samples' own time."""

import heapq
import itertools
from collections.abc import Sequence

import numpy as np

from fvep_speller import markers
from fvep_speller.conditioning.signal import RATE_HZ, Signal, to_samples
from fvep_speller.decoders.base import Decoder
from fvep_speller.decoders.past import MEMORY, Past
from fvep_speller.engine.events import Answer, Event, Question, Scored, Selected

# Behind the newest sample, so that late markers are in. The filters lag 16 ms more, and no
# response begins in the first 16 ms after its marker.
ALLOWANCE = to_samples(0.02)


class Selector:
    def __init__(
        self, decoder: Decoder, keys: Sequence[str], channels: int, gaze_shift_s: float
    ) -> None:
        self._decoder = decoder
        self._keys = keys
        self._edges = {
            markers.tag(kind, key): (i, kind == markers.ONSET)
            for i, key in enumerate(keys)
            for kind in (markers.ONSET, markers.OFFSET)
        }
        self._gaze_shift = to_samples(gaze_shift_s)
        self._past = Past(channels)
        self._agenda: list[tuple[int, int, str | Question]] = []
        self._order = itertools.count()
        self._due: int | None = None  # the next step
        self._counting = False
        self._resume_at: int | None = None  # after a selection, once the gaze has moved on

    def add_marker(self, marker: markers.Marker) -> None:
        """Only edges, `start` and `stop` get through: a decoder never learns of a cue."""
        if edge := self._edges.get(marker.text):
            self._past.add_edge(marker.time_s * RATE_HZ, *edge)
        elif marker.text in (markers.START, markers.STOP):
            self._schedule(marker.time_s, marker.text)

    def ask(self, question: Question) -> None:
        self._schedule(question.end_s, question)

    def add_signal(self, piece: Signal) -> list[Event]:
        events: list[Event] = []
        if self._past.end is None or piece.begin > self._past.end:
            events += self.flush()
            self._skip_to(piece.begin)
        for begin in range(piece.begin, piece.end, MEMORY // 8):
            part = piece.cut(begin, min(begin + MEMORY // 8, piece.end))
            self._past.add_signal(part)
            events += self._advance(part.end - ALLOWANCE)
        return events

    def flush(self) -> list[Event]:
        return [] if self._past.end is None else self._advance(self._past.end)

    def _schedule(self, time_s: float, item: str | Question) -> None:
        heapq.heappush(self._agenda, (to_samples(time_s), next(self._order), item))

    def _skip_to(self, begin: int) -> None:
        """No evidence reaches across a hole in the signal, and no step is spent on it."""
        while self._agenda and self._agenda[0][0] < begin:
            item = heapq.heappop(self._agenda)[2]
            if isinstance(item, str):
                self._counting, self._resume_at = item == markers.START, None
        if self._counting or self._resume_at is not None:
            self._restart(begin)
        self._due = begin + self._decoder.step

    def _advance(self, until: int) -> list[Event]:
        events: list[Event] = []
        assert self._due is not None
        while True:
            planned = self._agenda[0][0] if self._agenda else until + 1
            resume = until + 1 if self._resume_at is None else self._resume_at
            now = min(self._due, planned, resume)
            if now > until:
                return events
            if now == self._due:
                events += self._step(now)
            elif now == planned:
                events += self._carry_out(now, heapq.heappop(self._agenda)[2])
            else:
                self._restart(now)

    def _restart(self, now: int) -> None:
        self._counting, self._resume_at = True, None
        self._due = now + self._decoder.step
        self._decoder.restart(now)

    def _carry_out(self, now: int, item: str | Question) -> list[Event]:
        if isinstance(item, Question):
            scores = self._decoder.score(self._past, to_samples(item.begin_s), now, item.epochs)
            return [Answer(item, self._keys[int(np.argmax(scores))] if np.ptp(scores) else None)]
        if item == markers.START:
            self._restart(now)
        else:
            self._counting, self._resume_at = False, None
        return []

    def _step(self, now: int) -> list[Event]:
        self._due = now + self._decoder.step
        if not self._counting:
            self._decoder.observe(self._past, now)
            return []
        evidence = self._decoder.decide(self._past, now)
        events: list[Event] = [Scored(now / RATE_HZ, evidence)]
        if evidence.selected is not None:
            events.append(Selected(now / RATE_HZ, self._keys[evidence.selected]))
            self._counting, self._resume_at = False, now + self._gaze_shift
        return events
