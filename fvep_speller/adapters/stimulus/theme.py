"""The colours of all that does not flicker.

The keys' colours, worked out in light rather than in pixel values.

The textured patch: small Gabors that come and go, while the patch's mean light stays.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from PIL import ImageColor

from fvep_speller.core.arrays import Floats
from fvep_speller.core.targets import Role

Colour = tuple[int, int, int]

GROUND, PANEL, EDGE = (0, 0, 0), (20, 23, 29), (58, 64, 76)
WHITE, GREY, DIMMED = (242, 240, 234), (160, 165, 175), (130, 132, 138)
CUE, CHOSEN, ALARM = (255, 185, 0), (40, 200, 90), (200, 30, 30)
FRAMED = (235, 40, 40)  # Middendorf's red border, and the cross that a switch's eyes rest on
PLATE = (16, 18, 22)  # behind a label on the patch, so that it looks the same in both states
FILL = (36, 150, 84)
CARDS: dict[Role, Colour] = {
    "text": (48, 52, 61),
    "offer": (36, 58, 92),
    "phrase": (66, 50, 88),
    "speech": (66, 50, 88),
    "help": (122, 28, 28),
    "command": (70, 60, 44),
}


def contrast(one: Colour, other: Colour) -> float:
    """WCAG's ratio; 4.5 meets level AA."""
    darker, lighter = sorted(luminance(np.array(colour) / 255) for colour in (one, other))
    return (lighter + 0.05) / (darker + 0.05)


STEPS = 4096  # finer than a screen's, even near black
_LUMINANCE = np.array([0.2126, 0.7152, 0.0722])  # of sRGB's primaries
_DARKEST = 0.0116  # so that a key that is OFF can be seen to be there


def to_light(values: Floats) -> Floats:
    """From sRGB, 0 to 1, to the share of full light."""
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def luminance(values: Floats) -> float:
    """Of an sRGB colour from 0 to 1."""
    return float(to_light(values) @ _LUMINANCE)


def from_light(light: Floats) -> Floats:
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


@dataclass(frozen=True)
class Palette:
    on: Floats  # red, green and blue as shares of full light
    off: Floats

    @classmethod
    def of(cls, colour: str, brightness: float, contrast: float) -> "Palette":
        on = brightness * to_light(np.array(ImageColor.getrgb(colour)[:3]) / 255)
        return cls(on, max(1 - contrast, _DARKEST) * on)

    def at(self, levels: Floats) -> Floats:
        """(keys, 3) sRGB from 0 to 1, for levels from 0 (OFF) to 1 (ON)."""
        return np.asarray(self._steps[(levels * (STEPS - 1) + 0.5).astype(int)])

    def textured(self, texture: Floats) -> Floats:
        """(..., 3) sRGB for a `texture` from -1 (OFF) to 1 (ON); 0 is halfway in light."""
        return self.at((texture + 1) / 2)

    @cached_property
    def _steps(self) -> Floats:
        return from_light(self.off + np.outer(np.linspace(0, 1, STEPS), self.on - self.off))

    @property
    def luminances(self) -> tuple[float, float]:
        """OFF and ON."""
        return float(self.off @ _LUMINANCE), float(self.on @ _LUMINANCE)

    @property
    def is_saturated_red(self) -> bool:
        """As WCAG 2.1 defines it."""
        return bool(self.on[0] >= 0.8 * self.on.sum())


SIZE_PX = 128  # a power of two, as OpenGL's textures are
ACROSS = 5  # Gabors; each has one light and one dark lobe, so there is no run of stripes
WIDTH, PERIOD = 0.2, 0.7  # of a Gabor's cell


@cache
def gabors() -> Floats:
    """(SIZE_PX, SIZE_PX) from -1 to 1, with a mean of 0. It is the same on every key and day."""
    cells, within = np.divmod((np.arange(SIZE_PX) + 0.5) * ACROSS / SIZE_PX, 1)
    places, y, x = cells.astype(int), within[:, None] - 0.5, within - 0.5
    angles = np.random.default_rng(0).uniform(0, 2 * np.pi, (ACROSS, ACROSS))[places][:, places]
    waves = np.sin(2 * np.pi * (x * np.cos(angles) + y * np.sin(angles)) / PERIOD)
    texture = waves * np.exp(-(x**2 + y**2) / (2 * WIDTH**2))
    texture -= texture.mean()
    return np.asarray(texture / abs(texture).max())
