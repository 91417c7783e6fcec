"""Checks on calibration data that every decoder needs."""

from collections.abc import Sequence

import numpy as np

from fvep_speller import electrodes
from fvep_speller.arrays import Bools
from fvep_speller.decoders.base import Lesson
from fvep_speller.errors import SpellerError

FOLDS = 4


def working_channels(lessons: Sequence[Lesson], labels: Sequence[str]) -> Bools:
    """The channels that were good for nearly all of the samples that arrived."""
    good = np.concatenate([np.zeros((0, len(labels)), bool), *(x.signal.good for x in lessons)])
    arrived = good.any(axis=1)
    working = np.asarray(good.sum(axis=0) > 0.85 * arrived.sum())
    if arrived.sum() <= 0.3 * len(arrived) or not working[electrodes.visual_channels(labels)].any():
        raise SpellerError(
            "No occipital electrode gave a usable signal through the calibration: check their "
            "contact, the reference and the ground, then calibrate again."
        )
    return working


def held_out_groups(shown: Sequence[Lesson]) -> list[list[int]]:
    """Indices of the lessons to leave out in turn.

    A strictly periodic flash would agree with any rhythm or hum, so keys are preferred.
    """
    tests = [i for i, lesson in enumerate(shown) if not lesson.is_flash] or list(range(len(shown)))
    return [tests[fold::FOLDS] for fold in range(min(FOLDS, len(tests)))]
