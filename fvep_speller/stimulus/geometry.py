"""Where things go in the window, in pixels from its centre, y upwards."""

import math
from dataclasses import dataclass

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.keyboard.layout import Layout, Page

HEADER_SHARE, FOOTER_SHARE = 0.22, 0.05
PITCH = (1.2, 1.7)  # from key to key, in key widths: as wide as fits, to quieten neighbours


@dataclass(frozen=True)
class Geometry:
    width: int
    height: int
    key_px: int  # the same on every page
    note: str = ""

    @property
    def header_px(self) -> int:
        return round(HEADER_SHARE * self.height)

    @property
    def footer_px(self) -> int:
        return round(FOOTER_SHARE * self.height)

    @property
    def middle(self) -> tuple[int, int]:
        return 0, (self.footer_px - self.header_px) // 2

    def pitch_px(self, page: Page) -> int:
        return 2 * int(min(_room(page, self.width, self.height), PITCH[1] * self.key_px) / 2)

    def centres(self, page: Page) -> Floats:
        """(keys, x and y)."""
        pitch = self.pitch_px(page)
        places = np.array([(key.column, key.row) for key in page.keys], float)
        middle = (np.array(page.shape[::-1]) - 1) / 2
        return np.asarray((places - middle) * (pitch, -pitch) + self.middle)

    def key_at(self, page: Page, x: float, y: float) -> str | None:
        distances = abs(self.centres(page) - (x, y)).max(axis=1)
        return page.names[np.argmin(distances)] if distances.min() <= 0.6 * self.key_px else None


def angle_to_px(degrees: float, distance_cm: float, px_per_cm: float) -> float:
    return 2 * distance_cm * math.tan(math.radians(degrees / 2)) * px_per_cm


def arrange(layout: Layout, width: int, height: int, wanted_px: float) -> Geometry:
    room = min(_room(page, width, height) for page in layout.pages)
    key_px = max(2 * round(min(wanted_px, room / PITCH[0]) / 2), 2)
    note = ""
    if key_px < 0.97 * wanted_px:
        note = (
            f"The keys are shrunk to {key_px / wanted_px:.0%} of their visual angle to fit the "
            "window. A larger window or a closer screen gives a stronger response."
        )
    return Geometry(width, height, key_px, note)


def _room(page: Page, width: int, height: int) -> float:
    rows, columns = page.shape
    return min(0.98 * width / columns, height * (1 - HEADER_SHARE - FOOTER_SHARE) / rows)
