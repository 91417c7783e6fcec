"""Converts a placement of large targets to pixels from the window's centre, y upwards.

A placement is in degrees on a 16:9 screen. A window that is smaller, or of another shape, shows all
of it shrunk alike. No window is needed, so the exposure analysis uses this too.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.placement import BOTTOM_SHARE, TOP_SHARE, Box, Placement, screen_of

# Shares of the height of the strip at the top, which is 2.6° on a 24 inch screen: the width of the
# frame round a marked card, of the dark rim round a patch, and of the margin round a card's text.
FRAME, RIM, MARGIN = 0.22, 0.06, 0.05
LABEL = (2.4, 0.9)  # the same for the width and height of text that has no room on its card


@dataclass(frozen=True)
class PixelScale:
    """How a window shows placements."""

    px_per_deg: float
    shrink: float  # the size on the screen, as a share of the size that a placement asks for
    top: Box  # in pixels: the strip for the prompt and the alarm

    @classmethod
    def of(
        cls, display: Mapping[str, Any], window_px: tuple[int, int], screen_px: tuple[int, int]
    ) -> "PixelScale":
        """Build it from a config's `display` section."""
        screen, (width, height) = screen_of(display), window_px
        true = screen_px[0] / screen.width
        px_per_deg = min(true, width / screen.width, height / screen.height)
        tall = px_per_deg * screen.height
        strip = Box(0, (1 - TOP_SHARE) * tall / 2, width, TOP_SHARE * tall)
        return cls(px_per_deg, px_per_deg / true, Box(*_whole(np.array([strip]))[0]))

    def pixels(self, boxes: Sequence[Box]) -> Floats:
        """Return the x, y, width and height of each box, shape (boxes, 4)."""
        return _whole(self.px_per_deg * np.array(boxes, float))

    def text_place(self, placement: Placement, number: int) -> tuple[Box, bool]:
        """Return the place of a target's text, and whether that is on its card.

        It is above the patch. A calibration's card has no room, and gets a label next to it.
        """
        cards, unit = self.pixels(placement.cards), self.top.height
        card, margin = Box(*cards[number]), max(round(MARGIN * unit), 1)
        bottom = Box(*self.pixels(placement.patches)[number]).sides[3] + 2 * margin
        height = 2 * ((card.sides[3] - margin - bottom) // 2)
        band = Box(card.x, bottom + height / 2, card.width - 2 * margin, height)
        if height >= unit / 3:
            return band, True
        size = np.multiply(LABEL, unit)
        steps = (cards[number, 2:] + size) / 2 + FRAME * unit
        left, right, ceiling, edge = self.top.sides
        room = np.array(Box.between(left, right, edge * (2 * BOTTOM_SHARE - 1), ceiling))
        for way in ((0, 1), (0, -1), (1, 0), (-1, 0)):
            label = _whole(np.hstack([cards[number, :2] + steps * way, size])[None])[0]
            is_inside = (abs(label[:2] - room[:2]) <= (room[2:] - size) / 2).all()
            is_apart = abs(cards[:, :2] - label[:2]) >= (cards[:, 2:] + size) / 2
            if is_inside and is_apart.any(axis=1).all():
                return Box(*label), False
        return band, True

    def target_at(self, placement: Placement, x: float, y: float) -> str | None:
        """Return the name of the target whose card is at this point, or None."""
        cards = self.pixels(placement.cards)
        inside = np.flatnonzero((abs(cards[:, :2] - (x, y)) <= cards[:, 2:] / 2).all(axis=1))
        return placement.names[inside[0]] if len(inside) else None


def _whole(places: Floats) -> Floats:
    """Put the sides on whole pixels. Sizes are rounded down, so the flicker's area never grows."""
    return np.hstack([np.round(places[:, :2]), 2 * (places[:, 2:] // 2)])
