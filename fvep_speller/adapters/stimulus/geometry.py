"""Computes the size and position of the keys, in pixels from the window's centre, y upwards.

A key is a still card. On it lie a square patch that flickers and, above that, a band for its words.
A paradigm may add Bin 2009's border: fields around the keys that flicker as if the keyboard wrapped
around. No window is needed, so the simulation and the exposure analysis use this too.

A page is one screenful of keys. A switch is a two-command BCI; its side panels are the lights at
the window's left and right edges.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.targets import Target, TargetPage, Targets
from fvep_speller.paradigms.base import Paradigm

HEADER_SHARE, FOOTER_SHARE = 0.26, 0.035  # of the window's height
SIDE_SHARE = 0.1  # of the window's width, for each side panel of a switch
BAR_SHARE = 0.05  # of the window's height, for a switch's feedback bar
# The least and the most distance from key to key, in patch sides. Keys are as far apart as fits,
# which weakens the response to their neighbours.
PITCH = (1.2, 1.7)
WORDS_PITCH = (3.4, 1.95)  # the most, across and down, on a page with words
GAP, MARGIN = 0.05, 0.045  # between cards, and under a patch, as shares of a row
USUAL_DEG = 3.0  # a patch's visual angle, unless the config gives one
USUAL_ROW_SHARE = 0.65  # of a row's height, for a patch under words, unless the config gives a size
# The share of the screen that may flicker: ITU-R BT.1702's limit, and our default below it.
MOST_AREA, USUAL_AREA = 0.25, 0.24
LONGEST_IN_PATCH = 4  # characters; a longer label goes in the band above the patch
SQUARE = TargetPage("", (1, 1), (Target(""),))  # for the single flash, and the photodiode


def band_text(key: Target) -> str:
    """Return the text above a key's patch: a label too long for the patch, else the caption."""
    return key.label if len(key.label) > LONGEST_IN_PATCH else key.caption


def _has_words(page: TargetPage) -> bool:
    """Return whether the page has keys for predicted words, pictures, or long labels."""
    return any(k.is_blank or k.picture or len(k.label) > LONGEST_IN_PATCH for k in page.targets)


@dataclass(frozen=True)
class Geometry:
    """The layout of a window of `width` by `height` pixels. `arrange` makes it."""

    width: int
    height: int
    key_px: int  # a patch's side, the same on every page
    sides: bool = False  # room is kept for a switch's side panels and feedback bar
    area: float = 0.0  # the share of the screen that the fullest page's patches cover
    key_deg: float = 0.0  # a patch's visual angle
    notes: tuple[str, ...] = ()  # warnings for the user about the size of the keys
    is_shrunk: bool = False  # the window is too small for the keys' visual angle

    @property
    def header_px(self) -> int:
        return round(HEADER_SHARE * self.height)

    @property
    def footer_px(self) -> int:
        return round(FOOTER_SHARE * self.height)

    @property
    def middle(self) -> tuple[int, int]:
        """The x and y of the centre of the keyboard."""
        bar_px = round(BAR_SHARE * self.height) if self.sides else 0
        return 0, (self.footer_px + bar_px - self.header_px) // 2

    @property
    def side_panel(self) -> tuple[float, float, float, float]:
        """The x, y, width and height of a switch's right panel. The left one mirrors it."""
        width = 0.85 * SIDE_SHARE * self.width
        return (self.width - width) / 2, self.middle[1], width, 0.6 * self.height

    @property
    def bar(self) -> tuple[float, float, float]:
        """The y, half width and height of a switch's feedback bar."""
        height = BAR_SHARE * self.height
        return self.footer_px + (height - self.height) / 2, 0.3 * self.width, height / 2

    def cards(self, page: TargetPage) -> Floats:
        """Return the x, y, width and height of each key's card, shape (keys, 4)."""
        most = WORDS_PITCH if _has_words(page) else (PITCH[1], PITCH[1])
        cell = _cell_px(page, self.width, self.height, self.sides)
        pitch = 2 * (np.minimum(cell, np.multiply(most, self.key_px)) // 2)
        grid_middle = (np.array(page.shape[::-1]) - 1) / 2
        places = np.array([key.centre for key in page.targets]) - grid_middle
        spans = np.array([(key.columns, 1) for key in page.targets])
        sizes = spans * pitch - 2 * max(round(GAP * pitch[1] / 2), 1)
        return np.hstack([places * pitch * (1, -1) + self.middle, sizes])

    def centres(self, page: TargetPage) -> Floats:
        """Return the patches' x and y, shape (keys, 2). They sit low on cards with words above."""
        cards = self.cards(page)
        free = cards[0, 3] - self.key_px
        lowered = max(free / 2 - MARGIN * cards[0, 3], 0) // 1
        if not _has_words(page):
            lowered = min(lowered, max(0.3 * self.key_px - free / 2, 0) // 1)
        has_bands = _has_words(page) or any(map(band_text, page.targets))
        return np.asarray(cards[:, :2] - (0, lowered if has_bands else 0.0))

    def key_at(self, page: TargetPage, x: float, y: float) -> str | None:
        """Return the name of the key whose card is at this point, or None."""
        cards = self.cards(page)
        inside = np.flatnonzero((abs(cards[:, :2] - (x, y)) <= cards[:, 2:] / 2).all(axis=1))
        return (page.names[inside[0]] or None) if len(inside) else None


def angle_to_px(degrees: float, distance_cm: float, px_per_cm: float) -> float:
    """Return the size in pixels of a visual angle, seen from `distance_cm`."""
    return 2 * distance_cm * math.tan(math.radians(degrees / 2)) * px_per_cm


def arrange(
    targets: Targets,
    paradigm: Paradigm,
    display: Mapping[str, Any],
    window_px: tuple[int, int],
    screen_px: tuple[int, int],
) -> Geometry:
    """Choose the size of the patches: their visual angle, or less if a page would not fit.

    `display` is the config's section, with a `key_deg` of None unless the config gives one. Without
    it the patches are also kept small enough for words, and under 24% of the screen in all.

    Large targets get their sizes from each scene. For them this is the size of the single flash.
    """
    layout = Targets((SQUARE,)) if targets.are_placed else as_drawn(targets, paradigm)
    sides = bool(paradigm.side_panels)
    asked_deg, px_per_cm = display["key_deg"], screen_px[0] / display["width_cm"]
    wanted_px = angle_to_px(asked_deg or USUAL_DEG, display["distance_cm"], px_per_cm)
    share_per_px2 = max(len(page.targets) for page in layout.pages) / math.prod(screen_px)
    cells = {page: _cell_px(page, *window_px, sides) for page in layout.pages}
    fits_px = min(map(min, cells.values())) / PITCH[0]
    if not asked_deg:
        wanted_px = min(wanted_px, math.sqrt(USUAL_AREA / share_per_px2))
        row_heights = [cell[1] for page, cell in cells.items() if _has_words(page)]
        fits_px = min(fits_px, USUAL_ROW_SHARE * min(row_heights, default=math.inf))
    key_px = max(2 * round(min(wanted_px, fits_px) / 2), 2)
    area, notes = key_px**2 * share_per_px2, []
    if is_shrunk := key_px < (0.97 if asked_deg else 0.9) * wanted_px and not sides:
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
    remarks = ((), False) if targets.are_placed else (tuple(notes), is_shrunk)
    return Geometry(*window_px, key_px, sides, area, key_deg, *remarks)


def _cell_px(page: TargetPage, width: int, height: int, sides: bool) -> tuple[float, float]:
    """Return the width and height that the window has for one cell of the page's grid."""
    rows, columns = page.shape
    panels, bar = (2 * SIDE_SHARE, BAR_SHARE) if sides else (0, 0)
    tall = 1 - HEADER_SHARE - FOOTER_SHARE - bar
    return (0.98 - panels) * width / columns, height * tall / rows


def as_drawn(targets: Targets, paradigm: Paradigm) -> Targets:
    """Return the targets with the fields of the border, if the paradigm has one."""
    return Targets(tuple(with_border(x)[0] for x in targets.pages)) if paradigm.border else targets


def with_border(page: TargetPage) -> tuple[TargetPage, list[int]]:
    """Return the page with a border of fields, and for each square the key whose code it shows.

    The keys' code shifts run in reading order, so every key then has the same eight neighbours.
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
