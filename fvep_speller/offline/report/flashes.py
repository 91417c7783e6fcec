"""The report's sections on the flash VEP: the figures of Lee 2006 and Lee 2008 for a recording.

They show the averaged responses, their scalp distribution, independent components, each key's
average, single epochs, and accuracy against the number of epochs. `kind` is 0 for the response to
an onset and 1 for the response to an offset.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from scipy import signal

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.averaging import averaging, ica
from fvep_speller.decoding.averaging.averaging import Trace
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.keyboard.layout import Layout
from fvep_speller.offline.analysis import flash_study as study
from fvep_speller.offline.analysis.cleaned import CleanedEeg
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.parts import GREY, OFFSET, ONSET, ReportSection, ReportTable
from fvep_speller.preprocessing.signal import RATE_HZ

COMPONENTS_SHOWN = 6
RASTER_ROWS = 300
KINDS = (("Onset", ONSET), ("Offset", OFFSET))


def flash_sections(data: CleanedEeg, model: PeakModel, layout: Layout) -> Iterator[ReportSection]:
    """Yield all sections on the flash VEP, or one that says why there are none."""
    spans = [pair for pair in _sums(data, model) if pair[1].all()]
    if not spans:
        text = "There is no clean epoch of a cued or typed key to average."
        yield ReportSection("Responses", text)
        return
    sums_uv, counts = (np.array(part) for part in zip(*spans, strict=True))
    means_uv = sums_uv.sum(axis=0) / counts.sum(axis=0)[:, None, None]
    by_span_uv = sums_uv[..., model.channel] / counts[..., None]
    yield _responses(data, model, means_uv, by_span_uv, counts.sum(axis=0))
    yield _topography(data, model, means_uv)
    yield _components(data, model)
    plain, rebuilt = (study.span_traces(data, model, u) for u in (None, ica.unmixer()))
    best = rebuilt if any(rebuilt) else plain
    source = f"{data.ch_names[model.channel]} {'rebuilt by ICA' if any(rebuilt) else 'as recorded'}"
    yield from _each_key(data, model, best, layout, source)
    yield from _raster(study.single_epochs(data, model, best), model, source)
    yield _accuracy(data, model, {"with ICA": rebuilt, "without ICA": plain})


def _sums(data: CleanedEeg, model: PeakModel) -> Iterator[tuple[Floats, Floats]]:
    """Yield each span's sum of epochs, (kinds, samples, channels), and their number, (kinds,)."""
    for pair in study.gazed_epochs(data, model):
        yield np.array([x.sum(axis=0) for x in pair]), np.array([len(x) for x in pair], float)


def _times_ms(model: PeakModel) -> Floats:
    return model.epoch * 1000 / RATE_HZ


def _responses(
    data: CleanedEeg, model: PeakModel, means_uv: Floats, by_span_uv: Floats, counts: Floats
) -> ReportSection:
    """Plot the average onset and offset responses at Oz, and tabulate their peaks.

    Parameters
    ----------
    means_uv
        The average of all epochs, shape (kinds, samples, channels).
    by_span_uv
        Each trial's average at Oz, shape (trials, kinds, samples).
    counts
        The number of epochs, shape (kinds,).
    """
    figure, rows = parts.new_figure(2.8), []
    times_ms = _times_ms(model)
    for kind, axes in enumerate(figure.subplots(1, 2, sharey=True)):
        name, colour = KINDS[kind]
        wave_uv = means_uv[kind, :, model.channel]
        error_uv = by_span_uv[:, kind].std(axis=0) / np.sqrt(len(by_span_uv))
        low_uv, high_uv = wave_uv - error_uv, wave_uv + error_uv
        axes.fill_between(times_ms, low_uv, high_uv, color=colour, alpha=0.25, lw=0)
        axes.plot(times_ms, wave_uv, colour)
        axes.axhline(0, color=GREY, lw=0.5)
        axes.margins(y=0.15)
        title = f"{name}, {counts[kind]:.0f} epochs"
        axes.set(title=title, xlabel="ms after the marker", ylabel="µV")
        for which, peak in enumerate(study.PEAKS[kind]):
            at_ms, size_uv = map(float, study.find_peak(wave_uv, model, kind, which))
            each_ms, each_uv = study.find_peak(by_span_uv[:, kind], model, kind, which)
            axes.axvspan(*model.windows_ms[kind, which], color=GREY, alpha=0.12, lw=0)
            point, shift = (at_ms, size_uv), (0, 5 if which else -12)
            axes.annotate(peak[-2:], point, shift, textcoords="offset points", ha="center")
            latency = f"{at_ms:.0f} ± {each_ms.std():.0f}"
            rows.append([peak, latency, f"{size_uv:.2f} ± {each_uv.std():.2f}"])
    caption = (
        f"At {data.ch_names[model.channel]}, 1 to 30 Hz, with the standard error over trials. "
        "Grey: where calibration says to look for each peak."
    )
    return ReportSection(
        "Responses to the gazed key",
        "The brain's answer to the gazed key turning on and off. Latencies count from the marker, "
        "so they include the delay of the screen and the amplifier. ± is the standard deviation "
        "over trials. Without cues, the typed key is taken to be the gazed one.",
        [parts.picture(figure, caption)],
        [ReportTable(["Peak", "Latency, ms", "Amplitude, µV"], rows)],
    )


def _topography(data: CleanedEeg, model: PeakModel, means_uv: Floats) -> ReportSection:
    """Plot each channel's average at its place on the head, and scalp maps at the two peaks."""
    title = "Over the head"
    if not (places := parts.scalp_positions(data.ch_names)):
        return ReportSection(title, "No channel has a 10-20 name; eeg.labels can give them.")
    figure = parts.new_figure(5.6)
    grid = figure.add_gridspec(2, 3)
    head = figure.add_subplot(grid[:, :2])
    most_uv = max(abs(means_uv[:, :, list(places)]).max(), 1e-9)
    along = np.linspace(-0.085, 0.085, means_uv.shape[1])
    for i, (x, y) in places.items():
        for kind in (1, 0):
            head.plot(x + along, y + 0.1 * means_uv[kind, :, i] / most_uv, KINDS[kind][1], lw=0.8)
        head.text(x - 0.085, y + 0.045, data.ch_names[i], size=6.5, color=GREY)
    parts.draw_head(head)
    lowest, highest = np.min(list(places.values()), axis=0), np.max(list(places.values()), axis=0)
    head.set(xlim=(lowest[0] - 0.3, highest[0] + 0.3), ylim=(lowest[1] - 0.25, highest[1] + 0.4))
    for kind in (0, 1):
        axes = figure.add_subplot(grid[kind, 2])
        at_ms = float(study.find_peak(means_uv[kind, :, model.channel], model, kind, 1)[0])
        values_uv = means_uv[kind, np.argmin(abs(_times_ms(model) - at_ms))]
        figure.colorbar(parts.draw_map(axes, data.ch_names, values_uv), shrink=0.6, label="µV")
        axes.set_title(f"{study.PEAKS[kind][1]}, {at_ms:.0f} ms")
    caption = f"Nose up. Onset blue, offset orange; the largest wave reaches {most_uv:.1f} µV."
    text = "A visual response is largest at the back."
    return ReportSection(title, text, [parts.picture(figure, caption)])


def _components(data: CleanedEeg, model: PeakModel) -> ReportSection:
    """Plot the independent components that best match the P2 template, in the longest span."""
    title = "Independent components"
    found = study.components_at(data, model, max(data.gazes, key=lambda s: s.end_s - s.begin_s))
    if found is None:
        return ReportSection(title, "ICA needs at least three working channels and 5 s of EEG.")
    count = min(COMPONENTS_SHOWN, len(found.correlations))
    figure = parts.new_figure(1.05 * count + 0.4)
    rows = figure.subplots(count, 3, width_ratios=(1, 4.5, 2.2), sharex="col", squeeze=False)
    for i, (head, wave, spectrum) in enumerate(rows):
        parts.draw_map(head, data.ch_names, found.maps[:, i])
        shown = found.sources[-5 * RATE_HZ :, i]
        wave.plot(np.arange(len(shown)) / RATE_HZ, shown, "k", lw=0.6)
        wave.set(yticks=[], ylabel=f"r = {found.correlations[i]:.2f}")
        hz, power = signal.welch(found.sources[:, i], RATE_HZ, nperseg=2 * RATE_HZ)
        spectrum.plot(hz[2:91], 10 * np.log10(power[2:91] + 1e-12), "k", lw=0.8)
        spectrum.set_ylabel("dB")
    wave.set_xlabel("s")
    spectrum.set_xlabel("Hz")
    return ReportSection(
        title,
        f"FastICA splits 20 s of the EEG into {len(found.correlations)} sources. These are the "
        "ones whose maps correlate best (r) with the calibrated P2 template.",
        [parts.picture(figure, "Map, last five seconds and spectrum of each.")],
    )


def _each_key(
    data: CleanedEeg, model: PeakModel, traces: Sequence[Trace | None], layout: Layout, source: str
) -> Iterator[ReportSection]:
    """Plot every key's average in the keyboard's layout, for the key that was gazed at longest.

    `source` says, for the caption, which signal the traces hold.
    """
    pairs = zip(data.gazes, traces, strict=True)
    usable = [(span, trace) for span, trace in pairs if trace and span.cue != markers.FLASH]
    seconds = Counter[str]()
    for span, _ in usable:
        seconds[str(span.cue)] += round(span.end_s - span.begin_s)
    if not seconds:
        return
    gazed = seconds.most_common(1)[0][0]
    found = [
        averaging.average_epochs(trace, data.edges_in(span), len(data.keys), model.epoch, 10**6)
        for span, trace in usable
        if span.cue == gazed
    ]
    counts = sum(x.counts for x in found)
    sums_uv = sum(np.nan_to_num(x.values_uv) * x.counts[..., None] for x in found)
    waves_uv = sums_uv / np.maximum(counts, 1)[..., None]
    page = next((page for page in layout.pages if gazed in page.names), layout.home)
    figure = parts.new_figure(min(1.25 * page.shape[0], 7))
    cells: Any = figure.subplots(*page.shape, sharex=True, sharey=True, squeeze=False)
    for axes in cells.flat:
        axes.set_axis_off()
    for key in (key for key in page.keys if key.name in data.keys):
        axes = cells[key.row, key.column]
        axes.axhline(0, color=GREY, lw=0.4)
        for kind in (1, 0):
            axes.plot(waves_uv[data.keys.index(key.name), kind], KINDS[kind][1], lw=1)
        title, weight = (f"{gazed} (gazed)", "bold") if key.name == gazed else (key.name, None)
        axes.set_title(title, size=9, weight=weight, pad=0)
    caption = (
        f"{source}; {seconds[gazed]} s of gaze on {gazed}. Onset blue, offset orange, 550 ms each; "
        f"the largest reaches {abs(waves_uv).max():.1f} µV."
    )
    text = "Averaged on each key's own flashes, only the gazed key should show a response."
    yield ReportSection("Each key's averages", text, [parts.picture(figure, caption)])


def _raster(epochs_uv: Floats, model: PeakModel, source: str) -> Iterator[ReportSection]:
    """Plot single onset epochs, (epochs, samples), as an image sorted by the latency of P2."""
    if len(epochs_uv) < 2:
        return
    at_ms, sizes_uv = study.find_peak(epochs_uv, model, 0, 1)
    order = np.argsort(at_ms, kind="stable")[:: math.ceil(len(at_ms) / RASTER_ROWS)]
    figure, most_uv = parts.new_figure(3.2), float(np.percentile(abs(epochs_uv), 99))
    axes = figure.subplots()
    extent = (float(_times_ms(model)[0]), float(_times_ms(model)[-1]), 0, len(order))
    image = axes.imshow(epochs_uv[order], "RdBu_r", aspect="auto", origin="lower", extent=extent)
    image.set_clim(-most_uv, most_uv)
    axes.plot(at_ms[order], np.arange(len(order)) + 0.5, "k", lw=0.8)
    axes.set(xlabel="ms after the onset marker", ylabel="epoch")
    figure.colorbar(image, label="µV")
    yield ReportSection(
        "Single flashes",
        f"In {len(at_ms)} single onsets P2 came at {at_ms.mean():.0f} ± {at_ms.std():.0f} ms, with "
        f"{sizes_uv.mean():.1f} ± {sizes_uv.std():.1f} µV. Noise widens both and lifts the size.",
        [parts.picture(figure, f"{source}, sorted by the latency of P2 (black line).")],
    )


def _accuracy(
    data: CleanedEeg, model: PeakModel, traces: dict[str, list[Trace | None]]
) -> ReportSection:
    """Plot and tabulate accuracy against the number of epochs averaged, with and without ICA."""
    title, figure = "Accuracy against epochs", parts.new_figure(2.8)
    hits = {name: study.accuracy_by_epochs(data, model, own) for name, own in traces.items()}
    counts = sorted(hits["without ICA"]["both"])
    if not counts:
        return ReportSection(title, "No trial is long enough, with several keys flickering.")
    rows = []
    for axes, feature in zip(figure.subplots(1, 3, sharey=True), study.FEATURES, strict=True):
        for name, style in zip(traces, ("o-k", "s--k"), strict=True):
            if found := hits[name][feature]:
                shares = [100 * np.mean(found[n]) if found.get(n) else np.nan for n in counts]
                axes.plot(counts, shares, style, ms=4, lw=1, label=name)
                cells = ["–" if np.isnan(x) else f"{x:.0f}%" for x in shares]
                rows.append([f"{feature.title()}, {name}", *cells])
        axes.set(title=feature.title(), xlabel="epochs averaged", ylabel="% right")
        axes.set(ylim=(0, 104), xticks=counts)
    axes.legend()
    rows.append(["Detections", *(str(len(hits["without ICA"]["both"][n])) for n in counts)])
    has_ica = hits["with ICA"]["both"]
    caption = "ICA is the default decoder's." if has_ica else "Too few channels for ICA."
    return ReportSection(
        title,
        "How often the key with the largest response was the gazed one. More epochs take longer "
        "(0.47 s each); a count is left out where no trial holds that many.",
        [parts.picture(figure, caption)],
        [ReportTable(["Epochs", *map(str, counts)], rows)],
    )
