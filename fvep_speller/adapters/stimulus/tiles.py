"""Draws what is written on a large target. Each item is a tile in the colour of its role.

The tiles follow each other in rows, like words in a paragraph, in the largest font that fits. An
item that is wider than a row takes several lines in its tile.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from PIL import Image, ImageDraw

from fvep_speller.adapters.stimulus import theme
from fvep_speller.adapters.stimulus.lettering import canvas, font_for, is_right_to_left
from fvep_speller.adapters.stimulus.theme import Colour
from fvep_speller.core.messages import Item, Scene

# In font sizes: a line's height, the margin beside a tile's text, and the gaps across and down.
LEADING, PADDING, GAP, ROW_GAP = 1.2, 0.18, 0.26, 0.14
LEAST_PX = 6  # the smallest font
LONGEST_TEXT = 96  # characters of one item
STEP = 0.95  # from one font size that is tried to the next
_MEASURED_PX = 100  # the font size at which widths are measured


class Tile(NamedTuple):
    """An item as it is written."""

    text: str
    colour: Colour
    is_bold: bool = False
    has_outline: bool = False  # for eyes that cannot tell its colour from the others'

    @classmethod
    def of(cls, item: Item, scene: Scene) -> "Tile":
        if item.name == scene.ends_alarm:
            return cls(scene.ends_alarm_by, theme.ENDS_ALARM, True, True)
        text = " ".join(item.text.split())
        text = text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…"
        if scene.capitals and item.role == "text":
            text = "".join(x.upper() if len(x.upper()) == 1 else x for x in text)
        calls = item.role in ("help", "urgent")
        return cls(text, theme.TILES[item.role], item.role in ("text", "help"), calls)


class LaidTile(NamedTuple):
    """A tile with its lines. Its place is in pixels from the picture's top left, y downwards."""

    tile: Tile
    lines: list[str]
    left: float
    top: float
    width: float
    height: float


def lay_out(tiles: Sequence[Tile], width: int, height: int) -> tuple[list[LaidTile], int]:
    """Return the tiles' places in `width` by `height` pixels, and their font size in pixels."""
    widest = max(_length(word, x.is_bold) for x in tiles for word in x.text.split(" "))
    # A word is broken only if it would otherwise make everything tiny, as in scripts without spaces
    unbroken = max(width / (widest + 2 * PADDING), height / 6)
    size = max(int(min(height / LEADING, unbroken)), LEAST_PX)
    while True:
        rows = _rows(tiles, width / size)
        heights = [size * LEADING * max(len(lines) for _, lines, _ in row) for row in rows]
        spare = height - sum(heights) - size * ROW_GAP * (len(rows) - 1)
        if spare >= 0 or size == LEAST_PX:
            break
        size = max(int(STEP * size), LEAST_PX)
    laid, top = [], max(spare, 0)  # they lie low, near the patch
    is_leftward = is_right_to_left("".join(tile.text for tile in tiles))
    for row, tall in zip(rows, heights, strict=True):
        left = (width - size * (sum(wide + GAP for *_, wide in row) - GAP)) / 2
        for tile, lines, wide in reversed(row) if is_leftward else row:
            laid.append(LaidTile(tile, lines, left, top, size * wide, tall))
            left += size * (wide + GAP)
        top += tall + size * ROW_GAP
    return laid, size


def picture_of_tiles(tiles: Sequence[Tile], ground: Colour, width: int, height: int) -> Image.Image:
    """Return a picture of the tiles on the colour of their card."""
    image, draw = canvas(width, height, ground)
    laid, size = lay_out(tiles, width, height)
    for tile, lines, left, top, wide, tall in laid:
        box = (round(left), round(top), round(left + wide) - 1, round(top + tall) - 1)
        outline = theme.WHITE if tile.has_outline else None
        draw.rounded_rectangle(box, size // 6, tile.colour, outline, max(size // 18, 1))
        for i, line in enumerate(lines):
            mask, x, y = _written(line, size, tile.is_bold)
            middle = top + tall / 2 + LEADING * size * (i - (len(lines) - 1) / 2)
            image.paste((*theme.WHITE, 255), (round(left + wide / 2) + x, round(middle) + y), mask)
    return image


def _rows(tiles: Sequence[Tile], width: float) -> list[list[tuple[Tile, list[str], float]]]:
    """Return rows of tiles, each with its lines and its width. Widths are in font sizes."""
    rows: list[list[tuple[Tile, list[str], float]]] = []
    used = width
    for tile in tiles:
        lines = _lines(tile, width - 2 * PADDING)
        wide = max(max(_length(line, tile.is_bold) for line in lines) + 2 * PADDING, 1)
        if (used := used + GAP + wide) > width:
            rows.append([])
            used = wide
        rows[-1].append((tile, lines, wide))
    return rows


def _lines(tile: Tile, width: float) -> list[str]:
    """Break a tile's text into lines of at most `width` font sizes, at spaces if possible."""
    lines = [""]
    for word in tile.text.split(" "):
        pieces = list(word) if _length(word, tile.is_bold) > width + 1e-6 else [word]
        for i, piece in enumerate(pieces):
            longer = f"{lines[-1]}{'' if i else ' '}{piece}".lstrip()
            if lines[-1] and _length(longer, tile.is_bold) > width:
                lines.append(piece)
            else:
                lines[-1] = longer
    return lines


@lru_cache(maxsize=4096)
def _length(text: str, is_bold: bool) -> float:
    return font_for(text, _MEASURED_PX, is_bold).getlength(text) / _MEASURED_PX


@lru_cache(maxsize=1024)
def _written(text: str, size: int, is_bold: bool) -> tuple[Image.Image, int, int]:
    """Return a mask of the text, and the x and y of its top left corner from the text's middle."""
    font = font_for(text, size, is_bold)
    left, top, right, bottom = map(int, font.getbbox(text, anchor="mm"))
    mask = Image.new("L", (right - left, bottom - top))
    ImageDraw.Draw(mask).text((-left, -top), text, 255, font, "mm")
    return mask, left, top
