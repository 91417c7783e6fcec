"""Eyes that read the offers, home in on a key, and wander while the person listens.

A fixation lasts a normal time plus an exponential one, the usual ex-Gaussian, with a mean of
0.27 s and no upper limit. The other numbers are our own guesses: no eye was tracked.
"""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from fvep_speller.core.markers import NO_KEY
from fvep_speller.keyboard.layout import Key, Page

FIXATION_S, FIXATION_SPREAD_S, FIXATION_TAIL_S = 0.19, 0.04, 0.08
NOTICING_S = 0.12  # added to the fixation in which the screen changes
LETTERS_A_FIXATION = 8
READS = 0.75  # of the times that the wanted word is not on offer; if it is, it is found by reading
LANDING_ERROR = 0.12  # of a jump's length
WANDER_CELLS, LOOKS_AT_NO_KEY = 2.5, 0.25
PATIENCE_S = 12.0  # with one key, before a look away and another try


def apart(a: Key, b: Key) -> float:
    """In cells."""
    return math.dist(a.centre, b.centre)


class Eyes:
    def __init__(self, rng: np.random.Generator, pace: float = 1.0) -> None:
        """A slow reader's fixations are `pace` times as long."""
        self._rng, self._pace = rng, pace
        self._key, self._until_s = NO_KEY, -math.inf
        self._path: Iterator[tuple[str, float]] | None = None

    def look_afresh(self, now_s: float) -> None:
        """The gaze lingers where it is, and then sets out again."""
        if self._path is not None or self._until_s < now_s:
            self._path, self._until_s = None, now_s + NOTICING_S + self._fixation_s()

    def at(self, time_s: float, page: Page, offers: Mapping[str, str], target: str) -> str:
        """The key under the gaze. Without a `target` on the page they wander."""
        self._until_s = max(self._until_s, time_s - 1)
        while self._until_s <= time_s:
            self._path = self._path or self._scan(page, offers, page.key(target))
            self._key, seconds = next(self._path)
            self._until_s += seconds
        return self._key

    def _scan(
        self, page: Page, offers: Mapping[str, str], target: Key | None
    ) -> Iterator[tuple[str, float]]:
        rng, here = self._rng, page.key(self._key) or page.keys[0]
        while target is None:
            there = self._nearest(page, rng.normal(here.centre, WANDER_CELLS))
            if there is not here:
                here = there
                yield NO_KEY if rng.random() < LOOKS_AT_NO_KEY else here.name, self._fixation_s()
        if target.name in offers or rng.random() < READS:
            for name, text in offers.items():
                if name == target.name:
                    break
                here = page.key(name) or here
                yield name, self._fixation_s() * max(len(text) / LETTERS_A_FIXATION, 1) ** 0.5
        while True:
            while here is not target:
                error = LANDING_ERROR * apart(here, target)
                here = self._nearest(page, rng.normal(target.centre, error))
                if here is not target:
                    yield here.name, self._fixation_s()
            yield target.name, PATIENCE_S * self._pace
            yield NO_KEY, 1.0

    def _nearest(self, page: Page, place: np.ndarray) -> Key:
        return min(page.keys, key=lambda key: math.dist(key.centre, place))

    def _fixation_s(self) -> float:
        normal_s = max(self._rng.normal(FIXATION_S, FIXATION_SPREAD_S), 0.06)
        return self._pace * float(normal_s + self._rng.exponential(FIXATION_TAIL_S))
