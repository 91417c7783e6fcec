"""A surrogate test: what noise alone scores, from 400 random sequences that were never shown."""

import numpy as np

from fvep_speller.arrays import Floats, Ints
from fvep_speller.conditioning.signal import RATE_HZ
from fvep_speller.decoders.fvep.peaks.averaging import Trace, peak_to_valley, search_windows
from fvep_speller.decoders.fvep.peaks.model import PeakModel

SHAMS = 400
_LONGEST = 200  # epochs
# Samples back from the newest epoch. A cycle is two states of 7 to 21 sixtieths of a second.
_CYCLES = np.random.default_rng(2006).uniform(7, 21, (2, SHAMS, _LONGEST)).sum(axis=0)
_CYCLES[:, 0] *= np.linspace(0, 1, SHAMS)
_BACK = np.round(np.cumsum(_CYCLES, axis=1) * RATE_HZ / 60).astype(int)


def against_noise(
    sizes_uv: Floats, counts: Ints, trace: Trace, epoch: Ints, model: PeakModel
) -> Floats:
    """Each key's z score, (amplitude - mean) / SD, among surrogates of as many epochs.

    `sizes_uv` and `counts` are (keys, onset and offset), and the result is (keys,).
    """
    starts = np.flatnonzero(trace.epoch_starts(epoch))
    if not counts.any() or not len(starts):
        return np.zeros(len(counts))
    counts = np.minimum(counts, _LONGEST)
    most = int(counts.max())
    # Counting back through the clean epochs only, shams skip just what the real keys skip.
    rows = starts[-1 - _BACK[:, :most] % len(starts)]
    excess, variance = np.zeros(len(counts)), np.zeros(len(counts))
    for kind, windows in enumerate(search_windows(model)):
        sums = np.cumsum(trace.values_uv[rows[..., None, None] + windows], axis=1)
        shams_uv = peak_to_valley(sums) / np.arange(1, most + 1)
        excess += sizes_uv[:, kind] - np.r_[0, shams_uv.mean(axis=0)][counts[:, kind]]
        variance += np.r_[0, shams_uv.var(axis=0)][counts[:, kind]]
    return np.asarray(excess / np.sqrt(np.maximum(variance, 1e-12)))
