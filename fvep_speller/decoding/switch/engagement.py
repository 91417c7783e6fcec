"""Non-control state detection for a switch: whether the person is using it at all.

One window of a weak responder cannot tell a command from chance, but a run of windows can: someone
at work gives a command in most of them, and someone at rest in none.
"""

import numpy as np
from scipy.special import logsumexp

from fvep_speller.core.arrays import Floats

AT_FIRST = 0.99  # the chance that they are at work
STOPS, BEGINS = 0.01, 0.002  # from one window to the next
PAUSES = 0.02  # of the windows at work have no command


class Engagement:
    """A hidden Markov model with the two states at work and at rest."""

    def __init__(self) -> None:
        self.chance = AT_FIRST

    def log_odds(self, log_likelihoods: Floats) -> Floats:
        """Of each command against all else, from the likelihoods of left, right and neither."""
        each = self.chance * (1 - PAUSES) / 2
        logs = log_likelihoods + np.log([each, each, 1 - 2 * each])
        return np.array([logs[i] - logsumexp(np.delete(logs, i)) for i in (0, 1)])

    def add(self, log_likelihoods: Floats) -> None:
        """Take in a window that is over."""
        left, right, neither = np.exp(log_likelihoods - log_likelihoods.max())
        working = self.chance * ((1 - PAUSES) * (left + right) / 2 + PAUSES * neither)
        working /= working + (1 - self.chance) * neither
        self.chance = float(working * (1 - STOPS) + (1 - working) * BEGINS)
