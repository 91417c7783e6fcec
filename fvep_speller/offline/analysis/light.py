"""The delay from a marker to the light, from a photodiode on one channel of the EEG stream."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker

LONGEST_S = 0.34  # shorter than the patch's shortest state
LEAST_FLASHES = 5
RISE_MS = 60
LEAST_CONTRAST = 6.0  # of the step over the scatter of single flashes; no VEP comes near it
MOST_TRIED = 30
_LIT = re.compile(
    r"^(?!.*(off|end|dark)).*(flash|light|white|photo|diode|stim|onset|\bon\b)", re.IGNORECASE
)
_GRID_S = np.arange(-0.08, LONGEST_S + 0.03, 0.001)
_BEFORE = _GRID_S < -0.01


@dataclass(frozen=True)
class Light:
    column: int
    flashes_s: Floats  # the markers that were followed by light
    delays_s: Floats
    rises: bool
    marker: str = ""
    rivals: tuple[str, ...] = ()  # other markers that the light follows as evenly, at another delay


def light_after_markers(
    samples: Floats, times_s: Floats, found: list[Marker], columns: list[int]
) -> Light | None:
    """After the patch's onsets; in another program's recording, the marker that it follows best.

    Of several that it follows evenly, that is one which is named so, then one after which the
    sensor rises, and then the nearest.
    """
    counts, ours = (
        Counter(marker.text for marker in found),
        markers.tag(markers.ONSET, markers.FLASH),
    )
    lights = []
    for text in [ours] if ours in counts else [text for text, _ in counts.most_common(MOST_TRIED)]:
        flashes_s = np.array([marker.time_s for marker in found if marker.text == text])
        light = find_light(samples, times_s, flashes_s, columns)
        if light and (text == ours or len(light.flashes_s) >= 0.7 * len(flashes_s)):
            lights.append(replace(light, marker=text))
    if not lights and ours not in counts:  # each flash may have a code of its own
        light = find_light(samples, times_s, np.array([x.time_s for x in found]), columns)
        lights += [replace(light, marker="any")] if light else []
    spreads_s = [float(np.subtract(*np.percentile(x.delays_s, [90, 10]))) for x in lights]
    enough_s = 1.25 * min(spreads_s, default=0) + float(np.median(np.diff(times_s)))
    even = [x for x, spread_s in zip(lights, spreads_s, strict=True) if spread_s <= enough_s]
    even.sort(key=lambda x: (not _LIT.search(x.marker), not x.rises, np.median(x.delays_s)))
    if not even:
        return None
    best_s = np.median(even[0].delays_s)
    rivals = (x.marker for x in even if abs(np.median(x.delays_s) - best_s) > 0.01)
    return replace(even[0], rivals=tuple(rivals))


def find_light(
    samples: Floats, times_s: Floats, flashes_s: Floats, columns: list[int]
) -> Light | None:
    """Of the columns, the one that steps most clearly after the markers, whichever way."""
    flashes_s = flashes_s[(flashes_s > times_s[0] + 0.1) & (flashes_s < times_s[-1] - 0.4)]
    if len(flashes_s) < LEAST_FLASHES:
        return None
    best: tuple[float, int, Floats, bool] | None = None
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
                best = (scatter, column, epochs, bool(step > 0))
    if best is None or 1 / best[0] < LEAST_CONTRAST:
        return None
    lit = (best[2] > 0.5) & ~_BEFORE
    seen = np.flatnonzero(lit.any(axis=1))
    return Light(best[1], flashes_s[seen], _GRID_S[np.argmax(lit[seen], axis=1)], best[3])
