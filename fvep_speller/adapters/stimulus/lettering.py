"""Draws the header, the footer and messages into pictures, so that no frame has to build text.

For each text it picks a font that has the text's characters, whatever the script.
"""

import contextlib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font
from PIL import Image, ImageDraw, ImageFont, features

from fvep_speller.adapters.stimulus import theme
from fvep_speller.adapters.stimulus.geometry import Geometry
from fvep_speller.core.messages import Scene
from fvep_speller.core.targets import ASLEEP

_BUNDLED = Path(matplotlib.get_data_path(), "fonts", "ttf")
# Shares of the header's height. On a 24 inch screen the line's capitals are 12 mm tall, which is a
# third of a degree at two metres.
PROMPT_ROW, LINE_SIZE, EARLIER_SIZE = 0.17, 0.21, 0.13
LEADING = 1.2  # from row to row, in font sizes
LONGEST_LINE = 400  # characters; more cannot be in view


def font_for(text: str, size: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    """Return a font of `size` pixels, and at least 6, that has the characters of `text`."""
    return _load_font(_file_for(_non_ascii(text), bold), max(round(size), 6))


def font_note(text: str) -> str:
    """Return a warning if this computer cannot show `text` properly; else an empty string."""
    special = "".join(sorted(_non_ascii(text)))
    if lacking := "".join(c for c in special if not _has_glyph(_file_for(frozenset(c), False), c)):
        return f"No font here has {lacking[:8]}, so those keys show boxes: install one that does."
    if any(map(_is_rtl, special)) and not features.check("raqm"):
        return "Right-to-left text is shown unjoined and reversed: install the FriBiDi library."
    return ""


def is_right_to_left(text: str) -> bool:
    """Return whether the first letter of `text` is of a right-to-left script."""
    return _is_rtl(next(filter(str.isalpha, text), "a"))


def _is_rtl(character: str) -> bool:
    return unicodedata.bidirectional(character) in ("R", "AL")


def _non_ascii(text: str) -> frozenset[str]:
    return frozenset(c for c in text if not c.isascii() and c.isprintable())


@lru_cache(maxsize=256)
def _load_font(file: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, size)


@lru_cache(maxsize=1024)
def _file_for(characters: frozenset[str], bold: bool) -> str:
    """Return the bundled font's file if it has all `characters`, else the font that has most."""
    own = str(_BUNDLED / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"))
    if all(_has_glyph(own, c) for c in characters):
        return own
    weights = {c: 2 if c.isalpha() else 1 for c in characters}  # letters matter most
    files = [own, *_installed()]
    return max(files, key=lambda file: sum(w for c, w in weights.items() if _has_glyph(file, c)))


@cache
def _installed() -> list[str]:
    from matplotlib.font_manager import findSystemFonts  # slow, and Latin text does without

    return sorted(findSystemFonts())


@lru_cache(maxsize=65536)
def _has_glyph(file: str, character: str) -> bool:
    with contextlib.suppress(OSError, RuntimeError):
        return (font := FT2Font(file)).scalable and font.get_char_index(ord(character)) != 0
    return False


def fitting(text: str, size: float, width: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    """Return a font of at most `size` pixels in which `text` fits into `width` pixels."""
    font = font_for(text, size, bold)
    font = font_for(text, int(size * min(width / max(font.getlength(text), 1), 1)), bold)
    return font if font.getlength(text) <= width else font_for(text, font.size - 1, bold)


def canvas(
    width: int, height: int, ground: theme.Colour | None = None
) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    """Return a picture, with its sides rounded up to even, and its drawing context.

    It is transparent unless it has a `ground`.
    """
    # Transparent pixels have the text's colour, or its smoothed edges would turn dark.
    colour = ground or (*theme.WHITE, 0)
    image = Image.new("RGBA", (width + width % 2, height + height % 2), colour)
    return image, ImageDraw.Draw(image)


def wrap(text: str, font: ImageFont.FreeTypeFont, width: float) -> list[str]:
    """Break `text` into rows of at most `width` pixels.

    Rows break at spaces, which stay at the end of their row. Only a word wider than a row is
    broken.
    """
    rows = [""]
    for word in (f"{word} " for word in text.split(" ")):
        if rows[-1] and font.getlength(rows[-1] + word.rstrip()) > width:
            rows.append("")
        for piece in word if font.getlength(word.rstrip()) > width else [word]:
            if font.getlength((rows[-1] + piece).rstrip()) > width and rows[-1]:
                rows.append("")
            rows[-1] += piece
    return [*rows[:-1], rows[-1][:-1]]


def prompt_colour(scene: Scene) -> theme.Colour:
    if scene.page == ASLEEP:
        return theme.DIMMED
    return theme.CHOSEN if scene.chosen and not scene.cue else theme.CUE


def header(scene: Scene, geometry: Geometry) -> Image.Image:
    """Draw any alarm, the prompt, the last finished lines and the line being typed."""
    width, height = geometry.width, geometry.header_px
    image, draw = canvas(width, height)
    asleep, row, top = scene.page == ASLEEP, PROMPT_ROW * height, 0.0
    if scene.alarm:
        draw.rectangle((0, 0, width, row), theme.ALARM)
        font = fitting(scene.alarm, 0.7 * row, 0.94 * width, bold=True)
        draw.text((width / 2, row / 2), scene.alarm, theme.WHITE, font, "mm")
        top = row
    colour = prompt_colour(scene)
    if scene.line is None:  # the prompt is then all that there is to read
        font = fitting(scene.prompt, 0.2 * height, 0.94 * width, bold=True)
        draw.text((width / 2, 0.5 * height), scene.prompt, colour, font, "mm")
        return image
    font = fitting(scene.prompt, 0.72 * row, 0.94 * width, bold=True)
    draw.text((width / 2, top + 0.54 * row), scene.prompt, colour, font, "mm")
    box = (0.012 * width, top + 1.05 * row, 0.988 * width, 0.975 * height)
    draw.rounded_rectangle(box, height // 22, theme.PANEL, theme.EDGE, max(height // 200, 1))
    _draw_typed_text(draw, scene, box, height, asleep)
    return image


def _draw_typed_text(
    draw: ImageDraw.ImageDraw, scene: Scene, box: tuple[float, ...], height: int, asleep: bool
) -> None:
    """Draw the typed lines from the bottom up, so that the last row is always next to the keys."""
    inset, line = 0.06 * height, (scene.line or "")[-LONGEST_LINE:]
    left, top, right, y = box[0] + inset, box[1], box[2] - inset, box[3] - 0.01 * height
    font = font_for(line, LINE_SIZE * height)
    rows = [(row, font, theme.WHITE) for row in wrap(line, font, right - left - inset)]
    for text in reversed(scene.earlier):
        small = font_for(text := text[-LONGEST_LINE:], EARLIER_SIZE * height)
        rows[:0] = [(row, small, theme.GREY) for row in wrap(text, small, right - left)]
    for i, (text, font, colour) in enumerate(reversed(rows)):
        if (y := y - LEADING * font.size) < top:
            break
        leftward, middle = is_right_to_left(text), y + LEADING * font.size / 2
        x, anchor = (right, "rm") if leftward else (left, "lm")
        draw.text((x, middle), text, theme.DIMMED if asleep else colour, font, anchor)
        if i == 0:  # the cursor
            x += (font.getlength(text) + 0.02 * height) * (-1 if leftward else 1)
            reach, thickness = 0.5 * font.size, max(height // 70, 2)
            draw.rectangle((x, middle - reach, x + thickness, middle + reach), theme.GREY)
            room = (x - left if leftward else right - x) - inset
            if scene.tail and room > font.size:
                after = font_for(scene.tail, font.size)
                x += inset / 2 * (-1 if leftward else 1)
                draw.text((x, middle), wrap(scene.tail, after, room)[0], theme.GREY, after, anchor)


def message(text: str, geometry: Geometry) -> Image.Image:
    """Draw a message in place of the keys, in the largest font that fits."""
    width, height = geometry.width, geometry.height - geometry.header_px - geometry.footer_px
    image, draw = canvas(width, height)
    for size in range(max(min(geometry.height // 24, width // 30), 8), 7, -1):
        font = font_for(text, size)
        lines = [row for part in text.split("\n") for row in wrap(part, font, 0.84 * width)]
        if len(lines) * 1.4 * size <= 0.9 * height:
            break
    for i, line in enumerate(lines):
        y = 0.47 * height + (i - (len(lines) - 1) / 2) * 1.4 * font.size
        draw.text((width / 2, y), line.strip(), theme.WHITE, font, "mm")
    return image


def footer(text: str, geometry: Geometry) -> Image.Image:
    image, draw = canvas(geometry.width, geometry.footer_px)
    font = fitting(text, 0.6 * geometry.footer_px, 0.96 * geometry.width)
    draw.text((geometry.width / 2, geometry.footer_px / 2), text, theme.GREY, font, "mm")
    return image
