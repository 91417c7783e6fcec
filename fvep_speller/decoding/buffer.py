"""The ring buffer from which a decoder reads: the last minute of EEG and of edges, and no cues."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.preprocessing.signal import Signal, to_samples

MEMORY = to_samples(60)


@dataclass(frozen=True)
class Edges:
    """Keys turning ON or OFF, in time order."""

    at: Floats  # in samples, with their fraction
    key: Ints
    is_onset: Bools

    def where(self, keep: Bools | slice) -> "Edges":
        return Edges(self.at[keep], self.key[keep], self.is_onset[keep])

    def join(self, other: "Edges") -> "Edges":
        parts = zip(vars(self).values(), vars(other).values(), strict=True)
        at, key, is_onset = map(np.concatenate, parts)
        order = np.argsort(at, kind="stable")
        return Edges(at[order], key[order], is_onset[order])

    def later(self, samples: float) -> "Edges":
        return Edges(self.at + samples, self.key, self.is_onset)

    def between(self, begin: float, end: float) -> "Edges":
        return self.where(slice(*np.searchsorted(self.at, [begin, end])))


class RingBuffer:
    """Keeps the last minute, at a cost that does not grow with the session.

    Times are sample indices at 250 Hz. A sample that it does not hold is given out as not good.
    """

    def __init__(self, channels: int) -> None:
        self.end: int | None = None
        self.shift = 0.0  # samples by which the edges are given out later than their markers
        self.start = 0.0  # of the flicker that is on, in samples with their fraction
        self._store = Signal.blank(0, 0, channels)
        self._at: list[float] = []
        self._codes: list[int] = []

    def add_signal(self, piece: Signal) -> None:
        if piece.end > self._store.end or self.end is None:
            self._store = self._store.cut(piece.begin - MEMORY, piece.end + MEMORY // 2)
            self.forget_edges(self._store.begin)
        self._store.paste(piece)
        self.end = piece.end

    def add_edge(self, at: float, key: int, is_onset: bool) -> None:
        place = bisect_right(self._at, at)
        self._at.insert(place, at)
        self._codes.insert(place, 2 * key + is_onset)

    def signal(self, begin: int, end: int) -> Signal:
        return self._store.cut(begin, end)

    def forget_edges(self, before: float) -> None:
        old = bisect_left(self._at, before)
        del self._at[:old], self._codes[:old]

    def edges(self, begin: float, end: float) -> Edges:
        """Whatever the shift, none whose marker is at or after `end`: it may not be in yet."""
        last = end - max(self.shift, 0)
        rows = slice(bisect_left(self._at, begin - self.shift), bisect_left(self._at, last))
        codes = np.array(self._codes[rows], int)
        return Edges(np.array(self._at[rows], float) + self.shift, codes // 2, codes % 2 == 1)
