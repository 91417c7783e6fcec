"""The durations of fixations, by which a glance is told from a choice (the Midas touch problem).

A glance lasts a lognormal time: its survival is S(t) = Φ(-ln(t / m) / s), with the median
m = 0.25 s at the default and s = 0.45. A look counts as a choice, or *hold*, only once it has
lasted `shortest_s`. The median scales with that setting, so a slow reader's glances are longer.
"""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from annotated_types import Interval
from scipy.special import logsumexp, ndtr

from fvep_speller.core.arrays import Bools, Floats

SHORTEST_S = 0.8
CUED_S = 0.4  # at or below this the eyes are taken to go straight to their key
MEDIAN_SHARE, SPREAD = 0.25 / SHORTEST_S, 0.45  # of `shortest_s`; of the lifetime's logarithm
CAUTION = 30.0
COSTLY_LOOK = 0.2  # longer, for each factor of ten in `caution`
CALL_OFF = 0.8  # the hazard, over `shortest_s`, that a hold ends before it is long enough
LET_GO_PER_S = 0.02  # and after, in `log_odds_of_choice`
GLANCES_A_HOLD = 4.0
RETURNS = 0.005  # the chance, for each step, that the eyes come back to a key
CHOICE_LOG_ODDS = 3.0  # that `log_odds_of_choice` must give, once the key itself is beyond doubt

ShortestS = Annotated[float, Interval(ge=0, le=10)]
Caution = Annotated[float, Interval(ge=1, le=1e4)]


@dataclass(frozen=True)
class GazeTiming:
    """How long a look must be, and how much more a key needs whose mistake is costly."""

    shortest_s: float
    caution: float  # a costly key's error rate is this many times lower

    @property
    def has_glances(self) -> bool:
        return self.shortest_s > CUED_S

    @property
    def call_off_per_s(self) -> float:
        return CALL_OFF / self.shortest_s if self.has_glances else 0.0

    def needed_s(self, costly: Bools) -> Floats:
        """The shortest look at each key."""
        return np.asarray(self.shortest_s * (1 + COSTLY_LOOK * math.log10(self.caution) * costly))

    def extra_log_odds(self, costly: Bools) -> Floats:
        return np.asarray(math.log(self.caution) * costly)

    def glance_survival(self, ages_s: Floats) -> Floats:
        """The share of glances that last longer than this."""
        median_s = MEDIAN_SHARE * self.shortest_s
        return np.asarray(ndtr(-np.log(np.maximum(ages_s, 1e-9) / median_s) / SPREAD))

    def log_odds_of_choice(self, log_ratios: Floats, step_s: float, needed_s: float) -> float:
        """The log odds that one key is being held for long enough, against any other look at it.

        Parameters
        ----------
        log_ratios : (steps, steps)
            At [i, j], the log likelihood ratio of a look from step i up to step j against no look
            at all. The last j is now.
        """
        steps = np.arange(len(log_ratios))
        ages_s, ends_now = step_s * (steps - steps[:, None]), steps == steps[-1]

        def held(ages_s: Floats) -> Floats:
            ripe_s = np.maximum(ages_s - needed_s, 0)
            return np.asarray(
                np.exp(-self.call_off_per_s * (ages_s - ripe_s) - LET_GO_PER_S * ripe_s)
            )

        def lasting(ages_s: Floats) -> Floats:
            return np.asarray(held(ages_s) + GLANCES_A_HOLD * self.glance_survival(ages_s))

        weights = np.where(ends_now, lasting(ages_s), lasting(ages_s) - lasting(ages_s + step_s))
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
