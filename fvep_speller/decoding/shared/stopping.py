"""Bayesian dynamic stopping with a non-control state, for asynchronous control.

It is given each key's log likelihood ratio for every step, and knows nothing of EEG. With
p the posterior probability of a *hold* (a deliberate look, unlike a passing glance) on the best
key, that key may be typed once

    ln(p / (1 - p)) ≥ ln((1 - error_rate) / error_rate).

A *costly* key is one whose mistaken selection is hard to undo; it needs more evidence. "Flicker
that is no key" is the state in which the EEG responds to flicker, but matches no key's code. A
look's *size* is the amplitude of its response, where 1 is the model's.
"""

import math
from collections import deque

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.shared import delays, gaze
from fvep_speller.decoding.shared.gaze import GazeTiming
from fvep_speller.preprocessing.signal import to_samples

# Prior odds of "some key" against "no key": when evidence begins to count, and added each second
# after that, which lets a selection begin at any moment of a long rest.
OPENING_ODDS = 5.0
ODDS_PER_S = 0.025
# Entry into a hold from "flicker that is no key", relative to ODDS_PER_S. It is rarer, since the
# response to such flicker now and then mimics a key's.
FLICKER_SHARE = 0.05
DRIFT_PER_S = 0.01  # the rate of transitions between "no key" and "flicker that is no key"
# The visual search for a key:
AT_ONCE = 0.2  # the probability that the eyes are already on the wanted key as flicker begins
FOUND_PER_GLANCE = 0.2  # the probability that a search ends after a glance
HOLDS_PER_FIND = 1.4  # holds begun for each key that is found, since some are abandoned
GLANCE_AGAIN = 0.7  # the probability that a glance is followed by another at a key
SAME_AGAIN = 0.1  # the weight of a glance at the key just left, relative to any other key
WANDER_PER_GLANCE = 0.25  # the probability of going from no key to a glance, in one glance's time
FEWEST_PLACES = 20  # with fewer keys, the eyes have other things to glance at
LONG_SHARE = 0.8  # this share of a hold's posterior must have lasted long enough
# `WeakLooks`: the size of a weak hold and of a gaze beside a key; how often each begins, for each
# hold of the full size; the hazard that each ends; and a weak hold's dwell, in usual dwells.
WEAK_SIZES, WEAK_SHARES = np.array([0.55, 0.2]), np.array([0.1, 0.1])
WEAK_ENDS_PER_S, WEAK_DWELLS = np.array([0.1, 0.3]), 2.5
# `Dispersion`:
DISPERSION_STEPS = 5  # steps that are summed for each estimate
DISPERSION_MEMORIES_S = np.array([0.7, 10.0])  # the time constants of its two running means
DISPERSION_SLACKS = np.array([1.2, 1.0])  # divide those, since the short one scatters by itself
_TINY = 1e-30


class Stopping:
    """The forward pass of a hidden semi-Markov model of the gaze.

    Its states are "no key", "flicker that is no key", a glance at key k and a hold on key k, the
    last two with their age in steps, and the `WeakLooks`. A glance and a hold give the same EEG,
    and differ only in how long they last. The language's prior weighs only the entry into a hold.
    Without glances this is Shiryaev's rule.

    There is one set of states for each shift of the response's delay. Glances and holds have the
    shape (shifts, ages, keys), and the two states of rest (shifts, 2).
    """

    def __init__(self, keys: int, error_rate: float, timing: GazeTiming, step_s: float) -> None:
        self.threshold = float(np.log((1 - error_rate) / error_rate))
        self._keys, self._timing, self._step_s = keys, timing, step_s
        self.has_glances = timing.has_glances
        self.opening_odds = OPENING_ODDS  # of the next restart
        self.calls_per_s = np.zeros(keys)  # the rate of further holds on each key, at rest
        self.set_paces(np.ones(keys))
        self.delays: Floats = np.ones(1)  # the chance of each shift; a restart goes on from them
        self.restart(0, np.full(keys, 1 / keys), np.zeros(keys, bool))

    def set_paces(self, paces: Floats) -> None:
        """Multiply each key's dwell and the length of glances at it. A restart must follow."""
        timing, step_s, self._paces = self._timing, self._step_s, paces
        longest_s = float(timing.needed_s(np.ones(1, bool))[0] * paces.max())
        self._ages = np.arange(1, max(math.ceil(longest_s / step_s - 1e-9), 1) + 2)
        ages_s = step_s * np.r_[0, self._ages - 0.5, np.inf]
        survival = timing.glance_survival(ages_s[:, None] / paces)
        goes_on = survival[2:] / np.maximum(survival[1:-1], _TINY)  # one more step, at each age
        self._glance_goes_on = goes_on if timing.has_glances else np.zeros_like(goes_on)
        self._glance_s = gaze.MEDIAN_SHARE * timing.shortest_s * float(paces.mean())

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Begin a selection. The keys' `prior` sums to 1, and leaves the odds of "no key" alone."""
        timing, shape = self._timing, (len(self.delays), len(self._ages), self._keys)
        self._prior = prior
        self.set_costly(costly)
        self._places = (prior > 0) / max(int(np.count_nonzero(prior)), FEWEST_PLACES)
        self._glances, self._holds = np.zeros(shape), np.zeros(shape)
        self._weak = WeakLooks(len(self.delays), self._keys, self._step_s)
        self._searching = self.opening_odds * (1 - AT_ONCE) if timing.has_glances else 0.0
        self._rest = np.outer(self.delays, [0.5 + self._searching, 0.5])
        self._opening = (self.opening_odds - self._searching) * self.delays
        self._began = np.full(self._keys, since)  # when each key's evidence started to build

    def set_costly(self, costly: Bools) -> None:
        """Set which keys are costly. The evidence so far is kept."""
        timing = self._timing
        self._extra = timing.extra_log_odds(costly)
        self._needed = self._paces * timing.needed_s(costly) / self._step_s
        self._is_long = self._ages[:, None] >= self._needed - 1e-9
        # A hold that is long enough has no end here, or a weak response could never make it sure.
        # When the eyes leave it, the evidence turns against it.
        ending_per_s = np.where(self._is_long, 0.0, timing.call_off_per_s / self._paces)
        self._hold_goes_on = np.exp(-ending_per_s * self._step_s)

    def keep_only(self, shift: int) -> None:
        """Drop every shift of the delay but the one with this index."""
        self._glances, self._holds, self._weak.chances, self._rest, self._opening = (
            part[shift : shift + 1] / max(self.delays[shift], _TINY)
            for part in (self._glances, self._holds, self._weak.chances, self._rest, self._opening)
        )
        self.delays = np.ones(1)

    def add(self, log_ratios: Floats, begin: int, energy: Floats | None = None) -> Floats:
        """Run one step of the forward algorithm.

        Parameters
        ----------
        log_ratios : (shifts, keys + 1)
            Of each key against background alone. The last column is flicker that is no key.
        begin
            The step's first sample.
        energy : (shifts, keys)
            Twice the mean of a key's log ratio under a gaze at it. Without it, every look is taken
            to have the full size.

        Returns
        -------
        (keys,)
            The log odds of a hold on each key against all else, less what a costly key must add.
        """
        self._transition(begin)
        top = max(log_ratios.max(), 0)
        ratios = np.exp(np.maximum(np.atleast_2d(log_ratios) - top, -200))
        self._glances *= ratios[:, None, :-1]
        self._holds *= ratios[:, None, :-1]
        self._rest[:, 0] *= np.exp(-min(top, 200))
        self._rest[:, 1] *= ratios[:, -1]
        self._weak.weigh(np.atleast_2d(log_ratios)[:, :-1], energy, top)
        parts = (self._glances, self._holds, self._weak.chances, self._rest)
        masses = sum(part.reshape(len(part), -1).sum(axis=1) for part in parts)
        total = np.sum(masses)
        for part in parts:
            part /= total
        self.delays = masses / total
        held = self._holds.sum(axis=(0, 1)) + self._weak.holds
        log_odds = np.log(np.maximum(held, _TINY) / np.maximum(1 - held, 1e-15))
        return np.asarray(log_odds - self._extra)

    def is_long_enough(self, key: int) -> bool:
        """Return whether the hold on `key` has probably lasted as long as a selection needs."""
        holds, weak = self._holds[:, :, key].sum(axis=0), self._weak.holds[key]
        long = holds @ self._is_long[:, key]
        if self._weak.ages[key] >= WEAK_DWELLS * self._needed[key]:
            long += weak
        return bool(long > (LONG_SHARE if self.has_glances else 0.5) * (holds.sum() + weak))

    def began(self, key: int, now: int) -> int:
        """Return the sample at which the hold on `key` probably began."""
        if self._weak.holds[key] > self._holds[:, :, key].sum():
            return now - to_samples(self._weak.ages[key] * self._step_s)
        return int(self._began[key])

    def progress(self, key: int, score: float) -> float:
        """Return the progress toward selecting `key`, 0 to 1: the lesser of evidence and dwell."""
        holds, weak = self._holds[:, :, key].sum(axis=0), self._weak.holds[key]
        steps = holds @ self._ages + weak * self._weak.ages[key] / WEAK_DWELLS
        dwell = steps / max(holds.sum() + weak, _TINY) / max(self._needed[key], 1)
        floor = -1.0 - self._extra[key]
        return float(np.clip(min((score - floor) / (self.threshold - floor), dwell), 0, 1))

    def _transition(self, begin: int) -> None:
        """Apply one step of the state transitions, before that step's evidence is weighed."""
        step_s, has_glances = self._step_s, self._timing.has_glances
        # Someone who has not found a key for long is likelier to be only looking around.
        found_per_s = FOUND_PER_GLANCE / self._glance_s if has_glances else 0.0
        begun_per_s = found_per_s * HOLDS_PER_FIND
        entry_per_s = ODDS_PER_S + begun_per_s * self._searching / (1 + self._searching)
        self._searching *= math.exp(-found_per_s * step_s)
        # The looks that end now, (shifts, keys).
        left = np.einsum("dak,ak->dk", self._glances, 1 - self._glance_goes_on)
        left += np.einsum("dak,ak->dk", self._holds, 1 - self._hold_goes_on)
        left += self._weak.end()
        glances = self._glances * self._glance_goes_on
        holds = self._holds * self._hold_goes_on
        ended, (away, flicker) = left.sum(axis=1), self._rest.T
        from_away, from_glance = entry_per_s * step_s, entry_per_s * self._glance_s
        entering = from_away * away + from_glance * ended + self._opening
        calling = np.outer(away * step_s + ended * self._glance_s, self.calls_per_s)
        entering += ODDS_PER_S * step_s * FLICKER_SHARE * flicker
        away, ended = away * (1 - from_away), ended * (1 - from_glance)
        wandering = away * (WANDER_PER_GLANCE * step_s / self._glance_s if has_glances else 0.0)
        from_others = (ended[:, None] - left * (1 - from_glance) * (1 - SAME_AGAIN)).clip(0)
        begun = np.outer(entering, self._prior) + calling
        self._began[holds.sum(axis=(0, 1)) < begun.sum(axis=0)] = begin
        self._weak.begin(begun, np.outer(entering, self._places))
        self._glances[:, 0] = (wandering[:, None] + GLANCE_AGAIN * from_others) * self._places
        self._holds[:, 0] = begun
        self._glances[:, 1:], self._holds[:, 1:] = glances[:, :-1], holds[:, :-1]
        self._holds[:, -1] += holds[:, -1]
        rest = np.column_stack([away + ended - self._glances[:, 0].sum(axis=1), flicker])
        rest += rest[:, ::-1] * DRIFT_PER_S * step_s
        rest += (rest.mean(axis=0) - rest) * delays.STEP_PER_S * step_s
        self._rest, self._opening = np.maximum(rest, _TINY), np.zeros_like(self._opening)


class WeakLooks:
    """Two more states for each key: a hold with a weak response, and a gaze beside the key.

    A response of size a, tested at size b, adds (ab - b² / 2) times its energy to the log ratio. At
    b = 1 alone, a look of half the size would never type, however clear it became. The gaze beside
    a key never selects it, and so explains a response that is too small to be a choice.
    """

    def __init__(self, shifts: int, keys: int, step_s: float) -> None:
        self.chances = np.zeros((shifts, len(WEAK_SIZES), keys))
        self.ages = np.zeros(keys)  # of the weak hold on each key: its mean, in steps
        self._ends = 1 - np.exp(-WEAK_ENDS_PER_S * step_s)

    @property
    def holds(self) -> Floats:
        """The probability of a weak hold on each key, shape (keys,)."""
        return np.asarray(self.chances[:, 0].sum(axis=0))

    def end(self) -> Floats:
        """Take out the looks that end in this step, and return them, shape (shifts, keys)."""
        ended = self._ends @ self.chances
        self.chances *= 1 - self._ends[:, None]
        return np.asarray(ended)

    def begin(self, on: Floats, beside: Floats) -> None:
        """Add new looks, given the holds that begin by the keys' prior and by their places."""
        before = self.holds
        self.chances += WEAK_SHARES[:, None] * np.stack([on, beside], axis=1)
        self.ages = 1 + self.ages * before / np.maximum(self.holds, _TINY)

    def weigh(self, log_ratios: Floats, energy: Floats | None, offset: float) -> None:
        """Multiply by each size's likelihood, less `offset` in its log. See `Stopping.add`."""
        if energy is None:
            self.chances[:] = 0
            return
        sizes = WEAK_SIZES[:, None]
        logs = sizes * log_ratios[:, None] + sizes * (1 - sizes) / 2 * energy[:, None]
        self.chances *= np.exp(np.clip(logs - offset, -200, 200))


class Dispersion:
    """Overdispersion: the variance of the evidence over the variance that the noise model predicts.

    Log likelihoods are divided by it, as in quasi-likelihood. It is estimated from the keys that do
    not lead. Its short memory catches alpha as the eyes close, long before the noise model follows.
    """

    def __init__(self) -> None:
        self._steps: deque[Floats] = deque(maxlen=DISPERSION_STEPS)
        self._scatter = np.ones(len(DISPERSION_MEMORIES_S))

    @property
    def factor(self) -> float:
        """The divisor of the log likelihoods, at least 1."""
        return max(float(np.max(self._scatter / DISPERSION_SLACKS)), 1.0)

    def add(self, match: Floats, overlap: Floats, seconds: float) -> None:
        """Update the estimate with one step, which lasted `seconds`.

        Parameters
        ----------
        match : (keys,)
            The output of each key's matched filter.
        overlap : (keys, keys)
            The covariance of `match` under the noise model.
        """
        self._steps.append(np.vstack([match, overlap]))
        sums = np.sum(self._steps, axis=0)
        match, overlap, leader = sums[0], sums[1:], int(np.argmax(sums[0]))
        # The leader's response, if it is real, shows in the other keys too; that is not noise.
        share = overlap[leader] / max(overlap[leader, leader], 1e-12)
        expected = np.sum(np.diag(overlap) - share * overlap[leader])
        if expected > 1e-9:
            seen = np.sum((match - share * match[leader]) ** 2) / expected
            self._scatter += (seen - self._scatter) * seconds / DISPERSION_MEMORIES_S
