"""The textured patch: small Gabors that come and go, while the patch's mean light stays."""

from functools import cache

import numpy as np

from fvep_speller.core.arrays import Floats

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
