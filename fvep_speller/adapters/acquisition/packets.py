"""Finds lost samples from a board's packet counter, which arrival times cannot show."""

from collections import Counter

import numpy as np

from fvep_speller.core.arrays import Floats

WRAP = 256  # a counter of one byte begins again here
LEARNED_FROM = 64  # steps of the counter, from which its usual step is taken
REGULAR_SHARE = 0.7  # of steps that must be the usual one, or the counter is not used
LONGEST_FILL = 1000  # samples; a longer gap shows in the stamps by itself


class PacketCounter:
    """Puts a sample of NaN in the place of each lost one, so that the others keep their times.

    Boards count in steps of 1 or 2, in one byte or without end. One that counts otherwise, as with
    several samples in a packet, is left as it is.
    """

    def __init__(self) -> None:
        self._last: float | None = None
        self._steps, self._largest = Counter[float](), 0.0

    def filled(self, samples: Floats, stamps_s: Floats, counts: Floats) -> tuple[Floats, Floats]:
        """Return samples (samples, channels) and stamps, with the lost ones inserted."""
        steps = np.diff(counts, prepend=counts[0] if self._last is None else self._last)
        self._last, self._largest = float(counts[-1]), max(self._largest, float(counts.max()))
        steps = steps % WRAP if self._largest < WRAP else steps
        self._steps.update(np.clip(np.nan_to_num(steps), -1, WRAP).round().tolist())
        (usual, seen), total = self._steps.most_common(1)[0], self._steps.total()
        if usual not in (1, 2) or total < LEARNED_FROM or seen < REGULAR_SHARE * total:
            return samples, stamps_s
        lost = np.nan_to_num(steps // usual - 1).astype(int)
        # A counter that falls back a little has been reset or repeated, and has not nearly wrapped.
        most = LONGEST_FILL if self._largest >= WRAP else WRAP // 2 // usual
        lost[(lost < 0) | (lost > most)] = 0
        whole = np.full((len(samples) + lost.sum(), samples.shape[1]), np.nan)
        whole[np.cumsum(lost + 1) - 1] = samples
        return whole, np.repeat(stamps_s, lost + 1)
