"""Where things go in the window, in pixels from its centre, y upwards.

A key is a still card. On it lie a square patch that flickers and, above that, a band for its words.

Bin 2009's border: fields around the keys that flicker as if the keyboard wrapped around.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.targets import Target, TargetPage, Targets
from fvep_speller.paradigms.base import Paradigm

HEADER_SHARE, FOOTER_SHARE = 0.26, 0.035
SIDE_SHARE, BAR_SHARE = 0.1, 0.05  # that a switch takes of the width, each side, and of the height
# From key to key, in patches: as far as fits, to quieten neighbours, and farther for words.
PITCH, WORDS_PITCH = (1.2, 1.7), (3.4, 1.95)
GAP, MARGIN = 0.05, 0.045  # between cards, and under a patch, as shares of a row
USUAL_DEG = 3.0
USUAL_ROW_SHARE = 0.65  # for a patch under words, unless the config asks for a size
MOST_AREA, USUAL_AREA = 0.25, 0.24  # of the screen that may flicker: ITU-R BT.1702, and our own
LONGEST_IN_PATCH = 4  # characters of a label


def band_text(key: Target) -> str:
    return key.label if len(key.label) > LONGEST_IN_PATCH else key.caption


def _has_words(page: TargetPage) -> bool:
    return any(k.is_blank or len(k.label) > LONGEST_IN_PATCH for k in page.targets)


@dataclass(frozen=True)
class Geometry:
    width: int
    height: int
    key_px: int  # a patch's side, the same on every page
    sides: bool = False
    area: float = 0.0  # the share of the screen that the fullest page's patches cover
    key_deg: float = 0.0
    notes: tuple[str, ...] = ()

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

    def cards(self, page: TargetPage) -> Floats:
        """(keys, x and y and width and height)."""
        most = WORDS_PITCH if _has_words(page) else (PITCH[1], PITCH[1])
        room = _room(page, self.width, self.height, self.sides)
        pitch = 2 * (np.minimum(room, np.multiply(most, self.key_px)) // 2)
        places = (
            np.array([key.centre for key in page.targets]) - (np.array(page.shape[::-1]) - 1) / 2
        )
        spans = np.array([(key.columns, 1) for key in page.targets])
        sizes = spans * pitch - 2 * max(round(GAP * pitch[1] / 2), 1)
        return np.hstack([places * pitch * (1, -1) + self.middle, sizes])

    def centres(self, page: TargetPage) -> Floats:
        """(keys, x and y) of the patches. They sit low on their cards if words go above."""
        cards = self.cards(page)
        free = cards[0, 3] - self.key_px
        lowered = max(free / 2 - MARGIN * cards[0, 3], 0) // 1
        if not _has_words(page):
            lowered = min(lowered, max(0.3 * self.key_px - free / 2, 0) // 1)
        has_bands = _has_words(page) or any(map(band_text, page.targets))
        return np.asarray(cards[:, :2] - (0, lowered * has_bands))

    def key_at(self, page: TargetPage, x: float, y: float) -> str | None:
        cards = self.cards(page)
        inside = np.flatnonzero((abs(cards[:, :2] - (x, y)) <= cards[:, 2:] / 2).all(axis=1))
        return (page.names[inside[0]] or None) if len(inside) else None


def angle_to_px(degrees: float, distance_cm: float, px_per_cm: float) -> float:
    return 2 * distance_cm * math.tan(math.radians(degrees / 2)) * px_per_cm


def arrange(
    targets: Targets,
    paradigm: Paradigm,
    display: Mapping[str, Any],
    window_px: tuple[int, int],
    screen_px: tuple[int, int],
) -> Geometry:
    """`display` is the config's section, with a `key_deg` of None unless the config gives one."""
    layout, sides = as_drawn(targets, paradigm), bool(paradigm.side_panels)
    asked_deg, px_per_cm = display["key_deg"], screen_px[0] / display["width_cm"]
    wanted_px = angle_to_px(asked_deg or USUAL_DEG, display["distance_cm"], px_per_cm)
    share_per_px2 = max(len(page.targets) for page in layout.pages) / math.prod(screen_px)
    rooms = {page: _room(page, *window_px, sides) for page in layout.pages}
    fits_px = min(map(min, rooms.values())) / PITCH[0]
    if not asked_deg:
        wanted_px = min(wanted_px, math.sqrt(USUAL_AREA / share_per_px2))
        under_words = [
            USUAL_ROW_SHARE * room[1] for page, room in rooms.items() if _has_words(page)
        ]
        fits_px = min([fits_px, *under_words])
    key_px = max(2 * round(min(wanted_px, fits_px) / 2), 2)
    area, notes = key_px**2 * share_per_px2, []
    if key_px < (0.97 if asked_deg else 0.9) * wanted_px and not sides:
        notes.append(
            f"The keys are shrunk to {key_px / wanted_px:.0%} of their visual angle to fit the "
            "window. A larger window or a closer screen gives a stronger response."
        )
    if area > MOST_AREA and asked_deg and not sides:
        notes.append(
            f"With this `display.key_deg` {area:.1%} of the screen flickers, which is over the "
            f"{MOST_AREA:.0%} of ITU-R BT.1702. Leave it out, and the keys keep under that and "
            "have more room for words."
        )
    key_deg = 2 * math.degrees(math.atan(key_px / 2 / px_per_cm / display["distance_cm"]))
    return Geometry(*window_px, key_px, sides, area, key_deg, tuple(notes))


def _room(page: TargetPage, width: int, height: int, sides: bool) -> tuple[float, float]:
    """For one cell."""
    rows, columns = page.shape
    tall = 1 - HEADER_SHARE - FOOTER_SHARE - sides * BAR_SHARE
    return (0.98 - 2 * sides * SIDE_SHARE) * width / columns, height * tall / rows


def as_drawn(targets: Targets, paradigm: Paradigm) -> Targets:
    """Return the targets with the fields of the border, if the paradigm has one."""
    return Targets(tuple(with_border(x)[0] for x in targets.pages)) if paradigm.border else targets


def with_border(page: TargetPage) -> tuple[TargetPage, list[int]]:
    """The page with its fields, and for each of its squares the key whose code it shows.

    The keys' shifts run in reading order, so every key then has the same eight neighbours.
    """
    rows, columns = page.shape
    keys = [replace(key, row=key.row + 1, column=key.column + 1) for key in page.targets]
    sources = list(range(len(keys)))
    for row in range(-1, rows + 1) if len(keys) > 1 else ():
        for column in range(-1, columns + 1):
            if row in (-1, rows) or column in (-1, columns):
                keys.append(Target("", row + 1, column + 1))
                sources.append((row * columns + column) % len(page.targets))
    return TargetPage(page.name, (rows + 2, columns + 2), tuple(keys)), sources
