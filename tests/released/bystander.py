import numpy as np


class Bystander:
    """A participant who sees the screen and whose EEG is noise."""

    ch_names, sfreq = ("Oz", "O1", "O2", "F7", "F8"), 250

    def __init__(self):
        self.seen, self.view, self._sent, self._rng = [], None, 0, np.random.default_rng(0)

    def step(self, view, markers, until_s):
        self.view, self.seen = view, self.seen + [text for _, text in markers]
        done, self._sent = self._sent, int(until_s * self.sfreq)
        shape = (self._sent - done, len(self.ch_names))
        return np.arange(done, self._sent) / self.sfreq, self._rng.normal(0, 10, shape)
