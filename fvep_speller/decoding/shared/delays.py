"""Latency tracking: how far the delay from marker to response has moved since calibration.

Another screen mode, or a Bluetooth buffer, moves the delay by tens of milliseconds. The response is
so sharp that it then fits some other key as well as the gazed one. So `ica` and `sequential` treat
the shift as one more hidden variable, in bins of 8 ms from -104 to +256 ms.

If the keys show circular shifts of one code, a changed delay looks exactly like another key.
`are_shifted_copies` detects such codes, and `has_rival` holds back a selection that is in doubt.

An *edge* is a key's onset or offset. A *shift* is a change of the delay, except in "shifts of one
code", which are circular lags between the keys' codes.

`sequential` runs its model of the gaze for every shift from -104 to +256 ms, in steps of 8 ms.
Among so many shifts and keys, some pair fits any flicker's response for a second. The evidence at a
shift more than one step from the settled one is therefore halved. Each typed key's evidence then
decides on a step, and a Kalman filter follows slow drift. `ica` measures its peak-to-valley
amplitude at every shift. It moves its latencies when one shift and key stand 5 standard deviations
above noise and well above the present shift, and types no key that another shift and key explain
better. Under `cvep`, where codes repeat and a wrong key and shift can go on fitting, it asks for a
check instead of moving.
"""

import numpy as np

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.dsp.regression import event_trains
from fvep_speller.preprocessing.signal import RATE_HZ

BIN = 2  # samples between two candidate shifts
BIN_MS = 1000 * BIN / RATE_HZ
SHIFTS: Ints = np.arange(-13, 33)  # the candidates, in bins: from -104 to +256 ms
# The prior at a session's start: the probability that the shift is unchanged, and that it has moved
# by a frame or two (a Gaussian with the standard deviation NEAR_MS). The rest is spread evenly.
UNCHANGED, NEAR, NEAR_MS = 0.8, 0.13, 30.0
STEP_A_KEY, STEP_PER_S = 2e-3, 1e-3  # the probability of a sudden jump, per key and per second
NEW_WEIGHT = 0.5  # scales the evidence at shifts more than a bin from the estimate
JITTER = np.array([0.1, 0.8, 0.1])  # that one selection is a bin early, on time and a bin late
KNOWN = 0.9  # the posterior mass within a bin of the estimate that is needed to learn from a key
# The Kalman filter's standard deviations: of the estimate at the start and after a jump, of the
# drift from key to key, and of a single selection's jitter.
FIRST_MS, STEPPED_MS, DRIFT_MS, JITTER_MS = 2.0, 5.0, 0.12, 5.0

FEWEST_EDGES = 20  # that one key must have shown before codes are compared
SAME_CODE = 0.8  # the correlation from which two keys count as showing one code
# The log likelihood by which a key must lead any rival. It gives an error rate of 1%, if one look
# in ten is at a lag that belongs to no key.
LEAD = 2.3
# Two sequences coincide if this share of their edges lie within this many samples of each other.
SAME_SHARE, COINCIDENT = 0.85, 1.0
_NUDGES = np.arange(-3, 3.1, 0.5)  # in samples; they cover a key's jitter of a bin and a half


class Delay:
    """The estimated shift of the delay since calibration, updated from each typed key.

    The posterior `chances`, shape (shifts,), catches jumps. A Kalman filter on `shift_ms` follows
    slow drift between them. Flicker that typed nothing must not count: on real EEG that at least
    doubled the false keys.
    """

    def __init__(self, shift_ms: float = 0.0) -> None:
        self.shift_ms, self._variance = shift_ms, FIRST_MS**2
        near = np.exp(-0.5 * (self.moves * BIN_MS / NEAR_MS) ** 2)
        self.chances: Floats = np.where(self.moves == 0, UNCHANGED, 0) + NEAR * near / near.sum()
        self.chances += (1 - UNCHANGED - NEAR) / len(SHIFTS)

    @property
    def moves(self) -> Ints:
        """Each candidate shift's signed distance from the estimate, in bins, shape (shifts,)."""
        return SHIFTS - self.nearest_bin

    @property
    def is_known(self) -> bool:
        """Whether the estimate is certain enough to learn from a typed key."""
        return bool(self.chances[abs(self.moves) <= 1].sum() >= KNOWN)

    @property
    def nearest_bin(self) -> int:
        return int(np.clip(round(self.shift_ms / BIN_MS), SHIFTS[0], SHIFTS[-1]))

    @property
    def samples(self) -> float:
        """The shift in fractional samples."""
        return self.shift_ms * RATE_HZ / 1000

    @property
    def fraction(self) -> float:
        """The shift minus that of `nearest_bin`, in samples."""
        return self.samples - BIN * self.nearest_bin

    def next_prior(self, chances: Floats) -> Floats:
        """Return the latency prior for the next selection from a posterior, both (shifts,).

        Mass within 8 ms of the estimate is spread as jitter, and 0.2% evenly, to allow a jump.
        """
        near = abs(self.moves) <= 1
        gathered = chances.copy()
        gathered[near] = chances[near].sum() * JITTER[self.moves[near] + 1]
        return np.asarray((1 - STEP_A_KEY) * gathered + STEP_A_KEY / len(chances))

    def step_to(self, nearest_bin: int) -> None:
        """Jump by whole bins to `nearest_bin`."""
        self.shift_ms += BIN_MS * (nearest_bin - self.nearest_bin)
        self._variance = STEPPED_MS**2
        self.chances = np.where(self.moves == 0, 1.0, 0.0)

    def add(self, log_ratios: Floats) -> None:
        """Update the estimate from a typed key's log likelihood ratios, shape (shifts,)."""
        self._update_posterior(log_ratios)
        if len(around := log_ratios[abs(self.moves) <= 1]) == 3:
            nearest_bin = self.nearest_bin
            self._kalman_update(*map(float, around))
            self.chances = np.roll(self.chances, self.nearest_bin - nearest_bin)

    def _update_posterior(self, log_ratios: Floats) -> None:
        """Apply Bayes' rule, and jump if the most probable shift has changed."""
        ratios = np.exp(np.maximum(log_ratios - log_ratios.max(), -50))
        chances = (1 - STEP_A_KEY) * self.chances + STEP_A_KEY / len(SHIFTS)
        chances *= np.convolve(ratios, JITTER, "same")
        self.chances = chances / chances.sum()
        if self.moves[best := int(np.argmax(chances))]:
            self.step_to(int(SHIFTS[best]))

    def _kalman_update(self, sooner: float, here: float, later: float) -> None:
        """Move toward the peak of the parabola through three neighbouring bins' log ratios."""
        slope = (later - sooner) / 2 / BIN_MS
        # Far from the peak the parabola is too flat, and would overshoot.
        precision = max((2 * here - sooner - later) / BIN_MS**2, abs(slope) / BIN_MS, 1e-9)
        self._variance += DRIFT_MS**2
        gain = self._variance / (self._variance + JITTER_MS**2 + 1 / precision)
        limits_ms = BIN_MS * SHIFTS[[0, -1]]
        self.shift_ms = float(np.clip(self.shift_ms + gain * slope / precision, *limits_ms))
        self._variance *= 1 - gain


def trust(moves: Ints) -> Floats:
    """Return the factor on each shift's log likelihood ratios, shape (shifts, 1).

    `moves` (shifts,) is each shift's distance from the estimate, in bins. Shifts more than a bin
    away count half: among so many shifts and keys, some pair fits any flicker's response for a
    second or so.
    """
    return np.asarray(np.where(abs(moves[:, None]) > 1, NEW_WEIGHT, 1.0))


def are_shifted_copies(edges: Edges, keys: int, fewest: int = FEWEST_EDGES) -> bool | None:
    """Return whether one key shows another key's code at a lag.

    Return None until some key has shown `fewest` edges. With such codes a changed delay looks
    exactly like another key, and only cued trials can tell the two apart.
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
    return best >= SAME_CODE


def has_rival(log_ratios: Floats, moves: Ints, key: int, edges: Edges) -> bool:
    """Return whether the code fits about as well at a lag that belongs to no key.

    That happens after a change of delay. A rival is a pair of key and shift, more than a bin from
    the estimate, whose entry in `log_ratios` (shifts, keys) comes within `LEAD` of that of `key`. A
    key whose shifted edges coincide with those of `key` is no rival.
    """
    near, own = abs(moves) <= 1, edges.where(edges.key == key)
    shifts, keys = np.nonzero((log_ratios > log_ratios[near, key].max() - LEAD) & ~near[:, None])
    return not all(
        _coincide(own, edges.where(edges.key == other).later(BIN * moves[shift]))
        for shift, other in zip(shifts, keys, strict=True)
    )


def _coincide(own: Edges, other: Edges) -> bool:
    """Return whether two sequences match where they overlap, at some offset of up to 3 samples."""
    if not len(other.at) or not len((own := own.between(other.at[0], other.at[-1])).at):
        return True
    apart = np.where(own.is_onset[:, None] == other.is_onset, own.at[:, None] - other.at, np.inf)
    met = abs(apart - _NUDGES[:, None, None]).min(axis=2) <= COINCIDENT
    return bool(met.mean(axis=1).max() >= SAME_SHARE)
