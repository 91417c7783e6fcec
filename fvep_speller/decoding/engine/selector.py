"""The selection loop: steps a decoder through preprocessed EEG, and acts on the markers.

Time is counted in samples and never read from a clock, so a replay selects as the session did.

A *page* is a set of keys that are shown together. An *edge* is a key's onset or offset. The `start`
and `stop` markers say when the flicker begins and ends.
"""

import heapq
import itertools
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import expit

from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.button import PRESS
from fvep_speller.core.targets import ASLEEP, Targets
from fvep_speller.decoding.base import (
    LOG_ODDS,
    CostChanger,
    Decoder,
    DelayTracker,
    Drift,
    Evidence,
    NoKeyWeigher,
    PaceSetter,
    Unlearner,
)
from fvep_speller.decoding.buffer import MEMORY, RingBuffer
from fvep_speller.decoding.engine.events import BestTarget, BestTargetQuery, Event, Scored, Selected
from fvep_speller.decoding.engine.shown import KINDS, ShownTargets
from fvep_speller.decoding.engine.watching import Watching
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

# Decoding stays this many samples behind the newest one, so that late markers have arrived. The
# filters lag 16 ms more, and no response begins in the first 16 ms after its marker.
MARKER_WAIT = to_samples(0.02)
# Floors on what a `prior` marker may say:
LEAST_PRIOR = 0.1  # of a key, as a fraction of the uniform prior
LEAST_NO_KEY = 0.05  # of the probability that no key is meant
MOST_RETRACTED = 1000  # how many keys back a `retract/` marker may reach
# For recordings from before the `retract/` marker: given a selection's sample and target, returns
# the samples of the earlier selections that it took back.
InferRetractions = Callable[[int, str], list[int]]
_SCHEDULED = (
    markers.PRIOR, markers.SELECT, markers.RETRACT, markers.HELD, markers.FREE, *KINDS,
    PRESS,
)  # fmt: skip


class Selector:
    """Calls a decoder at each of its steps, and returns its scores and selections as events.

    Evidence accumulates from a `start` marker until a selection or `stop`. After a selection it
    starts again once `gaze_shift_s` have passed. A decoder knows a key by its number on the page,
    and has room for the largest page.

    Parameters
    ----------
    build_waker
        Builds the decoder that takes over while the keyboard is asleep.
    watching
        Guards free typing against stares and notices spoiled EEG.
    shift_ms
        How much later than at calibration the response was last known to come.
    retractions
        Stands in for the `retract/` markers in a recording that has none.
    """

    def __init__(
        self,
        decoder: Decoder,
        targets: Targets,
        channels: int,
        gaze_shift_s: float,
        build_waker: Callable[[], Decoder] | None = None,
        watching: Watching | None = None,
        shift_ms: float = 0.0,
        retractions: InferRetractions | None = None,
    ) -> None:
        self._retractions = retractions
        # The samples of the selections that led to each `select/` marker, and of those since.
        self._typed: deque[list[int]] = deque([[]], MOST_RETRACTED)
        self._decoder = self._main_decoder = decoder
        self._build_waker, self._watching = build_waker, watching or Watching()
        self._pages = {page.name: page for page in targets.pages}
        self._page, self._slots = targets.home.name, targets.most
        self._shown = ShownTargets(targets.home, targets.are_placed)
        self._prior: dict[str, Any] = {}
        self._chances: Floats = np.ones(1)  # the prior of this selection, by target
        self._edges = _edge_numbers(self._keys)  # of the newest marker's page; `_page` lags it
        self._gaze_shift = to_samples(gaze_shift_s)
        self._buffer = RingBuffer(channels)
        self._set_shift(shift_ms)
        # A heap of (sample, order of arrival, marker or query).
        self._queue: list[tuple[int, int, markers.Marker | BestTargetQuery]] = []
        self._order = itertools.count()
        self._next_step: int | None = None
        self._is_selecting = False  # whether evidence is being accumulated
        self._resume_at: int | None = None  # after a selection, once the gaze has moved on

    def add_marker(self, marker: markers.Marker) -> None:
        """Buffer an onset or offset, or queue a control marker. Cues never reach the decoder."""
        kind, name = markers.split(marker.text)
        if edge := self._edges.get(marker.text):
            self._buffer.add_edge(marker.time_s * RATE_HZ, *edge)
        elif kind == markers.PAGE and name in self._pages:
            self._edges = _edge_numbers(self._pages[name].names)
            self._schedule(marker.time_s, marker)
        elif kind in _SCHEDULED or marker.text in (markers.START, markers.STOP):
            self._schedule(marker.time_s, marker)

    def ask(self, query: BestTargetQuery) -> None:
        """Queue a query, to be answered when the signal reaches its end."""
        self._schedule(query.end_s, query)

    def add_signal(self, piece: Signal) -> list[Event]:
        """Take in preprocessed EEG, and decode up to `MARKER_WAIT` samples before its end."""
        events: list[Event] = []
        if self._buffer.end is None or piece.begin > self._buffer.end:
            events += self.flush()
            self._skip_to(piece.begin)
        for begin in range(piece.begin, piece.end, MEMORY // 8):
            part = piece.cut(begin, min(begin + MEMORY // 8, piece.end))
            self._buffer.add_signal(part)
            events += self._advance(part.end - MARKER_WAIT)
        return events

    def flush(self) -> list[Event]:
        """Decode up to the newest sample, without waiting for late markers."""
        return [] if self._buffer.end is None else self._advance(self._buffer.end)

    @property
    def drift(self) -> Drift:
        """The response's delay, and its size relative to the main decoder's initial model."""
        shift_ms = self._buffer.shift * 1000 / RATE_HZ + self._tracked_shift_ms
        main = self._main_decoder
        return Drift(shift_ms, main.drift().size if isinstance(main, DelayTracker) else None)

    @property
    def _tracked_shift_ms(self) -> float:
        """The part of the delay that is not in the buffer's edges, since the decoder tracks it."""
        return self._decoder.drift().shift_ms if isinstance(self._decoder, DelayTracker) else 0.0

    def _set_shift(self, shift_ms: float) -> None:
        """Give the delay to a decoder that tracks it; for any other, shift the edges."""
        if isinstance(self._decoder, DelayTracker):
            self._buffer.shift = 0.0
            self._decoder.move_to(shift_ms)
        else:
            self._buffer.shift = shift_ms * RATE_HZ / 1000

    @property
    def _keys(self) -> Sequence[str]:
        return self._shown.names

    @property
    def _unused(self) -> int:
        """How many of the decoder's keys the page lacks."""
        is_main = self._decoder is self._main_decoder
        return (self._slots if is_main else len(self._pages[self._page].names)) - len(self._keys)

    @property
    def _costly(self) -> Bools:
        """The decoder's costly keys."""
        return np.array(self._shown.costly(self._watching.held) + [False] * self._unused)

    def _schedule(self, time_s: float, item: markers.Marker | BestTargetQuery) -> None:
        heapq.heappush(self._queue, (to_samples(time_s), next(self._order), item))

    def _skip_to(self, begin: int) -> None:
        """Jump over a gap in the signal. No evidence is kept across it, and no step run in it."""
        while self._queue and self._queue[0][0] < begin:
            at, _, item = heapq.heappop(self._queue)
            if isinstance(item, markers.Marker):
                self._handle(at, item)
        if self._is_selecting or self._resume_at is not None:
            self._restart(begin)
        self._next_step = begin + self._decoder.step

    def _advance(self, until: int) -> list[Event]:
        """Run the steps, queued items and restarts that are due up to sample `until`, in order."""
        events: list[Event] = []
        assert self._next_step is not None
        while True:
            planned = self._queue[0][0] if self._queue else until + 1
            resume = until + 1 if self._resume_at is None else self._resume_at
            now = min(self._next_step, planned, resume)
            if now > until:
                return events
            if now == self._next_step:
                events += self._step(now)
            elif now == planned:
                events += self._handle(now, heapq.heappop(self._queue)[2])
            else:
                self._restart(now)

    def _restart(self, now: int) -> None:
        """Begin a new selection, with the prior of the last `prior` marker or else a flat one."""
        self._is_selecting, self._resume_at = True, None
        self._next_step = now + self._decoder.step
        given = [self._prior.get(key) for key in self._keys]
        weights = np.array([p if isinstance(p, float | int) and 0 < p <= 1 else 0.0 for p in given])
        weights = np.maximum(weights, LEAST_PRIOR / len(weights) if weights.any() else 1.0)
        unused, targets, paces = self._unused, self._shown.targets, self._shown.paces
        self._chances = weights / weights.sum()
        prior = np.r_[self._chances, np.zeros(unused)]
        if isinstance(self._decoder, PaceSetter):
            self._decoder.set_paces(np.r_[paces, np.full(unused, paces.mean())])
        if isinstance(self._decoder, NoKeyWeigher):
            no_key = self._prior.pop(markers.NO_KEY, None)  # it holds for one restart
            is_given = isinstance(no_key, float) and 0 < no_key < 1
            helps = np.array([target.role == "help" for target in targets] + [False] * unused)
            self._decoder.expect(max(no_key, LEAST_NO_KEY) if is_given else None, helps)
        self._watching.restart(now, float(paces.max()), self._shown.retry_s)
        self._decoder.restart(now, prior, self._costly)

    def _turn_to(self, page: str, now: int) -> None:
        """Change the page, and swap decoders if the keyboard falls asleep or wakes."""
        if page != self._page:
            self._buffer.forget_edges(now + 1)  # their numbers now mean other keys
            self._watching.release()
            waker = self._build_waker if page == ASLEEP else None
            before, shift_ms = self._decoder, self.drift.shift_ms
            self._decoder = waker() if waker else self._main_decoder
            if self._decoder is not before:
                self._set_shift(shift_ms)
        self._page, self._prior = page, {}
        self._shown.turn_to(self._pages[page])
        if self._is_selecting:
            self._restart(now)

    def _handle(self, now: int, item: markers.Marker | BestTargetQuery) -> list[Event]:
        """Answer a query, or act on a control marker, whose time has come."""
        if isinstance(item, BestTargetQuery):
            begin = to_samples(item.begin_s)
            scores = self._decoder.score(self._buffer, begin, now, item.epochs)[: len(self._keys)]
            best = self._keys[int(np.argmax(scores))] if np.ptp(scores) else None
            return [BestTarget(item, best)]
        kind, name = markers.split(item.text)
        if kind == markers.PAGE:
            self._turn_to(name, now)
        elif kind == markers.PRIOR:
            self._prior = markers.table_in(item.text)
        elif kind in KINDS:
            self._shown.read(kind, markers.table_in(item.text))
            if self._is_selecting:
                self._restart(now)
        elif kind == markers.FREE:
            self._watching.begin()
        elif kind == markers.HELD:
            needed = markers.table_in(item.text)
            by_number = {i: needed.get(key) for i, key in enumerate(self._keys)}
            self._watching.hold({i: n for i, n in by_number.items() if isinstance(n, int)})
        elif kind == markers.SELECT:  # only counted: its key is never read
            self._typed.append([])
        elif kind == PRESS:  # the person's switch has selected it, so a new look begins
            self._watching.release()
            return [Selected(now / RATE_HZ, name)] if name in self._keys else []
        elif kind == markers.RETRACT:
            if name.isdecimal() and len(name) < 9 and 0 < int(name) < len(self._typed):
                self._unlearn(self._typed[-1 - int(name)])
        elif item.text == markers.START:
            self._buffer.start = item.time_s * RATE_HZ
            self._restart(now)
        else:
            self._is_selecting, self._resume_at = False, None
        return []

    def _step(self, now: int) -> list[Event]:
        """Run one step of the decoder. Between selections it only observes the EEG."""
        self._next_step = now + self._decoder.step
        watching = self._watching
        watching.observe(self._buffer, now)
        if not self._is_selecting:
            self._decoder.observe(self._buffer, now)
            return []
        evidence = self._decoder.decide(self._buffer, now)
        key = evidence.selected
        evidence = replace(evidence, scores=evidence.scores[: len(self._keys)])
        shift = self._tracked_shift_ms * RATE_HZ / 1000
        held = len(watching.held)
        evidence = watching.review(self._buffer, now, shift, evidence)
        if len(watching.held) < held and isinstance(self._decoder, CostChanger):
            self._decoder.set_costly(self._costly)
        events: list[Event] = [Scored(now / RATE_HZ, evidence, self._page)]
        if key is None or key >= len(self._keys):
            return events
        self._typed[-1] = [*self._typed[-1][-MOST_RETRACTED:], now]
        if evidence.selected is None:  # the gaze has only stayed where it was
            self._restart(now)
            return events
        likelihoods = _likelihoods(evidence, self._chances)
        events.append(Selected(now / RATE_HZ, self._keys[key], key in watching.held, likelihoods))
        watching.release()
        self._is_selecting, self._resume_at = False, now + self._gaze_shift
        if self._retractions:
            self._unlearn(self._retractions(now, self._keys[key]))
        return events

    def _unlearn(self, selections: list[int]) -> None:
        """Tell a learning decoder that the selections made at these samples were not meant."""
        if isinstance(self._main_decoder, Unlearner):
            for at in selections:
                self._main_decoder.unlearn(at)


def _likelihoods(evidence: Evidence, prior: Floats) -> tuple[float, ...]:
    """Return each target's posterior over its prior. What is left for no look favours none."""
    if evidence.unit != LOG_ODDS or len(evidence.scores) != len(prior):
        return ()
    posterior = expit(evidence.scores)
    return tuple((posterior / prior + max(1 - posterior.sum(), 0)).tolist())


def _edge_numbers(keys: Sequence[str]) -> dict[str, tuple[int, bool]]:
    """Map the text of each onset and offset marker to (the key's number, is_onset)."""
    return {
        markers.tag(kind, key): (i, kind == markers.ONSET)
        for i, key in enumerate(keys)
        for kind in (markers.ONSET, markers.OFFSET)
    }
