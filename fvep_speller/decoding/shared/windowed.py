"""Fixed-window decoding, without dynamic stopping: the best key of a full window is typed."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import Evidence
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.preprocessing.signal import to_samples

# From the buffer and a window's first and last sample to its scores; None if it has no usable EEG.
Scorer = Callable[[RingBuffer, int, int], Evidence | None]


@dataclass
class Windowed:
    """Once full, the window slides until a key reaches the threshold, if there is one."""

    scorer: Scorer
    keys: int
    length: int
    threshold: float | None = None
    step: int = to_samples(0.1)
    waits_until_full: bool = False  # before it scores at all
    _since: int = 0
    _shown: Floats | None = None

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._since, self._shown = since, prior

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Nothing is kept between windows."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        if self.waits_until_full and now - self._since < self.length:
            return Evidence(np.zeros(self.keys), "", status="filling its window")
        evidence = self.scorer(buffer, max(self._since, now - self.length), now)
        if evidence is None:
            return Evidence(np.zeros(self.keys), "", status="no usable signal")
        shown = np.ones(self.keys, bool) if self._shown is None else self._shown > 0
        best = int(np.argmax(np.where(shown, evidence.scores, -np.inf)))
        enough = now - self._since >= self.length and bool(np.ptp(evidence.scores))
        enough &= self.threshold is None or float(evidence.scores[best]) >= self.threshold
        return replace(evidence, selected=best if enough else None, threshold=self.threshold)

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        evidence = self.scorer(buffer, begin, now)
        return np.zeros(self.keys) if evidence is None else evidence.scores

    def learned(self) -> None:
        """These decoders keep to their calibration."""
