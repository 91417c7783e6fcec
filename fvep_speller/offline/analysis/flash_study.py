"""Repeat the flash VEP analyses of Lee 2006 and Lee 2008 on a recording.

These are epochs around the gazed key's onsets and offsets, their peaks, independent components, and
accuracy against the number of epochs averaged. The HTML report draws the results. A span is one
period of flicker, and a trace is the Oz signal through one span.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Span
from fvep_speller.decoding.averaging import averaging, oz
from fvep_speller.decoding.averaging.averaging import REJECT_UV, Trace
from fvep_speller.decoding.averaging.model import PeakModel, smooth
from fvep_speller.decoding.averaging.oz import RunningIca
from fvep_speller.offline.analysis.cleaned import CleanedEeg
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

EPOCH_COUNTS = (1, 5, 10, 15, 20, 25, 30, 35)  # Lee 2006 and Lee 2008
# The weights of the onset and the offset amplitude in each feature.
FEATURES = {"onset": (1, 0), "offset": (0, 1), "both": (1, 1)}
PEAKS = (("Onset N2", "Onset P2"), ("Offset N1", "Offset P1"))  # by `kind`, then by `which`
MEAN_CYCLE = to_samples(28 / 60)  # a key's mean time from onset to onset: 28 frames at 60 Hz
MOST_DETECTIONS = 10  # in one span, for each number of epochs
_MARGIN = to_samples(0.8)  # kept on both sides of a span, so that its outer epochs are whole


@dataclass(frozen=True)
class RankedComponents:
    """Independent components, sorted by how well their maps match the calibrated P2 template."""

    maps: Floats  # (channels, components); NaN where a channel did not work
    sources: Floats  # (samples, components)
    correlations: Floats  # (components,) correlation of each map with the template, largest first


def gazed_epochs(data: CleanedEeg, model: PeakModel) -> Iterator[tuple[Floats, Floats]]:
    """Yield each span's artefact-free epochs around the gazed key's onsets, and its offsets.

    Both arrays have shape (epochs, samples, channels), in µV, low-passed at 30 Hz.
    """
    for span in data.gazes:
        part = data.signal.cut(to_samples(span.begin_s) - _MARGIN, to_samples(span.end_s) + _MARGIN)
        edges, values_uv = data.gazed_in(span), smooth(part.eeg_uv)
        # (edges, samples) of rows in `part`. `model.epoch` holds the sample offsets from an edge.
        rows = np.round(edges.at).astype(int)[:, None] - part.begin + model.epoch
        size_uv = np.maximum(abs(part.eeg_uv[:, model.channel]), part.eog_uv)
        clean = (part.good[:, model.channel] & (size_uv < REJECT_UV))[rows].all(axis=1)
        yield values_uv[rows[clean & edges.is_onset]], values_uv[rows[clean & ~edges.is_onset]]


def find_peak(waves_uv: Floats, model: PeakModel, kind: int, which: int) -> tuple[Floats, Floats]:
    """Find a valley or a peak within its calibrated search window.

    Parameters
    ----------
    waves_uv
        Epochs or averages, shape (..., samples).
    kind
        0 for the response to an onset, 1 for the response to an offset.
    which
        0 for the valley, 1 for the peak.

    Returns
    -------
    The latencies in ms after the marker, and the amplitudes in µV, each of shape (...).
    """
    window = averaging.search_windows(model)[kind, which]
    values_uv = waves_uv[..., window - model.epoch[0]]
    best = np.argmax(values_uv if which else -values_uv, axis=-1)
    return window[best] * 1000 / RATE_HZ, np.take_along_axis(values_uv, best[..., None], -1)[..., 0]


def span_traces(data: CleanedEeg, model: PeakModel, unmix: oz.Unmixer | None) -> list[Trace | None]:
    """Return the Oz trace of each span in `data.gazes`, or None where channels are lacking.

    With `unmix`, Oz is rebuilt by ICA in pieces of up to 20 s, each from the 20 s that end with it.
    """
    traces: list[Trace | None] = []
    for span in data.gazes:
        first, last = to_samples(span.begin_s) - _MARGIN, to_samples(span.end_s) + _MARGIN
        # Equal pieces. The double negation rounds their number up.
        cuts = np.linspace(first, last, -((first - last) // oz.ICA_WINDOW) + 1).astype(int)
        parts = [_trace(data, model, unmix, int(a), int(b)) for a, b in pairwise(cuts)]
        whole = [part for part in parts if part]
        if len(whole) < len(parts):
            traces.append(None)
        else:
            values_uv = np.concatenate([part.values_uv for part in whole])
            traces.append(Trace(first, values_uv, np.concatenate([part.clean for part in whole])))
    return traces


def _trace(
    data: CleanedEeg, model: PeakModel, unmix: oz.Unmixer | None, begin: int, end: int
) -> Trace | None:
    """Return the Oz trace from sample `begin` to `end`, or None if too few channels work."""
    end_of_window = min(end, data.signal.end)
    window = data.signal.cut(end_of_window - oz.ICA_WINDOW, end_of_window)
    working = oz.working_now(window, model)
    if (channel := model.nearest_working(data.ch_names, working)) is None:
        return None
    if unmix and working.sum() < oz.FEWEST_ICA_CHANNELS:
        return None
    if unmix:
        # True lets the next window's ICA start from this fit.
        rebuild = unmix(model, window, working, True)
    else:
        rebuild = oz.recorded_oz(model, data.ch_names, channel)
    return oz.trace_of(data.signal.cut(begin, end), rebuild, channel) if rebuild else None


def accuracy_by_epochs(
    data: CleanedEeg,
    model: PeakModel,
    traces: Sequence[Trace | None],
    counts: Sequence[int] = EPOCH_COUNTS,
) -> dict[str, dict[int, list[bool]]]:
    """Return, by feature and number of epochs, whether each detection found the gazed key.

    A detection averages that many epochs for every key, and picks the key with the largest
    amplitude. Detections use successive stretches of a span. `traces` come from `span_traces`.
    """
    hits: dict[str, dict[int, list[bool]]] = {name: defaultdict(list) for name in FEATURES}
    for span, trace in zip(data.gazes, traces, strict=True):
        edges = data.edges_in(span)
        shown = np.unique(edges.key)
        if trace is None or len(shown) < 2 or span.cue not in data.keys:
            continue
        for count in counts:
            for i in range(MOST_DETECTIONS):
                later = edges.between(edges.at[0] + i * count * MEAN_CYCLE, np.inf)
                averages = averaging.average_epochs(
                    trace, later, len(data.keys), model.epoch, count, first=True
                )
                if averages.counts[shown].min() < count:
                    break
                sizes_uv = averaging.amplitudes(averages, model.epoch, model)[shown]
                for name, weights in FEATURES.items():
                    detected = data.keys[shown[np.argmax(sizes_uv @ weights)]]
                    hits[name][count].append(detected == span.cue)
    return hits


def single_epochs(data: CleanedEeg, model: PeakModel, traces: Sequence[Trace | None]) -> Floats:
    """Return the clean Oz epochs around the gazed key's onsets, (epochs, samples), in µV."""
    found = [np.zeros((0, len(model.epoch)))]
    for span, trace in zip(data.gazes, traces, strict=True):
        if trace:
            edges = data.gazed_in(span)
            rows = np.round(edges.at[edges.is_onset]).astype(int) - trace.begin
            rows = rows[trace.epoch_starts(model.epoch)[rows]]
            found.append(trace.values_uv[rows[:, None] + model.epoch])
    return np.concatenate(found)


def components_at(data: CleanedEeg, model: PeakModel, span: Span) -> RankedComponents | None:
    """Run FastICA on the 20 s that end with a span, as in Lee 2006.

    Return None if there are too few working channels, or less than 5 s of usable EEG.
    """
    end = min(max(to_samples(span.end_s), data.signal.begin + oz.ICA_WINDOW), data.signal.end)
    window = data.signal.cut(end - oz.ICA_WINDOW, end)
    working = oz.working_now(window, model)
    samples = window.eeg_uv[window.usable(working)][:, working]
    if working.sum() < oz.FEWEST_ICA_CHANNELS or len(samples) < oz.ICA_WINDOW / 4:
        return None
    samples = samples - samples.mean(axis=0)
    # A single fit from scratch, of at most 200 iterations.
    fit = RunningIca(200, 0).fit(samples, samples.T @ samples / len(samples), working, keep=False)
    # Row 0 is the template; [1:] drops its correlation with itself.
    correlations = np.corrcoef(model.template[working], fit.maps.T)[0, 1:]
    order, signs = np.argsort(-abs(correlations)), np.sign(correlations)
    maps = np.full((len(working), len(order)), np.nan)
    maps[working] = (fit.maps * signs)[:, order]
    sources = (samples @ fit.unmixing.T * signs)[:, order]
    return RankedComponents(maps, sources, abs(correlations[order]))
