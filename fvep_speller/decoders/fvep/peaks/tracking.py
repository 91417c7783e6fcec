"""Latency tracking for `ica`: the peak-to-valley rise after each edge is tested at every shift."""

import numpy as np

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import RATE_HZ, Signal, to_samples
from fvep_speller.decoders.buffer import Edges
from fvep_speller.decoders.fvep.peaks.averaging import Trace
from fvep_speller.decoders.fvep.peaks.model import PeakModel, contrast, smooth
from fvep_speller.decoders.shared.delays import BIN, SHIFTS, Delay
from fvep_speller.decoders.shared.mismatch import MismatchDetector
from fvep_speller.dsp.spatial import robust_covariance, whitener

LEAST_Z, LEAST_SIZE = 5.0, 0.3  # of the pair of shift and key that moves the delay
# Differences in z squared, which is twice the log odds: to move, to hold a key back, and by
# which a key must lead the next.
MOVES, VETOES, AHEAD = 16.0, 6.0, 4.0
SIZE_MEMORY = 0.1  # the share of the newest key
_SETTLED = to_samples(0.8)  # after an edge, by when the rise at the latest shift is in


class PeakTracker:
    def __init__(self, model: PeakModel, keys: int) -> None:
        self.delay, self.size = Delay(), 1.0
        self._model, self._keys = model, keys
        self.restart(0)

    def restart(self, since: int) -> None:
        self.mismatch, self._checked_until = MismatchDetector(), since
        self._z = np.zeros((len(SHIFTS), self._keys))

    def weigh(self, trace: Trace, edges: Edges) -> None:
        """Take in all `edges` that count, at the times of their markers."""
        match, energy = self._rises(trace, edges)
        match = match[..., 0]
        z = match / np.sqrt(np.maximum(energy, 1e-12))
        z /= max(1.48 * float(np.median(abs(z[energy > 0]))), 1) if energy.any() else 1
        self._z = z.clip(0)
        best = np.unravel_index(np.argmax(z), z.shape)
        is_large = z[best] >= LEAST_Z and match[best] >= LEAST_SIZE * energy[best]
        if is_large and z[best] ** 2 - self._z[self._place].max() ** 2 >= MOVES:
            self.delay.step_to(int(SHIFTS[best[0]]))

    def look_everywhere(self, trace: Trace, window: Signal, working: Bools, edges: Edges) -> None:
        """For `mismatch`. A moved cap can put the response where the trace cancels it."""
        until = window.end - _SETTLED
        recent = window.cut(max(window.begin, trace.begin), window.end)
        smoothed, usable = smooth(recent.eeg_uv[:, working]), recent.usable(working)
        noise = contrast(smoothed, usable, self._model.latencies_ms)
        if len(noise) < 3 * working.sum():
            return
        rows = slice(recent.begin - trace.begin, None)
        scalp = smoothed @ whitener(robust_covariance(noise[::2], RATE_HZ // 4), floor=1e-5)
        part = Trace(recent.begin, trace.values_uv[rows], trace.clean[rows] & usable)
        match, energy = self._rises(part, edges.between(self._checked_until, until), scalp)
        self.mismatch.add(match, energy, max(until - self._checked_until, 0) / RATE_HZ)
        self._checked_until = max(until, self._checked_until)

    def allows(self, key: int) -> bool:
        """Not while a key at another delay fits much better, or another key about as well.

        Keys that share flashes, as in a row, share much of the response too.
        """
        near = self._z[max(self._place - 1, 0) : self._place + 2].max(axis=0) ** 2
        is_ahead = near[key] - np.delete(near, key).max(initial=0) >= AHEAD
        return bool(is_ahead and self._z.max() ** 2 - near[key] < VETOES)

    def confirm(self, key: int, size: float) -> None:
        """That key was typed, with a response of that `size` against the calibrated one."""
        self.size += SIZE_MEMORY * (size - self.size)
        self.delay.add(self._z[:, key] ** 2 / 2)

    @property
    def _place(self) -> int:
        return int(self.delay.nearest_bin - SHIFTS[0])

    def _rises(
        self, trace: Trace, edges: Edges, scalp: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The rises times the calibrated ones, and those times themselves, by shift and key.

        The first has a last axis: the trace, and each column of `scalp` at the trace's scale.
        """
        model, values = self._model, trace.values_uv[:, None]
        values = values if scalp is None else np.hstack([values, scalp])
        latencies = np.round(model.latencies_ms * RATE_HZ / 1000).astype(int)
        match = np.zeros((len(SHIFTS), self._keys, values.shape[1]))
        energy = np.zeros(match.shape[:2])
        for is_onset, (valley, peak), size_uv in zip(
            (True, False), latencies, model.amplitudes_uv, strict=True
        ):
            rises = values[peak - valley :] - values[: valley - peak]
            clean = trace.clean[peak - valley :] & trace.clean[: valley - peak]
            own = edges.where(edges.is_onset == is_onset)
            rows = np.round(own.at + self.delay.fraction).astype(int) + valley - trace.begin
            rows = np.add.outer(BIN * SHIFTS, rows)
            counted = (rows >= 0) & (rows < len(clean)) & clean[rows.clip(0, len(clean) - 1)]
            if counted.any():
                spreads = (
                    1.48 * np.median(abs(rises[clean][:: values.shape[1] // 8 + 1]), axis=0) + 1e-6
                )
                size = size_uv / spreads[0]
                of_key = (own.key == np.arange(self._keys)[:, None]).astype(float)
                found = rises[rows.clip(0, len(clean) - 1)] * counted[..., None]
                match += of_key @ found * size / spreads
                energy += counted @ of_key.T * size**2
        return match, energy
