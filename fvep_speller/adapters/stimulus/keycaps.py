"""Draws the still parts of the keys into one picture: cards, labels and words.

The picture has a transparent hole for each key's flickering patch. Every word lies on a still, dark
background, never on the flicker. The parts of one key, which together are its cap:

    +---------------+
    |     words     |   band: the part of the card above the patch
    |   +-------+   |
    |   |  [A]  |   |   patch: the square that flickers, `key_px` pixels a side
    |   +-------+   |   plate: the small dark ground, [ ], under the label or dot
    +---------------+   card: the key's whole background
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from fvep_speller.adapters.stimulus import theme
from fvep_speller.adapters.stimulus.lettering import canvas, fitting, font_for
from fvep_speller.adapters.stimulus.pictures import thumbnail
from fvep_speller.adapters.stimulus.theme import Colour
from fvep_speller.core.arrays import Floats

LONGEST_TEXT = 48  # characters; more could not be read from 60 cm
# A key with a label gets no caption (words in its band) if the band's height is less than this.
LEAST_CAPTION_PX = 10
CAPTION_SIZE = 0.75  # relative to the font size of word keys
_SMOOTHING = 4  # PIL draws shapes with jagged edges, so they are drawn larger and shrunk

# A "caption" is drawn smaller. "strong" words are bold, unless they would have to shrink for it.
Style = Literal["plain", "caption", "strong"]


class Cap(NamedTuple):
    """The still parts of one key. Positions are in pixels from the window's centre, y upwards."""

    card: Floats  # x and y of the card's centre, then its width and height
    centre: Floats  # x and y of the patch's centre
    words: str  # written in the band
    colour: Colour | None = None  # of the card; None draws only the words
    label: str = ""  # written on the plate; if empty, a dot to look at is drawn instead
    style: Style = "plain"  # of the words
    picture: str = ""  # drawn in the band before the words, as `Media.reference`


def lines_of(text: str, width: float, band: float, most_px: float) -> tuple[list[str], float]:
    """Fit `text` into `width` by `band` pixels; return its lines and their font size.

    It takes two lines if that makes the font larger. A word is never broken. The font size is in
    pixels, and at most `most_px`.
    """
    text = text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…"
    splits = [[text[:i], text[i + 1 :]] for i, character in enumerate(text) if character == " "]

    def size(lines: list[str]) -> float:
        # In font sizes, each line is 1.1 high, and 0.12 is left as a margin.
        tallest = min(most_px, band / (0.12 + 1.1 * len(lines)))
        return min(fitting(line, tallest, width).size for line in lines)

    # The largest font wins. Ties go to a single line, and then to the most even split.
    lines = max([[text], *sorted(splits, key=lambda x: abs(len(x[0]) - len(x[1])))], key=size)
    return lines, size(lines)


def picture_of(caps: Sequence[Cap], key_px: int) -> tuple[Image.Image, tuple[float, float]]:
    """Return the picture of these keys, and the position of its centre in the window.

    `key_px` is the side of a patch. The position is in pixels from the window's centre, y upwards.
    """
    cards = np.array([cap.card for cap in caps])
    # The bottom left and top right corners of the box around all cards, in window coordinates.
    low = (cards[:, :2] - cards[:, 2:] / 2).min(axis=0)
    high = (cards[:, :2] + cards[:, 2:] / 2).max(axis=0)
    image, draw = canvas(*np.round(high - low).astype(int).tolist())
    for cap in caps:
        # From here on, pixels count from the picture's top left corner, y downwards.
        # (x, y) is the patch's centre, and `top` is the card's upper edge.
        (x, y), (width, height) = (cap.centre[0] - low[0], high[1] - cap.centre[1]), cap.card[2:]
        top = high[1] - cap.card[1] - height / 2
        if cap.colour:
            mask = _rounded_mask(round(width), round(height), key_px / 9)  # the corners' radius
            _paste(image, cap.colour, mask, x - width / 2, top)
            corner = (round(x - key_px / 2), round(y - key_px / 2))
            # Cut the transparent hole through which the patch shows.
            image.paste((0, 0, 0, 0), (*corner, corner[0] + key_px, corner[1] + key_px))
            _draw_label(image, cap.label, x, y, key_px)
        band = y - key_px / 2 - top
        if cap.label and band < LEAST_CAPTION_PX:
            continue
        side = int(min(0.9 * band, 0.45 * width))
        if cap.picture and side > 0 and (picture := thumbnail(cap.picture, side)):
            inset = 0.05 * band if cap.words else (width - side) / 2
            corner = (round(x - width / 2 + inset), round(top + (band - side) / 2))
            image.alpha_composite(picture, corner)
            x, width = x + (side + inset) / 2, max(width - side - inset, 1)
        # The font is at most 0.36 of a patch's side, and a line fills at most 94% of the card.
        most_px = 0.36 * key_px * (CAPTION_SIZE if cap.style == "caption" else 1)
        lines, size = lines_of(cap.words, 0.94 * width, band, most_px)
        bold = cap.style == "strong" and all(
            font_for(line, size, bold=True).getlength(line) <= 0.94 * width for line in lines
        )
        for i, line in enumerate(lines):
            middle = top + band / 2 + 1.1 * size * (i - (len(lines) - 1) / 2)
            font = font_for(line, size, bold)
            draw.text((x, middle), line, theme.WHITE, font, "mm")  # "mm" centres it
    return image, (float(low[0] + image.width / 2), float(high[1] - image.height / 2))


def _draw_label(image: Image.Image, label: str, x: float, y: float, key_px: int) -> None:
    """Draw the label, or a dot to look at, on a dark plate in the middle of a patch.

    The plate is no larger than its label, since it hides the flicker from the fovea. (x, y) is the
    patch's centre in the picture. All factors below are shares of the patch's side, `key_px`.
    """
    if not label:
        for colour, side in ((theme.PLATE, 0.17), (theme.WHITE, 0.07)):
            _paste_rounded(image, colour, x, y, side * key_px, side * key_px)
        return
    font = fitting(label, (0.32 if len(label) == 1 else 0.24) * key_px, 0.68 * key_px, bold=True)
    width = max(font.getlength(label) + 0.1 * key_px, 0.36 * key_px)
    _paste_rounded(image, theme.PLATE, x, y, width, (0.42 if len(label) == 1 else 0.32) * key_px)
    ImageDraw.Draw(image).text((x, y), label, theme.WHITE, font, "mm")


@lru_cache(maxsize=64)
def _rounded_mask(width: int, height: int, radius: float) -> Image.Image:
    large = Image.new("L", (_SMOOTHING * width, _SMOOTHING * height))
    box = (0, 0, large.width - 1, large.height - 1)
    ImageDraw.Draw(large).rounded_rectangle(box, _SMOOTHING * radius, 255)
    return large.reduce(_SMOOTHING)


def _paste(image: Image.Image, colour: Colour, mask: Image.Image, x: float, y: float) -> None:
    """Paint `colour` through `mask`, whose top left corner goes at (x, y)."""
    layer = Image.new("RGBA", mask.size, colour)
    layer.putalpha(mask)
    image.alpha_composite(layer, (round(x), round(y)))


def _paste_rounded(
    image: Image.Image, colour: Colour, x: float, y: float, width: float, height: float
) -> None:
    """Paint a rounded rectangle centred at (x, y)."""
    # Even sides, so that half of each is a whole number of pixels.
    size = (max(2 * round(width / 2), 2), max(2 * round(height / 2), 2))
    _paste(image, colour, _rounded_mask(*size, 0.4 * min(size)), x - size[0] / 2, y - size[1] / 2)
