"""Recommends a keyboard for the eyes that a calibration has tried, and for the screen.

The limits are our guesses, with no trial behind them. Lengths are in degrees, as in an `EyeFit`.
"""

from typing import NamedTuple

import numpy as np

from fvep_speller.adapters.stimulus.geometry import arrange
from fvep_speller.config.model import Config
from fvep_speller.core.placement import Box, EyeFit
from fvep_speller.keyboard.layout import LARGE, LETTERS, YES_NO
from fvep_speller.offline.analysis.eye_fit import SLOW, UNSTEADY_DEG, VERY_SLOW

SCREEN_PX = (1920, 1080)  # only its shape matters
LEAST_KEY_DEG = 2.0  # `letters` has 2.6 on a desktop screen at 60 cm, and 1.7 on a laptop
FEW_TARGETS = 3  # with so few, a letter takes several looks
LONG_LOOK_S = 4.0  # of EEG, to show one look


class SmallKeys(NamedTuple):
    """How a screen shows the keyboard that has no large targets."""

    key_deg: float
    span: Box  # from the first key's centre to the last's

    @classmethod
    def of(cls, config: Config) -> "SmallKeys":
        """Return those of the config's layout, or of `letters` if that has large targets."""
        if config.condition.targets.are_placed:
            config = config.with_keyboard(LETTERS)
        display, targets = config.display, config.shown_targets
        geometry = arrange(targets, config.flicker, display.as_given(), SCREEN_PX, SCREEN_PX)
        centres_cm = geometry.centres(targets.home) * display.width_cm / SCREEN_PX[0]
        x, y = np.degrees(centres_cm / display.distance_cm).T.tolist()
        return cls(geometry.key_deg, Box.between(min(x), max(x), min(y), max(y)))


class Recommendation(NamedTuple):
    """A keyboard's name, and one sentence that tells a carer why."""

    keyboard: str
    reason: str


def recommend(eyes: EyeFit, keys: SmallKeys) -> Recommendation:
    """Return the fastest keyboard that these eyes can be expected to use on this screen."""
    count = len(eyes.sizes)
    if count <= FEW_TARGETS and (eyes.slowness >= VERY_SLOW or eyes.evidence_s >= LONG_LOOK_S):
        reason = f"Only {count} targets are told apart, and slowly, so spelling would be tiring."
        return Recommendation(YES_NO, reason)
    hindrances = {
        "the gaze does not reach all of them": not _covers(eyes.reach, keys),
        "the gaze is not steady enough": max(eyes.scatter_deg) > UNSTEADY_DEG,
        "the eyes move slowly": eyes.slowness >= SLOW,
        "this screen makes them too small": keys.key_deg < LEAST_KEY_DEG,
    }
    if found := [text for text, applies in hindrances.items() if applies]:
        listed = " and ".join(filter(None, [", ".join(found[:-1]), found[-1]]))
        return Recommendation(LARGE, f"Small keys would be hard to use, because {listed}.")
    reason = "The gaze reaches every key and is steady and quick, so small keys are the fastest."
    return Recommendation(LETTERS, reason)


def size_warning(config: Config) -> str:
    """Return a warning with advice if the screen makes the small keys too small; else ""."""
    if config.flicker.side_panels or (key_deg := SmallKeys.of(config).key_deg) >= LEAST_KEY_DEG:
        return ""
    if "key_deg" in config.display.model_fields_set and config.display.key_deg < LEAST_KEY_DEG:
        return ""  # they were asked for, and no screen would change them
    nearer_cm = int(config.display.distance_cm * key_deg / LEAST_KEY_DEG)
    return (
        f"This screen makes the small keys too small: {key_deg:.1f}°, where they should have "
        f"{LEAST_KEY_DEG:g}° or more. Use a wider screen, or bring it within {nearer_cm} cm."
    )


def _covers(reach: Box, keys: SmallKeys) -> bool:
    """Return whether the gaze can rest on some part of every key."""
    beyond = np.subtract(keys.span.sides, reach.sides) * (-1, 1, -1, 1)
    return bool(beyond.max() <= keys.key_deg / 2)
