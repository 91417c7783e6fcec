"""The keys' colours, worked out in light rather than in pixel values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PIL import ImageColor

from fvep_speller.core.arrays import Floats

Colour = tuple[int, int, int]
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
