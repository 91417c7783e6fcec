"""A virtual person's sight: where their eyes really point, and what a patch then evokes.

The eyes get no farther than the edge of an ellipse. They land beside their aim, anew twice a
second, and may swing like a pendulum. The visual field is weighted by two Gaussians, and a response
grows as a power of the weight that its patch covers.

That differs on purpose from the model by which `decoding.eyes.reach` fits targets. All numbers are
our own guesses: no eye was tracked. Places are in degrees from the screen's centre, y upwards.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fvep_speller.core.placement import Box

Point = tuple[float, float]

FIELD = ((0.6, 1.3), (0.4, 4.5))  # each Gaussian's share of the weight, and its SD in degrees
POWER = 0.75
USUAL_KEY = Box(0, 0, 2.6, 2.6)  # under the gaze, it evokes a response of size 1
LEAST_SIZE = 0.005  # a smaller response is left out
LANDING_S = 0.5  # how long the eyes stay where they have landed
FREE_DEG = 60.0  # a reach that no screen exceeds


@dataclass(frozen=True)
class Sight:
    """What a person's eyes can do. Pairs are sideways and upwards. The defaults are sound eyes."""

    reach_deg: Point = (FREE_DEG, FREE_DEG)  # half the axes of the ellipse; more than 0
    centre_deg: Point = (0.0, 0.0)  # of that ellipse
    scatter_deg: Point = (0.0, 0.0)  # the SD of a landing
    swing_deg: Point = (0.0, 0.0)  # the amplitude of a pendular nystagmus
    swing_hz: float = 3.1
    lid_deg: float = math.inf  # the lids hide all that is higher
    slowness: float = 1.0  # multiplies the time to move the eyes and to read
    response: float = 1.0  # multiplies every response to light

    def __post_init__(self) -> None:
        if min(*self.reach_deg, self.slowness) <= 0:
            raise ValueError("A sight's reach_deg and slowness must be more than 0.")

    def nearest(self, aim: Point) -> Point:
        """Return the place within reach that is nearest to `aim`."""
        pairs = zip(aim, self.centre_deg, self.reach_deg, strict=True)
        is_within = math.hypot(*((at - centre) / reach for at, centre, reach in pairs)) <= 1
        return aim if is_within else _nearest_on_edge(self, aim)

    def size(self, patch: Box, eye: Point) -> float:
        """Return the size of the response to `patch`, while the eyes point at `eye`."""
        left, right, bottom, top = patch.sides
        seen = Box.between(left, right, min(bottom, self.lid_deg), min(top, self.lid_deg))
        size = self.response * (_weight(seen, eye) / _weight(USUAL_KEY, (0, 0))) ** POWER
        return float(size) if size >= LEAST_SIZE else 0.0


SOUND = Sight()
KINDS = {
    "nystagmus": Sight(scatter_deg=(1.0, 0.8), swing_deg=(5.0, 0.8), slowness=1.4),
    "vertical-only": Sight((0.8, 11.0), scatter_deg=(0.6, 1.0), slowness=1.5),
    "sideways-only": Sight((20.0, 0.8), scatter_deg=(1.0, 0.6), slowness=1.3),
    "short-reach": Sight((7.0, 4.5), (1.0, -1.0), scatter_deg=(0.9, 0.9), slowness=1.5),
    "drooping-lids": Sight((24.0, 7.0), (0.0, -5.0), (0.9, 0.9), lid_deg=2.0, response=0.7),
    "one-sided": Sight((11.0, 12.0), (-10.0, 0.0), scatter_deg=(0.9, 0.9), slowness=1.2),
    "unsteady": Sight(scatter_deg=(2.8, 2.8), slowness=1.2),
    "slow": Sight(scatter_deg=(0.7, 0.7), slowness=3.0),
}


def sight_of(kind: "str | Sight") -> Sight:
    """Return the sight that has this name in KINDS, or is "sound". Raises ValueError."""
    known = {"sound": SOUND} | KINDS
    if isinstance(kind, str) and kind not in known:
        raise ValueError(f"No kind of eyes is called '{kind}': use one of {', '.join(known)}.")
    return known[kind] if isinstance(kind, str) else kind


class Retina:
    """Gives the responses to patches over time, for eyes with a `sight` that may be replaced."""

    def __init__(self, sight: Sight = SOUND, seed: int = 0) -> None:
        self.sight, self._seed = sight, seed

    def size(self, time_s: float, patches: Mapping[str, Box], aim: str, name: str) -> float:
        """Return the response to the patch `name`. If `aim` is no patch, the eyes avoid all."""
        sight = self.sight
        if aim in patches:
            place = sight.nearest(patches[aim][:2])
        else:
            place = _refuge(sight, tuple(patches.values()))
        landing = _landing(self._seed, math.floor(time_s / LANDING_S))
        swing = math.sin(2 * math.pi * sight.swing_hz * time_s)
        x, y = (
            place[i] + landing[i] * sight.scatter_deg[i] + swing * sight.swing_deg[i]
            for i in (0, 1)
        )
        return sight.size(patches[name], (x, y))


def under_gaze(patch: Box) -> float:
    """Return the size of the response to a patch on which sound eyes rest."""
    return SOUND.size(patch, patch[:2])


def _weight(patch: Box, eye: Point) -> float:
    """Return the share of the visual field's weight that a patch covers."""
    left, right, bottom, top = patch.sides

    def between(low: float, high: float, at: float, sd: float) -> float:
        return (math.erf((high - at) / sd / 2**0.5) - math.erf((low - at) / sd / 2**0.5)) / 2

    x, y = eye
    return sum(w * between(left, right, x, sd) * between(bottom, top, y, sd) for w, sd in FIELD)


@lru_cache(maxsize=16)
def _landing(seed: int, number: int) -> Point:
    """Return the error of a landing in SDs. It does not depend on how often it is asked for."""
    x, y = np.random.default_rng([seed, 7, number % 2**32]).standard_normal(2)
    return float(x), float(y)


def _ring(sight: Sight, share: float, count: int) -> list[Point]:
    """Return places on the ellipse that has this share of the reach."""
    (across, up), (x, y) = sight.reach_deg, sight.centre_deg
    angles = (2 * math.pi * i / count for i in range(count))
    return [(x + share * across * math.cos(a), y + share * up * math.sin(a)) for a in angles]


@lru_cache(maxsize=256)
def _nearest_on_edge(sight: Sight, aim: Point) -> Point:
    return min(_ring(sight, 1, 360), key=lambda place: math.dist(place, aim))


@lru_cache(maxsize=64)
def _refuge(sight: Sight, patches: tuple[Box, ...]) -> Point:
    """Return the place within reach where the strongest response is weakest."""
    places = [place for share in (1, 2 / 3, 1 / 3) for place in _ring(sight, share, 16)]
    return min([*places, sight.centre_deg], key=lambda x: max(sight.size(p, x) for p in patches))
