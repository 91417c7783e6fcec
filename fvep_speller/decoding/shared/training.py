"""Checks on training trials, and their folds for cross-validation."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.preprocessing.channels import essential

FOLDS = 4
LEFT, RIGHT = 0, 1  # the numbers of a switch's commands


def working_channels(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], visual: bool = True
) -> Bools:
    """The channels that were good for nearly all of the samples that arrived."""
    good = np.concatenate([np.zeros((0, len(ch_names)), bool), *(x.signal.good for x in trials)])
    arrived = good.any(axis=1)
    working = np.asarray(good.sum(axis=0) > 0.85 * arrived.sum())
    if not len(arrived):
        raise SpellerError(
            "The calibration is too short: it has no trials of the kind that this decoder needs. "
            "Record a whole one."
        )
    if arrived.sum() <= 0.3 * len(arrived) or not working[essential(ch_names, visual)].any():
        raise SpellerError(
            f"No {'occipital ' * visual}electrode gave a usable signal through the calibration: "
            "check their contact, the reference and the ground, then calibrate again."
        )
    return working


def held_out_groups(shown: Sequence[TrainingTrial]) -> list[list[int]]:
    """Indices of the trials to leave out in turn.

    A strictly periodic flash would agree with any rhythm or hum, so keys are preferred.
    """
    tests = [i for i, trial in enumerate(shown) if not trial.is_flash] or list(range(len(shown)))
    return [tests[fold::FOLDS] for fold in range(min(FOLDS, len(tests)))]


def separation(lower: Floats, higher: Floats) -> float:
    """Welch's t of two samples: (mean₂ - mean₁) / sqrt(s₁² / n₁ + s₂² / n₂)."""
    error = np.sqrt(lower.var(ddof=1) / len(lower) + higher.var(ddof=1) / len(higher))
    return float((higher.mean() - lower.mean()) / max(error, 1e-12))
