"""Zero-training decoding: how `sequential` finds its first keys while the response is unknown.

For each key in turn, the response is fitted as if the gaze were on that key, together with what was
selected before. The key's score is the variance that one spatial pattern with one smooth waveform
explains: the largest eigenvalue of Cᵀ (D + λI)⁻¹ C, for the sums D = MᵀWM and C = MᵀWE of the
structure matrix M and the whitened EEG E.

One long look is enough once its key leads all others by `LEAD`. Short looks are pooled: each
segment of flicker is taken to have had one key, and a beam search keeps the sequences of keys under
which one pattern and one waveform explain most of all segments together.

A *look* is an unbroken gaze at one key, and an *edge* is a key's onset or offset. A *sham* key is a
real key's edges played backwards, which shows what chance alone scores.

If it learns from glances alone, it takes the response for weaker than it is. Glances that go on
returning to one key can then type it.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.reconvolution import prior
from fvep_speller.decoding.reconvolution.sums import (
    DELAY_LAGS,
    KINDS,
    LAGS,
    REACH,
    RESPONSE_LAGS,
    SufficientStatistics,
    design_matrix,
)
from fvep_speller.decoding.shared.background import HZ, LaggedEeg
from fvep_speller.decoding.shared.delays import are_shifted_copies
from fvep_speller.preprocessing.signal import to_samples

MEMORY_S = 15.0  # the time constant with which a long look's sums fade
RIVALS = 16  # with fewer keys, sham keys make up this number
LEAD = 3.5  # that a key needs over the next best, in standard deviations of the other scores
LEAST_SPREAD = 4.0  # a floor on that standard deviation
PRECISION = 2.0  # the ridge λ, as a multiple of the mean diagonal of D
USUAL_DELAY_S = 0.1  # the mean of the delay's exponential prior
FEWEST_EDGES = 14  # that one key must show in a segment, to tell whether others show its code

# The beam search over short looks:
LONGEST, SHORTEST = to_samples(4.5), to_samples(0.9)  # a segment's length
MOST_SEGMENTS, OLDEST = 10, to_samples(52)  # a segment's EEG must still be in the ring buffer
BEAM = 20  # sequences of keys that are kept
# The search ends when so many segments each have a key with this lead, given the others' keys.
CLEAR_LEAD, CLEAR_SEGMENTS = 2.5, 3


@cache
def search_basis() -> Floats:
    """Return the prior's basis for onsets and offsets at any delay, (KINDS * LAGS, vectors)."""
    waves = prior.roughly_whitened() * [[[1]], [[1]], [[0]]]
    covariance = np.zeros((KINDS * LAGS, KINDS * LAGS))
    for delay in range(DELAY_LAGS + 1):
        late = np.pad(waves, ((0, 0), (delay, LAGS - RESPONSE_LAGS - delay), (0, 0)))
        late = late.reshape(KINDS * LAGS, -1)
        covariance += np.exp(-delay / (USUAL_DELAY_S * HZ)) * late @ late.T
    return prior.basis_of(covariance)


@dataclass(frozen=True)
class ResponsePrior:
    """The sums that earlier selections have taught, and the noise model's whitening filter."""

    learned: SufficientStatistics
    whitening_filter: Floats

    @cached_property
    def sums(self) -> SufficientStatistics:
        """The learned sums, projected on the smooth basis and whitened."""
        design, cross, basis = self.learned.design, self.learned.cross, search_basis()
        return self.whitened(SufficientStatistics(basis.T @ design @ basis, basis.T @ cross))

    def whitened(self, sums: SufficientStatistics) -> SufficientStatistics:
        """Return `sums` with the whitening filter applied to their EEG side."""
        return SufficientStatistics(sums.design, sums.cross @ self.whitening_filter)


def explained(sums: SufficientStatistics, whitening_filter: Floats) -> float:
    """Return the variance that the best response explains: about twice its log likelihood gain."""
    return float(_explained_variance(ResponsePrior(sums, whitening_filter).sums))


def _leads(scores: Floats, known: float = 0.0) -> Floats:
    """Return each score's lead over the best other one, in standard deviations of the losers.

    `known` is the score of earlier selections alone. Noise that happens to resemble their response
    adds a variance of about half that.
    """
    ranked = np.sort(scores)
    spread = max(float(ranked[:-1].std()), (LEAST_SPREAD**2 + known / 2) ** 0.5)
    return np.asarray((scores - np.where(scores == ranked[-1], ranked[-2], ranked[-1])) / spread)


def _explained_variance(sums: SufficientStatistics) -> Floats:
    """Return the explained variance for projected and whitened sums with any leading axes."""
    size = sums.design.shape[-1]
    precision = PRECISION * np.mean(np.trace(sums.design, axis1=-2, axis2=-1)) / size + 1e-9
    weights = np.linalg.solve(sums.design + precision * np.eye(size), sums.cross)
    return np.asarray(np.linalg.eigvalsh(np.swapaxes(sums.cross, -1, -2) @ weights)[..., -1])


@dataclass(frozen=True)
class Segment:
    """A stretch of flicker in which the gaze is taken to have been on one unknown key."""

    begin: int
    end: int
    sums: SufficientStatistics  # one set for each key, whitened and projected on `search_basis`

    def of(self, key: int) -> SufficientStatistics:
        return SufficientStatistics(self.sums.design[key], self.sums.cross[key])


class BeamSearch:
    """Finds the keys of several short segments together, by keeping the likeliest sequences."""

    def __init__(self) -> None:
        self._segments: list[Segment] = []
        self._paths: list[tuple[int, ...]] = [()]  # a key for each segment; the best path first

    def add(self, new: Segment, learned: SufficientStatistics) -> list[tuple[int, int, int]]:
        """Add a segment. Once enough keys are clear, reset and return each (begin, end, key)."""
        segments = self._segments
        if segments and segments[0].sums.cross.shape != new.sums.cross.shape:
            segments = []  # an electrode has come or gone
        kept = [x for x in segments[1 - MOST_SEGMENTS :] if new.end - x.begin < OLDEST]
        paths = list(dict.fromkeys(path[len(path) - len(kept) :] for path in self._paths))
        scores = np.array([_scores(new, kept, path, learned) for path in paths])
        # The first segment alone says little, so none of its keys is pruned.
        best = np.argsort(-scores, axis=None)[: BEAM if kept else None]
        rows, keys = np.unravel_index(best, scores.shape)
        self._segments = [*kept, new]
        self._paths = [(*paths[row], int(key)) for row, key in zip(rows, keys, strict=True)]
        clear = self._clear(learned) if len(self._segments) >= CLEAR_SEGMENTS else []
        if len(clear) < CLEAR_SEGMENTS:
            return []
        self._segments, self._paths = [], [()]
        return clear

    def _clear(self, learned: SufficientStatistics) -> list[tuple[int, int, int]]:
        """Choose each segment's key again given all the others, and return the clear ones."""
        path, found = self._paths[0], []
        for i, segment in enumerate(self._segments):
            others = [*self._segments[:i], *self._segments[i + 1 :]]
            leads = _leads(_scores(segment, others, path[:i] + path[i + 1 :], learned))
            path = (*path[:i], int(np.argmax(leads)), *path[i + 1 :])
            if leads.max() >= CLEAR_LEAD:
                found.append((segment.begin, segment.end, path[i]))
        self._paths[0] = path
        return found


def _scores(
    segment: Segment, others: list[Segment], keys: tuple[int, ...], sums: SufficientStatistics
) -> Floats:
    """Return each key's score for `segment`, given that the `others` had these `keys`."""
    for other, key in zip(others, keys, strict=True):
        sums = sums.plus(other.of(key))
    return _explained_variance(segment.sums.plus(sums))


class ColdStart:
    """Scores the keys without a model. `leads` (keys,) is each key's lead in the present look.

    It finds nothing if the keys show shifts of one code, since any key then fits at some delay.
    """

    def __init__(self, keys: int) -> None:
        self._keys, self._beam = keys, BeamSearch()
        self._open: Segment | None = None
        self.has_shifted_codes = False
        self.restart()

    def restart(self) -> None:
        """Begin a new look. The segments in the beam search are kept."""
        self._sums: SufficientStatistics | None = None  # of the present look, for each key
        self.leads: Floats = np.zeros(self._keys)

    def add(
        self,
        buffer: RingBuffer,
        begin: int,
        end: int,
        lagged: LaggedEeg,
        weights: Floats,
        known: ResponsePrior,
    ) -> None:
        """Add the EEG from `begin` to `end` to the look and the open segment; update `leads`."""
        if self._sums and self._sums.cross.shape[-1] != lagged.values.shape[1]:
            self.restart()  # an electrode has dropped out
        design = design_matrix(lagged, buffer.edges(begin - REACH, end), self._keys)
        real = design.transpose(1, 0, 2) @ search_basis()
        # Played backwards, a key's edges keep their statistics but no longer match the EEG.
        shams = [
            np.roll(real[i % self._keys, ::-1], 7 * (i // self._keys), axis=0)[None]
            for i in range(RIVALS - self._keys)
        ]
        added = SufficientStatistics.of(np.concatenate([real, *shams]), lagged, weights)
        kept = np.exp(-len(weights) / (MEMORY_S * HZ))
        self._sums = added.plus(self._sums, kept) if self._sums else added
        new = known.whitened(added)
        if self._open and self._open.sums.cross.shape == new.cross.shape:
            begin, new = self._open.begin, new.plus(self._open.sums)
        self._open = Segment(begin, end, new)
        copies = are_shifted_copies(buffer.edges(begin, end), self._keys, FEWEST_EDGES)
        self.has_shifted_codes = self.has_shifted_codes if copies is None else copies
        scores = _explained_variance(known.whitened(self._sums).plus(known.sums))
        leads = _leads(scores, float(_explained_variance(known.sums)))[: self._keys]
        self.leads = 0 * leads if self.has_shifted_codes else leads

    def is_due(self, since: int) -> bool:
        """Return whether the open segment should be closed: it is full, or ended by `since`."""
        x = self._open
        return x is not None and (x.end <= since or x.end - x.begin >= LONGEST)

    def close(self, known: ResponsePrior) -> list[tuple[int, int, int]]:
        """End the open segment, and return (begin, end, key) of the segments that are now clear."""
        segment, self._open = self._open, None
        if segment is None or segment.end - segment.begin < SHORTEST or self.has_shifted_codes:
            return []
        if known.sums.cross.shape != segment.sums.cross.shape[1:]:
            return []
        # Sham keys fill up a small keyboard. A sham that wins stands for a look at no key.
        return [x for x in self._beam.add(segment, known.sums) if x[2] < self._keys]
