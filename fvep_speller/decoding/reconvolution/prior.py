"""What responses to an edge are like, as learned from public recordings.

`scripts/reproduce prior` rebuilds the file, which also holds the credits for those recordings. An
*edge* is a key's onset or offset. *Lags* count samples at 125 Hz.
"""

from functools import cache
from importlib import resources

import numpy as np

from fvep_speller.core.arrays import Floats

FILE = "prior.npz"


@cache
def waveform_basis() -> Floats:
    """Return (kinds of edge * lags, vectors). Standard normal mixtures of them are waveforms."""
    with (resources.files(__package__) / FILE).open("rb") as file, np.load(file) as saved:
        return np.asarray(saved["basis"], float)


def basis_of(covariance: Floats) -> Floats:
    """Return B with B Bᵀ = `covariance`, less the directions that hold next to no variance."""
    values, vectors = np.linalg.eigh(covariance)
    keep = values > 1e-3 * values[-1]
    return np.asarray(vectors[:, keep] * np.sqrt(values[keep]))
