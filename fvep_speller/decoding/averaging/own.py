"""A person's own peaks, for a response that is unlike Lee's.

A short flash, an electrode that is not at Oz or a reference near the source gives other waves, or
the same ones upside down. So every pair of moments is tried as the valley and the peak.
"""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.preprocessing.dsp.spatial import whitener
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

SOONEST, LATEST = to_samples(0.04), to_samples(0.48)
RISES = range(to_samples(0.02), to_samples(0.07) + 1, 2)  # from a valley to its peak
OFFSET_WITHIN = to_samples(0.1)  # its peak, of the onset's
MOST_SHARED = 0.15  # the correlation of the two rises, which are scored as independent
FEWEST_FLASHES = 20


def flash_epochs(trial: TrainingTrial, smoothed: Floats, usable: Bools) -> Floats:
    """(flashes, onset and offset, samples, channels) of the gazed key."""
    edges = trial.gazed_edges.between(trial.begin, trial.end)
    onsets = np.flatnonzero(edges.is_onset[:-1] & ~edges.is_onset[1:])
    at = np.round(edges.at[np.column_stack([onsets, onsets + 1])]).astype(int)
    rows = at[..., None] - trial.signal.begin + np.arange(LATEST)
    rows = rows[np.r_[usable, False][rows.clip(max=len(usable))].all(axis=(1, 2))]
    return np.asarray(smoothed[rows])


def own_peaks(parts: Sequence[Floats]) -> tuple[Floats, Floats, float] | None:
    """The onset's rise in each channel, the latencies, and the offset's rise as a share of that."""
    epochs = np.concatenate(parts)
    if len(epochs) < FEWEST_FLASHES:
        return None
    power = np.mean(epochs**2, axis=(1, 2, 3)) + 1e-12
    epochs = epochs * np.sqrt(np.minimum(np.median(power) / power, 1))[:, None, None, None]
    found = []
    for lag in RISES:
        rises = epochs[:, 0, SOONEST + lag :] - epochs[:, 0, SOONEST:-lag]
        noise = rises[:, ::4].reshape(-1, rises.shape[2])
        white, means = whitener(noise.T @ noise / len(noise), floor=1e-3), rises.mean(axis=0)
        sizes = np.sum((means @ white) ** 2, axis=1)
        best = int(np.argmax(sizes))
        found.append((sizes[best], SOONEST + best, lag, means[best], white @ white @ means[best]))
    _, valley, lag, pattern, weights = max(found, key=lambda x: x[0])
    traces = epochs @ weights
    onset = traces[:, 0, valley + lag] - traces[:, 0, valley]
    pairs = np.array(
        [
            (peak - rise, peak)
            for peak in range(
                valley + lag - OFFSET_WITHIN, min(valley + lag + OFFSET_WITHIN, LATEST)
            )
            for rise in RISES
            if peak - rise >= SOONEST
        ]
    )
    offsets = traces[:, 1, pairs[:, 1]] - traces[:, 1, pairs[:, 0]]
    spreads = offsets.std(axis=0) + 1e-12
    shared = (onset - onset.mean()) @ offsets / (len(onset) * spreads * onset.std() + 1e-12)
    best = int(np.argmax(offsets.mean(axis=0) / spreads - (shared > MOST_SHARED)))
    latencies_ms = np.array([(valley, valley + lag), pairs[best]]) * 1000 / RATE_HZ
    return pattern, latencies_ms, max(float(offsets[:, best].mean() / (onset.mean() + 1e-12)), 0.0)
