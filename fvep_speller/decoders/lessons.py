"""Checks on calibration data that every decoder needs."""

from collections.abc import Sequence

import numpy as np

from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.channels import essential
from fvep_speller.decoders.base import Lesson
from fvep_speller.errors import SpellerError

FOLDS = 4
LEFT, RIGHT = 0, 1  # the numbers of a switch's commands


def working_channels(
    lessons: Sequence[Lesson], labels: Sequence[str], visual: bool = True
) -> Bools:
    """The channels that were good for nearly all of the samples that arrived."""
    good = np.concatenate([np.zeros((0, len(labels)), bool), *(x.signal.good for x in lessons)])
    arrived = good.any(axis=1)
    working = np.asarray(good.sum(axis=0) > 0.85 * arrived.sum())
    if not len(arrived):
        raise SpellerError(
            "The calibration is too short: it has no trials of the kind that this decoder needs. "
            "Record a whole one."
        )
    if arrived.sum() <= 0.3 * len(arrived) or not working[essential(labels, visual)].any():
        raise SpellerError(
            f"No {'occipital ' * visual}electrode gave a usable signal through the calibration: "
            "check their contact, the reference and the ground, then calibrate again."
        )
    return working


def held_out_groups(shown: Sequence[Lesson]) -> list[list[int]]:
    """Indices of the lessons to leave out in turn.

    A strictly periodic flash would agree with any rhythm or hum, so keys are preferred.
    """
    tests = [i for i, lesson in enumerate(shown) if not lesson.is_flash] or list(range(len(shown)))
    return [tests[fold::FOLDS] for fold in range(min(FOLDS, len(tests)))]


def separation(lower: Floats, higher: Floats) -> float:
    """Standard errors by which the second mean exceeds the first (Welch's t)."""
    error = np.sqrt(lower.var(ddof=1) / len(lower) + higher.var(ddof=1) / len(higher))
    return float((higher.mean() - lower.mean()) / max(error, 1e-12))
