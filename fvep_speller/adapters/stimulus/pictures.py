"""Decodes the pictures on a board's buttons. A button whose picture is unusable keeps its label."""

import io
import re

from PIL import Image, ImageOps

from fvep_speller.core.media import Media

FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
MOST_PIXELS, MOST_SVG_BYTES = 16 * 10**6, 500_000  # a larger one would hold up the page
GROUND = (205, 205, 205, 255)  # symbols are mostly drawn in black, on nothing
_NAMES_A_FILE = re.compile(rb"""href\s*=\s*["'](?!#|data:)|<!ENTITY""")


def thumbnail(reference: str, side: int) -> Image.Image | None:
    """Return the picture of a `Media` reference, on a light square of `side` pixels."""
    try:
        content = Media.of(reference).read()
        content = _from_svg(content, side) if b"<svg" in content[:2000] else content
        picture: Image.Image = Image.open(io.BytesIO(content), formats=FORMATS)
        if picture.width * picture.height > MOST_PIXELS:
            return None
        picture = ImageOps.contain(picture.convert("RGBA"), (side, side))
    except Exception:  # each format's decoder has errors of its own, and none may end the window
        return None
    square = Image.new("RGBA", (side, side), GROUND)
    square.alpha_composite(picture, ((side - picture.width) // 2, (side - picture.height) // 2))
    return square


def _from_svg(content: bytes, side: int) -> bytes:
    """Return the picture as a PNG. Raises ValueError if it is too large, or names another file."""
    from resvg_py import svg_to_bytes

    if len(content) > MOST_SVG_BYTES or _NAMES_A_FILE.search(content):
        raise ValueError("the picture is refused")
    text, fonts = content.decode("utf-8-sig", "replace"), b"<text" in content
    return bytes(svg_to_bytes(text, width=side, height=side, dpi=96, skip_system_fonts=not fonts))
