"""How `sequential` starts without a calibration: by `search` in one long look, or by `pool`.

Zero-training decoding: the first selections, while the response itself is still unknown.

For each key in turn the response is fitted as if the gaze were on it, together with what was
selected before. Its score is the variance that one spatial pattern with one smooth waveform
explains: the largest eigenvalue of Cᵀ (D + λI)⁻¹ C, for the sums D = MᵀWM and C = MᵀWE of the
structure matrix M and the whitened EEG E.

Zero-training decoding from several short looks, whose keys are all unknown.

Each stretch of flicker is taken to have had one key. A beam search keeps the sequences of keys
under which one spatial pattern and one waveform explain most of all stretches together.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.reconvolution.response import smooth_basis
from fvep_speller.decoding.reconvolution.sums import (
    LAGS,
    REACH,
    SufficientStatistics,
    design_matrix,
)
from fvep_speller.decoding.shared.background import HZ, LaggedEeg
from fvep_speller.decoding.shared.delays import are_shifted_copies
from fvep_speller.preprocessing.signal import to_samples

MEMORY_S = 15.0
RIVALS = 16  # shams make up this number where there are fewer keys
LEAD = 3.5  # over the next best, in standard deviations of the others
LEAST_SPREAD = 4.0
PRECISION = 2.0  # of the prior, against a mean direction of the data

_TIMES_S = np.arange(LAGS) / HZ
_SPREAD = np.interp(_TIMES_S, (0, 0.06, 0.15, 0.25, 0.45, 0.7), (0.2, 1, 1, 0.5, 0.35, 0.05))
_BASIS = smooth_basis(_TIMES_S, _SPREAD, 0.011, kinds=2)


@dataclass(frozen=True)
class ResponsePrior:
    """What earlier selections have taught, and the noise model."""

    learned: SufficientStatistics
    whitening_filter: Floats

    @cached_property
    def sums(self) -> SufficientStatistics:
        """The learned sums, projected on the smooth basis and whitened."""
        design, cross = self.learned.design, self.learned.cross
        return self.residual(SufficientStatistics(_BASIS.T @ design @ _BASIS, _BASIS.T @ cross))

    def residual(self, sums: SufficientStatistics) -> SufficientStatistics:
        return SufficientStatistics(sums.design, sums.cross @ self.whitening_filter)


def explained(sums: SufficientStatistics, whitening_filter: Floats) -> float:
    """Roughly twice the log likelihood that the best response gains."""
    return float(explained_by(ResponsePrior(sums, whitening_filter).sums))


class Search:
    def __init__(self, keys: int) -> None:
        self._keys = keys
        self._sums: SufficientStatistics | None = None

    @property
    def columns(self) -> int:
        return self._sums.cross.shape[-1] if self._sums else 0

    def add(self, rows: LaggedEeg, design: Floats, weights: Floats) -> SufficientStatistics:
        """`design` is (rows, keys, columns). Returns what that adds."""
        real = design.transpose(1, 0, 2) @ _BASIS
        # Played backwards, a key's edges keep their statistics and lose their meaning.
        shams = [
            np.roll(real[i % self._keys, ::-1], 7 * (i // self._keys), axis=0)[None]
            for i in range(RIVALS - self._keys)
        ]
        new = SufficientStatistics.of(np.concatenate([real, *shams]), rows, weights)
        kept = np.exp(-len(weights) / (MEMORY_S * HZ))
        self._sums = new.plus(self._sums, kept) if self._sums else new
        return new

    def leads(self, known: ResponsePrior) -> Floats:
        """Each key's lead over its best rival, as (keys,). One that reaches `LEAD` is taken."""
        if self._sums is None:
            return np.zeros(self._keys)
        return leads_in(explained_by(known.residual(self._sums).plus(known.sums)))[: self._keys]


def leads_in(scores: Floats) -> Floats:
    """Each one's lead over the best of the others, in their standard deviations."""
    ranked = np.sort(scores)
    spread = max(float(ranked[:-1].std()), LEAST_SPREAD)
    return np.asarray((scores - np.where(scores == ranked[-1], ranked[-2], ranked[-1])) / spread)


def explained_by(sums: SufficientStatistics) -> Floats:
    """The explained variance, for projected and whitened sums with any leading axes."""
    size = _BASIS.shape[1]
    precision = PRECISION * np.mean(np.trace(sums.design, axis1=-2, axis2=-1)) / size + 1e-9
    weights = np.linalg.solve(sums.design + precision * np.eye(size), sums.cross)
    return np.asarray(np.linalg.eigvalsh(np.swapaxes(sums.cross, -1, -2) @ weights)[..., -1])


LONGEST, SHORTEST = to_samples(4.5), to_samples(0.9)  # of a stretch
MOST_STRETCHES, OLDEST = 10, to_samples(52)  # the EEG must still be in memory
BEAM = 20
CLEAR_LEAD, CLEAR_STRETCHES = 2.5, 3  # so many must each lead by this, given the keys of the others


@dataclass(frozen=True)
class Segment:
    begin: int
    end: int
    sums: SufficientStatistics  # one set for each key, whitened and in the search's basis

    def of(self, key: int) -> SufficientStatistics:
        return SufficientStatistics(self.sums.design[key], self.sums.cross[key])


class BeamSearch:
    def __init__(self) -> None:
        self._stretches: list[Segment] = []
        self._paths: list[tuple[int, ...]] = [()]  # the best first

    def add(self, new: Segment, learned: SufficientStatistics) -> list[tuple[int, int, int]]:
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

    def _clear(self, learned: SufficientStatistics) -> list[tuple[int, int, int]]:
        """Each stretch's key is tried again, now that the later ones are known."""
        path, found = self._paths[0], []
        for i, stretch in enumerate(self._stretches):
            others = [*self._stretches[:i], *self._stretches[i + 1 :]]
            leads = leads_in(_scores(stretch, others, path[:i] + path[i + 1 :], learned))
            path = (*path[:i], int(np.argmax(leads)), *path[i + 1 :])
            found += [(stretch.begin, stretch.end, path[i])] * bool(leads.max() >= CLEAR_LEAD)
        self._paths[0] = path
        return found


def _scores(
    stretch: Segment, others: list[Segment], keys: tuple[int, ...], sums: SufficientStatistics
) -> Floats:
    for other, key in zip(others, keys, strict=True):
        sums = sums.plus(other.of(key))
    return explained_by(stretch.sums.plus(sums))


FEWEST_EDGES = 14  # of one key in a stretch, to tell whether the others show its code


class ColdStart:
    """It finds nothing among shifts of one code, since there any key fits at some delay."""

    def __init__(self, keys: int) -> None:
        self._keys, self._pool = keys, BeamSearch()
        self._open: Segment | None = None
        self.has_shifted_codes = False
        self.restart()

    def restart(self) -> None:
        self._search = Search(self._keys)
        self.leads: Floats = np.zeros(self._keys)

    def add(
        self,
        buffer: RingBuffer,
        begin: int,
        end: int,
        rows: LaggedEeg,
        weights: Floats,
        known: ResponsePrior,
    ) -> None:
        if rows.values.shape[1] != self._search.columns:
            self.restart()  # an electrode has dropped out
        design = design_matrix(rows, buffer.edges(begin - REACH, end), self._keys)
        new = known.residual(self._search.add(rows, design, weights))
        if self._open and self._open.sums.cross.shape == new.cross.shape:
            begin, new = self._open.begin, new.plus(self._open.sums)
        self._open = Segment(begin, end, new)
        copies = are_shifted_copies(buffer.edges(begin, end), self._keys, FEWEST_EDGES)
        self.has_shifted_codes = self.has_shifted_codes if copies is None else copies
        self.leads = self._search.leads(known) * (not self.has_shifted_codes)

    def is_due(self, since: int) -> bool:
        """Whether the open stretch is long enough, or is of an earlier selection than `since`."""
        x = self._open
        return x is not None and (x.end <= since or x.end - x.begin >= LONGEST)

    def close(self, known: ResponsePrior) -> list[tuple[int, int, int]]:
        """Ends the open stretch. Returns the begin, end and key of those that are now clear."""
        stretch, self._open = self._open, None
        if stretch is None or stretch.end - stretch.begin < SHORTEST or self.has_shifted_codes:
            return []
        learned = known.sums
        if learned.cross.shape != stretch.sums.cross.shape[1:]:
            return []
        # Shams fill up a small keyboard. One that wins stands for a look at no key.
        return [x for x in self._pool.add(stretch, learned) if x[2] < self._keys]
