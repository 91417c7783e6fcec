"""Zero-training decoding: the first selections, while the response itself is still unknown.

For each key in turn the response is fitted as if the gaze were on it, together with what was
selected before. Its score is the variance that one spatial pattern with one smooth waveform
explains: the largest eigenvalue of Cᵀ (D + λI)⁻¹ C, for the sums D = MᵀWM and C = MᵀWE of the
structure matrix M and the whitened EEG E.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.reconvolution.response import smooth_basis
from fvep_speller.decoding.reconvolution.sums import LAGS, Sums
from fvep_speller.decoding.shared.background import HZ, Rows

MEMORY_S = 15.0
RIVALS = 16  # shams make up this number where there are fewer keys
LEAD = 3.5  # over the next best, in standard deviations of the others
LEAST_SPREAD = 4.0
PRECISION = 2.0  # of the prior, against a mean direction of the data

_TIMES_S = np.arange(LAGS) / HZ
_SPREAD = np.interp(_TIMES_S, (0, 0.06, 0.15, 0.25, 0.45, 0.7), (0.2, 1, 1, 0.5, 0.35, 0.05))
_BASIS = smooth_basis(_TIMES_S, _SPREAD, 0.011, kinds=2)


@dataclass(frozen=True)
class Known:
    """What earlier selections have taught, and the noise model."""

    learned: Sums
    innovation: Floats

    @cached_property
    def sums(self) -> Sums:
        """The learned sums, projected on the smooth basis and whitened."""
        design, cross = self.learned.design, self.learned.cross
        return self.residual(Sums(_BASIS.T @ design @ _BASIS, _BASIS.T @ cross))

    def residual(self, sums: Sums) -> Sums:
        return Sums(sums.design, sums.cross @ self.innovation)


def explained(sums: Sums, innovation: Floats) -> float:
    """Roughly twice the log likelihood that the best response gains."""
    return float(explained_by(Known(sums, innovation).sums))


class Search:
    def __init__(self, keys: int) -> None:
        self._keys = keys
        self._sums: Sums | None = None

    @property
    def columns(self) -> int:
        return self._sums.cross.shape[-1] if self._sums else 0

    def add(self, rows: Rows, design: Floats, weights: Floats) -> Sums:
        """`design` is (rows, keys, columns). Returns what that adds."""
        real = design.transpose(1, 0, 2) @ _BASIS
        # Played backwards, a key's edges keep their statistics and lose their meaning.
        shams = [
            np.roll(real[i % self._keys, ::-1], 7 * (i // self._keys), axis=0)[None]
            for i in range(RIVALS - self._keys)
        ]
        new = Sums.of(np.concatenate([real, *shams]), rows, weights)
        kept = np.exp(-len(weights) / (MEMORY_S * HZ))
        self._sums = new.plus(self._sums, kept) if self._sums else new
        return new

    def leads(self, known: Known) -> Floats:
        """Each key's lead over its best rival, as (keys,). One that reaches `LEAD` is taken."""
        if self._sums is None:
            return np.zeros(self._keys)
        return leads_in(explained_by(known.residual(self._sums).plus(known.sums)))[: self._keys]


def leads_in(scores: Floats) -> Floats:
    """Each one's lead over the best of the others, in their standard deviations."""
    ranked = np.sort(scores)
    spread = max(float(ranked[:-1].std()), LEAST_SPREAD)
    return np.asarray((scores - np.where(scores == ranked[-1], ranked[-2], ranked[-1])) / spread)


def explained_by(sums: Sums) -> Floats:
    """The explained variance, for projected and whitened sums with any leading axes."""
    size = _BASIS.shape[1]
    precision = PRECISION * np.mean(np.trace(sums.design, axis1=-2, axis2=-1)) / size + 1e-9
    weights = np.linalg.solve(sums.design + precision * np.eye(size), sums.cross)
    return np.asarray(np.linalg.eigvalsh(np.swapaxes(sums.cross, -1, -2) @ weights)[..., -1])
