"""Lays out grids of large targets within the reach of a gaze, and within the limits on flashing.

WCAG 2.3.1 allows flicker that covers at most 0.006 sr of any 10° field, or that keeps to three
flashes a second. A grid keeps to that area, unless it is *gentle*, and then to that rate. Either
way it covers less of the screen than ITU-R BT.1702 allows. All lengths are in degrees.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from fvep_speller.core.placement import BOTTOM_SHARE, TOP_SHARE, Box, Placement

FIELD_DEG = 10.0
MOST_IN_FIELD = 0.9 * 0.006 * math.degrees(1) ** 2  # square degrees, with a margin for rounding
# A small window shrinks a grid, and so does the slant at a screen's edge. More patches then fit in.
SHRINKS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)
MOST_OF_SCREEN = 0.2  # of ITU's quarter, a part is left for screens of another shape
# Columns and rows, and a patch's width over its height. A long patch suits a gaze that beats.
SHAPES = (
    (2, 1), (1, 2), (3, 1), (1, 3), (2, 2), (4, 1), (1, 4), (5, 1), (3, 2), (2, 3), (4, 2),
)  # fmt: skip
ASPECTS = (1.0, 2.0, 0.5)
FARTHEST = (16.0, 12.0)  # from target to target, sideways and upwards
LARGEST, SMALLEST = 10.0, 1.8  # a patch's height
PATCH_SHARE = 0.75  # of the distance between targets, at most
# On a screen of USUAL_WIDTH or more: the heights of a card's text and of the line, the least and
# the most width of a card, and the space round a patch and between cards.
USUAL_WIDTH, TEXT, LINE, NARROWEST, WIDEST, GAP = 50.0, 2.8, 2.6, 6.5, 15.0, 0.3
MOST_TEXT = 4.2  # the height to which a card's text grows where there is room
READABLE = 4.5  # how far from the gaze text of that size can be read; our guess
PROBES = 5  # in a row or a column
CLOSE_PITCH, CLOSE_SIDE = 4.0, 2.1  # of `close_probe`, which so keeps to WCAG's area


def grids(reach: Box, screen: Box, may_be_gentle: bool) -> Iterator[Placement]:
    """Yield every grid that fits. Where `reach` is too small for any, yield pairs beyond it."""
    kinds = product(SHAPES, ASPECTS, (False, True)[: 1 + may_be_gentle])
    found = [x for shape, a, gentle in kinds if (x := grid(*shape, reach, screen, a, gentle))]
    if found or reach.width > 2 * screen.width:
        yield from dict.fromkeys(found)
    else:
        wider = reach._replace(width=reach.width + 2, height=reach.height + 2)
        yield from grids(wider, screen, may_be_gentle)


def usual_grid(screen: Box) -> Placement:
    """Return the targets for eyes that have not been fitted: six, if there is room."""
    fitting = [x for x in grids(screen, screen, False) if len(x.patches) <= 6]
    return max(fitting, key=lambda x: (len(x.patches), min(x.patches[0][2:])))


def probe(is_row: bool, at: float, screen: Box, may_be_gentle: bool) -> Placement:
    """Return a row across the whole screen at the height `at`, or a column at that x."""
    if is_row:
        shape, reach = (PROBES, 1), screen._replace(y=at, height=0)
    else:
        shape, reach = (1, PROBES), screen._replace(x=at, width=0)
    aspect = (0.75 if is_row else 2.0) if may_be_gentle else 1.0
    found = grid(*shape, reach, screen, aspect, may_be_gentle, has_text=False)
    assert found
    return found


def close_probe(screen: Box) -> Placement:
    """Return four small patches that lie as close together as small keys do, in the middle."""
    scale = min(screen.width / USUAL_WIDTH, 1)
    half, side = scale * CLOSE_PITCH / 2, scale * CLOSE_SIDE
    centres = [(x, y) for y in (half, -half) for x in (-half, half)]
    patches, cards = (
        tuple(_rounded(Box(x, y, size, size)) for x, y in centres) for size in (side, 1.8 * half)
    )
    return Placement(patches, cards, Box(0, 0, 0, 0))


def grid(
    columns: int,
    rows: int,
    reach: Box,
    screen: Box,
    aspect: float = 1.0,
    gentle: bool = False,
    has_text: bool = True,
) -> Placement | None:
    """Return targets whose centres are spread over `reach`; None if they leave no room for text.

    The line lies above the cards if it can be read there, and else below them.
    """
    share = min(screen.width / USUAL_WIDTH, 1)
    scale = min(share**0.75, 1.5 * share)  # text shrinks less than the screen
    text, line, gap = scale * TEXT * has_text, scale * LINE * has_text, scale * GAP
    left, right, bottom, top = screen.sides
    bottom, top = bottom + BOTTOM_SHARE * screen.height, top - TOP_SHARE * screen.height
    is_line_above = reach.sides[3] + READABLE >= top - line / 2
    bottom, top = (bottom, top - line) if is_line_above else (bottom + line, top)
    area = MOST_OF_SCREEN * screen.width * screen.height / (columns * rows)
    area = min(area, LARGEST**2 if gentle else MOST_IN_FIELD)
    height = min(math.sqrt(area / aspect), LARGEST, (top - bottom) / rows - text - 3 * gap)
    inner = (bottom + height / 2 + 2 * gap, top - height / 2 - text - gap)
    ys = _spread(rows, reach.sides[2:], inner, FARTHEST[1])[::-1]
    card_width = min(screen.width / columns, WIDEST)
    inner = (left + card_width / 2, right - card_width / 2)
    xs = _spread(columns, reach.sides[:2], inner, FARTHEST[0])
    if rows > 1:
        height = min(height, ys[0] - ys[1] - text - 3 * gap, PATCH_SHARE * (ys[0] - ys[1]))
    if has_text:  # the top row's text must lie within reach, or nearly
        height = min(height, 2 * (reach.sides[3] + READABLE - text / 2 - ys[0]))
    card_width = min([card_width, *np.diff(xs)]) - gap
    if has_text and (card_width < scale * NARROWEST or height < scale * SMALLEST):
        return None
    width = min(area / height, aspect * math.sqrt(area / aspect), PATCH_SHARE * card_width)
    centres = [(x, y) for y in ys for x in xs]
    while not gentle and (most := most_in_field(centres, width, height)) > MOST_IN_FIELD:
        shrink = 0.99 * math.sqrt(MOST_IN_FIELD / most)
        width, height = shrink * width, shrink * height
    room = min([top - ys[0] - height / 2 - gap, *(-np.diff(ys) - height - 2 * gap)])
    below, above = height / 2 + gap, height / 2 + (min(room, MOST_TEXT) if has_text else gap)
    cards = [
        Box.between(x - card_width / 2, x + card_width / 2, y - below, y + above)
        for x, y in centres
    ]
    line_y = ys[0] + above + gap + line / 2 if is_line_above else ys[-1] - below - gap - line / 2
    middle = (xs[0] + xs[-1]) / 2
    line_width = min(xs[-1] - xs[0] + max(card_width, 3 * READABLE), screen.width - 2 * abs(middle))
    return Placement(
        tuple(_rounded(Box(x, y, width, height)) for x, y in centres),
        tuple(map(_rounded, cards)),
        _rounded(Box(middle, line_y, line_width, max(line - gap, 0))),
        gentle,
    )


def most_in_field(centres: list[tuple[float, float]], width: float, height: float) -> float:
    """Return the most square degrees that the patches have in a 10° field, shrunk or not."""
    cells = (np.arange(10) + 0.5) / 10 - 0.5
    places = np.array(centres) @ (1, 1j)
    points = (places[:, None, None] + width * cells[:, None] + 1j * height * cells).ravel()
    # A grid is regular, so the fullest field lies near its middle patch.
    middle, offsets = places[np.argmin(abs(places - places.mean()))], np.linspace(-5, 5, 15)
    aims = (middle + offsets[:, None] + 1j * offsets).ravel()
    midpoints = np.unique(places[:, None] + places) / 2
    apart = abs(points - np.append(aims, midpoints)[:, None])
    most = max(x**2 * (apart <= FIELD_DEG / 2 / x).sum(axis=1).max() for x in SHRINKS)
    return float(most * width * height / len(cells) ** 2)


def _spread(
    count: int, reach: tuple[float, ...], room: tuple[float, float], farthest: float
) -> list[float]:
    """Return evenly spaced places in `reach` and `room`, as near the room's middle as may be."""
    low, high = (min(max(x, min(room)), max(room)) for x in reach)
    half = min(high - low, farthest * (count - 1)) / 2
    # One alone keeps away from the edge of the reach, which is not known exactly.
    margin = half if count > 1 else (high - low) / 4
    middle = min(max(sum(room) / 2, low + margin), high - margin)
    return [float(x) for x in middle + np.linspace(-half, half, count)]


def _rounded(box: Box) -> Box:
    return Box(*(round(float(x), 2) for x in box))
