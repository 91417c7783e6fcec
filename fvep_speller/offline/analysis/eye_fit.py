"""Finds the fit of large targets that belongs to a recording, and puts a fit into words.

The monitor, the wizard and the report draw the same fit. They number its targets from 1.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.placement import Box, EyeFit, screen_of
from fvep_speller.decoding.engine.fitting import fit_eyes
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import training_set

MARKED = 0.05  # the probability from which a confusion between two targets is shown
SLOW, VERY_SLOW = 1.4, 2.0  # times the time of sound eyes; our guesses
UNSTEADY_DEG = 1.2  # of scatter: half a key of `letters` on a desktop screen
STILL_DEG = 2.0  # a reach that is shorter than this is no movement


def eyes_in(recording: Recording, config: Config, profile: Profile | None) -> EyeFit | None:
    """Return the fit that a calibration or a check found, or else the one that was in force."""
    if not (condition := config.condition).targets.are_placed:
        return None
    marked = (markers.split(text) for _, text in recording.markers)
    task = next((name for kind, name in marked if kind == markers.TASK), None)
    if task not in ("calibration", "check"):
        in_force = recording.profile or profile
        return in_force.eyes if in_force else None
    known = profile if task == "check" else None
    condition = replace(condition, display=_display_in(recording, config))
    try:
        return fit_eyes(training_set([recording], condition, known), condition, known).eyes
    except SpellerError:  # too little of it is usable
        return None


def screen_in(recording: Recording, config: Config) -> Box:
    """Return the screen on which a recording was made."""
    return screen_of(_display_in(recording, config))


def confused_pairs(eyes: EyeFit) -> dict[tuple[int, int], float]:
    """Return the worse direction's probability for each marked confusion, the worst first."""
    table = eyes.confusions
    pairs = {(a, b): max(table[a][b], table[b][a]) for a, b in combinations(range(len(table)), 2)}
    return {x: pairs[x] for x in sorted(pairs, key=lambda x: -pairs[x]) if pairs[x] >= MARKED}


def findings(eyes: EyeFit, screen: Box) -> list[str]:
    """Return a sentence each on the targets, the reach, the pace and the confusions."""
    patch, pairs = eyes.placement.patches[0], confused_pairs(eyes)
    worst = ", ".join(f"{a + 1} and {b + 1} ({p:.0%})" for (a, b), p in list(pairs.items())[:3])
    more = f", and {len(pairs) - 3} more" if len(pairs) > 3 else ""
    return [
        f"{len(eyes.sizes)} targets of {patch.width:.1f}° by {patch.height:.1f}°.",
        _reach(eyes, screen),
        _pace(eyes.slowness),
        f"Confused: {worst}{more}." if pairs else "All targets are told apart well.",
    ]


def _reach(eyes: EyeFit, screen: Box) -> str:
    width, height = eyes.reach[2:]
    if width >= 0.95 * screen.width and height >= 0.95 * screen.height:
        moves = "reaches the whole screen"
    elif max(width, height) < STILL_DEG:
        moves = "hardly moves"
    elif width < STILL_DEG:
        moves = f"moves only up and down, over {height:.0f}°"
    elif height < STILL_DEG:
        moves = f"moves only sideways, over {width:.0f}°"
    else:
        moves = f"moves {width:.0f}° sideways and {height:.0f}° up and down"
    return f"The gaze {moves}, and is {'un' * (max(eyes.scatter_deg) > UNSTEADY_DEG)}steady."


def _pace(slowness: float) -> str:
    if slowness < SLOW:
        return "The eyes move at about the usual speed."
    degree = "very slow" if slowness >= VERY_SLOW else "slow"
    return f"The eyes are {degree}: they take {slowness:.1f} times the usual time."


def _display_in(recording: Recording, config: Config) -> dict[str, float]:
    with suppress(SpellerError, KeyError):
        config = config_from({"display": (recording.settings or {})["display"]}, recording.name)
    return {"width_cm": config.display.width_cm, "distance_cm": config.display.distance_cm}
