"""When a look at a key began and ended, from single epochs. Averaging would blur those times."""

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.conditioning.signal import RATE_HZ, to_samples
from fvep_speller.decoders.buffer import Edges
from fvep_speller.decoders.fvep.peaks.averaging import Trace
from fvep_speller.decoders.fvep.peaks.model import PeakModel

STEP_S = 0.1
LONGEST = to_samples(20)  # beyond any look that the settings can ask for
SIZE, SIZE_SPREAD = 0.8, 0.3  # of the response, against calibration's


def log_ratios(trace: Trace, own: Edges, begin: int, model: PeakModel) -> Floats:
    """(steps, steps): the log likelihood ratio of a look at this key from one step to another.

    Each edge gives the rise from its valley to its peak. Under the gaze that is the calibrated one
    times a Gaussian size, which is integrated out; otherwise it is noise.
    """
    latencies = np.round(model.latencies_ms * RATE_HZ / 1000).astype(int)
    end, step = trace.begin + len(trace.clean) - latencies.max(), to_samples(STEP_S)
    bounds = np.arange(end, max(begin, end - LONGEST) - step, -step)[::-1]
    match, energy = np.zeros(len(bounds)), np.zeros(len(bounds))
    for is_onset, (valley, peak), size_uv in zip(
        (True, False), latencies, model.amplitudes_uv, strict=True
    ):
        rises_uv = trace.values_uv[peak:] - trace.values_uv[valley : valley - peak]
        clean = trace.clean[peak:] & trace.clean[valley : valley - peak]
        rows = np.round(own.at[own.is_onset == is_onset]).astype(int) - trace.begin
        rows = rows[(rows >= 0) & (rows < len(clean))]
        rows = rows[clean[rows]]
        if len(rows):
            variance = (1.48 * np.median(abs(rises_uv[clean]))) ** 2 + 1e-12
            before = rows + trace.begin < bounds[:, None]
            match += before @ rises_uv[rows] * size_uv / variance
            energy += before.sum(axis=1) * size_uv**2 / variance
    match, energy = match - match[:, None], np.maximum(energy - energy[:, None], 0)
    precision = SIZE_SPREAD**-2
    fit = (match + precision * SIZE) ** 2 / (energy + precision) - precision * SIZE**2
    return np.asarray((fit - np.log1p(energy / precision)) / 2)
