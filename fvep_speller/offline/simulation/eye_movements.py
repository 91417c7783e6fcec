"""Human eye movements: reading what is on the screen, homing in on a key, and wandering.

A fixation lasts a normal time plus an exponential one, the usual ex-Gaussian, with a mean of 0.27 s
and no upper limit. The other numbers are our own guesses: no eye was tracked.
"""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fvep_speller.core.markers import NO_KEY
from fvep_speller.keyboard.layout import Key, Page
from fvep_speller.offline.simulation.view import KeyboardView

# A fixation: the mean and SD of its normal part, and the mean of its exponential part.
FIXATION_S, FIXATION_SPREAD_S, FIXATION_TAIL_S = 0.19, 0.04, 0.08
NOTICING_S = 0.12  # added to the fixation in which the screen changes
LETTERS_A_FIXATION = 8  # a longer suggestion takes longer to read
READING_CHANCE = 0.75  # of reading the suggestions though none is the target; else they always are
LANDING_ERROR = 0.12  # SD of where a saccade lands, as a share of its length
WANDER_CELLS = 2.5  # SD of a wandering saccade, in cells of the keyboard's grid
NO_KEY_CHANCE = 0.25  # that a wandering fixation is on no key
PATIENCE_S = 12.0  # on one key, before a look away and another try
ITEMS_A_FIXATION = 2.5  # words, letters or ends of a run of letters, on a large target


class Eyes:
    """A model of human eye movements: random fixations on the way to a key."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._key, self._until_s = NO_KEY, -math.inf
        self._path: Iterator[tuple[str, float]] | None = None

    def restart_scan(self, now_s: float, slowness: float) -> None:
        """React to a change on the screen: stay for one more fixation, then plan a new path."""
        if self._path is not None or self._until_s < now_s:
            self._path, self._until_s = None, now_s + slowness * NOTICING_S
            self._until_s += slowness * self._fixation_s()

    def at(self, time_s: float, view: KeyboardView, target: str, slowness: float) -> str:
        """Return what is fixated at `time_s`. The eyes wander if `target` is not on the screen."""
        self._until_s = max(self._until_s, time_s - 1)
        while self._until_s <= time_s:
            if self._path is None and view.placement:
                self._path = self._read(view.groups, target)
            self._path = self._path or self._scan(view.page, view.offers, view.page.key(target))
            self._key, seconds = next(self._path)
            self._until_s += slowness * seconds
        return self._key

    def _read(
        self, groups: Mapping[str, Sequence[str]], target: str
    ) -> Iterator[tuple[str, float]]:
        """Yield fixations without end, on large targets: they are read in order up to `target`."""
        rng, here = self._rng, self._key
        while target not in groups:
            others = [name for name in groups if name != here]
            is_off = not others or rng.random() < NO_KEY_CHANCE
            here = NO_KEY if is_off else others[rng.integers(len(others))]
            yield here, self._fixation_s()
        for name, keys in groups.items():
            if name == target:
                break
            for _ in range(math.ceil(_items(keys) / ITEMS_A_FIXATION)):
                yield name, self._fixation_s()
        while True:
            yield target, PATIENCE_S
            yield NO_KEY, 1.0

    def _scan(
        self, page: Page, offers: Mapping[str, str], target: Key | None
    ) -> Iterator[tuple[str, float]]:
        """Yield fixations without end, each as a key's name and a duration in seconds."""
        rng, here = self._rng, page.key(self._key) or page.keys[0]
        while target is None:
            there = self._nearest(page, rng.normal(here.centre, WANDER_CELLS))
            if there is not here:
                here = there
                yield NO_KEY if rng.random() < NO_KEY_CHANCE else here.name, self._fixation_s()
        if target.name in offers or rng.random() < READING_CHANCE:
            for name, text in offers.items():
                if name == target.name:
                    break
                here = page.key(name) or here
                yield name, self._fixation_s() * max(len(text) / LETTERS_A_FIXATION, 1) ** 0.5
        while True:
            while here is not target:
                error = LANDING_ERROR * math.dist(here.centre, target.centre)
                here = self._nearest(page, rng.normal(target.centre, error))
                if here is not target:
                    yield here.name, self._fixation_s()
            yield target.name, PATIENCE_S
            yield NO_KEY, 1.0

    def _nearest(self, page: Page, place: np.ndarray) -> Key:
        return min(page.keys, key=lambda key: math.dist(key.centre, place))

    def _fixation_s(self) -> float:
        normal_s = max(self._rng.normal(FIXATION_S, FIXATION_SPREAD_S), 0.06)
        return float(normal_s + self._rng.exponential(FIXATION_TAIL_S))


def _items(keys: Sequence[str]) -> int:
    """Return how many things there are to read. Of letters in a row, only the ends count."""
    codes = [ord(key) if len(key) == 1 and key.isalnum() else -1 for key in keys]
    triples = zip(codes, codes[1:], codes[2:], strict=False)
    return len(keys) - sum(a + 1 == b == c - 1 for a, b, c in triples)
