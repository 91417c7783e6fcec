"""When the evidence is enough. Knows nothing of EEG."""

from collections import deque

import numpy as np

from fvep_speller.arrays import Floats

# Prior odds of "some key" against "no key": when evidence begins to count, and added each second
# after that, which lets a selection begin at any moment of a long rest.
OPENING_ODDS = 5.0
ODDS_PER_S = 0.025
# From flicker that is no key, whose response now and then mimics one, the step is rarer.
FLICKER_SHARE = 0.05
DRIFT_PER_S = 0.01  # between the two kinds of rest
DISPERSION_STEPS = 5
DISPERSION_MEMORIES_S = np.array([0.7, 10.0])
DISPERSION_SLACK = 1.1  # the estimates scatter by this much themselves


class Stopping:
    """The posterior over "no key", "flicker that is no key" and each key (Shiryaev's rule)."""

    def __init__(self, keys: int, error_rate: float) -> None:
        self.threshold = float(np.log((1 - error_rate) / error_rate))
        self._keys = keys
        self.restart(0, np.full(keys, 1 / keys))

    def restart(self, since: int, prior: Floats) -> None:
        """Any `prior` that sums to 1 leaves the odds against "no key", and so the rest guard."""
        self._log_prior = np.log(np.maximum(prior, 1e-300))
        self._log_keys = np.log(OPENING_ODDS) + self._log_prior
        self._log_rest = np.log([0.5, 0.5])
        self.began = np.full(self._keys, since)  # when each key's evidence started to build

    def add(self, log_ratios: Floats, begin: int, seconds: float) -> Floats:
        """Take in a step: each key's log likelihood ratio, then that of the unknown flicker.

        Returns each key's log odds against all else together.
        """
        away, flicker = self._log_rest
        entering = np.logaddexp(away, flicker + np.log(FLICKER_SHARE))
        entering += np.log(ODDS_PER_S * seconds) + self._log_prior
        self.began[self._log_keys < entering] = begin
        self._log_keys = np.logaddexp(self._log_keys, entering)
        drifted = self._log_rest[::-1] + np.log(DRIFT_PER_S * seconds)
        self._log_rest = np.logaddexp(self._log_rest, drifted)
        logs = np.concatenate([self._log_keys + log_ratios[:-1], self._log_rest])
        logs[-1] += log_ratios[-1]
        logs -= logs.max()
        self._log_keys, self._log_rest = logs[:-2], logs[-2:]
        odds = np.exp(logs)
        return np.asarray(self._log_keys - np.log(np.maximum(odds.sum() - odds[:-2], 1e-15)))


class Dispersion:
    """How much more the evidence scatters than the noise model promises.

    It is read off the keys that do not lead. The quick estimate catches alpha at the moment that
    the eyes close, long before the noise model has followed.
    """

    def __init__(self) -> None:
        self._steps: deque[Floats] = deque(maxlen=DISPERSION_STEPS)
        self._scatter = np.ones(len(DISPERSION_MEMORIES_S))

    @property
    def factor(self) -> float:
        return max(float(self._scatter.max()) / DISPERSION_SLACK, 1.0)

    def add(self, match: Floats, overlap: Floats, seconds: float) -> None:
        """Take in a step. Under the noise model the keys' `match` has the covariance `overlap`."""
        self._steps.append(np.vstack([match, overlap]))
        sums = np.sum(self._steps, axis=0)
        match, overlap, leader = sums[0], sums[1:], int(np.argmax(sums[0]))
        # The leader's response, if it is real, shows in the other keys too; that is not noise.
        share = overlap[leader] / max(overlap[leader, leader], 1e-12)
        expected = np.sum(np.diag(overlap) - share * overlap[leader])
        if expected > 1e-9:
            seen = np.sum((match - share * match[leader]) ** 2) / expected
            self._scatter += (seen - self._scatter) * seconds / DISPERSION_MEMORIES_S
