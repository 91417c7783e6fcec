"""The delay from a marker to the light, from a photodiode on one channel of the EEG stream."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from fvep_speller import markers
from fvep_speller.arrays import Floats
from fvep_speller.markers import Marker

LONGEST_S = 0.34  # shorter than the patch's shortest state
LEAST_FLASHES = 5
RISE_MS = 60
LEAST_CONTRAST = 6.0  # of the step over the scatter of single flashes; no VEP comes near it
_GRID_S = np.arange(-0.08, LONGEST_S + 0.03, 0.001)
_BEFORE = _GRID_S < -0.01


@dataclass(frozen=True)
class Light:
    column: int
    flashes_s: Floats  # the markers that were followed by light
    delays_s: Floats


def flash_times(found: list[Marker]) -> Floats:
    """The patch's onsets; in another program's recording, its commonest marker."""
    counts = Counter(marker.text for marker in found)
    ours = markers.tag(markers.ONSET, markers.FLASH)
    text = ours if ours in counts or not counts else counts.most_common(1)[0][0]
    return np.array([marker.time_s for marker in found if marker.text == text])


def find_light(
    samples: Floats, times_s: Floats, flashes_s: Floats, columns: list[int]
) -> Light | None:
    """Of the columns, the one that steps most clearly after the markers, whichever way."""
    flashes_s = flashes_s[(flashes_s > times_s[0] + 0.1) & (flashes_s < times_s[-1] - 0.4)]
    if len(flashes_s) < LEAST_FLASHES:
        return None
    best: tuple[float, int, Floats] | None = None
    for column in columns:
        epochs = np.interp(flashes_s[:, None] + _GRID_S, times_s, samples[:, column])
        epochs = np.nan_to_num(epochs - np.median(epochs[:, _BEFORE], axis=1, keepdims=True))
        typical = np.median(epochs, axis=0)
        step = typical[np.argmax(abs(typical))]
        rise = abs(typical[RISE_MS:] - typical[:-RISE_MS]).max()
        if rise > 0.5 * abs(step) > 0:  # a counter climbs, but light switches
            epochs /= step
            scatter = np.median(abs(epochs - typical / step)) + 1e-6
            if best is None or scatter < best[0]:
                best = (scatter, column, epochs)
    if best is None or 1 / best[0] < LEAST_CONTRAST:
        return None
    lit = (best[2] > 0.5) & ~_BEFORE
    seen = np.flatnonzero(lit.any(axis=1))
    return Light(best[1], flashes_s[seen], _GRID_S[np.argmax(lit[seen], axis=1)])
