"""A gaze that moves on from key to key by the clock, whatever is typed."""

import numpy as np


class Touring:
    mental_task, target = "", "none"

    def __init__(self, keys, seconds, since_s):
        """No key comes twice within three looks."""
        rng, self._tour = np.random.default_rng(0), list(keys[:3])
        for _ in range(2000):
            self._tour.append(rng.choice([key for key in keys if key not in self._tour[-3:]]))
        self._seconds, self._since_s = seconds, since_s

    def means(self, key):
        return False

    def see(self, marker):
        pass

    def visibility(self, time_s, key):
        return float(key == self._tour[max(int((time_s - self._since_s) / self._seconds), 0)])
