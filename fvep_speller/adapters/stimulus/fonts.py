"""A font that has the letters of a text, whatever its script."""

import contextlib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font
from PIL import ImageFont, features

_BUNDLED = Path(matplotlib.get_data_path(), "fonts", "ttf")


def font_for(text: str, size: float, bold: bool = False) -> ImageFont.FreeTypeFont:
    return _sized(_file_for(_special(text), bold), max(round(size), 6))


def font_note(text: str) -> str:
    """What keeps this text from being shown properly, if anything."""
    special = "".join(sorted(_special(text)))
    if lacking := "".join(c for c in special if not _has(_file_for(frozenset(c), False), c)):
        return f"No font here has {lacking[:8]}, so those keys show boxes: install one that does."
    if any(map(_runs_leftward, special)) and not features.check("raqm"):
        return "Right-to-left text is shown unjoined and reversed: install the FriBiDi library."
    return ""


def is_right_to_left(text: str) -> bool:
    return _runs_leftward(next(filter(str.isalpha, text), "a"))


def _runs_leftward(character: str) -> bool:
    return unicodedata.bidirectional(character) in ("R", "AL")


def _special(text: str) -> frozenset[str]:
    return frozenset(c for c in text if not c.isascii() and c.isprintable())


@lru_cache(maxsize=256)
def _sized(file: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(file, size)


@lru_cache(maxsize=1024)
def _file_for(characters: frozenset[str], bold: bool) -> str:
    """The bundled font if it will do, or else the installed one that has most of the letters."""
    own = str(_BUNDLED / ("DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"))
    if all(_has(own, c) for c in characters):
        return own
    return max(
        [own, *_installed()],
        key=lambda file: sum(1 + c.isalpha() for c in characters if _has(file, c)),
    )


@cache
def _installed() -> list[str]:
    from matplotlib.font_manager import findSystemFonts  # slow, and Latin text does without

    return sorted(findSystemFonts())


@lru_cache(maxsize=65536)
def _has(file: str, character: str) -> bool:
    with contextlib.suppress(OSError, RuntimeError):
        return (font := FT2Font(file)).scalable and font.get_char_index(ord(character)) != 0
    return False
