"""Draws the two strips of text beside large targets: the prompt or alarm, and the typed line."""

from bisect import bisect

from PIL import Image
from PIL.ImageFont import FreeTypeFont

from fvep_speller.adapters.stimulus import theme
from fvep_speller.adapters.stimulus.lettering import (
    LONGEST_LINE,
    canvas,
    fitting,
    font_for,
    is_right_to_left,
    wrap,
)
from fvep_speller.adapters.stimulus.theme import Colour

# Shares of the height of the line's box.
LINE_SIZE, EARLIER_SIZE, INSET = 0.74, 0.34, 0.2


def prompt_strip(prompt: str, colour: Colour, alarm: str, width: int, height: int) -> Image.Image:
    """Draw the red alarm bar above the prompt. Either one alone has the whole height."""
    image, draw = canvas(width, height, theme.GROUND)
    rows = [(text, ink) for text, ink in ((alarm, theme.WHITE), (prompt, colour)) if text]
    tall = height / max(len(rows), 1)
    if alarm:
        draw.rectangle((0, 0, width, tall), theme.ALARM)
    for i, (text, ink) in enumerate(rows):
        font = fitting(text, min(0.76 * tall, 0.6 * height), 0.96 * width, bold=True)
        draw.text((width / 2, (i + 0.5) * tall), text, ink, font, "mm")
    return image


def line_strip(
    line: str, tail: str, earlier: tuple[str, ...], is_asleep: bool, width: int, height: int
) -> Image.Image:
    """Draw the end of the typed line, and the last finished lines in any room that it leaves.

    A `tail`, the text after the cursor, takes their place.
    """
    image, draw = canvas(width, height, theme.GROUND)
    draw.rounded_rectangle((0, 0, width - 1, height - 1), height // 8, theme.PANEL, theme.EDGE)
    inset, line = INSET * height, line[-LONGEST_LINE:]
    font, room = font_for(line, LINE_SIZE * height), width - 3 * inset
    is_leftward, shown = is_right_to_left(line), _end_of(line, font, room * (0.7 if tail else 1))

    def across(x: float) -> float:
        return width - x if is_leftward else x

    near, far = ("rm", "lm") if is_leftward else ("lm", "rm")
    ink = theme.DIMMED if is_asleep else theme.WHITE
    draw.text((across(inset), height / 2), shown, ink, font, near)
    end = inset + font.getlength(shown) + 0.08 * height
    cursor = (across(end), 0.14 * height, across(end), 0.86 * height)
    draw.line(cursor, theme.GREY, max(height // 16, 2))
    if tail:
        after = font_for(tail, LINE_SIZE * height)
        first = wrap(tail, after, width - end - 2 * inset)[0]
        draw.text((across(end + inset / 2), height / 2), first, theme.GREY, after, near)
    for i, text in enumerate(reversed(() if tail else earlier[-2:])):
        small = font_for(text := text[-LONGEST_LINE:], EARLIER_SIZE * height)
        if small.getlength(text) > width - inset - end - 2 * height:
            break
        draw.text((across(width - inset), (0.72 - 0.43 * i) * height), text, theme.GREY, small, far)
    return image


def _end_of(line: str, font: FreeTypeFont, width: float) -> str:
    """Return the line, or an ellipsis and as much of its end as fits into `width` pixels."""
    if font.getlength(line) <= width:
        return line
    first = bisect(range(len(line) - 1), 0, key=lambda i: font.getlength(f"…{line[i:]}") <= width)
    return f"…{line[first:]}"
