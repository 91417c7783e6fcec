"""`sequential`: reconvolution with Bayesian dynamic stopping, for c-VEP and flash VEP.

As in reconvolution CCA (Thielen et al. 2015, 2021), the response to a key's code is predicted as
the sum of the responses to its edges. The match is a likelihood in the place of a correlation.
After the noise model has whitened the EEG into e(t) and key k's prediction into sₖ(t), both
(channels,), the log likelihood ratio of a step against background alone is

    Σₜ w(t) (sₖ(t)·e(t) - |sₖ(t)|² / 2),

where w weights noisy samples down. The two sums are called `match` and `energy`. Ten times a
second the ratios go to `Stopping`, at every shift of the delay. Each selection is then added to
the regression, so the decoder adapts without labels, and can start without a calibration.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

import numpy as np
from annotated_types import Interval
from scipy.special import logsumexp

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.decoding.base import LOG_ODDS, DecoderSetup, Drift, Evidence
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.reconvolution.cold_start import LEAD, ColdStart, ResponsePrior
from fvep_speller.decoding.reconvolution.learner import Learner
from fvep_speller.decoding.reconvolution.matched_filter import (
    MatchedFilter,
    UnknownFlicker,
    main_pattern,
    predictions,
)
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.sums import REACH
from fvep_speller.decoding.reconvolution.view import ResponseView
from fvep_speller.decoding.shared import delays
from fvep_speller.decoding.shared.background import (
    STRIDE,
    WARM_UP,
    LaggedEeg,
    whiten_after_warm_up,
)
from fvep_speller.decoding.shared.delays import are_shifted_copies, has_rival
from fvep_speller.decoding.shared.gaze import CAUTION, SHORTEST_S, Caution, GazeTiming, ShortestS
from fvep_speller.decoding.shared.mismatch import MismatchDetector
from fvep_speller.decoding.shared.stopping import OPENING_ODDS, Dispersion, Stopping
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

SEARCH_STEPS = 5
LONGEST_TRIAL = to_samples(15)
CODE_WINDOW = to_samples(1.5)
LONE = to_samples(45)
# The evidence's scale is read off other keys. With two or fewer, past edges stand in for them.
SHAM_LAGS = tuple(to_samples(s) for s in (0.43, 0.71, 0.97, 1.29, 1.63, 1.87, 2.39))


@dataclass(frozen=True)
class SequentialSettings:
    error_rate: Annotated[float, Interval(ge=1e-6, le=0.2)] = 0.01
    shortest_s: ShortestS = SHORTEST_S
    learn: bool = True  # from its own selections
    caution: Caution = CAUTION
    follow_delay: bool = True  # where it has changed since the calibration


WAKING = SequentialSettings(error_rate=1e-6, shortest_s=1.0, learn=False, caution=1)


class Sequential:
    step = to_samples(0.1)

    def __init__(
        self, settings: SequentialSettings, model: EdgeModel | None, setup: DecoderSetup
    ) -> None:
        keys = setup.keys
        self._settings, self._keys = settings, keys
        self._sham_lags = SHAM_LAGS if keys <= 2 else ()
        self._learner = Learner(model, len(setup.ch_names))
        self._timing = GazeTiming(settings.shortest_s, settings.caution)
        self._stopping = Stopping(keys, settings.error_rate, self._timing, self.step / RATE_HZ)
        self._is_open = settings.follow_delay  # whether other shifts may type
        self._may_be_shifted = settings.follow_delay  # the keys' codes, against each other
        self.move_to(0.0)
        self._dispersion, self._start = Dispersion(), ColdStart(keys)
        self._unlearned: tuple[int, int, int] | None = None
        self._mistakes: list[int] = []
        self._unconfirmed: int | None = None  # the last selection, until another follows it
        self._view = ResponseView()
        self.restart(0, np.full(keys, 1 / keys), np.zeros(keys, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        self._since = self._done = since
        self._on_page = np.r_[prior > 0, np.ones(len(self._sham_lags), bool)]
        if self._is_open:
            self._stopping.delays = self._delay.after_a_key(self._stopping.delays)
        self._stopping.restart(since, prior, costly)
        self._mismatch, self._unknown = MismatchDetector(), UnknownFlicker(int(self._on_page.sum()))
        self._prior, self._costly = prior, costly
        self._best_looks: Floats = np.zeros((1, self._keys))  # that go on, by shift and key
        self._start.restart()

    def expect(self, no_key: float | None) -> None:
        self._stopping.opening_odds = OPENING_ODDS if no_key is None else 1 / no_key - 1

    def move_to(self, shift_ms: float) -> None:
        self._delay = delays.Delay(shift_ms)
        self._stopping.delays = self._delay.chances if self._is_open else np.ones(1)

    def today(self) -> Drift:
        return Drift(self._delay.shift_ms, self._learner.size if self._settings.learn else None)

    def observe(self, buffer: RingBuffer, now: int) -> None:
        # A selection is learned from one step later, so that learning does not delay it.
        if self._unconfirmed is not None and now - self._unconfirmed > LONE:
            self._mistakes, self._unconfirmed = [*self._mistakes, self._unconfirmed], None
        if self._mistakes:
            self._learner.unlearn(self._mistakes)
            self._mistakes = []
        if self._unlearned:
            trial, self._unlearned = self._unlearned, None
            is_known = self._follow_delay(buffer, *trial)
            self._view.show_epochs(buffer, *trial, self._delay.samples)
            if self._learner.kernel is None or (self._settings.learn and is_known):
                self._learner.learn(buffer, *trial, self._delay.samples)
        self._learner.follow(buffer, now)

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        self.observe(buffer, now)
        if self._learner.kernel is None:
            return self._search_step(buffer, now)
        begin, self._done = self._done, now
        self._check_codes(buffer, now)
        log_ratios, energy = self._evidence(buffer, begin, now)
        scores = self._stopping.add(log_ratios, begin)
        best, selected = int(np.argmax(scores)), None
        long_enough = self._stopping.is_long_enough(best)
        # An energy of nil means no usable EEG, or no flicker, in this step.
        is_sure = scores[best] >= self._stopping.threshold and long_enough and energy[best] > 0
        if is_sure and not self._has_rival(buffer, now, best):
            selected = best
            self._learn_next(int(self._stopping.began[best]), now, best)
        status = (
            f"{self._learner.channels.sum()} channels · learned from {self._learner.seconds:.0f} s"
            f" · evidence ÷ {self._dispersion.factor:.1f}"
        )
        self._view.show_response(self._learner.response, self._learner.channels)
        threshold = self._stopping.threshold
        filling = (best, self._stopping.progress(best, scores[best]))
        return Evidence(
            scores, LOG_ODDS, selected, threshold, None, self._view.responses, self._view.maps,
            status, filling=filling, mismatch=self._mismatch.is_raised,
        )  # fmt: skip

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        if self._learner.kernel is None:
            return self._start.leads
        ends = [*range(begin, now, 10 * self.step), now]
        moves: Ints = np.zeros(1, int)
        chances: Floats = np.ones(1)
        if self._is_open:
            moves, chances = self._delay.moves, self._delay.after_a_key(self._delay.chances)
        parts = (
            self._weigh(buffer, *part, self._delay.nearest_bin + moves) for part in pairwise(ends)
        )
        log_ratios = sum(
            (delays.log_ratios(x.match, x.energy, moves)[:, : self._keys] for x in parts),
            np.zeros((len(moves), self._keys)),
        )
        return np.asarray(logsumexp(log_ratios, axis=0, b=chances[:, None]))

    def learned(self) -> EdgeModel | None:
        return self._learner.as_model(without=self._unconfirmed)

    def unlearn(self, at: int) -> None:
        self._mistakes.append(at)

    def _check_codes(self, buffer: RingBuffer, now: int) -> None:
        if self._may_be_shifted:
            edges = buffer.edges(max(self._since, now - CODE_WINDOW), now)
            copies = are_shifted_copies(edges, self._keys)
            self._may_be_shifted = copies is None
            if copies:
                self._stopping.keep_only(int(np.argmin(abs(self._delay.moves))))
                self._is_open = False

    def _evidence(self, buffer: RingBuffer, begin: int, now: int) -> tuple[Floats, Floats]:
        """The log ratios that `Stopping` takes, and each key's energy at the likeliest shift."""
        assert self._learner.kernel is not None
        moves = self._delay.moves if self._settings.follow_delay else np.zeros(1, int)
        matched = self._weigh(buffer, begin, now, self._delay.nearest_bin + moves)
        step_s = self.step / RATE_HZ
        match, energy = matched.match, matched.energy
        counted = np.flatnonzero(self._is_open | (moves == 0))
        likeliest = counted[np.argmax(self._stopping.delays)]
        overlap, shown = matched.overlap(likeliest)[:-1, :-1], np.flatnonzero(self._on_page)
        self._dispersion.add(match[likeliest, :-1], overlap, step_s)
        if energy.any():
            found, variance = matched.over_the_scalp(main_pattern(self._learner.kernel))
            self._mismatch.add(found[:, : self._keys], variance[:, : self._keys], step_s)
        log_ratios = delays.log_ratios(match, energy, moves)[counted][:, [*range(self._keys), -1]]
        factor = self._dispersion.factor
        if not self._is_open:
            fits = (match - energy / 2) / factor
            added = fits[:, : self._keys] - fits[:, -1:]  # what all keys share favours none
            self._best_looks = np.maximum(self._best_looks + added, 0)
        log_ratios /= factor
        log_ratios[:, -1] += self._unknown.add(
            match[likeliest, shown] / factor, overlap[np.ix_(shown, shown)] / factor, step_s
        )
        return log_ratios, energy[likeliest]

    def _has_rival(self, buffer: RingBuffer, now: int, key: int) -> bool:
        """Among shifted codes: whether the gaze is on that code at a time that is no key's."""
        if self._is_open or not self._settings.follow_delay:
            return False
        edges = buffer.edges(max(self._since, now - CODE_WINDOW), now)
        return has_rival(self._best_looks, self._delay.moves, key, edges)

    def _learn_next(self, began: int, now: int, key: int) -> None:
        """A key that no other follows may have been typed at rest, so it waits to be confirmed."""
        self._unlearned, self._unconfirmed = (max(began, now - LONGEST_TRIAL), now, key), now

    def _follow_delay(self, buffer: RingBuffer, begin: int, end: int, key: int) -> bool:
        """From the key that was typed. Returns whether the delay is known."""
        if not self._is_open or self._learner.kernel is None:
            return True
        ends = [*range(begin, end, RATE_HZ), end]
        parts = (self._weigh(buffer, *part, delays.SHIFTS, key) for part in pairwise(ends))
        log_ratios = sum(((x.match - x.energy / 2)[:, 0] for x in parts), 0.0 * delays.SHIFTS)
        self._delay.add(log_ratios / self._dispersion.factor)
        self._stopping.delays = self._delay.chances
        return self._delay.is_known

    def _whitened(
        self, buffer: RingBuffer, begin: int, end: int
    ) -> tuple[LaggedEeg, Floats, Floats]:
        assert self._learner.noise is not None
        rows = LaggedEeg.in_buffer(buffer, begin - WARM_UP, end, self._learner.channels)
        return whiten_after_warm_up(rows, self._learner.noise.whitening_filter)

    def _weigh(
        self, buffer: RingBuffer, begin: int, end: int, shifts: Ints, only: int | None = None
    ) -> MatchedFilter:
        """Of `only` one key, or of all and an extra, last one: the mean of their predictions,
        which any flicker like ours would evoke."""
        response, kernel = self._learner.response, self._learner.kernel
        assert response is not None and kernel is not None
        rows, residuals, weights = self._whitened(buffer, begin, end)
        oldest = begin - REACH - STRIDE * max(int(shifts[-1]) + 1, 0)
        edges, keys = buffer.edges(oldest, end), len(self._on_page)
        if only is not None:
            edges, keys = edges.where(edges.key == only), 1
            edges = Edges(edges.at, 0 * edges.key, edges.is_onset)
        for sham, lag in enumerate(self._sham_lags if only is None else (), self._keys):
            old = buffer.edges(oldest - lag, end - lag)
            old = old.where(old.key == 0)
            edges = edges.join(Edges(old.at + lag, old.key + sham, old.is_onset))
        edges = edges.later(self._delay.fraction)
        expected, places = predictions(rows, edges, keys, response.delay, kernel, shifts)
        if only is None:
            mean = expected[:, self._on_page].mean(axis=1, keepdims=True)
            expected = np.concatenate([expected, mean], axis=1)
        return MatchedFilter(expected, places, residuals, weights)

    def _search_step(self, buffer: RingBuffer, now: int) -> Evidence:
        noise, start, selected = self._learner.noise, self._start, None
        if noise and start.is_due(self._since):
            clear = start.close(ResponsePrior(self._learner.sums, noise.whitening_filter))
            for trial in clear:
                self._learner.learn(buffer, *trial, self._delay.samples, trial is clear[-1])
            if clear:
                self.restart(now, self._prior, self._costly)
        if noise and now - self._done >= SEARCH_STEPS * self.step:
            begin, self._done = self._done, now
            rows, _, weights = self._whitened(buffer, begin, now)
            start.add(
                buffer,
                begin,
                now,
                rows,
                weights,
                ResponsePrior(self._learner.sums, noise.whitening_filter),
            )
            best = int(np.argmax(start.leads))
            if start.leads[best] >= LEAD and rows.good.any() and self._on_page[best]:
                self._learn_next(self._since, now, best)
                self._start = ColdStart(self._keys)  # what is learned must not count twice
                if self._timing.has_glances:
                    # Glances add up in the search. So it only teaches, until holds can be told.
                    self.restart(now, self._prior, self._costly)
                else:
                    selected = best
        status = "not calibrated: the first keys are slow"
        if start.has_shifted_codes:
            status = "not calibrated, and keys show one code at different times: calibrate"
        return Evidence(start.leads, "lead, SD", selected, LEAD, status=status)
