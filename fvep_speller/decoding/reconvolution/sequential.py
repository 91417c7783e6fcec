"""`sequential`: reconvolution with Bayesian dynamic stopping, for c-VEP and flash VEP.

As in reconvolution CCA (Thielen et al. 2015, 2021), the response to a key's code is predicted as
the sum of the responses to its edges. The match is a likelihood in the place of a correlation.
After the noise model has whitened the EEG into e(t) and key k's prediction into sₖ(t), both
(channels,), the log likelihood ratio of a step against background alone is

    Σₜ w(t) (sₖ(t)·e(t) - |sₖ(t)|² / 2),

where w weights noisy samples down. The two sums are called `match` and `energy`. Ten times a
second the ratios go to `Stopping`, at every shift of the delay. Each selection is then added to
the regression, so the decoder adapts without labels, and can start without a calibration.

An *edge* is a key's onset or offset. The *delay* is the time from a marker to the response, and a
*shift* is a candidate change of it. A *hold* is a deliberate look, unlike a passing glance.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Annotated

import numpy as np
from annotated_types import Interval
from scipy.special import logsumexp

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.decoding.base import DecoderSetup, Drift, Evidence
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
)
from fvep_speller.decoding.shared.bayesian import STEP, STEP_S, Likelihood, StepEvidence
from fvep_speller.decoding.shared.delays import are_shifted_copies, has_rival
from fvep_speller.decoding.shared.gaze import CAUTION, SHORTEST_S, Caution, ShortestS
from fvep_speller.decoding.shared.mismatch import MismatchDetector
from fvep_speller.decoding.shared.stopping import Dispersion, Stopping
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

SEARCH_STEPS = 5  # between two updates of the search without a calibration
LONGEST_TRIAL = to_samples(15)  # at most this many samples of a selection are learned from
CODE_WINDOW = to_samples(1.5)  # samples of edges read to tell if keys show shifts of one code
LONE = to_samples(45)  # a selection is unlearned if no other follows within this many samples
# The overdispersion is estimated from the keys that do not lead. With two keys or fewer, key 0's
# edges at these lags serve as sham keys.
SHAM_LAGS = tuple(to_samples(s) for s in (0.43, 0.71, 0.97, 1.29, 1.63, 1.87, 2.39))


@dataclass(frozen=True)
class SequentialSettings:
    """The config keys of `sequential`.

    - `error_rate`: a key is typed once the probability that it is not meant falls below this.
    - `shortest_s`: the shortest look that can type. At 0.4 or less, glances are not modelled.
    - `caution`: a costly key's error rate is this many times lower, and its look is 20% longer for
      each factor of ten. With 1, all keys are alike.
    - `learn`: add its own selections to the model, except those that are erased.
    - `follow_delay`: find the delay anew if it has changed since the calibration.
    """

    error_rate: Annotated[float, Interval(ge=1e-6, le=0.2)] = 0.01
    shortest_s: ShortestS = SHORTEST_S
    learn: bool = True  # from its own selections
    caution: Caution = CAUTION
    follow_delay: bool = True  # where it has changed since the calibration


# The far stricter settings with which it watches the wake key while the keyboard sleeps.
WAKING = SequentialSettings(error_rate=1e-6, shortest_s=1.0, learn=False, caution=1)


def _parts(begin: int, end: int) -> list[int]:
    """Return the ends of parts of about a second. A matched filter's cost is quadratic in time."""
    count = max(round((end - begin) / RATE_HZ), 1)
    return [begin + (end - begin) * i // count for i in range(count + 1)]


class Reconvolution(Likelihood):
    """The likelihood of each key's predicted response, at every shift of the delay."""

    CALLS_PER_S = 2.5e-4

    def __init__(
        self,
        settings: SequentialSettings,
        model: EdgeModel | None,
        setup: DecoderSetup,
        stopping: Stopping,
    ) -> None:
        keys = setup.keys
        self._settings, self._keys, self._stopping = settings, keys, stopping
        self._sham_lags = SHAM_LAGS if keys <= 2 else ()
        self._learner = Learner(model, len(setup.ch_names))
        self._is_open = settings.follow_delay  # whether a key may be typed at another delay
        self._may_be_shifted = settings.follow_delay  # the codes may be shifts of one another
        self.move_to(0.0)
        self._dispersion, self._start = Dispersion(), ColdStart(keys)
        self._unlearned: tuple[int, int, int] | None = None  # begin, end and key, to learn next
        self._mistakes: list[int] = []  # samples of the selections to forget
        self._unconfirmed: int | None = None  # the last selection, until another follows it
        self._view = ResponseView()

    def restart(self, since: int, prior: Floats) -> None:
        """Begin a selection: clear its running sums, and set the prior over the delay."""
        self._since = self._done = since
        self._on_page = np.r_[prior > 0, np.ones(len(self._sham_lags), bool)]
        if self._is_open:
            self._stopping.delays = self._delay.next_prior(self._stopping.delays)
        self._mismatch, self._unknown = MismatchDetector(), UnknownFlicker(int(self._on_page.sum()))
        self._best_looks: Floats = np.zeros((1, self._keys))  # running CUSUM, by shift and key
        self._start.restart()

    def move_to(self, shift_ms: float) -> None:
        """Start tracking from a delay that is `shift_ms` longer than at calibration."""
        self._delay = delays.Delay(shift_ms)
        self._stopping.delays = self._delay.chances if self._is_open else np.ones(1)

    def drift(self) -> Drift:
        """Return the tracked shift of the delay, and with `learn` the response's size."""
        return Drift(self._delay.shift_ms, self._learner.size if self._settings.learn else None)

    def adapt(self, buffer: RingBuffer, now: int) -> None:
        """Unlearn mistakes, learn from the last selection, and update the noise model."""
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

    def step(self, buffer: RingBuffer, now: int) -> StepEvidence:
        """Return the log likelihood ratios of the EEG since the last step, by shift and key."""
        begin, self._done = self._done, now
        self._check_codes(buffer, now)
        return self._evidence(buffer, begin, now)

    def conclude(self, buffer: RingBuffer, now: int, evidence: Evidence) -> Evidence:
        """Veto a selection that `_has_rival`, or queue it for learning; add plots and a status."""
        if (key := evidence.selected) is not None:
            if self._has_rival(buffer, now, key):
                key = None
            else:
                self._learn_next(self._stopping.began(key, now), now, key)
        status = (
            f"{self._learner.channels.sum()} channels · learned from {self._learner.seconds:.0f} s"
            f" · evidence ÷ {self._dispersion.factor:.1f}"
        )
        self._view.show_response(self._learner.response, self._learner.channels)
        shown = replace(evidence, responses=self._view.responses, maps=self._view.maps)
        return replace(shown, selected=key, status=status, mismatch=self._mismatch.is_raised)

    def score(self, buffer: RingBuffer, begin: int, now: int) -> Floats:
        """Return (keys,) log likelihood ratios over all shifts, or the leads if uncalibrated."""
        if self._learner.kernel is None:
            return self._start.leads
        ends = _parts(begin, now)
        moves: Ints = np.zeros(1, int)
        chances: Floats = np.ones(1)
        if self._is_open:
            moves, chances = self._delay.moves, self._delay.next_prior(self._delay.chances)
        parts = (
            self._weigh(buffer, *part, self._delay.nearest_bin + moves) for part in pairwise(ends)
        )
        log_ratios = sum(
            (delays.trust(moves) * (x.match - x.energy / 2)[:, : self._keys] for x in parts),
            np.zeros((len(moves), self._keys)),
        )
        return np.asarray(logsumexp(log_ratios, axis=0, b=chances[:, None]))

    def learned(self) -> EdgeModel | None:
        """Return the adapted model, without the last selection until another confirms it."""
        return self._learner.as_model(without=self._unconfirmed)

    def unlearn(self, at: int) -> None:
        """Queue the selection made at sample `at`, to be unlearned at the next step."""
        self._mistakes.append(at)

    def _check_codes(self, buffer: RingBuffer, now: int) -> None:
        """Fix the delay if the keys show shifts of one code, where another delay is another key."""
        if self._may_be_shifted:
            edges = buffer.edges(max(self._since, now - CODE_WINDOW), now)
            copies = are_shifted_copies(edges, self._keys)
            self._may_be_shifted = copies is None
            if copies:
                self._stopping.keep_only(int(np.argmin(abs(self._delay.moves))))
                self._is_open = False

    def _evidence(self, buffer: RingBuffer, begin: int, now: int) -> StepEvidence:
        assert self._learner.kernel is not None
        moves = self._delay.moves if self._settings.follow_delay else np.zeros(1, int)
        matched = self._weigh(buffer, begin, now, self._delay.nearest_bin + moves)
        match, energy = matched.match, matched.energy
        counted = np.flatnonzero(self._is_open | (moves == 0))
        likeliest = counted[np.argmax(self._stopping.delays)]
        overlap, shown = matched.overlap(likeliest)[:-1, :-1], np.flatnonzero(self._on_page)
        self._dispersion.add(match[likeliest, :-1], overlap, STEP_S)
        if energy.any():
            found, variance = matched.per_channel(main_pattern(self._learner.kernel))
            self._mismatch.add(found[:, : self._keys], variance[:, : self._keys], STEP_S)
        trust = delays.trust(moves[counted])
        log_ratios = trust * (match - energy / 2)[counted][:, [*range(self._keys), -1]]
        factor = self._dispersion.factor
        if not self._is_open:
            fits = (match - energy / 2) / factor
            added = fits[:, : self._keys] - fits[:, -1:]  # what all keys share favours none
            self._best_looks = np.maximum(self._best_looks + added, 0)
        log_ratios /= factor
        log_ratios[:, -1] += self._unknown.add(
            match[likeliest, shown] / factor, overlap[np.ix_(shown, shown)] / factor, STEP_S
        )
        scaled_energy = trust * energy[counted, : self._keys] / factor
        return StepEvidence(begin, log_ratios, energy[likeliest], scaled_energy)

    def _has_rival(self, buffer: RingBuffer, now: int, key: int) -> bool:
        """With shifted codes, return whether this code fits better at a shift that is no key's."""
        if self._is_open or not self._settings.follow_delay:
            return False
        edges = buffer.edges(max(self._since, now - CODE_WINDOW), now)
        return has_rival(self._best_looks, self._delay.moves, key, edges)

    def _learn_next(self, began: int, now: int, key: int) -> None:
        """Learn from this selection at the next step. Only a later selection confirms it."""
        self._unlearned, self._unconfirmed = (max(began, now - LONGEST_TRIAL), now, key), now

    def _follow_delay(self, buffer: RingBuffer, begin: int, end: int, key: int) -> bool:
        """Update the delay from the key that was typed, and return whether it is now known."""
        if not self._is_open or self._learner.kernel is None:
            return True
        ends = _parts(begin, end)
        parts = (self._weigh(buffer, *part, delays.SHIFTS, key) for part in pairwise(ends))
        log_ratios = sum(((x.match - x.energy / 2)[:, 0] for x in parts), 0.0 * delays.SHIFTS)
        self._delay.add(log_ratios / self._dispersion.factor)
        self._stopping.delays = self._delay.chances
        return self._delay.is_known

    def _weigh(
        self, buffer: RingBuffer, begin: int, end: int, shifts: Ints, only: int | None = None
    ) -> MatchedFilter:
        """Return the matched filter of a stretch at these shifts, for `only` one key or for all.

        For all keys, a last column is added: the mean of their predictions, which any such flicker
        would evoke.
        """
        response, kernel = self._learner.response, self._learner.kernel
        assert response is not None and kernel is not None
        rows, residuals, weights = self._learner.whitened(buffer, begin, end)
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

    def search(self, buffer: RingBuffer, now: int, restart: Callable[[], None]) -> Evidence | None:
        """Without a calibration, find the first keys by which one's edges best explain the EEG."""
        if self._learner.kernel is not None:
            return None
        noise, start, selected = self._learner.noise, self._start, None
        if noise and start.is_due(self._since):
            clear = start.close(ResponsePrior(self._learner.sums, noise.whitening_filter))
            for trial in clear:
                self._learner.learn(buffer, *trial, self._delay.samples, trial is clear[-1])
            if clear:
                restart()
        if noise and now - self._done >= SEARCH_STEPS * STEP:
            begin, self._done = self._done, now
            rows, _, weights = self._learner.whitened(buffer, begin, now)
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
                if self._stopping.has_glances:
                    # Glances add up in the search. So it only teaches, until holds can be told.
                    restart()
                else:
                    selected = best
        status = "not calibrated: the first keys are slow"
        if start.has_shifted_codes:
            status = "not calibrated, and keys show one code at different times: calibrate"
        return Evidence(start.leads, "lead, SD", selected, LEAD, status=status, may_type=False)
