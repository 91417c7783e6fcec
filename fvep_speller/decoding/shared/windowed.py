"""Fixed-window decoding without dynamic stopping: the best key of a full window is typed.

`bin2009`, `sutter`, `spectrum` and registered decoders supply only a function that scores a window.
`Windowed` turns that function into a `Decoder`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.preprocessing.signal import to_samples

# Scores the window (buffer, begin, end). It returns None if the window has no usable EEG.
Scorer = Callable[[RingBuffer, int, int], Evidence | None]


@dataclass
class Windowed:
    """A decoder that selects the best key once `length` samples have passed since the restart.

    With a `threshold`, the window then slides until the best score reaches that threshold.
    """

    scorer: Scorer
    keys: int  # how many
    length: int  # the window, in samples
    threshold: float | None = None
    step: int = to_samples(0.1)  # samples between two calls of `decide`
    waits_until_full: bool = False  # do not even score a window that is shorter than `length`
    _since: int = 0
    _on_page: Bools | bool = True  # (keys,) after the first restart

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Begin a new window at `since`. `prior` only rules out the keys for which it is 0."""
        self._since, self._on_page = since, prior > 0

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: no state is kept between windows."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Score the latest window; select its best key if it is full and meets any threshold."""
        if self.waits_until_full and now - self._since < self.length:
            return Evidence(np.zeros(self.keys), "", status="filling its window")
        evidence = self.scorer(buffer, max(self._since, now - self.length), now)
        if evidence is None:
            return Evidence(np.zeros(self.keys), "", status="no usable signal")
        best = int(np.argmax(np.where(self._on_page, evidence.scores, -np.inf)))
        enough = now - self._since >= self.length and bool(np.ptp(evidence.scores))
        enough &= self.threshold is None or float(evidence.scores[best]) >= self.threshold
        return replace(evidence, selected=best if enough else None, threshold=self.threshold)

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Score `begin` to `now` as one window; all 0 without usable EEG. Ignores `epochs`."""
        evidence = self.scorer(buffer, begin, now)
        return np.zeros(self.keys) if evidence is None else evidence.scores

    def learned(self) -> None:
        """Return None: these decoders do not learn from their selections."""
