"""The ring buffer that decoders read: the last minute of EEG and of stimulus edges.

An edge is a key's onset or offset. Times are sample indices at 250 Hz. The engine fills the buffer,
and puts no cues in it, so a decoder cannot know which key was asked for.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.preprocessing.signal import Signal, to_samples

MEMORY = to_samples(60)  # how many samples the buffer keeps


@dataclass(frozen=True)
class Edges:
    """Stimulus onsets and offsets in time order, as three arrays of shape (edges,)."""

    at: Floats  # in fractional samples
    key: Ints  # the key's number: its index among the keys on the screen
    is_onset: Bools

    def where(self, keep: Bools | slice) -> "Edges":
        return Edges(self.at[keep], self.key[keep], self.is_onset[keep])

    def join(self, other: "Edges") -> "Edges":
        """Return both sets of edges, merged in time order."""
        parts = zip(vars(self).values(), vars(other).values(), strict=True)
        at, key, is_onset = map(np.concatenate, parts)
        order = np.argsort(at, kind="stable")
        return Edges(at[order], key[order], is_onset[order])

    def later(self, samples: float) -> "Edges":
        """Return the edges delayed by `samples`."""
        return Edges(self.at + samples, self.key, self.is_onset)

    def between(self, begin: float, end: float) -> "Edges":
        """Return the edges from `begin` up to, but not including, `end`."""
        return self.where(slice(*np.searchsorted(self.at, [begin, end])))


class RingBuffer:
    """Holds the last minute of EEG and edges, at a cost that does not grow with the session."""

    def __init__(self, channels: int) -> None:
        self.end: int | None = None  # the index after the newest sample; None until there is one
        self.shift = 0.0  # samples by which `edges` delays each edge after its marker
        self.start = 0.0  # when the present flicker began, in fractional samples
        self._store = Signal.blank(0, 0, channels)
        self._at: list[float] = []
        self._codes: list[int] = []  # for each edge: 2 * key, plus 1 for an onset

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
        """Return samples `begin` to `end`. Those that the buffer lacks are marked as not good."""
        return self._store.cut(begin, end)

    def forget_edges(self, before: float) -> None:
        old = bisect_left(self._at, before)
        del self._at[:old], self._codes[:old]

    def edges(self, begin: float, end: float) -> Edges:
        """Return the edges from `begin` to `end`, delayed by `shift`.

        An edge whose marker is at or after `end` is never returned: it may not have arrived yet.
        """
        last = end - max(self.shift, 0)
        rows = slice(bisect_left(self._at, begin - self.shift), bisect_left(self._at, last))
        codes = np.array(self._codes[rows], int)
        return Edges(np.array(self._at[rows], float) + self.shift, codes // 2, codes % 2 == 1)
