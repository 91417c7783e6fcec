"""Design matrices for linear deconvolution, which separates overlapping responses."""

import numpy as np

from fvep_speller.core.arrays import Floats, Ints


def event_trains(at: Floats, kind: Ints, kinds: int, length: int) -> Floats:
    """Impulse trains, as (length, kinds), for events (events,) at fractional sample times.

    An event between two samples is shared between them by linear interpolation.
    """
    whole = np.floor(at).astype(int)
    rows = np.concatenate([whole, whole + 1])
    weights = np.concatenate([1 - (at - whole), at - whole])
    inside = (rows >= 0) & (rows < length)
    cells = (rows * kinds + np.concatenate([kind, kind]))[inside]
    return np.bincount(cells, weights[inside], length * kinds).reshape(length, kinds).astype(float)


def lagged(samples: Floats, lags: int) -> Floats:
    """A Toeplitz view of (samples, columns), as (samples - lags + 1, columns, lags).

    Along the last axis are the value now, the value one sample ago, and so on.
    """
    # NumPy's sliding_window_view spends more on its checks than a decoder's step does on the sums.
    rows, columns = samples.strides
    shape = (len(samples) - lags + 1, samples.shape[1], lags)
    return np.lib.stride_tricks.as_strided(
        samples[lags - 1 :], shape, (rows, columns, -rows), writeable=False
    )
