"""Zero-training decoding from several short looks, whose keys are all unknown.

Each stretch of flicker is taken to have had one key. A beam search keeps the sequences of keys
under which one spatial pattern and one waveform explain most of all stretches together.
"""

from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.reconvolution import search
from fvep_speller.decoding.reconvolution.sums import Sums
from fvep_speller.preprocessing.signal import to_samples

LONGEST, SHORTEST = to_samples(4.5), to_samples(0.9)  # of a stretch
MOST_STRETCHES, OLDEST = 10, to_samples(52)  # the EEG must still be in memory
BEAM = 20
LEAD, CLEAR_STRETCHES = 2.5, 3  # so many must each lead by this, given the keys of the others


@dataclass(frozen=True)
class Stretch:
    begin: int
    end: int
    sums: Sums  # one set for each key, in the search's basis and the noise model's residuals

    def of(self, key: int) -> Sums:
        return Sums(self.sums.design[key], self.sums.cross[key])


class Pool:
    def __init__(self) -> None:
        self._stretches: list[Stretch] = []
        self._paths: list[tuple[int, ...]] = [()]  # the best first

    def add(self, new: Stretch, learned: Sums) -> list[tuple[int, int, int]]:
        """The begin, end and key of each stretch that is clear, once enough of them are."""
        stretches = self._stretches
        if stretches and stretches[0].sums.cross.shape != new.sums.cross.shape:
            stretches = []  # an electrode has come or gone
        kept = [x for x in stretches[1 - MOST_STRETCHES :] if new.end - x.begin < OLDEST]
        paths = list(dict.fromkeys(path[len(path) - len(kept) :] for path in self._paths))
        scores = np.array([_scores(new, kept, path, learned) for path in paths])
        # The first stretch alone says little, so none of its keys is given up.
        best = np.argsort(-scores, axis=None)[: BEAM if kept else None]
        rows, keys = np.unravel_index(best, scores.shape)
        self._stretches = [*kept, new]
        self._paths = [(*paths[row], int(key)) for row, key in zip(rows, keys, strict=True)]
        clear = self._clear(learned) if len(self._stretches) >= CLEAR_STRETCHES else []
        if len(clear) < CLEAR_STRETCHES:
            return []
        self._stretches, self._paths = [], [()]
        return clear

    def _clear(self, learned: Sums) -> list[tuple[int, int, int]]:
        """Each stretch's key is tried again, now that the later ones are known."""
        path, found = self._paths[0], []
        for i, stretch in enumerate(self._stretches):
            others = [*self._stretches[:i], *self._stretches[i + 1 :]]
            leads = search.leads_in(_scores(stretch, others, path[:i] + path[i + 1 :], learned))
            path = (*path[:i], int(np.argmax(leads)), *path[i + 1 :])
            found += [(stretch.begin, stretch.end, path[i])] * bool(leads.max() >= LEAD)
        self._paths[0] = path
        return found


def _scores(stretch: Stretch, others: list[Stretch], keys: tuple[int, ...], sums: Sums) -> Floats:
    for other, key in zip(others, keys, strict=True):
        sums = sums.plus(other.of(key))
    return search.explained_by(stretch.sums.plus(sums))
