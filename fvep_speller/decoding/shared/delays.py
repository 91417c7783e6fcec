"""Latency tracking: how far the delay from marker to response has moved since calibration.

Another screen mode, or a Bluetooth buffer, moves it by tens of milliseconds. A response is so sharp
that it then fits some other key as well as its own. So the shift is one more hidden variable, in
bins of 8 ms from -104 to +256 ms.

Guards for keys that show circular shifts of one code. To them a delay is another key.
"""

import numpy as np

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.dsp.regression import event_trains
from fvep_speller.preprocessing.signal import RATE_HZ

BIN = 2  # samples between two shifts that are weighed
BIN_MS = 1000 * BIN / RATE_HZ
SHIFTS: Ints = np.arange(-13, 33)  # bins: from -104 to +256 ms
# At a session's start it is as it last was, or has moved by a frame or two, or by anything.
UNCHANGED, NEAR, NEAR_MS = 0.8, 0.13, 30.0
STEP_A_KEY, STEP_PER_S = 2e-3, 1e-3  # the chance of a sudden change
BACK = 0.03  # the chance that a step is soon undone
NEW_WEIGHT = 0.5
# The chance, to either side, that one key by itself is a bin off. Bluetooth makes it larger.
BESIDE, MOST_BESIDE, BESIDE_MEMORY = 0.08, 0.3, 0.25
KNOWN = 0.9  # of the posterior within one bin, for a key to be learned from
# Standard deviations: at the start, after a step, from key to key, and of one key by itself.
FIRST_MS, STEPPED_MS, DRIFT_MS, WOBBLE_MS = 2.0, 5.0, 0.12, 5.0


class Delay:
    """The shift at which keys are being typed, from the evidence for each key that was.

    `chances` over all shifts catch a step, and a Kalman filter follows slow drift between them.
    Flicker that typed nothing must not count: on real EEG that at least doubled the false keys.
    """

    def __init__(self, shift_ms: float = 0.0) -> None:
        self.shift_ms, self._variance = shift_ms, FIRST_MS**2
        self._beside = BESIDE
        near = np.exp(-0.5 * (self.moves * BIN_MS / NEAR_MS) ** 2)
        self.chances: Floats = UNCHANGED * (self.moves == 0) + NEAR * near / near.sum()
        self.chances += (1 - UNCHANGED - NEAR) / len(SHIFTS)

    @property
    def moves(self) -> Ints:
        """From its bin to each of the shifts."""
        return SHIFTS - self.nearest_bin

    @property
    def is_known(self) -> bool:
        return bool(self.chances[abs(self.moves) <= 1].sum() >= KNOWN)

    @property
    def nearest_bin(self) -> int:
        return int(np.clip(round(self.shift_ms / BIN_MS), SHIFTS[0], SHIFTS[-1]))

    @property
    def samples(self) -> float:
        return self.shift_ms * RATE_HZ / 1000

    @property
    def fraction(self) -> float:
        """The samples by which it exceeds its bin."""
        return self.samples - BIN * self.nearest_bin

    @property
    def _wobble(self) -> Floats:
        return np.array([self._beside, 1 - 2 * self._beside, self._beside])

    def after_a_key(self, chances: Floats) -> Floats:
        """What lies within a bin of the settled shift is wobble, or the filter's to follow."""
        near = abs(self.moves) <= 1
        gathered = chances.copy()
        gathered[near] = chances[near].sum() * self._wobble[self.moves[near] + 1]
        return np.asarray((1 - STEP_A_KEY) * gathered + STEP_A_KEY / len(chances))

    def step_to(self, nearest_bin: int) -> None:
        before = self.moves == 0
        self.shift_ms += BIN_MS * (nearest_bin - self.nearest_bin)
        self._variance = STEPPED_MS**2
        self.chances = (1 - BACK) * (self.moves == 0) + BACK * before

    def add(self, log_ratios: Floats) -> None:
        """Take in a typed key's evidence at each of the shifts."""
        self._weigh(log_ratios)
        if len(around := log_ratios[abs(self.moves) <= 1]) == 3:
            nearest_bin, fits = self.nearest_bin, np.exp(around - around.max()) * self._wobble
            self._beside += BESIDE_MEMORY * ((1 - fits[1] / fits.sum()) / 2 - self._beside)
            self._beside = min(max(self._beside, BESIDE), MOST_BESIDE)
            self._drift(*map(float, around))
            self.chances = np.roll(self.chances, self.nearest_bin - nearest_bin)

    def _weigh(self, log_ratios: Floats) -> None:
        ratios = np.exp(np.maximum(log_ratios - log_ratios.max(), -50))
        chances = (1 - STEP_A_KEY) * self.chances + STEP_A_KEY / len(SHIFTS)
        chances *= np.convolve(ratios, self._wobble, "same")
        self.chances = chances / chances.sum()
        if self.moves[best := int(np.argmax(chances))]:
            self.step_to(int(SHIFTS[best]))

    def _drift(self, sooner: float, here: float, later: float) -> None:
        slope = (later - sooner) / 2 / BIN_MS
        # Far from the peak the parabola is too flat, and would overshoot.
        precision = max((2 * here - sooner - later) / BIN_MS**2, abs(slope) / BIN_MS, 1e-9)
        self._variance += DRIFT_MS**2
        gain = self._variance / (self._variance + WOBBLE_MS**2 + 1 / precision)
        limits_ms = BIN_MS * SHIFTS[[0, -1]]
        self.shift_ms = float(np.clip(self.shift_ms + gain * slope / precision, *limits_ms))
        self._variance *= 1 - gain


def log_ratios(match: Floats, energy: Floats, moves: Ints) -> Floats:
    """(shifts, keys). `moves` are the shifts' distances from the one that is settled.

    Among so many shifts and keys, some pair fits any flicker's response for a second or so. So a
    new shift counts for less.
    """
    is_new = abs(moves[:, None]) > 1
    return np.asarray(np.where(is_new, NEW_WEIGHT, 1) * (match - energy / 2))


FEWEST_EDGES, ALIKE = 20, 0.8  # of one key, to tell whether another shows the same code
LEAD = 2.3  # in log likelihood: an error rate of 1%, if one look in ten is at no key's time
SAME_SHARE = 0.85  # of the edges, that must coincide
COINCIDENT = 1.0  # samples between two edges that do
_NUDGES = np.arange(-3, 3.1, 0.5)  # samples; a key's own wobble is a bin and a half


def are_shifted_copies(edges: Edges, keys: int, fewest: int = FEWEST_EDGES) -> bool | None:
    """Whether some key shows another's code at another time; None if it is too soon to say.

    Another delay then looks exactly like another key, and only cues could tell them apart.
    """
    counts = np.bincount(edges.key, minlength=1)
    if counts.max() < fewest:
        return None
    at = (edges.at - edges.at[0]) / BIN
    rows = int(at[-1]) + 2
    trains = event_trains(at, 2 * edges.key + edges.is_onset, 2 * keys, rows)
    light = np.cumsum(trains[:, 1::2] - trains[:, ::2], axis=0)
    light -= light.mean(axis=0)
    best, one = 0.0, int(np.argmax(counts))
    rest = np.arange(keys) != one
    for shift in range(1, min(len(SHIFTS), rows // 3)):
        early, late = light[:-shift], light[shift:]
        for first, others in ((early[:, one], late[:, rest]), (late[:, one], early[:, rest])):
            sizes = np.linalg.norm(first) * np.linalg.norm(others, axis=0) + 1e-9
            best = max(best, float(np.max(first @ others / sizes, initial=0)))
    return best >= ALIKE


def has_rival(log_ratios: Floats, moves: Ints, key: int, edges: Edges) -> bool:
    """Whether the code fits about as well at a time that is no key's, as after a change of delay.

    `log_ratios` are (shifts, keys). Another key whose shift makes it this very key is no rival.
    """
    near, own = abs(moves) <= 1, edges.where(edges.key == key)
    shifts, keys = np.nonzero((log_ratios > log_ratios[near, key].max() - LEAD) & ~near[:, None])
    return not all(
        _coincide(own, edges.where(edges.key == other).later(BIN * moves[shift]))
        for shift, other in zip(shifts, keys, strict=True)
    )


def _coincide(own: Edges, other: Edges) -> bool:
    """In the time that both cover, and once nudged."""
    if not len(other.at) or not len((own := own.between(other.at[0], other.at[-1])).at):
        return True
    apart = np.where(own.is_onset[:, None] == other.is_onset, own.at[:, None] - other.at, np.inf)
    met = abs(apart - _NUDGES[:, None, None]).min(axis=2) <= COINCIDENT
    return bool(met.mean(axis=1).max() >= SAME_SHARE)
