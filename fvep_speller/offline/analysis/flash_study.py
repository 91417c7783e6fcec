"""The analyses of the two Lee papers: single epochs, peaks, components, accuracy by epochs."""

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
from fvep_speller.offline.analysis.cleaned import Cleaned
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

EPOCH_COUNTS = (1, 5, 10, 15, 20, 25, 30, 35)  # Lee 2006 and Lee 2008
FEATURES = {"onset": (1, 0), "offset": (0, 1), "both": (1, 1)}
PEAKS = (("Onset N2", "Onset P2"), ("Offset N1", "Offset P1"))
MEAN_CYCLE = to_samples(28 / 60)
MOST_DETECTIONS = 10  # of one span, for each number of epochs
_TAIL = to_samples(0.8)


@dataclass(frozen=True)
class RankedComponents:
    maps: Floats  # (channels, components); NaN where a channel did not work
    sources: Floats  # (samples, components)
    likeness: Floats  # correlation of each map with the template, largest first


def gazed_epochs(data: Cleaned, model: PeakModel) -> Iterator[tuple[Floats, Floats]]:
    """For each span its clean (epochs, samples, channels) after onsets, and after offsets."""
    for span in data.gazes:
        part = data.signal.cut(to_samples(span.begin_s) - _TAIL, to_samples(span.end_s) + _TAIL)
        edges, values_uv = data.gazed_in(span), smooth(part.eeg_uv)
        rows = np.round(edges.at).astype(int)[:, None] - part.begin + model.epoch
        size_uv = np.maximum(abs(part.eeg_uv[:, model.channel]), part.eog_uv)
        clean = (part.good[:, model.channel] & (size_uv < REJECT_UV))[rows].all(axis=1)
        yield values_uv[rows[clean & edges.is_onset]], values_uv[rows[clean & ~edges.is_onset]]


def find_peak(waves_uv: Floats, model: PeakModel, kind: int, which: int) -> tuple[Floats, Floats]:
    """Latencies in ms and sizes, of (..., samples); `which` is 0 for the valley, 1 for the peak."""
    window = averaging.search_windows(model)[kind, which]
    values_uv = waves_uv[..., window - model.epoch[0]]
    best = np.argmax(values_uv * (2 * which - 1), axis=-1)
    return window[best] * 1000 / RATE_HZ, np.take_along_axis(values_uv, best[..., None], -1)[..., 0]


def span_traces(data: Cleaned, model: PeakModel, unmix: oz.Unmixer | None) -> list[Trace | None]:
    """Oz through each span; rebuilt by `unmix` from the 20 s around each 20 s, if one is given."""
    traces: list[Trace | None] = []
    for span in data.gazes:
        first, last = to_samples(span.begin_s) - _TAIL, to_samples(span.end_s) + _TAIL
        cuts = np.linspace(first, last, -((first - last) // oz.ICA_WINDOW) + 1).astype(int)
        parts = [_trace(data, model, unmix, int(a), int(b)) for a, b in pairwise(cuts)]
        whole = [part for part in parts if part]
        values_uv, clean = (
            [getattr(part, name) for part in whole] for name in ("values_uv", "clean")
        )
        complete = len(whole) == len(parts)
        traces.append(
            Trace(first, np.concatenate(values_uv), np.concatenate(clean)) if complete else None
        )
    return traces


def _trace(
    data: Cleaned, model: PeakModel, unmix: oz.Unmixer | None, begin: int, end: int
) -> Trace | None:
    end_of_window = min(end, data.signal.end)
    window = data.signal.cut(end_of_window - oz.ICA_WINDOW, end_of_window)
    working = oz.working_now(window, model)
    if (channel := model.nearest_working(data.ch_names, working)) is None:
        return None
    if unmix and working.sum() < oz.FEWEST_ICA_CHANNELS:
        return None
    rebuild = (
        unmix(model, window, working, True)
        if unmix
        else oz.recorded_oz(model, data.ch_names, channel)
    )
    return oz.trace_of(data.signal.cut(begin, end), rebuild, channel) if rebuild else None


def accuracy_by_epochs(
    data: Cleaned,
    model: PeakModel,
    traces: Sequence[Trace | None],
    counts: Sequence[int] = EPOCH_COUNTS,
) -> dict[str, dict[int, list[bool]]]:
    """For each feature and number of epochs, whether each detection found the gazed key.

    Detections use successive stretches of a span, each long enough for every key's epochs.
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
                    hits[name][count].append(
                        data.keys[shown[np.argmax(sizes_uv @ weights)]] == span.cue
                    )
    return hits


def single_epochs(data: Cleaned, model: PeakModel, traces: Sequence[Trace | None]) -> Floats:
    """(epochs, samples) after the gazed key's onsets."""
    found = [np.zeros((0, len(model.epoch)))]
    for span, trace in zip(data.gazes, traces, strict=True):
        if trace:
            edges = data.gazed_in(span)
            rows = np.round(edges.at[edges.is_onset]).astype(int) - trace.begin
            found.append(
                trace.values_uv[rows[trace.epoch_starts(model.epoch)[rows]][:, None] + model.epoch]
            )
    return np.concatenate(found)


def components_at(data: Cleaned, model: PeakModel, span: Span) -> RankedComponents | None:
    """FastICA of the 20 s that end with this span, as in Lee 2006."""
    end = min(max(to_samples(span.end_s), data.signal.begin + oz.ICA_WINDOW), data.signal.end)
    window = data.signal.cut(end - oz.ICA_WINDOW, end)
    working = oz.working_now(window, model)
    samples = window.eeg_uv[window.usable(working)][:, working]
    if working.sum() < oz.FEWEST_ICA_CHANNELS or len(samples) < oz.ICA_WINDOW / 4:
        return None
    samples = samples - samples.mean(axis=0)
    fit = RunningIca(200, 0).fit(samples, samples.T @ samples / len(samples), working, keep=False)
    likeness = np.corrcoef(model.template[working], fit.maps.T)[0, 1:]
    order, signs = np.argsort(-abs(likeness)), np.sign(likeness)
    maps = np.full((len(working), len(order)), np.nan)
    maps[working] = (fit.maps * signs)[:, order]
    return RankedComponents(
        maps, (samples @ fit.unmixing.T * signs)[:, order], abs(likeness[order])
    )
