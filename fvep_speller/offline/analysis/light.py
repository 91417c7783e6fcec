"""Measure the delay from a marker to the screen's light, with a photodiode on an EEG channel.

The channel is cut into epochs around the markers. A flash's delay is the time at which its epoch
first passes half of the median step.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fvep_speller.core import light_patch, markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker, Span
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import column_names, find_column
from fvep_speller.preprocessing.clock import dejitter

LONGEST_S = 0.34  # the longest delay; shorter than the flashing patch stays on or off
LEAST_FLASHES = 5
RISE_MS = 60  # light makes half of its step within this time
LEAST_CONTRAST = 6.0  # of the step over the scatter of single flashes; no VEP comes near it
MOST_TRIED = 30  # different marker texts, the most frequent first
# Marker texts that suggest a light turning on.
_LIT = re.compile(
    r"^(?!.*(off|end|dark)).*(flash|light|white|photo|diode|stim|onset|\bon\b)", re.IGNORECASE
)
# The times of an epoch from its marker. They are 1 ms apart, so `RISE_MS` is also a count of them.
_GRID_S = np.arange(-0.08, LONGEST_S + 0.03, 0.001)
_BASELINE = _GRID_S < -0.01


@dataclass(frozen=True)
class LightDelays:
    """The flashes that a photodiode saw, and their delays."""

    column: int  # the photodiode's channel
    flashes_s: Floats  # (flashes,) the times of the markers that light followed
    delays_s: Floats  # (flashes,)
    rises: bool  # whether the signal steps up
    marker: str = ""  # the markers' text
    other_markers: tuple[str, ...] = ()  # that the light follows as evenly, at another delay


class TrialLight(NamedTuple):
    """The median delay of the corner patch's flashes in one trial, and their standard deviation."""

    delay_ms: float
    jitter_ms: float | None  # None with only one flash


def patch_delays(recording: Recording, channel: str) -> LightDelays | None:
    """Measure each flash of the corner patch. Raises SpellerError if there is no such channel."""
    column = find_column(channel, column_names(recording.stream), "light_sensor.channel")
    flashes_s = np.array([time_s for time_s, text in recording.markers if text == light_patch.ON])
    times_s = dejitter(recording.stamps_s, recording.stream.rate_hz)
    return _find_light(recording.samples, times_s, flashes_s, [column])


def light_in(span: Span, light: LightDelays) -> TrialLight | None:
    """Return the delay and jitter in one trial; None if no flash of it was seen."""
    first, last = np.searchsorted(light.flashes_s, [span.begin_s, span.end_s])
    if not len(delays_ms := 1000 * light.delays_s[first:last]):
        return None
    jitter_ms = round(float(delays_ms.std(ddof=1)), 1) if len(delays_ms) > 1 else None
    return TrialLight(round(float(np.median(delays_ms)), 1), jitter_ms)


def measure_light_delay(
    samples: Floats, times_s: Floats, found: list[Marker], columns: list[int]
) -> LightDelays | None:
    """Find the marker that the light follows, and measure the delays. Return None without light.

    The speller's `onset/flash` is used if it is there. Otherwise the markers with the steadiest
    delays compete: first by a name that suggests light, then by a rising signal, then by the
    shortest delay. The arguments are as for `_find_light`, with all markers in `found`.
    """
    counts = Counter(marker.text for marker in found)
    ours = markers.tag(markers.ONSET, markers.FLASH)
    lights = []
    for text in [ours] if ours in counts else [text for text, _ in counts.most_common(MOST_TRIED)]:
        flashes_s = np.array([marker.time_s for marker in found if marker.text == text])
        light = _find_light(samples, times_s, flashes_s, columns)
        # Another program's marker counts only if light follows at least 70% of its occurrences.
        if light and (text == ours or len(light.flashes_s) >= 0.7 * len(flashes_s)):
            lights.append(replace(light, marker=text))
    if not lights and ours not in counts:  # each flash may have a code of its own
        light = _find_light(samples, times_s, np.array([x.time_s for x in found]), columns)
        lights = [replace(light, marker="any")] if light else []
    spreads_s = [float(np.subtract(*np.percentile(x.delays_s, [90, 10]))) for x in lights]
    # Steady enough: a spread within 25% of the smallest, plus one sample period.
    enough_s = 1.25 * min(spreads_s, default=0) + float(np.median(np.diff(times_s)))
    even = [x for x, spread_s in zip(lights, spreads_s, strict=True) if spread_s <= enough_s]
    even.sort(key=lambda x: (not _LIT.search(x.marker), not x.rises, np.median(x.delays_s)))
    if not even:
        return None
    best_s = np.median(even[0].delays_s)
    # Another delay is one that differs by more than 10 ms.
    other_markers = (x.marker for x in even if abs(np.median(x.delays_s) - best_s) > 0.01)
    return replace(even[0], other_markers=tuple(other_markers))


def _find_light(
    samples: Floats, times_s: Floats, flashes_s: Floats, columns: list[int]
) -> LightDelays | None:
    """Measure the delays on the channel that steps most clearly, up or down, after the markers.

    Parameters
    ----------
    samples
        The raw signal, shape (samples, channels).
    times_s
        The samples' times, shape (samples,).
    flashes_s
        The markers' times, shape (flashes,).
    columns
        The channels to try.

    Returns
    -------
    The delays, or None if there are too few flashes or no channel steps clearly.
    """
    # Keep the markers whose whole epoch lies within the recording.
    flashes_s = flashes_s[(flashes_s > times_s[0] + 0.1) & (flashes_s < times_s[-1] - 0.4)]
    if len(flashes_s) < LEAST_FLASHES:
        return None
    best: tuple[float, int, Floats, bool] | None = None  # scatter, column, epochs, rises
    for column in columns:
        epochs = np.interp(flashes_s[:, None] + _GRID_S, times_s, samples[:, column])
        epochs = np.nan_to_num(epochs - np.median(epochs[:, _BASELINE], axis=1, keepdims=True))
        typical = np.median(epochs, axis=0)
        step = typical[np.argmax(abs(typical))]
        rise = abs(typical[RISE_MS:] - typical[:-RISE_MS]).max()
        if rise > 0.5 * abs(step) > 0:  # a counter climbs, but light switches
            epochs /= step  # now 0 before the marker and 1 at the full step, up or down
            scatter = np.median(abs(epochs - typical / step)) + 1e-6
            if best is None or scatter < best[0]:
                best = (scatter, column, epochs, bool(step > 0))
    if best is None or 1 / best[0] < LEAST_CONTRAST:
        return None
    _, column, epochs, rises = best
    lit = (epochs > 0.5) & ~_BASELINE
    seen = np.flatnonzero(lit.any(axis=1))
    return LightDelays(column, flashes_s[seen], _GRID_S[np.argmax(lit[seen], axis=1)], rises)
