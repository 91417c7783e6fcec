"""Bipolar derivations, such as O1-O2, for the decoders that reproduce single-channel systems.

A derivation is a vector of weights, shape (channels,). Its trace is `eeg_uv @ weights`.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared.training import working_channels
from fvep_speller.preprocessing.signal import Signal

LEAST_GOOD = 0.9  # the share of a window's samples that must be usable


class BipolarModel(Model):
    """The base of models (what a calibration fits) that read one derivation.

    `z_score` is the response's size in held-out trials, in standard errors above zero. It stays 0
    unless a subclass measures it.
    """

    weights: Floats  # (channels,)
    z_score = 0.0

    @property
    def needed(self) -> Bools:
        """A mask (channels,) of the electrodes in the derivation, without which it cannot work."""
        return np.asarray(self.weights != 0)

    @property
    def clarity(self) -> float:
        """Release 1.0's name for `z_score`."""
        return self.z_score


def trace_of(signal: Signal, weights: Floats) -> Floats | None:
    """Return the derivation's trace in µV, shape (samples,), with unusable samples set to 0.

    Return None if less than 90% of the samples are usable.
    """
    usable = signal.usable(weights != 0)
    if len(usable) < 2 or usable.mean() < LEAST_GOOD:
        return None
    return np.asarray(signal.eeg_uv @ weights * usable)


def name_of(weights: Floats, ch_names: Sequence[str]) -> str:
    """Return the derivation's name, such as "O1-O2", with the positive electrode first."""
    return "-".join(ch_names[i] for i in np.argsort(-weights) if weights[i])


def oz_alone(ch_names: Sequence[str], working: Bools) -> Floats:
    """Return the weights that pick Oz, or the nearest occipital channel that works."""
    nearest = next(i for i in electrodes.visual_channels(ch_names) if working[i])
    return np.asarray(np.eye(len(ch_names))[nearest])


def o1_minus_o2(ch_names: Sequence[str], working: Bools) -> Floats:
    """Return the weights of O1-O2 (Middendorf 2000), or `oz_alone` if either is unavailable."""
    weights = np.array([{"O1": 1.0, "O2": -1.0}.get(label, 0.0) for label in ch_names]) * working
    return weights if np.count_nonzero(weights) == 2 else oz_alone(ch_names, working)


def best_reference(
    ch_names: Sequence[str],
    trials: Sequence[TrainingTrial],
    classify: Callable[[Floats], Iterable[tuple[Floats, int]]],
) -> tuple[Floats, float]:
    """Return the derivation with the best training accuracy, and that accuracy (Bin 2009).

    The candidates are Oz as recorded, and Oz against every other working channel. Given a
    derivation, `classify` yields for each training window the keys' scores and the index of the
    gazed key. A window's lead is the gazed key's score minus the best other score, and it counts as
    correct if that is positive. Of equally accurate derivations, the larger mean lead wins.
    """

    def merit(weights: Floats) -> tuple[float, float]:
        # -1 stands in for the best other score if there is no other key, or all score lower.
        leads = [row[i] - np.delete(row, i).max(initial=-1) for row, i in classify(weights)]
        # (accuracy, mean lead), which `max` compares in that order.
        return (float(np.mean(np.array(leads) > 0)), float(np.mean(leads))) if leads else (0.0, 0.0)

    working = working_channels(trials, ch_names)
    oz = oz_alone(ch_names, working)
    others = np.eye(len(ch_names))[working & (oz == 0)]  # one row of weights for each
    best = max([oz, *(oz - others)], key=merit)  # each row of `oz - others` is Oz minus one
    return best, merit(best)[0]


def correlations(expected: Floats, trace: Floats) -> Floats:
    """Return Pearson's r of each row of `expected` (keys, samples) with `trace` (samples,)."""
    expected, trace = expected - expected.mean(axis=1, keepdims=True), trace - trace.mean()
    sizes = np.linalg.norm(expected, axis=1) * np.linalg.norm(trace)
    return np.asarray(expected @ trace / np.maximum(sizes, 1e-9))


def check_bipolar_channels(ch_names: Sequence[str]) -> str:
    """Return a warning if the montage lacks O1 or O2, and otherwise an empty string."""
    if {"O1", "O2"} <= set(ch_names):
        return ""
    return "This method was made for O1-O2; without both, one occipital channel stands in."
