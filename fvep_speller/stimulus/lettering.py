"""Draws all text into pictures, so that showing a frame never builds any."""

from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fvep_speller.arrays import Floats
from fvep_speller.keyboard.layout import ASLEEP
from fvep_speller.stimulus.fonts import font_for, is_right_to_left
from fvep_speller.stimulus.geometry import Geometry
from fvep_speller.stimulus.messages import Scene
from fvep_speller.stimulus.palette import Colour

WHITE, GREY = (240, 240, 240), (150, 150, 150)
CUE, CHOSEN, ALARM = (255, 185, 0), (40, 200, 90), (215, 40, 40)
CROSS = (235, 40, 40)  # can be seen on a white key and on a dark one
LONGEST_LABEL = 24  # more could not be read from 60 cm
DIMMED = (90, 90, 90)


def _fitting(text: str, size: float, width: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    length = font_for(text, size, bold).getlength(text)
    return font_for(text, int(size * min(width / max(length, 1), 1)), bold)


def _halves(label: str) -> tuple[str, str]:
    """A long label, split to go above and below the cross."""
    label = label if len(label) <= LONGEST_LABEL else f"{label[: LONGEST_LABEL - 1]}…"
    spaces = [i for i, character in enumerate(label) if character == " "]
    if spaces and len(label) > 7:
        middle = min(spaces, key=lambda i: abs(2 * i - len(label)))
        return label[:middle], label[middle + 1 :]
    if len(label) > 11:
        return f"{label[: len(label) // 2]}-", label[len(label) // 2 :]
    return label, ""


def _canvas(width: int, height: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    image = Image.new("RGBA", (width + width % 2, height + height % 2))
    return image, ImageDraw.Draw(image)


def key_labels(
    texts: Sequence[tuple[str, str]], centres: Floats, key_px: int, room_px: int, colour: Colour
) -> tuple[Image.Image, tuple[float, float]]:
    """Each key's label, cross and caption on clear ground, and where the picture's centre goes.

    Words may be `room_px` wide, which is more than the key: they must be read from a distance.
    """
    low, high = centres.min(axis=0) - key_px, centres.max(axis=0) + key_px
    image, draw = _canvas(*np.round(high - low).astype(int).tolist())
    arm, stroke = max(key_px // 14, 2), max(key_px // 50, 1)
    for (label, caption), centre in zip(texts, centres, strict=True):
        x, y = centre[0] - low[0], high[1] - centre[1]
        draw.rectangle((x - arm, y - stroke, x + arm - 1, y + stroke - 1), CROSS)
        draw.rectangle((x - stroke, y - arm, x + stroke - 1, y + arm - 1), CROSS)
        upper, lower = (label, "") if caption else _halves(label)
        size = (0.25 if lower or len(upper) > 3 else 0.38) * key_px
        size = min(_fitting(text, size, room_px, True).size for text in (upper, lower))
        draw.text((x, y - 0.16 * key_px), upper, colour, font_for(upper, size, True), "ms")
        size = size if lower else 0.2 * key_px
        font = _fitting(lower or caption, size, room_px, bold=True)
        draw.text((x, y + 0.28 * key_px), lower or caption, colour, font, "mm")
    x, y = (low + high) / 2
    return image, (float(x), float(y))


def header(scene: Scene, geometry: Geometry) -> Image.Image:
    """The prompt, and under it the typed line, whose end always stays in view."""
    width, height = geometry.width, geometry.header_px
    image, draw = _canvas(width, height)
    colour = CHOSEN if scene.chosen and not scene.cue else CUE
    ink, colour = (DIMMED, DIMMED) if scene.page == ASLEEP else (WHITE, colour)
    rows = [(scene.prompt, colour, 0.24, 0.22)]  # size and middle as shares of the height
    if scene.alarm:
        draw.rectangle((0, 0, width, 0.23 * height), ALARM)
        rows = [(scene.alarm, WHITE, 0.16, 0.115), (scene.prompt, colour, 0.15, 0.335)]
    for words, colour, size, middle in rows:
        font = _fitting(words, size * height, 0.94 * width, bold=True)
        draw.text((width / 2, middle * height), words, colour, font, "mm")
    if scene.line is not None:
        margin, font = 0.03 * width, font_for(scene.line[-200:], 0.38 * height)
        box = (margin, 0.44 * height, width - margin, 0.97 * height)
        draw.rounded_rectangle(box, height // 14, (22, 22, 26), (70, 70, 78), 2)
        text = scene.line[-200:]
        while font.getlength(text) > width - 4 * margin:
            text = "…" + text[2:]
        x, anchor = 1.6 * margin, "lm"
        length = font.getlength(text) + 0.03 * height
        if is_right_to_left(text):
            x, anchor, length = width - x, "rm", -length
        draw.text((x, 0.705 * height), text, ink, font, anchor)
        x += length
        draw.rectangle((x, 0.53 * height, x + max(height // 50, 2), 0.88 * height), GREY)
    return image


def message(text: str, geometry: Geometry) -> Image.Image:
    width, height = geometry.width, geometry.height - geometry.header_px - geometry.footer_px
    image, draw = _canvas(width, height)
    size = min(geometry.height // 24, width // 30)
    while (
        len(lines := _wrap(text, font_for(text, size), 0.84 * width)) * 1.4 * size > height
        and size > 8
    ):
        size -= 1
    for i, line in enumerate(lines):
        y = 0.45 * height + (i - (len(lines) - 1) / 2) * 1.4 * size
        draw.text((width / 2, y), line, WHITE, font_for(text, size), "mm")
    return image


def footer(text: str, geometry: Geometry) -> Image.Image:
    image, draw = _canvas(geometry.width, geometry.footer_px)
    font = _fitting(text, 0.5 * geometry.footer_px, 0.96 * geometry.width)
    draw.text((geometry.width / 2, geometry.footer_px / 2), text, GREY, font, "mm")
    return image


def _wrap(text: str, font: ImageFont.FreeTypeFont, width: float) -> list[str]:
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split():
            if line and font.getlength(f"{line} {word}") > width:
                lines.append(line)
                line = ""
            line = f"{line} {word}".strip()
        lines.append(line)
    return lines
