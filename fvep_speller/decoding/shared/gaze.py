"""A model of fixation durations, which tells a glance from a choice (the Midas touch problem).

A glance lasts a lognormal time: its survival is S(t) = Φ(-ln(t / m) / s), with the median m = 0.25
s at the default and s = 0.45. A look counts as a choice, or *hold*, only once it has lasted
`shortest_s`. The median scales with that setting, so a slow reader's glances are longer. A *costly*
key is one whose mistaken selection costs much; it needs a longer look and more evidence.
`sequential`, `ica`, `fbcca` and `trca` use this model.

`sequential` runs a hidden semi-Markov model of the gaze. Its states are no key, flicker that is no
key, a glance at a key, and a hold on a key; the last two carry their age. A hold may be called off
until it is `shortest_s` old. The language's prior weighs only the entry into a hold, which is
likely just after a key and rare once the person has looked around for some seconds. With offers on
the page, the chance of no key next is taken as 0.06 in mid-line and 0.4 after a line, and else as 1
in 6. A key is typed when the posterior of a hold on it passes 1 - `error_rate`, and that hold is
old enough.

`ica` and `fbcca` first find the key by their own rule. They then try every stretch of the last
seconds as the look at it, and type only if a look that is long enough and still goes on is 20 times
as likely as all the others. `ica` does so on single epochs.

Random flashes show the age of a look only every half second or so. Two looks at one key can pass
for one, if the eyes are away for less than a flash or two.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval
from scipy.special import logsumexp, ndtr

from fvep_speller.core.arrays import Bools, Floats

SHORTEST_S = 0.8  # the default of `shortest_s`
CUED_S = 0.4  # with `shortest_s` at or below this, the eyes are taken to go straight to their key
# A glance's median duration as a share of `shortest_s`, and the standard deviation of its log.
MEDIAN_SHARE, SPREAD = 0.25 / SHORTEST_S, 0.45
CAUTION = 30.0  # the default of `caution`
COSTLY_LOOK = 0.2  # a costly key's look is longer by this share per factor of ten in `caution`
CALL_OFF = 0.8  # the hazard, per `shortest_s`, that a hold ends before it is long enough
LET_GO_PER_S = 0.02  # the hazard that a hold ends after that, in `log_odds_of_choice`
GLANCES_A_HOLD = 4.0  # the prior odds of a glance against a hold
RETURNS = 0.005  # the probability, at each step, that the eyes come back to a key
CHOICE_LOG_ODDS = 3.0  # that `log_odds_of_choice` must reach, once the key itself is beyond doubt

ShortestS = Annotated[float, Interval(ge=0, le=10)]
Caution = Annotated[float, Interval(ge=1, le=1e4)]


@dataclass(frozen=True)
class GazeTiming:
    """How long a look must last to select a key, and how much more a costly key needs."""

    shortest_s: float  # the dwell: the shortest look that selects an ordinary key
    caution: float  # a costly key's error rate is this many times lower

    @property
    def has_glances(self) -> bool:
        """Whether glances are modelled at all."""
        return self.shortest_s > CUED_S

    @property
    def call_off_per_s(self) -> float:
        """The hazard rate at which a hold is abandoned before it is long enough."""
        return CALL_OFF / self.shortest_s if self.has_glances else 0.0

    def needed_s(self, costly: Bools) -> Floats:
        """Return the shortest look that selects each key, shape (keys,)."""
        costly_s = self.shortest_s * (1 + COSTLY_LOOK * math.log10(self.caution))
        return np.where(costly, costly_s, self.shortest_s)

    def extra_log_odds(self, costly: Bools) -> Floats:
        """Return the extra evidence that each key needs: ln(caution) if it is costly, or else 0."""
        return np.where(costly, math.log(self.caution), 0)

    def glance_survival(self, ages_s: Floats) -> Floats:
        """Return the share of glances that last longer than each of `ages_s`."""
        median_s = MEDIAN_SHARE * self.shortest_s
        return np.asarray(ndtr(-np.log(np.maximum(ages_s, 1e-9) / median_s) / SPREAD))

    def log_odds_of_choice(self, log_ratios: Floats, step_s: float, needed_s: float) -> float:
        """Return the log odds that a key is held now and for `needed_s`, against any other look.

        Parameters
        ----------
        log_ratios : (steps, steps)
            At [i, j], the log likelihood ratio of a look from step i up to step j against no look
            at all. The last j is now.
        """
        steps = np.arange(len(log_ratios))
        ages_s, ends_now = step_s * (steps - steps[:, None]), steps == steps[-1]

        def survival(ages_s: Floats) -> Floats:
            """Return the prior weight of holds and glances that last at least `ages_s`."""
            excess_s = np.maximum(ages_s - needed_s, 0)
            holds = np.exp(-self.call_off_per_s * (ages_s - excess_s) - LET_GO_PER_S * excess_s)
            return np.asarray(holds + GLANCES_A_HOLD * self.glance_survival(ages_s))

        weights = np.where(ends_now, survival(ages_s), survival(ages_s) - survival(ages_s + step_s))
        chosen = ends_now & (ages_s >= needed_s - 1e-9)
        logs = np.where(ages_s > 0, log_ratios + np.log(np.maximum(weights, 1e-300)), -np.inf)
        if not chosen.any():
            return -math.inf
        # The eyes may also have come back: one look that is over, and then a short one.
        over = np.logaddexp.accumulate(logsumexp(logs[:, :-1], axis=0))
        # Slower eyes return less often. Else the many moments in a long look at which they might
        # have left would keep these odds low for as long as the key is held.
        returns = RETURNS * min(SHORTEST_S / self.shortest_s, 1)
        again = math.log(returns) + over[:-2] + np.where(chosen[2:-1, -1], -np.inf, logs[2:-1, -1])
        return float(logsumexp(logs[chosen]) - logsumexp(np.r_[logs[~chosen], again]))
