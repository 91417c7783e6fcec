"""Latency tracking for `ica`: each key's peak-to-valley amplitude is tested at every shift.

The shifts are the candidate changes of delay in `shared.delays`. The same sums feed the test for a
model that no longer fits.

The *delay* is the time from a marker to the response. An *edge* is a key's onset or offset.
"""

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging import amplitudes
from fvep_speller.decoding.averaging.amplitudes import EpochAmplitudes, epoch_amplitudes
from fvep_speller.decoding.averaging.model import smooth
from fvep_speller.decoding.averaging.pairs import PairModel
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.shared.delays import BIN, SHIFTS, Delay, are_shifted_copies, has_rival
from fvep_speller.decoding.shared.mismatch import MismatchDetector
from fvep_speller.preprocessing.dsp.spatial import robust_covariance, whitener
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

# The z score and the relative size that a key must have at another shift, for the delay to jump.
LEAST_Z, LEAST_SIZE = 5.0, 0.3
# Margins in z squared, which is twice the log odds: by which another shift must lead to move the
# delay, by which it must lead to hold a key back, and by which a key must lead the next key.
MOVES, VETOES, AHEAD = 16.0, 6.0, 4.0
SIZE_MEMORY = 0.1  # the newest key's weight in the running mean of the response's size
_SETTLED = to_samples(0.9)  # after an edge, by when its last peak has arrived at the latest shift
_COMPARED = to_samples(3)  # the span over which two keys' edges are compared


class PeakTracker:
    """Follows the response's `delay` and relative `size`, and detects a `mismatch` of the model.

    Its methods take `variance` as in `KeyAmplitudes`. Edges are at the times of their markers, not
    yet shifted by the delay, except in `allows`.
    """

    def __init__(self, keys: int, codes_repeat: bool) -> None:
        self.delay, self.size = Delay(), 1.0
        self._keys, self._codes_repeat = keys, codes_repeat
        self.restart(0)

    def restart(self, since: int) -> None:
        """Begin a selection at sample `since`: clear the z scores and the mismatch test."""
        self.mismatch, self._checked_until = MismatchDetector(), since
        self._z = np.zeros((len(SHIFTS), self._keys))
        self._has_shifted_codes: bool | None = None

    def weigh(self, epochs: EpochAmplitudes, edges: Edges, variance: float) -> None:
        """Compute each key's z score at each shift, and jump to a shift that fits far better.

        Among codes that repeat, some key at some delay resembles any other code, however long the
        look. On real EEG that typed 13 false keys in 42 minutes, so with such codes only cued
        trials may make the delay jump.
        """
        if self._codes_repeat and self._has_shifted_codes is None:
            self._has_shifted_codes = are_shifted_copies(edges, self._keys)
        sums, expected = self._at_every_shift(epochs, epochs.values[..., None], edges)
        z = sums[..., 0] / np.sqrt(np.maximum(variance * expected, 1e-12))
        self._z = z.clip(0)
        best = np.unravel_index(np.argmax(z), z.shape)
        is_large = z[best] >= LEAST_Z and sums[best][0] >= LEAST_SIZE * expected[best]
        is_better = z[best] ** 2 - self._z[self._shift_index].max() ** 2 >= MOVES
        if is_large and is_better and not self._codes_repeat:
            self.delay.step_to(int(SHIFTS[best[0]]))

    def test_mismatch(
        self,
        model: PairModel,
        epochs: EpochAmplitudes,
        window: Signal,
        working: Bools,
        edges: Edges,
        variance: float,
    ) -> None:
        """Feed the newest epochs to `mismatch`, from the trace and from every working channel.

        The channels are needed because a moved cap can put the response where the trace cancels it.
        """
        until = window.end - _SETTLED
        smoothed, usable = smooth(window.eeg_uv[:, working]), window.usable(working)
        noise = model.contrast(smoothed, usable)
        if len(noise) < 3 * working.sum() or not np.isfinite(variance):
            return
        white = whitener(robust_covariance(noise[::2], RATE_HZ // 4), floor=1e-5)
        begin = max(self._checked_until + BIN * (SHIFTS[0] - 1), window.begin)
        rows = slice(begin - epochs.begin, None)
        part = EpochAmplitudes(begin, epochs.values[:, rows], epochs.expected[:, rows])
        scalp = epoch_amplitudes((smoothed * usable[:, None])[begin - window.begin :], model.kernel)
        scalp = scalp @ white * (part.expected.mean(axis=0) * variance**0.5)[:, None]
        columns = np.concatenate([part.values[..., None], scalp], axis=2)
        new = edges.between(self._checked_until, until)
        sums, expected = self._at_every_shift(part, columns, new)
        seconds = max(until - self._checked_until, 0) / RATE_HZ
        self.mismatch.add(sums / variance, expected / variance, seconds)
        self._checked_until = max(until, self._checked_until)

    def allows(self, key: int, edges: Edges) -> bool:
        """Return False if another delay fits much better, or another key about as well.

        Keys that share flashes, as in a row, share much of the response too.
        """
        near = self._z[max(self._shift_index - 1, 0) : self._shift_index + 2].max(axis=0) ** 2
        if near[key] - np.delete(near, key).max(initial=0) < AHEAD:
            return False
        if self._has_shifted_codes:
            last = edges.between(edges.at[-1] - _COMPARED, np.inf)
            return not has_rival(self._z**2 / 2, self.delay.moves, key, last)
        return bool(self._z.max() ** 2 - near[key] < VETOES)

    def confirm(self, key: int, size: float) -> None:
        """Learn from a typed key, whose response had this `size` relative to calibration's."""
        self.size += SIZE_MEMORY * (size - self.size)
        self.delay.add(self._z[:, key] ** 2 / 2)

    @property
    def _shift_index(self) -> int:
        return int(self.delay.nearest_bin - SHIFTS[0])

    def _at_every_shift(
        self, epochs: EpochAmplitudes, columns: Floats, edges: Edges
    ) -> tuple[Floats, Floats]:
        """Sum `columns` (onset and offset, samples, columns) at each key's shifted edges.

        Return the sums less the other keys' mean, (shifts, keys, columns), and their expected
        values under the gaze, (shifts, keys).
        """
        trains = epochs.trains(edges.later(self.delay.fraction), self._keys)
        used = np.flatnonzero(trains.any(axis=(0, 1)))
        both = np.concatenate([columns, epochs.expected[..., None]], axis=2)
        rows = np.add.outer(used, BIN * SHIFTS).clip(-1, columns.shape[1])
        shifted_rows = np.pad(both, ((0, 0), (0, 1), (0, 0)))[:, rows]
        sums = np.tensordot(trains[..., used], shifted_rows, 2)
        own = amplitudes.subtract_others(sums[..., :-1], sums[..., -1:])
        return own.swapaxes(0, 1), sums[..., -1].T
