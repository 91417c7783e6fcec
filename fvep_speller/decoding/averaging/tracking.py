"""Latency tracking for `ica`: each key's peak-to-valley amplitude is tested at every shift."""

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.averaging.amplitudes import (
    EpochAmplitudes,
    epoch_amplitudes,
    less_others,
    trains_of,
)
from fvep_speller.decoding.averaging.model import smooth
from fvep_speller.decoding.averaging.pairs import PairModel
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.shared.delays import BIN, SHIFTS, Delay, are_shifted_copies, has_rival
from fvep_speller.decoding.shared.mismatch import MismatchDetector
from fvep_speller.preprocessing.dsp.spatial import robust_covariance, whitener
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

LEAST_Z, LEAST_SIZE = 5.0, 0.3  # of the pair of shift and key that moves the delay
# Differences in z squared, which is twice the log odds: to move, to hold a key back, and by
# which a key must lead the next.
MOVES, VETOES, AHEAD = 16.0, 6.0, 4.0
SIZE_MEMORY = 0.1  # the share of the newest key
_SETTLED = to_samples(0.9)  # after an edge, by when the last peak at the latest shift is in
_COMPARED = to_samples(3)  # of two keys' edges, to tell whether they show one code


class PeakTracker:
    """Its edges are at the times of their markers, and `variance` is as in `KeyAmplitudes`."""

    def __init__(self, keys: int, codes_repeat: bool) -> None:
        self.delay, self.size = Delay(), 1.0
        self._keys, self._codes_repeat = keys, codes_repeat
        self.restart(0)

    def restart(self, since: int) -> None:
        self.mismatch, self._checked_until = MismatchDetector(), since
        self._z = np.zeros((len(SHIFTS), self._keys))
        self._has_shifted_codes: bool | None = None

    def weigh(self, epochs: EpochAmplitudes, edges: Edges, variance: float) -> None:
        """Take in all `edges` that count.

        Among codes that repeat, some key at some delay resembles any other code, however long the
        look. On real EEG that typed 13 false keys in 42 minutes, so there only cues may move the
        delay by a step.
        """
        if self._codes_repeat and self._has_shifted_codes is None:
            self._has_shifted_codes = are_shifted_copies(edges, self._keys)
        sums, expected = self._at_every_shift(epochs, epochs.values[..., None], edges)
        z = sums[..., 0] / np.sqrt(np.maximum(variance * expected, 1e-12))
        self._z = z.clip(0)
        best = np.unravel_index(np.argmax(z), z.shape)
        is_large = z[best] >= LEAST_Z and sums[best][0] >= LEAST_SIZE * expected[best]
        is_better = z[best] ** 2 - self._z[self._place].max() ** 2 >= MOVES
        if is_large and is_better and not self._codes_repeat:
            self.delay.step_to(int(SHIFTS[best[0]]))

    def look_everywhere(
        self,
        model: PairModel,
        epochs: EpochAmplitudes,
        window: Signal,
        working: Bools,
        edges: Edges,
        variance: float,
    ) -> None:
        """For `mismatch`. A moved cap can put the response where the trace cancels it."""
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
        """Not while a key at another delay fits much better, or another key about as well.

        Keys that share flashes, as in a row, share much of the response too.
        """
        near = self._z[max(self._place - 1, 0) : self._place + 2].max(axis=0) ** 2
        if near[key] - np.delete(near, key).max(initial=0) < AHEAD:
            return False
        if self._has_shifted_codes:
            last = edges.between(edges.at[-1] - _COMPARED, np.inf)
            return not has_rival(self._z**2 / 2, self.delay.moves, key, last)
        return bool(self._z.max() ** 2 - near[key] < VETOES)

    def confirm(self, key: int, size: float) -> None:
        """That key was typed, with a response of that `size` against the calibrated one."""
        self.size += SIZE_MEMORY * (size - self.size)
        self.delay.add(self._z[:, key] ** 2 / 2)

    @property
    def _place(self) -> int:
        return int(self.delay.nearest_bin - SHIFTS[0])

    def _at_every_shift(
        self, epochs: EpochAmplitudes, columns: Floats, edges: Edges
    ) -> tuple[Floats, Floats]:
        """Sums of `columns` (onset and offset, samples, columns), and what is expected of them.

        They are (shifts, keys, columns) and (shifts, keys).
        """
        length = columns.shape[1]
        trains = trains_of(edges.later(self.delay.fraction), self._keys, epochs.begin, length)
        used = np.flatnonzero(trains.any(axis=(0, 1)))
        both = np.concatenate([columns, epochs.expected[..., None]], axis=2)
        rows = np.add.outer(used, BIN * SHIFTS).clip(-1, length)
        shifted_rows = np.pad(both, ((0, 0), (0, 1), (0, 0)))[:, rows]
        sums = np.tensordot(trains[..., used], shifted_rows, 2)
        own = less_others(sums[..., :-1], sums[..., -1:])
        return own.swapaxes(0, 1), sums[..., -1].T
