"""Fits of large targets that are made up, for tests that need no calibration."""

from dataclasses import replace

from fvep_speller.core.placement import Box, screen_of
from fvep_speller.decoding.eyes.survey import usual_fit
from tests.support.people import profile_of

SCREEN = screen_of({"width_cm": 53, "distance_cm": 60})
SOUND = usual_fit(SCREEN)
COLUMN = replace(
    SOUND.only([1, 4]),
    reach=Box(0, 0, 0, 18),
    slowness=2.4,
    sizes=((1.2, 0.3), (0.7, 0.8)),
    confusions=((0.98, 0.02), (0.2, 0.8)),
)


def fitted(eyes=SOUND):
    return replace(profile_of(), eyes=eyes)
