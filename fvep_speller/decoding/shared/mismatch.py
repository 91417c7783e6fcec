"""Detects a model that no longer fits, by telling a person who tries in vain from one who rests.

A resting brain follows no key's flashes. If the EEG follows one key's for many seconds, at any
delay and with any spatial pattern, someone is looking at that key. The test is a chi-squared
statistic for each pair of shift and key, summed with exponential forgetting.
"""

import numpy as np

from fvep_speller.core.arrays import Floats

MEMORIES_S = (8.0, 40.0)  # a weak response needs the longer
CLEAR = 6.0  # standard deviations; there are some two thousand pairs of shift and key
LEAST_SIZE = 0.2  # of the expected response: a key beside the gaze gives about a ninth
FIRST_S, LASTING_S = 10.0, 4.0  # that a selection may take, and that the sign must last


def as_normal(chi_squares: Floats, freedom: int) -> Floats:
    """The z scores that are as unlikely (Wilson and Hilferty 1931)."""
    if freedom == 1:
        return np.sqrt(chi_squares)
    variance = 2 / (9 * freedom)
    return np.asarray((np.cbrt(chi_squares / freedom) - 1 + variance) / variance**0.5)


class MismatchDetector:
    """It watches one selection, from the moment at which evidence begins to count."""

    def __init__(self) -> None:
        self._sums: dict[float, tuple[Floats, Floats, Floats]] = {}
        self._seconds = self._clear_s = 0.0

    @property
    def is_raised(self) -> bool:
        return self._seconds >= FIRST_S and self._clear_s >= LASTING_S

    def add(self, match: Floats, energy: Floats, seconds: float) -> None:
        """`match` is (shifts, keys, columns), each with the variance `energy` in noise.

        The first column is along the expected pattern, and any others span the scalp.
        """
        is_clear = False
        for memory_s in MEMORIES_S:
            kept, before = np.exp(-seconds / memory_s), self._sums.get(memory_s)
            if before is None or before[0].shape != match.shape:  # an electrode has come or gone
                before = (0 * match, 0 * energy, 0 * energy)
            total, expected, variance = self._sums[memory_s] = (
                kept * before[0] + match,
                kept * before[1] + energy,
                kept**2 * before[2] + energy,
            )
            if self._seconds >= FIRST_S - LASTING_S and not is_clear:
                parts = [total[..., :1], total[..., 1:]][: 1 + (total.shape[-1] > 1)]
                is_clear = any(_stands_out(part, expected, variance) for part in parts)
        self._seconds += seconds
        self._clear_s = (self._clear_s + seconds) * is_clear


def _stands_out(match: Floats, expected: Floats, variance: Floats) -> bool:
    shown, freedom = variance > 1e-9, match.shape[-1]
    if not shown.any():
        return False
    chi_squares = np.einsum("skc,skc->sk", match, match)[shown] / variance[shown]
    # The other shifts and keys say how wide the noise really is.
    usual = freedom * (1 - 2 / (9 * freedom)) ** 3
    scatter = max(float(np.median(chi_squares)) / usual, 1.0)
    best = int(np.argmax(chi_squares))
    excess = max(chi_squares[best] - freedom * scatter, 0)
    size = np.sqrt(excess * variance[shown][best]) / expected[shown][best]
    return bool(size >= LEAST_SIZE and as_normal(chi_squares[best] / scatter, freedom) >= CLEAR)
