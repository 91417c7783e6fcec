"""Where things go in the window, in pixels from its centre, y upwards."""

import math
from dataclasses import dataclass

import numpy as np

from fvep_speller.arrays import Floats
from fvep_speller.keyboard.layout import Layout

HEADER_SHARE, FOOTER_SHARE = 0.22, 0.05
PITCH = (1.2, 1.7)  # from key to key, in key widths: as wide as fits, to quieten neighbours


@dataclass(frozen=True)
class Geometry:
    width: int
    height: int
    key_px: int
    centres: Floats  # (keys, x and y)
    note: str

    @property
    def header_px(self) -> int:
        return round(HEADER_SHARE * self.height)

    @property
    def footer_px(self) -> int:
        return round(FOOTER_SHARE * self.height)

    @property
    def middle(self) -> tuple[int, int]:
        return 0, (self.footer_px - self.header_px) // 2

    def key_at(self, x: float, y: float) -> int | None:
        distances = abs(self.centres - (x, y)).max(axis=1)
        return int(np.argmin(distances)) if distances.min() <= 0.6 * self.key_px else None


def angle_to_px(degrees: float, distance_cm: float, px_per_cm: float) -> float:
    return 2 * distance_cm * math.tan(math.radians(degrees / 2)) * px_per_cm


def arrange(layout: Layout, width: int, height: int, wanted_px: float) -> Geometry:
    rows, columns = layout.shape
    room = min(0.98 * width / columns, height * (1 - HEADER_SHARE - FOOTER_SHARE) / rows)
    key_px = max(2 * round(min(wanted_px, room / PITCH[0]) / 2), 2)
    pitch = 2 * int(min(room, PITCH[1] * key_px) / 2)
    places = np.array([(key.column, key.row) for key in layout.keys.values()], float)
    centres = (places - ((columns - 1) / 2, (rows - 1) / 2)) * (pitch, -pitch)
    note = ""
    if key_px < 0.97 * wanted_px:
        note = (
            f"The keys are shrunk to {key_px / wanted_px:.0%} of their visual angle to fit the "
            "window. A larger window or a closer screen gives a stronger response."
        )
    middle = Geometry(width, height, key_px, centres, note).middle
    return Geometry(width, height, key_px, centres + middle, note)
