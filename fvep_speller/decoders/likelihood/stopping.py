"""When the evidence is enough. Knows nothing of EEG."""

import numpy as np

from fvep_speller.arrays import Floats

# Prior odds of "some key" against "no key": when evidence begins to count, and added each second
# after that, which lets a selection begin at any moment of a long rest.
OPENING_ODDS = 3.0
ODDS_PER_S = 0.05
DISPERSION_MEMORY_S = 15.0


class Stopping:
    """The posterior over "no key", "flicker that is no key" and each key (Shiryaev's rule)."""

    def __init__(self, keys: int, error_rate: float) -> None:
        self.threshold = float(np.log((1 - error_rate) / error_rate))
        self._keys = keys
        self.restart(0)

    def restart(self, since: int) -> None:
        self._log_keys = np.full(self._keys, np.log(OPENING_ODDS / self._keys))
        self._log_rest = np.log([0.5, 0.5])
        self.began = np.full(self._keys, since)  # when each key's evidence started to build

    def add(self, log_ratios: Floats, begin: int, seconds: float) -> Floats:
        """Take in a step: each key's log likelihood ratio, then that of the unknown flicker.

        Returns each key's log odds against all else together.
        """
        rest = np.logaddexp(*self._log_rest)
        entering = rest + np.log(ODDS_PER_S * seconds)
        self.began[self._log_keys < entering - np.log(self._keys)] = begin
        self._log_keys = np.logaddexp(self._log_keys, entering - np.log(self._keys))
        self._log_rest = np.logaddexp(self._log_rest, entering)
        logs = np.r_[self._log_keys + log_ratios[:-1], self._log_rest + np.r_[0, log_ratios[-1]]]
        logs -= logs.max()
        self._log_keys, self._log_rest = logs[:-2], logs[-2:]
        odds = np.exp(logs)
        return np.asarray(self._log_keys - np.log(np.maximum(odds.sum() - odds[:-2], 1e-15)))


class Dispersion:
    """How much more the evidence scatters than the noise model promises.

    Only keys that match negatively are used, since the gazed key is hardly ever among them.
    """

    def __init__(self) -> None:
        self._scatter = 1.0

    @property
    def factor(self) -> float:
        return max(self._scatter, 1.0)

    def add(self, match: Floats, energy: Floats, seconds: float) -> None:
        if energy.sum() > 0:
            seen = 2 * float(np.sum(np.minimum(match, 0) ** 2) / energy.sum())
            self._scatter += (seen - self._scatter) * seconds / DISPERSION_MEMORY_S
