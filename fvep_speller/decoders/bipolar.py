"""One channel against another, as the older systems record."""

from collections.abc import Callable, Sequence

import numpy as np

from fvep_speller import electrodes
from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import Signal

LEAST_GOOD = 0.9  # of a window


def trace_of(signal: Signal, weights: Floats) -> Floats | None:
    """None unless nearly all of it is usable; what is not counts as 0."""
    usable = signal.usable(weights != 0)
    if len(usable) < 2 or usable.mean() < LEAST_GOOD:
        return None
    return np.asarray(signal.eeg_uv @ weights * usable)


def name_of(weights: Floats, labels: Sequence[str]) -> str:
    return "-".join(labels[i] for i in np.argsort(-weights) if weights[i])


def oz_alone(labels: Sequence[str], working: Bools) -> Floats:
    """Oz, or the nearest occipital channel that works."""
    nearest = next(i for i in electrodes.visual_channels(labels) if working[i])
    return np.asarray(np.eye(len(labels))[nearest])


def across_the_back(labels: Sequence[str], working: Bools) -> Floats:
    """O1-O2 (Middendorf 2000), or one occipital channel where the cap lacks those."""
    weights = np.array([{"O1": 1.0, "O2": -1.0}.get(label, 0.0) for label in labels]) * working
    return weights if np.count_nonzero(weights) == 2 else oz_alone(labels, working)


def best_reference(
    labels: Sequence[str], working: Bools, merit: Callable[[Floats], tuple[float, float]]
) -> Floats:
    """Bin 2009's exhaustive search: Oz against every other channel, and as it was recorded."""
    oz = oz_alone(labels, working)
    others = np.eye(len(labels))[working & (oz == 0)]
    return max([oz, *(oz - others)], key=merit)


def merit_of(scores: Sequence[Floats], gazed: Sequence[int]) -> tuple[float, float]:
    """Training accuracy, and to part equals the gazed key's mean lead."""
    leads = [
        row[i] - np.delete(row, i).max(initial=-1) for row, i in zip(scores, gazed, strict=True)
    ]
    return (float(np.mean(np.array(leads) > 0)), float(np.mean(leads))) if leads else (0.0, 0.0)


def correlations(expected: Floats, trace: Floats) -> Floats:
    """Of each row with the trace."""
    expected, trace = expected - expected.mean(axis=1, keepdims=True), trace - trace.mean()
    sizes = np.linalg.norm(expected, axis=1) * np.linalg.norm(trace)
    return np.asarray(expected @ trace / np.maximum(sizes, 1e-9))


def check_across_the_back(labels: Sequence[str]) -> str:
    lacks = not {"O1", "O2"} <= set(labels)
    return "This method was made for O1-O2; without both, one occipital channel stands in." * lacks
