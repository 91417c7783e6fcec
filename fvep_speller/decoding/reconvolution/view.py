"""What the monitor shows of `sequential`: the learned response, and measured epochs beside it.

The monitor is the operator's window.
"""

from dataclasses import replace

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import EvokedResponses
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.reconvolution.response import Response
from fvep_speller.decoding.reconvolution.sums import RESPONSE_LAGS
from fvep_speller.decoding.shared.background import HZ
from fvep_speller.preprocessing.dsp.spatial import over_channels
from fvep_speller.preprocessing.signal import RATE_HZ

LEAST_SHARE = 0.01  # of the response's variance, that a pattern needs to get a scalp map


class ResponseView:
    """The monitor's waveforms and scalp maps. Waveforms are from the response's largest channel."""

    def __init__(self) -> None:
        self.responses: EvokedResponses | None = None
        self.maps: dict[str, Floats] = {}
        self._response: Response | None = None
        self._channel = 0

    def show_response(self, response: Response | None, channels: Bools) -> None:
        """Update the waveforms and maps. `channels` is a mask of those that `response` covers."""
        if response is None or response is self._response:
            return
        self._response = response
        whole = np.einsum("cr,rkl->ckl", response.patterns, response.waveforms[:, :2])
        largest = np.argmax(np.sum(whole**2, axis=(1, 2)))
        self._channel = int(np.flatnonzero(channels)[largest])
        times_ms = (response.delay + np.arange(RESPONSE_LAGS)) * 1000 / HZ
        measured_uv = self.responses.measured_uv if self.responses else None
        no_windows = np.empty((2, 0, 2))
        self.responses = EvokedResponses(times_ms, whole[None, largest], no_windows, measured_uv)
        patterns, sizes, _ = np.linalg.svd(whole.reshape(len(whole), -1), full_matrices=False)
        shares = sizes**2 / max(np.sum(sizes**2), 1e-30)
        self.maps = {
            f"Pattern {i + 1}, {share:.0%}": over_channels(
                pattern * np.sign(pattern[np.argmax(abs(pattern))]), channels, np.nan
            )
            for i, (pattern, share) in enumerate(zip(patterns.T, shares, strict=True))
            if share >= LEAST_SHARE
        }

    def show_epochs(self, buffer: RingBuffer, begin: int, end: int, key: int, delay: float) -> None:
        """Average the onset and the offset epochs of a typed key. `delay` is in samples."""
        if self.responses is None:
            return
        signal, edges = buffer.signal(begin, end), buffer.edges(begin, end)
        edges = edges.where(edges.key == key)
        lags = self.responses.times_ms * RATE_HZ / 1000 + delay
        rows = np.round(edges.at[:, None] - begin + lags).astype(int)
        inside = rows.clip(0, max(end - begin - 1, 0))
        usable = (rows == inside) & signal.good[inside, self._channel]
        sums_uv = np.where(usable, signal.eeg_uv[inside, self._channel], 0)
        measured_uv = [
            sums_uv[kind].sum(axis=0) / np.maximum(usable[kind].sum(axis=0), 1)
            for kind in (edges.is_onset, ~edges.is_onset)
        ]
        self.responses = replace(self.responses, measured_uv=np.array(measured_uv))
