"""The `ResponseWatch` for flashes and codes. It serves every decoder of those paradigms.

It keeps a noise model of its own beside the profile's response to *edges* (onsets and offsets).
*Rows* are samples at 125 Hz. A look's *size* is its response's amplitude, where 1 is the model's.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fvep_speller.decoding.base import DecoderSetup
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.reconvolution.learner import Learner
from fvep_speller.decoding.reconvolution.matched_filter import (
    MatchedFilter,
    main_pattern,
    predictions,
)
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.response import WHITE_LAGS, energy_in
from fvep_speller.decoding.reconvolution.sums import KINDS, REACH
from fvep_speller.decoding.shared.background import (
    HZ,
    STRIDE,
    columns_of,
    has_faded,
)
from fvep_speller.decoding.shared.delays import SHIFTS
from fvep_speller.preprocessing.dsp.regression import event_trains
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

SIZE = 0.6  # at which a look is tested, so that one of half that size still counts as a look
# The search for a response at a delay that no decoder follows: the shifts in rows, from half a
# second sooner to a second later, and the time constant with which it forgets.
FAR_SHIFTS, FAR_MEMORY_S = np.arange(-HZ // 2, HZ + 1), 30.0
# What counts as found. Some ten thousand pairs of shift and key are tested, all day.
FAR_Z, FAR_SIZE = 7.0, 0.4


class EdgeWatch:
    """See `ResponseWatch`."""

    part = to_samples(0.2)

    def __init__(self, model: EdgeModel, setup: DecoderSetup) -> None:
        self._model, self._keys = model, setup.keys
        self._learner = Learner(model, len(setup.ch_names))
        self._far = np.zeros((len(FAR_SHIFTS), setup.keys))  # the matches, by shift and key
        self._far_energy = 0.0
        self.usual_information = self._energy_per_s / 2

    def observe(self, buffer: RingBuffer, now: int) -> None:
        self._learner.follow(buffer, now)

    def information(self, buffer: RingBuffer, begin: int, end: int) -> float:
        rows, _, weights = self._learner.whitened(buffer, begin, end)
        columns = columns_of(self._learner.channels[self._model.channels])
        if has_faded(rows, self._model.moments[np.ix_(columns, columns)]):
            return 0.0
        return self._energy_per_s * float(weights.mean()) / 2

    def look(self, buffer: RingBuffer, begin: int, end: int, key: int, shift: float) -> float:
        response, kernel = self._learner.response, self._learner.kernel
        assert response and kernel is not None
        rows, residuals, weights = self._learner.whitened(buffer, begin, end)
        edges = buffer.edges(begin - REACH - max(shift, 0) - STRIDE, end)
        own = edges.where(edges.key == key).later(shift)
        own = Edges(own.at, 0 * own.key, own.is_onset)
        expected = predictions(rows, own, 1, response.delay, SIZE * kernel, np.zeros(1, int))
        matched = MatchedFilter(*expected, residuals, weights)
        return float(np.sum(matched.match - matched.energy / 2))

    def finds_far_response(self, buffer: RingBuffer, begin: int, end: int) -> bool:
        """Correlate the EEG with the response to one edge, and sum that over each key's edges."""
        response, kernel = self._learner.response, self._learner.kernel
        assert response and kernel is not None
        rows, residuals, weights = self._learner.whitened(buffer, begin, end)
        pattern = main_pattern(kernel)
        waves = (kernel @ pattern).reshape(KINDS, WHITE_LAGS)[:2]  # onset and offset
        trace = (residuals @ pattern) * weights
        # `fits[i]` is for an edge whose response begins WHITE_LAGS - 1 rows before row i.
        fits = [np.correlate(trace, wave, "full") for wave in waves]
        lead = response.delay + WHITE_LAGS - 1 + int(FAR_SHIFTS[-1])
        length = len(fits[0]) + len(FAR_SHIFTS) - 1
        edges = buffer.edges(begin - STRIDE * lead, end)
        at, kinds = edges.at / STRIDE - rows.first + lead, 2 * edges.key + ~edges.is_onset
        trains = event_trains(at, kinds, 2 * self._keys, length)
        kept = math.exp(-(end - begin) / RATE_HZ / FAR_MEMORY_S)
        self._far *= kept
        for kind, fit in enumerate(fits):
            by_shift = sliding_window_view(np.pad(fit, len(FAR_SHIFTS) - 1), length)
            self._far += by_shift @ trains[:, kind::2]
        self._far_energy = kept * self._far_energy + self._energy_per_s * weights.sum() / HZ
        return self._is_far_response_clear()

    def restart(self) -> None:
        self._far, self._far_energy = 0 * self._far, 0.0

    def _is_far_response_clear(self) -> bool:
        shown = self._far[:, self._far.any(axis=0)]
        if not shown.size:
            return False
        shift, _ = np.unravel_index(np.argmax(shown), shown.shape)
        # 1.48 turns a median absolute value into a standard deviation.
        is_clear = shown.max() > FAR_Z * 1.48 * np.median(abs(shown))
        is_far = not SHIFTS[0] <= FAR_SHIFTS[shift] <= SHIFTS[-1]
        return bool(is_far and is_clear and shown.max() > FAR_SIZE * self._far_energy)

    @property
    def _energy_per_s(self) -> float:
        """The energy of one key's whitened response, in the noise of the last half minute."""
        learner = self._learner
        assert learner.response and learner.noise
        energy = energy_in(learner.sums, learner.response, learner.noise.whitening_filter)
        return learner.gain**2 * energy / max(self._model.seconds, 1.0)
