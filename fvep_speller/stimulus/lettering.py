"""Draws all text into pictures, so that showing a frame never builds any."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from fvep_speller.arrays import Floats
from fvep_speller.stimulus.geometry import Geometry
from fvep_speller.stimulus.messages import Scene

Colour = tuple[int, int, int]
WHITE, GREY = (240, 240, 240), (150, 150, 150)
CUE, CHOSEN = (255, 185, 0), (40, 200, 90)
LABEL, CROSS = (50, 120, 255), (235, 40, 40)  # both can be read on a white key and on a dark one


@cache
def _font(size: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", name), max(size, 6))


def _fitting(text: str, size: float, width: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    length = _font(round(size), bold).getlength(text)
    return _font(int(size * min(width / max(length, 1), 1)), bold)


def _canvas(width: int, height: int) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    image = Image.new("RGBA", (width + width % 2, height + height % 2))
    return image, ImageDraw.Draw(image)


def key_labels(
    labels: Sequence[str], captions: Sequence[str], centres: Floats, key_px: int
) -> tuple[Image.Image, tuple[float, float]]:
    """Each key's label and fixation cross on clear ground, and where that picture's centre goes."""
    low, high = centres.min(axis=0) - key_px / 2, centres.max(axis=0) + key_px / 2
    image, draw = _canvas(*np.round(high - low).astype(int).tolist())
    arm, stroke = max(key_px // 14, 2), max(key_px // 50, 1)
    for label, caption, centre in zip(labels, captions, centres, strict=True):
        x, y = centre[0] - low[0], high[1] - centre[1]
        draw.rectangle((x - arm, y - stroke, x + arm - 1, y + stroke - 1), CROSS)
        draw.rectangle((x - stroke, y - arm, x + stroke - 1, y + arm - 1), CROSS)
        font = _fitting(label, 0.38 * key_px, 0.9 * key_px, bold=True)
        draw.text((x, y - 0.14 * key_px), label, LABEL, font, "ms")
        font = _fitting(caption, 0.2 * key_px, 0.9 * key_px, bold=True)
        draw.text((x, y + 0.28 * key_px), caption, LABEL, font, "mm")
    x, y = (low + high) / 2
    return image, (float(x), float(y))


def header(scene: Scene, geometry: Geometry) -> Image.Image:
    """The prompt, and under it the typed line, whose end always stays in view."""
    width, height = geometry.width, geometry.header_px
    image, draw = _canvas(width, height)
    colour = CHOSEN if scene.chosen and not scene.cue else CUE
    font = _fitting(scene.prompt, 0.24 * height, 0.94 * width, bold=True)
    draw.text((width / 2, 0.22 * height), scene.prompt, colour, font, "mm")
    if scene.line is not None:
        margin, font = 0.03 * width, _font(round(0.38 * height))
        box = (margin, 0.44 * height, width - margin, 0.97 * height)
        draw.rounded_rectangle(box, height // 14, (22, 22, 26), (70, 70, 78), 2)
        text = scene.line[-200:]
        while font.getlength(text) > width - 4 * margin:
            text = "…" + text[2:]
        draw.text((1.6 * margin, 0.705 * height), text, WHITE, font, "lm")
        x = 1.6 * margin + font.getlength(text) + 0.03 * height
        draw.rectangle((x, 0.53 * height, x + max(height // 50, 2), 0.88 * height), GREY)
    return image


def message(text: str, geometry: Geometry) -> Image.Image:
    width, height = geometry.width, geometry.height - geometry.header_px - geometry.footer_px
    image, draw = _canvas(width, height)
    size = min(geometry.height // 24, width // 30)
    while len(lines := _wrap(text, _font(size), 0.84 * width)) * 1.4 * size > height and size > 8:
        size -= 1
    for i, line in enumerate(lines):
        y = 0.45 * height + (i - (len(lines) - 1) / 2) * 1.4 * size
        draw.text((width / 2, y), line, WHITE, _font(size), "mm")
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
