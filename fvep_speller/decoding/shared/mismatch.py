"""Detect a model that no longer fits, by telling a person who tries in vain from one who rests.

A resting brain follows no key's flashes. If the EEG follows one key's flashes for many seconds, at
any delay and with any spatial pattern, someone is looking at that key. The test is a chi-squared
statistic for each pair of shift and key, summed with exponential forgetting. `ica` and `sequential`
report the result as `Evidence.mismatch`.

A *shift* is a candidate change in the delay from marker to response.

The match of each key and shift is summed with memories of 8 and 40 s, along the known pattern and
over the whole scalp. One must stay 6 standard deviations above the others for 4 s, with a fifth of
the expected size.

A response that has gone altogether, while the EEG still looks sound, cannot be told from rest.
"""

import numpy as np

from fvep_speller.core.arrays import Floats

MEMORIES_S = (8.0, 40.0)  # time constants of forgetting; a weak response needs the longer
LEAST_Z = 6.0  # high, because some two thousand pairs of shift and key are tested
LEAST_SIZE = 0.2  # as a share of the expected response; a key beside the gaze gives about a ninth
# A mismatch is raised once a selection has taken FIRST_S, and a response has shown for LASTING_S.
FIRST_S, LASTING_S = 10.0, 4.0
TEST_S = 0.5  # between two tests


def chi_square_to_z(chi_squares: Floats, freedom: int) -> Floats:
    """Return the z scores with the same tail probability (Wilson and Hilferty 1931)."""
    if freedom == 1:
        return np.sqrt(chi_squares)
    variance = 2 / (9 * freedom)
    return np.asarray((np.cbrt(chi_squares / freedom) - 1 + variance) / variance**0.5)


class MismatchDetector:
    """Tests one selection, from its start, for a response that the decoder fails to act on."""

    def __init__(self) -> None:
        self._sums: dict[float, tuple[Floats, Floats, Floats]] = {}
        self._seconds = self._clear_s = self._untested_s = 0.0

    @property
    def is_raised(self) -> bool:
        return self._seconds >= FIRST_S and self._clear_s >= LASTING_S

    def add(self, match: Floats, energy: Floats, seconds: float) -> None:
        """Add the matched filter's output for a step of `seconds`.

        Parameters
        ----------
        match : (shifts, keys, columns)
            The first column is along the expected spatial pattern, and any others span the scalp.
        energy : (shifts, keys)
            The variance of each column of `match` in noise.
        """
        for memory_s in MEMORIES_S:
            kept, before = np.exp(-seconds / memory_s), self._sums.get(memory_s)
            if before is None or before[0].shape != match.shape:  # an electrode has come or gone
                before = (0 * match, 0 * energy, 0 * energy)
            self._sums[memory_s] = (
                kept * before[0] + match,
                kept * before[1] + energy,
                kept**2 * before[2] + energy,
            )
        self._seconds += seconds
        if self._seconds > FIRST_S - LASTING_S:
            self._untested_s += seconds
        if self._untested_s >= TEST_S:
            self._clear_s = self._clear_s + self._untested_s if self._is_clear() else 0.0
            self._untested_s = 0.0

    def _is_clear(self) -> bool:
        """Return whether a response shows, with the expected pattern or with any."""
        return any(
            _is_significant(part, expected, variance)
            for total, expected, variance in self._sums.values()
            for part in (total[..., :1], total[..., 1:])
            if part.size
        )


def _is_significant(match: Floats, expected: Floats, variance: Floats) -> bool:
    """Return whether the best pair of shift and key passes both `LEAST_Z` and `LEAST_SIZE`."""
    shown, freedom = variance > 1e-9, match.shape[-1]
    if not shown.any():
        return False
    chi_squares = np.einsum("skc,skc->sk", match, match)[shown] / variance[shown]
    # Estimate the noise's true variance from the median over all shifts and keys.
    null_median = freedom * (1 - 2 / (9 * freedom)) ** 3
    dispersion = max(float(np.median(chi_squares)) / null_median, 1.0)
    best = int(np.argmax(chi_squares))
    excess = max(chi_squares[best] - freedom * dispersion, 0)
    size = np.sqrt(excess * variance[shown][best]) / expected[shown][best]
    return bool(
        size >= LEAST_SIZE and chi_square_to_z(chi_squares[best] / dispersion, freedom) >= LEAST_Z
    )
