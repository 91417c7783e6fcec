"""When a look at a key began and ended, from single epochs. Averaging would blur those times."""

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.averaging.amplitudes import EpochAmplitudes, less_others
from fvep_speller.preprocessing.signal import to_samples

STEP_S = 0.1
LONGEST = to_samples(20)  # beyond any look that the settings can ask for
SIZE, SIZE_SPREAD = 0.8, 0.3  # of the response, against calibration's


def log_ratios(
    epochs: EpochAmplitudes, trains: Floats, key: int, begin: int, variance: float
) -> Floats:
    """(steps, steps): the log likelihood ratio of a look at this key from one step to another.

    Under the gaze an epoch's amplitude is the calibrated one times a Gaussian size, which is
    integrated out; otherwise it is noise of this `variance`.
    """
    end, step = int(np.flatnonzero(epochs.clean)[-1]) + 1, to_samples(STEP_S)
    bounds = np.arange(end, max(begin - epochs.begin, end - LONGEST) - step, -step)[::-1]
    expected = np.einsum("ket,et->kt", trains, epochs.expected)
    values = np.einsum("ket,et->kt", trains, epochs.values)
    own = less_others(values, expected.sum(axis=1, keepdims=True))[key]
    match, energy = (
        np.r_[0, np.cumsum(x)][bounds.clip(0)] / variance for x in (own, expected[key])
    )
    match, energy = match - match[:, None], np.maximum(energy - energy[:, None], 0)
    precision = SIZE_SPREAD**-2
    fit = (match + precision * SIZE) ** 2 / (energy + precision) - precision * SIZE**2
    return np.asarray((fit - np.log1p(energy / precision)) / 2)
