"""The stimulus's colours: fixed ones for text and cards, and the palette of the flicker.

The flicker's colours are computed in linear light and then converted to sRGB. `gabors` is the
optional texture, which comes and goes on a patch while the patch's mean light stays the same.

The stimulus is the keyboard's window. Each key is a still card, with a square patch that flickers.

All text must keep a contrast of 4.5 or more (WCAG AA), whether its key is ON or OFF.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from PIL import ImageColor

from fvep_speller.core.arrays import Floats
from fvep_speller.core.targets import Role

Colour = tuple[int, int, int]  # sRGB, 0 to 255

# The window's background, and the fill and outline of the box of typed text.
GROUND, PANEL, EDGE = (0, 0, 0), (20, 23, 29), (58, 64, 76)
WHITE, GREY, DIMMED = (242, 240, 234), (160, 165, 175), (130, 132, 138)
CUE, CHOSEN, ALARM = (255, 185, 0), (40, 200, 90), (200, 30, 30)
# The red border of Middendorf et al. 2000 around a key, and the fixation cross of a switch (a
# two-command BCI).
FRAMED = (235, 40, 40)
PLATE = (16, 18, 22)  # behind a label on the patch, so that it looks the same in both states
FILL = (36, 150, 84)  # the progress bars beside a key that is being selected
# The background of a key, by the key's role.
CARDS: dict[Role, Colour] = {
    "text": (48, 52, 61),
    "offer": (36, 58, 92),
    "phrase": (66, 50, 88),
    "speech": (66, 50, 88),
    "help": (122, 28, 28),
    "urgent": (122, 28, 28),
    "command": (70, 60, 44),
}
# The same for an item on a large target, which lies on a card of the colour for "text".
TILES: dict[Role, Colour] = {
    "text": GROUND,
    "offer": (10, 52, 140),
    "phrase": (88, 28, 124),
    "speech": (88, 28, 124),
    "help": (170, 12, 12),
    "urgent": (170, 12, 12),
    "command": (96, 62, 0),
}
ENDS_ALARM = (0, 92, 40)  # the item that ends the alarm

PALETTE_STEPS = 4096  # levels from OFF to ON; finer than a screen's, even near black
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # of sRGB's red, green and blue
_DARKEST = 0.0116  # the least light of OFF as a share of ON, so that the key stays visible

TEXTURE_PX = 128  # a power of two, as OpenGL's textures are
GABORS_ACROSS = 5  # each has one light and one dark lobe, so there is no run of stripes
GABOR_SIGMA, GABOR_PERIOD = 0.2, 0.7  # as shares of the side of one Gabor's cell


def to_light(values: Floats) -> Floats:
    """Convert sRGB values to linear light, both from 0 to 1."""
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def from_light(light: Floats) -> Floats:
    """Convert linear light to sRGB values, both from 0 to 1."""
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


@dataclass(frozen=True)
class Palette:
    """The ON and OFF colours of a flickering patch, and the levels between them."""

    on: Floats  # red, green and blue as shares of full light
    off: Floats

    @classmethod
    def of(cls, colour: str, brightness: float, contrast: float) -> "Palette":
        """Build a palette with ON = `brightness` * `colour` and OFF = (1 - `contrast`) * ON."""
        on = brightness * to_light(np.array(ImageColor.getrgb(colour)[:3]) / 255)
        return cls(on, max(1 - contrast, _DARKEST) * on)

    def at(self, levels: Floats) -> Floats:
        """Return sRGB from 0 to 1, shape (..., 3), for `levels` from 0 (OFF) to 1 (ON)."""
        return np.asarray(self._steps[(levels * (PALETTE_STEPS - 1) + 0.5).astype(int)])

    def textured(self, texture: Floats) -> Floats:
        """Return sRGB, shape (..., 3), for a `texture` from -1 (OFF) to 1 (ON), linear in light."""
        return self.at((texture + 1) / 2)

    @cached_property
    def _steps(self) -> Floats:
        return from_light(self.off + np.outer(np.linspace(0, 1, PALETTE_STEPS), self.on - self.off))

    @property
    def luminances(self) -> tuple[float, float]:
        """The relative luminances of OFF and of ON."""
        return float(self.off @ LUMINANCE), float(self.on @ LUMINANCE)

    @property
    def is_saturated_red(self) -> bool:
        """Whether ON is a saturated red, as WCAG 2.1 defines it."""
        return bool(self.on[0] >= 0.8 * self.on.sum())


@cache
def gabors() -> Floats:
    """Return a grid of Gabor patches at random angles, the same on every key and in every run.

    The shape is (TEXTURE_PX, TEXTURE_PX), and the values are from -1 to 1 with a mean of 0.
    """
    cells, within = np.divmod((np.arange(TEXTURE_PX) + 0.5) * GABORS_ACROSS / TEXTURE_PX, 1)
    places, y, x = cells.astype(int), within[:, None] - 0.5, within - 0.5
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (GABORS_ACROSS, GABORS_ACROSS))
    angles = angles[places][:, places]
    waves = np.sin(2 * np.pi * (x * np.cos(angles) + y * np.sin(angles)) / GABOR_PERIOD)
    texture = waves * np.exp(-(x**2 + y**2) / (2 * GABOR_SIGMA**2))
    texture -= texture.mean()
    return np.asarray(texture / abs(texture).max())
