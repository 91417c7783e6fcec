"""PsychoPy's stimuli for plain rectangles and for pictures."""

from typing import Any

import numpy as np
from PIL import Image
from psychopy import visual

from fvep_speller.core.arrays import Floats


def boxes(window: Any, count: int) -> Any:
    """Return a PsychoPy stimulus of `count` plain rectangles, all drawn in one call."""
    return visual.ElementArrayStim(
        window, nElements=count, xys=np.zeros((count, 2)), elementTex=None, elementMask=None,
        fieldSize=window.size, colorSpace="rgb", autoLog=False,
    )  # fmt: skip


def place_boxes(stimulus: Any, places: Floats, colours: Any = None) -> None:
    """Set the x, y, width and height of `boxes`, shape (count, 4), and their colours, 0 to 255."""
    stimulus.xys, stimulus.sizes = places[:, :2], places[:, 2:]
    if colours is not None:
        stimulus.colors = np.array(colours) / 127.5 - 1


def picture(window: Any, image: Image.Image, centre: tuple[float, float], old: Any = None) -> Any:
    """Return a PsychoPy stimulus that shows `image` at `centre`.

    The image is cropped to what is drawn on it, since blending transparent pixels costs as much as
    any. The `old` stimulus is reused, because PsychoPy never frees all of its memory.
    """
    left, top, right, bottom = image.getbbox() or (0, 0, 2, 2)
    right, bottom = right + (right - left) % 2, bottom + (bottom - top) % 2
    x = centre[0] + (left + right - image.width) / 2
    y = centre[1] - (top + bottom - image.height) / 2
    image = image.crop((left, top, right, bottom))
    if old is None:
        return visual.ImageStim(window, image, size=image.size, pos=(x, y), autoLog=False)
    old.image, old.size, old.pos = image, image.size, (x, y)
    return old
