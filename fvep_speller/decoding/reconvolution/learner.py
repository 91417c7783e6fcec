"""Online adaptation for `sequential`.

The noise model follows the background, channels are dropped and restored as electrodes fail and
recover, and each selection is added to the regression as if it had been cued. A selection that the
person corrects can be taken out again.

The *sums* are the regression's sufficient statistics. A *pattern* is the response's spatial
distribution over the channels.

The waveforms are fitted to all days. The spatial patterns, and with them the size, are fitted to
today's confirmed keys, with the morning's as a prior that is worth about ten keys. Overnight a day
counts for at most 150 s of gazing, and for at most twice what was known before. Learned days fade
over 1200 s of gazing; the calibration never does.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.reconvolution.cold_start import explained
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.response import (
    Response,
    energy_in,
    fit_response,
    refine,
    with_new_patterns,
)
from fvep_speller.decoding.reconvolution.sums import REACH, SufficientStatistics, own_design
from fvep_speller.decoding.shared.background import (
    HZ,
    WARM_UP,
    LaggedEeg,
    NoiseModel,
    whiten,
    whiten_after_warm_up,
)
from fvep_speller.preprocessing.signal import to_samples

UPDATE = to_samples(1.0)  # between two updates of the noise model
MEMORY_S = 600.0  # the time constant with which selections fade; calibration's data never do
ENOUGH = 130.0  # the `explained` variance from which a first response is fitted
FIRST_GAIN = 0.7  # the gain without a calibration, for the first 30 s of data
PATTERNS_WORTH = 20.0  # for `with_new_patterns`: today's patterns take over after some ten keys
RECENT = 12  # how many of the latest selections can be unlearned
YOUNG_S = 60.0  # with less data than this, one wrong key can have shaped the whole response
_LOST, _BACK = to_samples(0.5), to_samples(5.0)  # windows for dropping and for restoring a channel


class _Selection(NamedTuple):
    """One selection's sums and duration, and the `share` of them that has not yet faded."""

    sums: SufficientStatistics
    seconds: float
    share: float = 1.0


class Learner:
    """Holds the adapting response and noise model. It can start from a model, or from None."""

    def __init__(self, model: EdgeModel | None, channels: int) -> None:
        self.channels: Bools = np.zeros(channels, bool)  # those in use
        self.noise: NoiseModel | None = None
        self.response: Response | None = None  # with today's spatial patterns
        self.size = 1.0  # of `response`, relative to that of the given model
        self.kernel: Floats | None = None  # `response`, whitened and scaled by `gain`
        self._pooled: Response | None = None  # fitted to the data of all days
        self._start: Response | None = None  # the response of `_model`, in the working channels
        self._start_size = 1.0
        self._model = model
        self._added = False  # whether `_model` holds more than the given model
        self._updated: int | None = None  # when the noise model was last updated
        self._known = self._fresh = SufficientStatistics.empty(0)  # of `_model`, and added since
        self._fresh_s = 0.0
        self._recent: dict[int, _Selection] = {}  # by their last sample
        self._fitted_s = np.inf  # seconds of data at the last full fit, which searches the delay
        if model:
            self._reset_to(model)

    @property
    def sums(self) -> SufficientStatistics:
        return self._known.plus(self._fresh)

    @property
    def seconds(self) -> float:
        """The seconds of gazing that the sums hold."""
        return self._fresh_s + (self._model.seconds if self._model else 0.0)

    @property
    def gain(self) -> float:
        """The factor that shrinks the fitted response. It rises from its held-out value toward 1.

        Its shortfall from 1 falls with the square root of the amount of data.
        """
        model = self._model
        gain, then_s = (model.gain, model.seconds) if model else (FIRST_GAIN, 30.0)
        return 1 - (1 - gain) * math.sqrt(min(then_s / max(self.seconds, 1), 1))

    @property
    def _lacks_channels(self) -> bool:
        return self._model is not None and bool((self._model.channels & ~self.channels).any())

    def follow(self, buffer: RingBuffer, now: int) -> None:
        """Track which electrodes work, and update the noise model. Call this at every step."""
        recent = buffer.signal(now - _LOST, now).good.sum(axis=0)
        # Until something is learned, a channel that joins late costs nothing to take in.
        joined = not self.seconds and (recent[~self.channels] == _LOST).any()
        if self.noise is None or joined:
            self._start_uncalibrated(buffer, now)
            return
        if not recent.any():
            return
        working = self.channels & (recent > 0.5 * recent.max())
        if working.any() and (working != self.channels).any():
            newest = max(self._recent, default=None)
            if not self._lacks_channels and (whole := self.as_model(without=newest)):
                self._model, self._added = whole, True  # to return to when the channel is back
                self._start_size = self.size
                self._reset_to(whole)
            self._keep_only(working)
        if self._updated is None:
            self._updated = now
        elif now - self._updated >= UPDATE:
            if self._model and self._lacks_channels:
                self._restore_channels(self._model, buffer, now)
            begin = max(self._updated, now - 2 * UPDATE)
            self.noise.update(self._lagged(buffer, begin, now), anchored=self.response is not None)
            self._updated = now
            self._update_kernel()

    def whitened(
        self, buffer: RingBuffer, begin: int, end: int
    ) -> tuple[LaggedEeg, Floats, Floats]:
        """Return the working channels' EEG, with its residuals and weights as in `whiten`."""
        assert self.noise is not None
        lagged = self._lagged(buffer, begin - WARM_UP, end)
        return whiten_after_warm_up(lagged, self.noise.whitening_filter)

    def _lagged(self, buffer: RingBuffer, begin: int, end: int) -> LaggedEeg:
        return LaggedEeg.in_buffer(buffer, begin, end, self.channels)

    def learn(
        self, buffer: RingBuffer, begin: int, end: int, key: int, shift: float, fits: bool = True
    ) -> None:
        """Add the EEG from `begin` to `end` to the regression, as a look at `key`.

        The response came `shift` samples later than at calibration, whose delay the sums keep.
        `fits` refits the response; of several calls in a row, only the last needs it.
        """
        assert self.noise is not None
        lagged = self._lagged(buffer, begin, end)
        edges = buffer.edges(begin - REACH - shift, end).later(shift)
        design = own_design(lagged, edges.where(edges.key == key))
        _, weights = whiten(lagged, self.noise.whitening_filter)
        seconds = lagged.good.sum() / HZ
        kept = float(np.exp(-seconds / MEMORY_S))
        new = SufficientStatistics.of(design, lagged, weights)
        self._fresh, self._fresh_s = new.plus(self._fresh, kept), seconds + kept * self._fresh_s
        earlier = list(self._recent.items())[1 - RECENT :]
        self._recent = {at: x._replace(share=kept * x.share) for at, x in earlier}
        self._recent[end] = _Selection(new, seconds)
        if fits:
            self._fit()

    def unlearn(self, ends: list[int]) -> None:
        """Take the selections that ended at these samples out of the regression."""
        known = [end for end in set(ends) if end in self._recent]
        for end in known:
            self._fresh, self._fresh_s = self._without(end)
            del self._recent[end]
        if known and not self._model and self.seconds < YOUNG_S:
            self.response = self._pooled = self.kernel = None
        if known:
            self._fit()

    def _without(self, end: int | None) -> tuple[SufficientStatistics, float]:
        """Return the newly added sums and their seconds, less the selection that ended at `end`."""
        if end is None or (wrong := self._recent.get(end)) is None:
            return self._fresh, self._fresh_s
        seconds = self._fresh_s - wrong.share * wrong.seconds
        return self._fresh.plus(wrong.sums, -wrong.share), seconds if seconds > 1e-6 else 0.0

    def _fit(self) -> None:
        """Refine the response, or fit it anew once the data have doubled; then adapt patterns."""
        assert self.noise is not None
        whitening_filter = self.noise.whitening_filter
        if self._pooled and self.seconds < 2 * self._fitted_s:
            self._pooled = refine(self._pooled, self.sums, whitening_filter)
        elif self._pooled or (self.seconds and explained(self.sums, whitening_filter) >= ENOUGH):
            self._pooled = fit_response(self.sums, whitening_filter, self.noise.moments)
            self._fitted_s = self.seconds
        self.response = self._pooled
        if self._pooled and self._start:
            start, known = self._start, self._known
            self.response = with_new_patterns(
                self._pooled, start, known, self._fresh, whitening_filter, PATTERNS_WORTH
            )
            now, then = (energy_in(known, x, whitening_filter) for x in (self.response, start))
            self.size = self._start_size * math.sqrt(now / max(then, 1e-9))
        self._update_kernel()

    def as_model(self, without: int | None = None) -> EdgeModel | None:
        """Return a model of all that was learned, except the selection that ended at `without`.

        Return None if that would add nothing to the given model.
        """
        fresh, fresh_s = self._without(without)
        if self.response is None or self.noise is None or not fresh_s or self._lacks_channels:
            return self._model if self._added else None
        sums, seconds = self._known.plus(fresh), self.seconds - self._fresh_s + fresh_s
        match, energy = self.response.agreement(sums, self.noise.whitening_filter)
        return EdgeModel(
            self.channels, self.noise.moments, sums.design, sums.cross, seconds,
            **vars(self.response), gain=self.gain, z_score=self.gain * match / energy**0.5,
        )  # fmt: skip

    def _start_uncalibrated(self, buffer: RingBuffer, now: int) -> None:
        """Without a model, take the channels and the noise model from the last 2 s."""
        good = buffer.signal(now - 2 * UPDATE, now).good
        channels = good[-_LOST:].all(axis=0) & (good.mean(axis=0) > 0.9)
        if (channels & ~self.channels).any():
            self.channels = channels
            lagged = self._lagged(buffer, now - 2 * UPDATE, now)
            self.noise = NoiseModel.from_scratch(lagged, loading=0.02)
            self._known = self._fresh = SufficientStatistics.empty(channels.sum())

    def _reset_to(self, model: EdgeModel) -> None:
        self.channels, self.noise = model.channels, NoiseModel(model.moments)
        self.response = self._pooled = self._start = model.response
        self._known, self.size = model.sums, self._start_size
        self._fresh, self._fresh_s = SufficientStatistics.empty(model.channels.sum()), 0.0
        self._recent, self._fitted_s = {}, model.seconds
        self._update_kernel()

    def _restore_channels(self, model: EdgeModel, buffer: RingBuffer, now: int) -> None:
        """Take back any of the model's channels that have been good for 5 s.

        What was learned without a channel says nothing about it, so learning restarts from `model`.
        """
        good = buffer.signal(now - _BACK, now).good.sum(axis=0)
        if (back := model.channels & ~self.channels & (good > 0.98 * good.max())).any():
            working = self.channels | back
            self._reset_to(model)
            self._keep_only(working)

    def _keep_only(self, working: Bools) -> None:
        """Drop all but the `working` channels from the noise model, the sums and the responses."""
        assert self.noise is not None
        keep, self.channels = working[self.channels], working
        self.noise = self.noise.only(keep)
        self._known, self._fresh = self._known.only(keep), self._fresh.only(keep)
        self._recent = {at: x._replace(sums=x.sums.only(keep)) for at, x in self._recent.items()}
        self.response, self._pooled, self._start = (
            replace(x, patterns=x.patterns[keep]) if x else None
            for x in (self.response, self._pooled, self._start)
        )
        self._update_kernel()

    def _update_kernel(self) -> None:
        if self.response and self.noise:
            self.kernel = self.gain * self.response.whitened(self.noise.whitening_filter)
