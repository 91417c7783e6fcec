"""Helpers for fitting a model: which channels worked, cross-validation folds, and Welch's t."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.preprocessing.channels import required_channels

FOLDS = 4
LEFT, RIGHT = 0, 1  # the numbers of the commands of a switch (a two-command BCI)


def working_channels(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], visual: bool = True
) -> Bools:
    """Return a mask (channels,) of those that were good for over 85% of the received samples.

    Raise SpellerError if there are no trials, if at most 30% of the samples arrived, or if no
    essential channel worked. For a `visual` decoder, the occipital channels are the essential ones.
    """
    good = np.concatenate([np.zeros((0, len(ch_names)), bool), *(x.signal.good for x in trials)])
    arrived = good.any(axis=1)
    working = np.asarray(good.sum(axis=0) > 0.85 * arrived.sum())
    if not len(arrived):
        raise SpellerError(
            "The calibration is too short: it has no trials of the kind that this decoder needs. "
            "Record a whole one."
        )
    if (
        arrived.sum() <= 0.3 * len(arrived)
        or not working[required_channels(ch_names, visual)].any()
    ):
        electrode = "occipital electrode" if visual else "electrode"
        raise SpellerError(
            f"No {electrode} gave a usable signal through the calibration: "
            "check their contact, the reference and the ground, then calibrate again."
        )
    return working


def held_out_groups(shown: Sequence[TrainingTrial]) -> list[list[int]]:
    """Return the indices of the trials to hold out in each of up to four folds.

    Trials of the single flash are held out only if there are no cued keys, because a strictly
    periodic flash would agree with any rhythm or hum.
    """
    tests = [i for i, trial in enumerate(shown) if not trial.is_flash] or list(range(len(shown)))
    return [tests[fold::FOLDS] for fold in range(min(FOLDS, len(tests)))]


def stratified_folds(labels: Bools, folds: int) -> Ints:
    """Return each trial's fold, so that both classes of `labels` (trials,) are spread evenly."""
    return np.argsort(np.argsort(labels, kind="stable")) % folds


def welch_t(lower: Floats, higher: Floats) -> float:
    """Return Welch's t of two samples: (mean₂ - mean₁) / sqrt(s₁² / n₁ + s₂² / n₂)."""
    error = np.sqrt(lower.var(ddof=1) / len(lower) + higher.var(ddof=1) / len(higher))
    return float((higher.mean() - lower.mean()) / max(error, 1e-12))
