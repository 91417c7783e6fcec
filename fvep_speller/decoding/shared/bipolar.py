"""Bipolar derivations, such as O1-O2, as the older single-channel systems record them."""

from collections.abc import Callable, Sequence

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.model import Model
from fvep_speller.preprocessing.signal import Signal

LEAST_GOOD = 0.9  # of a window


class BipolarModel(Model):
    """Of a decoder that reads one derivation. Unless it says so, it has no held-out test."""

    weights: Floats  # (channels,)
    z_score = 0.0

    @property
    def needed(self) -> Bools:
        return np.asarray(self.weights != 0)

    @property
    def clarity(self) -> float:
        """Release 1.0's name for `z_score`."""
        return self.z_score


def trace_of(signal: Signal, weights: Floats) -> Floats | None:
    """The derivation `signal @ weights`, as (samples,), with unusable samples set to 0.

    It is None unless nearly all samples are usable.
    """
    usable = signal.usable(weights != 0)
    if len(usable) < 2 or usable.mean() < LEAST_GOOD:
        return None
    return np.asarray(signal.eeg_uv @ weights * usable)


def name_of(weights: Floats, ch_names: Sequence[str]) -> str:
    return "-".join(ch_names[i] for i in np.argsort(-weights) if weights[i])


def oz_alone(ch_names: Sequence[str], working: Bools) -> Floats:
    """Oz, or the nearest occipital channel that works."""
    nearest = next(i for i in electrodes.visual_channels(ch_names) if working[i])
    return np.asarray(np.eye(len(ch_names))[nearest])


def across_the_back(ch_names: Sequence[str], working: Bools) -> Floats:
    """O1-O2 (Middendorf 2000), or one occipital channel where the cap lacks those."""
    weights = np.array([{"O1": 1.0, "O2": -1.0}.get(label, 0.0) for label in ch_names]) * working
    return weights if np.count_nonzero(weights) == 2 else oz_alone(ch_names, working)


def best_reference(
    ch_names: Sequence[str], working: Bools, merit: Callable[[Floats], tuple[float, float]]
) -> Floats:
    """Bin 2009's exhaustive search: Oz against every other channel, and as it was recorded."""
    oz = oz_alone(ch_names, working)
    others = np.eye(len(ch_names))[working & (oz == 0)]
    return max([oz, *(oz - others)], key=merit)


def merit_of(scores: Sequence[Floats], gazed: Sequence[int]) -> tuple[float, float]:
    """The training accuracy, and the gazed key's mean lead over the next, which breaks ties."""
    leads = [
        row[i] - np.delete(row, i).max(initial=-1) for row, i in zip(scores, gazed, strict=True)
    ]
    return (float(np.mean(np.array(leads) > 0)), float(np.mean(leads))) if leads else (0.0, 0.0)


def correlations(expected: Floats, trace: Floats) -> Floats:
    """Pearson's r of each row of `expected` (keys, samples) with `trace` (samples,)."""
    expected, trace = expected - expected.mean(axis=1, keepdims=True), trace - trace.mean()
    sizes = np.linalg.norm(expected, axis=1) * np.linalg.norm(trace)
    return np.asarray(expected @ trace / np.maximum(sizes, 1e-9))


def check_across_the_back(ch_names: Sequence[str]) -> str:
    lacks = not {"O1", "O2"} <= set(ch_names)
    return "This method was made for O1-O2; without both, one occipital channel stands in." * lacks
