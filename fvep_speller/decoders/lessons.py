"""Checks on calibration data that every decoder needs."""

from collections.abc import Sequence

import numpy as np

from fvep_speller import electrodes
from fvep_speller.arrays import Bools
from fvep_speller.decoders.base import Lesson
from fvep_speller.errors import SpellerError


def working_channels(lessons: Sequence[Lesson], labels: Sequence[str]) -> Bools:
    """The channels that were good for nearly all of the samples that arrived."""
    good = np.concatenate([lesson.signal.good for lesson in lessons])
    arrived = good.any(axis=1)
    working = np.asarray(good.sum(axis=0) > 0.85 * arrived.sum())
    if arrived.mean() < 0.3 or not working[electrodes.visual_channels(labels)].any():
        raise SpellerError(
            "No occipital electrode gave a usable signal through the calibration: check their "
            "contact, the reference and the ground, then calibrate again."
        )
    return working
