"""Where things go in the window, in pixels from its centre, y upwards."""

import math
from dataclasses import dataclass

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.keyboard.layout import Layout, Page

HEADER_SHARE, FOOTER_SHARE = 0.22, 0.05
SIDE_SHARE, BAR_SHARE = 0.1, 0.05  # that a switch takes of the width, each side, and of the height
PITCH = (1.2, 1.7)  # from key to key, in key widths: as wide as fits, to quieten neighbours


@dataclass(frozen=True)
class Geometry:
    width: int
    height: int
    key_px: int  # the same on every page
    note: str = ""
    sides: bool = False

    @property
    def header_px(self) -> int:
        return round(HEADER_SHARE * self.height)

    @property
    def footer_px(self) -> int:
        return round(FOOTER_SHARE * self.height)

    @property
    def middle(self) -> tuple[int, int]:
        return 0, (
            self.footer_px + round(self.sides * BAR_SHARE * self.height) - self.header_px
        ) // 2

    @property
    def side_panel(self) -> tuple[float, float, float, float]:
        """The right one's x, y, width and height."""
        width = 0.85 * SIDE_SHARE * self.width
        return (self.width - width) / 2, self.middle[1], width, 0.6 * self.height

    @property
    def bar(self) -> tuple[float, float, float]:
        """Its y, its reach to either side, and its height."""
        height = BAR_SHARE * self.height
        return self.footer_px + (height - self.height) / 2, 0.3 * self.width, height / 2

    def pitch_px(self, page: Page) -> int:
        return 2 * int(
            min(_room(page, self.width, self.height, self.sides), PITCH[1] * self.key_px) / 2
        )

    def centres(self, page: Page) -> Floats:
        """(keys, x and y)."""
        pitch = self.pitch_px(page)
        places = np.array([(key.column, key.row) for key in page.keys], float)
        middle = (np.array(page.shape[::-1]) - 1) / 2
        return np.asarray((places - middle) * (pitch, -pitch) + self.middle)

    def key_at(self, page: Page, x: float, y: float) -> str | None:
        distances = abs(self.centres(page) - (x, y)).max(axis=1)
        near = distances.min() <= 0.6 * self.key_px
        return (page.names[np.argmin(distances)] or None) if near else None


def angle_to_px(degrees: float, distance_cm: float, px_per_cm: float) -> float:
    return 2 * distance_cm * math.tan(math.radians(degrees / 2)) * px_per_cm


def arrange(
    layout: Layout, width: int, height: int, wanted_px: float, sides: bool = False
) -> Geometry:
    room = min(_room(page, width, height, sides) for page in layout.pages)
    key_px = max(2 * round(min(wanted_px, room / PITCH[0]) / 2), 2)
    note = ""
    if key_px < 0.97 * wanted_px and not sides:
        note = (
            f"The keys are shrunk to {key_px / wanted_px:.0%} of their visual angle to fit the "
            "window. A larger window or a closer screen gives a stronger response."
        )
    return Geometry(width, height, key_px, note, sides)


def _room(page: Page, width: int, height: int, sides: bool) -> float:
    rows, columns = page.shape
    tall = 1 - HEADER_SHARE - FOOTER_SHARE - sides * BAR_SHARE
    return min((0.98 - 2 * sides * SIDE_SHARE) * width / columns, height * tall / rows)
