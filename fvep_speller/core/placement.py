"""Where a few large targets lie, and what calibration found out about a person's eyes.

Positions are in degrees from the screen's centre, y upwards. They are proportional to centimetres
on the screen, so toward its edges they are a little more than the true visual angle.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

MOST_TARGETS = 8
NAMES = tuple(f"t{number}" for number in range(1, MOST_TARGETS + 1))  # in reading order
ASPECT = 9 / 16  # of the screen that placements are made for; on a lower one they are shrunk
# The shares of the screen's height that are kept for the prompt and the alarm, and for the footer.
TOP_SHARE, BOTTOM_SHARE = 0.09, 0.035


class Box(NamedTuple):
    """A rectangle, by its centre and its size."""

    x: float
    y: float
    width: float
    height: float

    @classmethod
    def between(cls, left: float, right: float, bottom: float, top: float) -> "Box":
        return cls((left + right) / 2, (bottom + top) / 2, right - left, top - bottom)

    @property
    def sides(self) -> tuple[float, float, float, float]:
        """Its left, right, bottom and top."""
        across, up = self.width / 2, self.height / 2
        return self.x - across, self.x + across, self.y - up, self.y + up


def screen_of(display: Mapping[str, Any]) -> Box:
    """Return the screen that a config's `display` section describes."""
    width = math.degrees(display["width_cm"] / display["distance_cm"])
    return Box(0, 0, width, ASPECT * width)


@dataclass(frozen=True)
class Placement:
    """The targets on the screen, in reading order. They have the first so many of NAMES."""

    patches: tuple[Box, ...]  # what flickers
    cards: tuple[Box, ...]  # the still ground of each patch, with room for text above the patch
    line: Box  # for the text that is being written
    gentle: bool = False  # the patches are so large that they must keep to three flashes a second

    @classmethod
    def from_json(cls, plain: Mapping[str, Any]) -> "Placement":
        """Undo `dataclasses.asdict`."""
        patches, cards = (tuple(Box(*x) for x in plain[name]) for name in ("patches", "cards"))
        if not 0 < len(patches) == len(cards) <= MOST_TARGETS:
            raise ValueError("a placement needs a card for each of its patches")
        return cls(patches, cards, Box(*plain["line"]), bool(plain["gentle"]))

    @property
    def names(self) -> tuple[str, ...]:
        return NAMES[: len(self.patches)]

    def only(self, numbers: Sequence[int]) -> "Placement":
        """Return these of its targets, which are named anew."""
        patches, cards = (tuple(x[i] for i in numbers) for x in (self.patches, self.cards))
        return replace(self, patches=patches, cards=cards)


@dataclass(frozen=True)
class EyeFit:
    """The targets that suit one person's eyes."""

    placement: Placement
    reach: Box  # where on the screen the gaze can rest
    scatter_deg: tuple[float, float]  # the SD of the gaze about its aim, sideways and upwards
    slowness: float  # how many times longer than sound eyes they take to move and to read
    evidence_s: float  # how long the EEG takes to show a look
    # At [i][j], with the gaze aimed at target i: the size of the response to target j, where 1 is
    # the mean for the targets themselves, and the probability that the look is taken for j.
    sizes: tuple[tuple[float, ...], ...]
    confusions: tuple[tuple[float, ...], ...]

    @classmethod
    def from_json(cls, plain: Mapping[str, Any]) -> "EyeFit":
        """Undo `dataclasses.asdict`. Raises ValueError, KeyError or TypeError for anything else."""
        placement, (across, up) = Placement.from_json(plain["placement"]), plain["scatter_deg"]
        tables = [
            tuple(tuple(map(float, row)) for row in plain[x]) for x in ("sizes", "confusions")
        ]
        count = len(placement.patches)
        if count < 2 or any(len(x) != count for table in tables for x in (table, *table)):
            raise ValueError("its tables do not match its targets")
        times = (float(plain["slowness"]), float(plain["evidence_s"]))
        return cls(placement, Box(*plain["reach"]), (across, up), *times, *tables)

    def only(self, numbers: Sequence[int]) -> "EyeFit":
        """Return the fit of these of its targets."""
        sizes, confusions = (
            tuple(tuple(table[i][j] for j in numbers) for i in numbers)
            for table in (self.sizes, self.confusions)
        )
        shares = tuple(tuple(x / sum(row) for x in row) for row in confusions)
        return replace(self, placement=self.placement.only(numbers), sizes=sizes, confusions=shares)

    def __str__(self) -> str:
        left, right, bottom, top = self.reach.sides
        patch = self.placement.patches[0]
        return (
            f"{len(self.sizes)} targets of {patch.width:.1f}° by {patch.height:.1f}°. The gaze "
            f"reaches from {left:+.0f}° to {right:+.0f}° sideways and from {bottom:+.0f}° to "
            f"{top:+.0f}° upwards, and takes {self.slowness:.1f} times the usual time."
        )
