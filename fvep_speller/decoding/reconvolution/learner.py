"""Online adaptation: the model follows the background, the electrodes and its own selections."""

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
    LaggedEeg,
    NoiseModel,
    fit_moments,
    whiten,
)
from fvep_speller.preprocessing.signal import to_samples

UPDATE = to_samples(1.0)
MEMORY_S = 600.0  # of selections; what calibration gave is never forgotten
ENOUGH = 130.0  # for `explained`: the response can now be fitted
FIRST_GAIN = 0.7
PATTERNS_WORTH = 20.0  # for `with_new_patterns`: they are today's after some ten keys
RECENT = 12  # selections that can be taken back
YOUNG_S = 60.0  # of learning, within which one wrong key can have shaped the whole response
_LOST, _BACK = to_samples(0.5), to_samples(5.0)


class _Selection(NamedTuple):
    """What it adds to the sums by now."""

    sums: SufficientStatistics
    seconds: float
    share: float = 1.0


class Learner:
    def __init__(self, model: EdgeModel | None, channels: int) -> None:
        self.channels: Bools = np.zeros(channels, bool)
        self.noise: NoiseModel | None = None
        self.response: Response | None = None  # with today's patterns
        self.size = 1.0  # of that, against the model's that was given
        self._pooled: Response | None = None  # of all days
        self._start: Response | None = None  # of `_model`, in the channels that work
        self._start_size = 1.0
        self.kernel: Floats | None = None  # the response as the noise model passes it on
        self._model = model
        self._added = False  # whether `_model` holds more than the one that was given
        self._updated: int | None = None
        self._known = self._fresh = SufficientStatistics.empty(0)
        self._fresh_s = 0.0
        self._recent: dict[int, _Selection] = {}  # by their last sample
        self._fitted_s = np.inf  # of data, when the delay was last looked for
        if model:
            self._return_to(model)

    @property
    def sums(self) -> SufficientStatistics:
        return self._known.plus(self._fresh)

    @property
    def seconds(self) -> float:
        return self._fresh_s + (self._model.seconds if self._model else 0.0)

    @property
    def gain(self) -> float:
        """Held-out data showed it for so many seconds; the shortfall shrinks with more."""
        gain, then_s = (
            (self._model.gain, self._model.seconds) if self._model else (FIRST_GAIN, 30.0)
        )
        return 1 - (1 - gain) * math.sqrt(min(then_s / max(self.seconds, 1), 1))

    @property
    def _lacking(self) -> bool:
        return self._model is not None and bool((self._model.channels & ~self.channels).any())

    def follow(self, buffer: RingBuffer, now: int) -> None:
        """Call at every step."""
        recent = buffer.signal(now - _LOST, now).good.sum(axis=0)
        # Until something is learned, a channel that joins late costs nothing to take in.
        joined = not self.seconds and (recent[~self.channels] == _LOST).any()
        if self.noise is None or joined:
            self._begin(buffer, now)
            return
        if not recent.any():
            return
        working = self.channels & (recent > 0.5 * recent.max())
        if working.any() and (working != self.channels).any():
            if not self._lacking and (whole := self.as_model(max(self._recent, default=None))):
                self._model, self._added = whole, True  # to return to when the channel is back
                self._start_size = self.size
                self._return_to(whole)
            self._keep_only(working)
        if self._updated is None:
            self._updated = now
        elif now - self._updated >= UPDATE:
            if self._model and self._lacking:
                self._take_back(self._model, buffer, now)
            begin = max(self._updated, now - 2 * UPDATE)
            self.noise.update(self._rows(buffer, begin, now), anchored=self.response is not None)
            self._updated = now
            self._prepare()

    def _rows(self, buffer: RingBuffer, begin: int, end: int) -> LaggedEeg:
        return LaggedEeg.in_buffer(buffer, begin, end, self.channels)

    def learn(
        self, buffer: RingBuffer, begin: int, end: int, key: int, shift: float, fits: bool = True
    ) -> None:
        """Take it that the gaze was on `key` from `begin` to `end`.

        The response came `shift` samples later than at calibration, whose delay the sums keep.
        Of several in a row, only the last need say that it `fits`.
        """
        assert self.noise is not None
        rows = self._rows(buffer, begin, end)
        edges = buffer.edges(begin - REACH - shift, end).later(shift)
        design, whitening_filter = (
            own_design(rows, edges.where(edges.key == key)),
            self.noise.whitening_filter,
        )
        seconds = rows.good.sum() / HZ
        kept = float(np.exp(-seconds / MEMORY_S))
        new = SufficientStatistics.of(design, rows, whiten(rows, whitening_filter)[1])
        self._fresh, self._fresh_s = new.plus(self._fresh, kept), seconds + kept * self._fresh_s
        earlier = list(self._recent.items())[1 - RECENT :]
        self._recent = {at: x._replace(share=kept * x.share) for at, x in earlier}
        self._recent[end] = _Selection(new, seconds)
        if fits:
            self._fit()

    def unlearn(self, ends: list[int]) -> None:
        """Take back the selections that were learned up to these samples."""
        known = [end for end in set(ends) if end in self._recent]
        for end in known:
            self._fresh, self._fresh_s = self._without(end)
            del self._recent[end]
        if known and not self._model and self.seconds < YOUNG_S:
            self.response = self._pooled = self.kernel = None
        if known:
            self._fit()

    def _without(self, end: int | None) -> tuple[SufficientStatistics, float]:
        if end is None or (wrong := self._recent.get(end)) is None:
            return self._fresh, self._fresh_s
        seconds = self._fresh_s - wrong.share * wrong.seconds
        return self._fresh.plus(wrong.sums, -wrong.share), seconds * (seconds > 1e-6)

    def _fit(self) -> None:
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
        self._prepare()

    def as_model(self, without: int | None = None) -> EdgeModel | None:
        """All that is known, but for one selection; None if no other has added to it."""
        fresh, fresh_s = self._without(without)
        if self.response is None or self.noise is None or not fresh_s or self._lacking:
            return self._model if self._added else None
        sums, seconds = self._known.plus(fresh), self.seconds - self._fresh_s + fresh_s
        match, energy = self.response.agreement(sums, self.noise.whitening_filter)
        return EdgeModel(
            self.channels, self.noise.moments, sums.design, sums.cross, seconds,
            **vars(self.response), gain=self.gain, z_score=self.gain * match / energy**0.5,
        )  # fmt: skip

    def _begin(self, buffer: RingBuffer, now: int) -> None:
        """Without a model, the first seconds give the channels and the background."""
        good = buffer.signal(now - 2 * UPDATE, now).good
        channels = good[-_LOST:].all(axis=0) & (good.mean(axis=0) > 0.9)
        if (channels & ~self.channels).any():
            self.channels = channels
            moments = fit_moments([self._rows(buffer, now - 2 * UPDATE, now)])
            # So few rows cannot fill the matrix; its diagonal stands in for what they miss.
            self.noise = NoiseModel(moments + 0.02 * np.diag(np.diag(moments)), worth_s=2.0)
            self._known = self._fresh = SufficientStatistics.empty(channels.sum())

    def _return_to(self, model: EdgeModel) -> None:
        self.channels, self.noise = model.channels, NoiseModel(model.moments)
        self.response = self._pooled = self._start = model.response
        self._known, self.size = model.sums, self._start_size
        self._fresh, self._fresh_s = SufficientStatistics.empty(model.channels.sum()), 0.0
        self._recent, self._fitted_s = {}, model.seconds
        self._prepare()

    def _take_back(self, model: EdgeModel, buffer: RingBuffer, now: int) -> None:
        """What was learned without a channel says nothing about it, so start from the model."""
        good = buffer.signal(now - _BACK, now).good.sum(axis=0)
        if (back := model.channels & ~self.channels & (good > 0.98 * good.max())).any():
            working = self.channels | back
            self._return_to(model)
            self._keep_only(working)

    def _keep_only(self, working: Bools) -> None:
        assert self.noise is not None
        keep, self.channels = working[self.channels], working
        self.noise = self.noise.only(keep)
        self._known, self._fresh = self._known.only(keep), self._fresh.only(keep)
        self._recent = {at: x._replace(sums=x.sums.only(keep)) for at, x in self._recent.items()}
        self.response, self._pooled, self._start = (
            x and replace(x, patterns=x.patterns[keep])
            for x in (self.response, self._pooled, self._start)
        )
        self._prepare()

    def _prepare(self) -> None:
        if self.response and self.noise:
            self.kernel = self.gain * self.response.whitened(self.noise.whitening_filter)
