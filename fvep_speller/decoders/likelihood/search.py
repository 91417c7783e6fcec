"""The first selections without calibration, when the response itself is still unknown.

For each key: if the gaze were on it, how much of the EEG could one field with one smooth waveform
explain, together with what was selected before?
"""

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.decoders.likelihood.response import smooth_basis
from fvep_speller.decoders.likelihood.sums import HZ, LAGS, Rows, Sums

MEMORY_S = 15.0
RIVALS = 16  # shams make up this number where there are fewer keys
LEAD = 3.5  # over the next best, in standard deviations of the others
LEAST_SPREAD = 4.0
FIRMNESS = 2.0  # of the prior, against a mean direction of the data

_TIMES_S = np.arange(LAGS) / HZ
_SPREAD = np.interp(_TIMES_S, (0, 0.06, 0.15, 0.25, 0.45, 0.7), (0.2, 1, 1, 0.5, 0.35, 0.05))
_BASIS = smooth_basis(_TIMES_S, _SPREAD, 0.011, kinds=2)


def explained(sums: Sums, innovation: Floats) -> float:
    """Roughly twice the log likelihood that the best response gains."""
    return float(_explained(_in_basis(sums), innovation))


class Search:
    def __init__(self, keys: int) -> None:
        self._keys = keys
        self._sums: Sums | None = None

    @property
    def columns(self) -> int:
        return self._sums.cross.shape[-1] if self._sums else 0

    def add(self, rows: Rows, design: Floats, weights: Floats) -> None:
        """`design` is (rows, keys, columns)."""
        real = design.transpose(1, 0, 2) @ _BASIS
        # Played backwards, a key's edges keep their statistics and lose their meaning.
        shams = [
            np.roll(real[i % self._keys, ::-1], 7 * (i // self._keys), axis=0)[None]
            for i in range(RIVALS - self._keys)
        ]
        new = Sums.of(np.concatenate([real, *shams]), rows, weights)
        kept = np.exp(-len(weights) / (MEMORY_S * HZ))
        self._sums = new.plus(self._sums, kept) if self._sums else new

    def leads(self, learned: Sums, innovation: Floats) -> Floats:
        """Each key's lead over the best of the others; LEAD is enough."""
        if self._sums is None:
            return np.zeros(self._keys)
        scores = _explained(self._sums.plus(_in_basis(learned)), innovation)
        ranked = np.sort(scores)
        spread = max(float(ranked[:-1].std()), LEAST_SPREAD)
        rival = np.where(scores == ranked[-1], ranked[-2], ranked[-1])
        return np.asarray((scores - rival) / spread)[: self._keys]


def _in_basis(sums: Sums) -> Sums:
    return Sums(_BASIS.T @ sums.design @ _BASIS, _BASIS.T @ sums.cross)


def _explained(sums: Sums, innovation: Floats) -> Floats:
    cross, size = sums.cross @ innovation, _BASIS.shape[1]
    firmness = FIRMNESS * np.mean(np.trace(sums.design, axis1=-2, axis2=-1)) / size + 1e-9
    weights = np.linalg.solve(sums.design + firmness * np.eye(size), cross)
    return np.asarray(np.linalg.eigvalsh(np.swapaxes(cross, -1, -2) @ weights)[..., -1])
