"""The selection loop: steps a decoder through a clean signal, in the samples' own time."""

import heapq
import itertools
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.targets import ASLEEP, Targets
from fvep_speller.decoding.base import Decoder, DelayTracker, Drift, NoKeyWeigher, Unlearner
from fvep_speller.decoding.buffer import MEMORY, RingBuffer
from fvep_speller.decoding.engine.events import BestTarget, BestTargetQuery, Event, Scored, Selected
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

# Behind the newest sample, so that late markers are in. The filters lag 16 ms more, and no
# response begins in the first 16 ms after its marker.
ALLOWANCE = to_samples(0.02)
LEAST_PRIOR = 0.1  # of an even share, whatever a marker says
LEAST_NO_KEY = 0.05
MOST_RETRACTED = 1000  # keys back
# For recordings from before the `retract/` marker: given a selection's sample and target, returns
# the samples of the earlier selections that it took back.
InferRetractions = Callable[[int, str], list[int]]
_SCHEDULED = (markers.PRIOR, markers.SELECT, markers.RETRACT)


class Selector:
    """A decoder knows a key by its number on the page, and has room for the largest page."""

    def __init__(
        self,
        decoder: Decoder,
        targets: Targets,
        channels: int,
        gaze_shift_s: float,
        new_waker: Callable[[], Decoder] | None = None,
        shift_ms: float = 0.0,
        retractions: InferRetractions | None = None,
    ) -> None:
        self._retractions = retractions
        # The samples of the selections that led to each `select/` marker, and of those since.
        self._typed: deque[list[int]] = deque([[]], MOST_RETRACTED)
        self._decoder = self._typing = decoder
        self._new_waker = new_waker
        self._pages = {page.name: page for page in targets.pages}
        self._page, self._slots = targets.home.name, targets.most
        self._prior: dict[str, object] = {}
        self._edges = _edge_numbers(self._keys)  # of the newest marker's page; `_page` lags it
        self._gaze_shift = to_samples(gaze_shift_s)
        self._buffer = RingBuffer(channels)
        self._move_to(shift_ms)
        self._agenda: list[tuple[int, int, markers.Marker | BestTargetQuery]] = []
        self._order = itertools.count()
        self._due: int | None = None  # the next step
        self._counting = False
        self._resume_at: int | None = None  # after a selection, once the gaze has moved on

    def add_marker(self, marker: markers.Marker) -> None:
        """A decoder never learns of a cue."""
        kind, name = markers.split(marker.text)
        if edge := self._edges.get(marker.text):
            self._buffer.add_edge(marker.time_s * RATE_HZ, *edge)
        elif kind == markers.PAGE and name in self._pages:
            self._edges = _edge_numbers(self._pages[name].names)
            self._schedule(marker.time_s, marker)
        elif kind in _SCHEDULED or marker.text in (markers.START, markers.STOP):
            self._schedule(marker.time_s, marker)

    def ask(self, question: BestTargetQuery) -> None:
        self._schedule(question.end_s, question)

    def add_signal(self, piece: Signal) -> list[Event]:
        events: list[Event] = []
        if self._buffer.end is None or piece.begin > self._buffer.end:
            events += self.flush()
            self._skip_to(piece.begin)
        for begin in range(piece.begin, piece.end, MEMORY // 8):
            part = piece.cut(begin, min(begin + MEMORY // 8, piece.end))
            self._buffer.add_signal(part)
            events += self._advance(part.end - ALLOWANCE)
        return events

    def flush(self) -> list[Event]:
        return [] if self._buffer.end is None else self._advance(self._buffer.end)

    @property
    def drift(self) -> Drift:
        """The size is against that of the model that the typing decoder was built with."""
        shift_ms = self._buffer.shift * 1000 / RATE_HZ
        if isinstance(self._decoder, DelayTracker):
            shift_ms = self._decoder.today().shift_ms
        size = self._typing.today().size if isinstance(self._typing, DelayTracker) else None
        return Drift(shift_ms, size)

    def _move_to(self, shift_ms: float) -> None:
        self._buffer.shift = shift_ms * RATE_HZ / 1000
        if isinstance(self._decoder, DelayTracker):
            self._buffer.shift = 0.0
            self._decoder.move_to(shift_ms)

    @property
    def _keys(self) -> Sequence[str]:
        return self._pages[self._page].names

    def _schedule(self, time_s: float, item: markers.Marker | BestTargetQuery) -> None:
        heapq.heappush(self._agenda, (to_samples(time_s), next(self._order), item))

    def _skip_to(self, begin: int) -> None:
        """No evidence reaches across a hole in the signal, and no step is spent on it."""
        while self._agenda and self._agenda[0][0] < begin:
            at, _, item = heapq.heappop(self._agenda)
            if isinstance(item, markers.Marker):
                self._carry_out(at, item)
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
        given = [self._prior.get(key) for key in self._keys]
        shares = np.array([p if isinstance(p, float | int) and 0 < p <= 1 else 0.0 for p in given])
        shares = np.maximum(shares, LEAST_PRIOR / len(shares)) if shares.any() else shares + 1
        unused = self._slots - len(shares) if self._decoder is self._typing else 0
        costly = [target.is_costly for target in self._pages[self._page].targets]
        prior = np.r_[shares / shares.sum(), np.zeros(unused)]
        if isinstance(self._decoder, NoKeyWeigher):
            no_key = self._prior.pop(markers.NO_KEY, None)  # it holds for one restart
            is_given = isinstance(no_key, float) and 0 < no_key < 1
            self._decoder.expect(max(cast(float, no_key), LEAST_NO_KEY) if is_given else None)
        self._decoder.restart(now, prior, np.array(costly + [False] * unused))

    def _turn_to(self, page: str, now: int) -> None:
        if page != self._page:
            self._buffer.forget_edges(now + 1)  # their numbers now mean other keys
            waker = self._new_waker if page == ASLEEP else None
            before, shift_ms = self._decoder, self.drift.shift_ms
            self._decoder = waker() if waker else self._typing
            if self._decoder is not before:
                self._move_to(shift_ms)
        self._page, self._prior = page, {}
        if self._counting:
            self._restart(now)

    def _on_page(self, scores: Floats) -> Floats:
        return scores[: len(self._keys)]

    def _carry_out(self, now: int, item: markers.Marker | BestTargetQuery) -> list[Event]:
        if isinstance(item, BestTargetQuery):
            begin = to_samples(item.begin_s)
            scores = self._on_page(self._decoder.score(self._buffer, begin, now, item.epochs))
            return [
                BestTarget(item, self._keys[int(np.argmax(scores))] if np.ptp(scores) else None)
            ]
        kind, name = markers.split(item.text)
        if kind == markers.PAGE:
            self._turn_to(name, now)
        elif kind == markers.PRIOR:
            self._prior = markers.table_in(item.text)
        elif kind == markers.SELECT:  # only counted: its key is never read
            self._typed.append([])
        elif kind == markers.RETRACT:
            if name.isdecimal() and len(name) < 9 and 0 < int(name) < len(self._typed):
                self._unlearn(self._typed[-1 - int(name)])
        elif item.text == markers.START:
            self._buffer.start = item.time_s * RATE_HZ
            self._restart(now)
        else:
            self._counting, self._resume_at = False, None
        return []

    def _step(self, now: int) -> list[Event]:
        self._due = now + self._decoder.step
        if not self._counting:
            self._decoder.observe(self._buffer, now)
            return []
        evidence = self._decoder.decide(self._buffer, now)
        evidence = replace(evidence, scores=self._on_page(evidence.scores))
        events: list[Event] = [Scored(now / RATE_HZ, evidence, self._page)]
        if evidence.selected is not None and evidence.selected < len(self._keys):
            events.append(Selected(now / RATE_HZ, self._keys[evidence.selected]))
            self._counting, self._resume_at = False, now + self._gaze_shift
            self._typed[-1] = [*self._typed[-1][-MOST_RETRACTED:], now]
            if self._retractions:
                self._unlearn(self._retractions(now, self._keys[evidence.selected]))
        return events

    def _unlearn(self, selections: list[int]) -> None:
        if isinstance(self._typing, Unlearner):
            for at in selections:
                self._typing.unlearn(at)


def _edge_numbers(keys: Sequence[str]) -> dict[str, tuple[int, bool]]:
    return {
        markers.tag(kind, key): (i, kind == markers.ONSET)
        for i, key in enumerate(keys)
        for kind in (markers.ONSET, markers.OFFSET)
    }
