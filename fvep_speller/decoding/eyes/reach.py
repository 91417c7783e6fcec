"""Infers where a gaze can go, and how steady it is, from the responses to cued large targets.

The gaze is taken to stop at the edge of a rectangle, its *reach*, and to scatter about that point.
A patch evokes a response by the area of visual cortex that it then covers, which falls as
1 / (eccentricity + 0.75°)², and large responses saturate. The posterior is over a grid of reaches
and scatters. This model only proposes targets: each proposal is then shown, and measured.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.placement import Box, Placement
from fvep_speller.decoding.eyes.responses import Look

FOVEA_DEG = 0.75
SATURATION = 5.0  # the cortex from which a response grows little; a 3° patch under the gaze has 3
# The candidates for the limits of the reach and for the SD of the scatter, in degrees.
ACROSS = (-40, -13, -9, -6, -4, -2, 0, 2, 4, 6, 9, 13, 40)
UP = (-25, -11, -9, -6, -4, -2, 0, 2, 4, 6, 25)
SCATTERS = (0.7, 1.6, 3.0)
FREE_LOG_ODDS = 1.5  # the prior for each direction in which the gaze has no limit
# The model's error as SDs: of any size, where 1 is that of a saturated response, and as a share.
ERROR, ERROR_SHARE, FREEDOM = 0.06, 0.2, 5.0  # the last is that of Student's t
LIKELIEST = 40  # candidates that stand for the posterior
_CELL_DEG, _EXTENT_DEG = 0.25, 48.0


def _limits(values: Sequence[int]) -> list[tuple[int, int]]:
    """Return the lower and upper limits of an axis. A reach is never wholly beyond the screen."""
    return [(a, b) for a, b in product(values[:-2], values[2:]) if a <= b]


_REACHES = np.array([(*x, *y) for x, y in product(_limits(ACROSS), _limits(UP))], float)
_SCATTERS = list(product(SCATTERS, SCATTERS))


class ReachPosterior:
    """The likeliest candidates, given some looks. Sizes are on the scale of the looks'."""

    def __init__(self, looks: Sequence[Look]) -> None:
        seen = np.concatenate([look.sizes for look in looks])
        variances = np.concatenate([look.variances for look in looks])
        prior = FREE_LOG_ODDS * np.sum(abs(_REACHES) >= UP[-1], axis=1)
        logs, gains, cues = [], [], {(look.placement, look.target) for look in looks}
        for scatter in range(len(_SCATTERS)):
            cued = {cue: _sizes_by_reach(*cue, scatter) for cue in cues}
            sizes = np.hstack([cued[look.placement, look.target] for look in looks])
            gain = (sizes @ (seen / variances) / (sizes**2 @ (1 / variances))).clip(1e-3)[:, None]
            spread = variances + gain**2 * (ERROR**2 + (ERROR_SHARE * sizes) ** 2)
            misfit = (FREEDOM + 1) * np.log1p((seen - gain * sizes) ** 2 / spread / FREEDOM)
            logs.append(prior - np.sum(misfit + np.log(spread), axis=1) / 2)
            gains.append(gain[:, 0])
        chances = np.exp(np.ravel(logs) - np.max(logs))
        # Systematic resampling, which keeps the posterior's spread and needs no random number.
        marks = (np.arange(LIKELIEST) + 0.5) / LIKELIEST * chances.sum()
        drawn = np.searchsorted(np.cumsum(chances), marks)
        self._scatters, numbers = np.divmod(drawn, len(_REACHES))
        self._reaches, self._gains = _REACHES[numbers], np.ravel(gains)[drawn]

    def reach(self, screen: Box, sureness: float = 0.5) -> Box:
        """Return the part of the screen whose every side the gaze reaches with this probability."""
        low = np.quantile(self._reaches[:, ::2], sureness, axis=0)
        high = np.quantile(self._reaches[:, 1::2], 1 - sureness, axis=0)
        half = np.array(screen[2:]) / 2
        middle = (low + high) / 2
        low, high = np.clip([np.minimum(low, middle), np.maximum(high, middle)], -half, half)
        return Box.between(float(low[0]), float(high[0]), float(low[1]), float(high[1]))

    @property
    def scatter_deg(self) -> tuple[float, float]:
        across, up = np.mean([_SCATTERS[number] for number in self._scatters], axis=0)
        return round(float(across), 1), round(float(up), 1)

    def sizes(self, placement: Placement, miss: tuple[float, float] = (0, 0)) -> Floats:
        """Return (candidates, cued targets, targets): the responses that each would predict.

        The whole look lands `miss` times the scatter away from its aim.
        """
        patches = np.array(placement.patches)
        gazes = patches[:, :2].clip(self._reaches[:, None, ::2], self._reaches[:, None, 1::2])
        gazes = gazes + (np.array(_SCATTERS)[self._scatters] * miss)[:, None]
        sizes = _sizes(patches, gazes, self._scatters[:, None, None])
        return np.asarray(self._gains[:, None, None] * sizes)


def _sizes_by_reach(placement: Placement, target: int, scatter: int) -> Floats:
    """Return (reaches, targets): the responses while the gaze is aimed at one target."""
    patches = np.array(placement.patches)
    gazes = patches[target, :2].clip(_REACHES[:, ::2], _REACHES[:, 1::2])
    distinct, numbers = np.unique(gazes @ (1, 1j), return_inverse=True)
    places = np.column_stack([distinct.real, distinct.imag])
    return np.asarray(_sizes(patches, places, np.array(scatter))[numbers])


def _sizes(patches: Floats, gazes: Floats, scatters: Ints) -> Floats:
    """Return (..., patches): the response to each box of `patches` from `gazes`, shape (..., 2)."""
    centres, cortex = patches[:, :2] - gazes[..., None, :], np.zeros(1)
    for signs in product((-1, 1), (-1, 1)):
        cells = (centres + signs * patches[:, 2:] / 2 + _EXTENT_DEG) / _CELL_DEG - 0.5
        at = np.broadcast_arrays(scatters, cells[..., 0], cells[..., 1])
        cortex = cortex + np.prod(signs) * map_coordinates(_cortex(), at, order=1, mode="nearest")
    return np.asarray(cortex / np.hypot(cortex, SATURATION))


@cache
def _cortex() -> Floats:
    """Return (scatters, x, y): the cortex of all that lies left of and below each point."""
    axis = np.arange(-_EXTENT_DEG, _EXTENT_DEG + _CELL_DEG, _CELL_DEG)
    density = _CELL_DEG**2 / (np.hypot(axis[:, None], axis) + FOVEA_DEG) ** 2
    blurred = [gaussian_filter(density, np.divide(x, _CELL_DEG)) for x in _SCATTERS]
    return np.asarray(np.cumsum(np.cumsum(blurred, axis=1), axis=2))
