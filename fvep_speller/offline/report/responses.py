"""The responses of the paradigms other than `fvep`."""

from collections.abc import Iterator

import numpy as np
from scipy import signal

from fvep_speller.core import electrodes, markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.training import training_set
from fvep_speller.decoding.reconvolution.model import fit_edges
from fvep_speller.decoding.reconvolution.sums import RESPONSE_LAGS
from fvep_speller.decoding.shared.background import HZ
from fvep_speller.offline.analysis.batch import Case
from fvep_speller.offline.analysis.cleaned import Cleaned
from fvep_speller.offline.analysis.saccade_study import LEAD_S, SEARCH_S, study_saccades
from fvep_speller.offline.report.parts import (
    GREY,
    OFFSET,
    ONSET,
    ReportSection,
    ReportTable,
    draw_map,
    new_figure,
    picture,
)
from fvep_speller.preprocessing.signal import RATE_HZ

SITES: dict[str, list[tuple[str, ...]]] = {"imagery": [("C3",), ("C4",)], "level": [("O1", "O2")]}
MOST_SPECTRA = 12
FUNASE_HZ = 1000


def edge_section(case: Case) -> Iterator[ReportSection]:
    """Fast codes overlap their responses, so these come from regression and not from averaging."""
    training = training_set([case.recording], case.config)
    if sum(trial.gazed is not None for trial in training.trials) < 2:
        return
    try:
        model = fit_edges(training.trials, training.ch_names, None)
    except SpellerError:
        return
    whole_uv = np.full((len(training.ch_names), 2, RESPONSE_LAGS), np.nan)
    whole_uv[model.channels] = np.einsum("cr,rkl->ckl", model.patterns, model.waveforms[:, :2])
    best = int(np.nanargmax(np.sum(whole_uv**2, axis=(1, 2))))
    times_ms = (model.delay + np.arange(RESPONSE_LAGS)) * 1000 / HZ
    peak = np.argmax(abs(whole_uv[best, 0]))
    figure = new_figure(2.8)
    waveforms, head = figure.subplots(1, 2, width_ratios=(2, 1))
    for wave_uv, name, colour in zip(
        whole_uv[best], ("onset", "offset"), (ONSET, OFFSET), strict=True
    ):
        waveforms.plot(times_ms, wave_uv, colour, label=name)
    waveforms.set(xlabel="ms after the marker", ylabel=f"µV at {training.ch_names[best]}")
    waveforms.legend()
    figure.colorbar(draw_map(head, training.ch_names, whole_uv[:, 0, peak]), shrink=0.6, label="µV")
    caption = (
        f"By regression on the cued keys' edges. The map is the onset's at {times_ms[peak]:.0f} ms."
    )
    yield ReportSection(
        "Responses to the gazed key", model.describe(training.ch_names), [picture(figure, caption)]
    )


def spectra_section(case: Case, data: Cleaned) -> Iterator[ReportSection]:
    """For each key or command, beside all the other trials."""
    config, ch_names = case.config, data.ch_names
    sites = SITES.get(config.switch, [("Oz",)])
    marks_hz = dict(zip(config.targets, config.frequencies_hz, strict=False))
    spans = [s for s in data.gazes if s.cue in config.targets and s.end_s - s.begin_s >= 1]
    if not (names := [x for x in config.targets if any(s.cue == x for s in spans)][:MOST_SPECTRA]):
        return
    cells = [(name, site) for site in sites for name in names]
    columns = min(len(cells), 3) if len(cells) != 4 else 2
    figure = new_figure(1.9 * -(-len(cells) // columns))
    for i, (name, site) in enumerate(cells, 1):
        rows = list(
            dict.fromkeys(
                int(np.argmin([electrodes.angle_between(x, s) for x in electrodes.sites(ch_names)]))
                for s in site
            )
        )
        axes = figure.add_subplot(-(-len(cells) // columns), columns, i)
        for own, colour in ((False, GREY), (True, ONSET)):
            traces_uv = [
                data.during(s).eeg_uv[:, rows] @ (1, -1)[: len(rows)]
                for s in spans
                if (s.cue == name) == own
            ]
            found = [
                signal.welch(x, RATE_HZ, nperseg=min(len(x), 2 * RATE_HZ), nfft=4 * RATE_HZ)
                for x in traces_uv
            ]
            if found:
                hz, power = found[0][0], np.mean([power for _, power in found], axis=0)
                shown = (hz >= 4) & (hz <= 45)
                axes.plot(hz[shown], 10 * np.log10(power[shown] + 1e-12), colour, lw=1)
        title = f"{name}, {marks_hz[name]:g} Hz" if name in marks_hz else name
        axes.set(
            title=f"{title}, at {'-'.join(ch_names[row] for row in rows)}",
            xlabel="Hz",
            ylabel="dB µV²/Hz",
        )
    text = "Flicker shows as a peak at its frequency, and imagery as a dip near 10 and 20 Hz."
    yield ReportSection(
        "Spectra", text, [picture(figure, "Blue: trials of that key or command. Grey: all others.")]
    )


def saccade_section(case: Case) -> ReportSection:
    title = "Before the saccade"
    if not (found := study_saccades(case.recording, case.config)):
        return ReportSection(
            title, "This needs cued trials, F7 and F8, and three channels at the back."
        )
    figure, rows = new_figure(2.6), []
    plots = dict(zip(markers.COMMANDS, figure.subplots(1, 2, sharey=True), strict=True))
    for x in found:
        shown, kind = x.times_ms >= -1000 * SEARCH_S, "saccade" if x.moved else "control"
        plots[x.side].plot(
            x.times_ms[shown], x.average[shown], ONSET if x.moved else GREY, lw=1, label=kind
        )
        plots[x.side].set(
            title=f"{x.side.title()}, at {x.channel}",
            xlabel="ms from the eyes' first movement",
            ylabel="SD",
        )
        plots[x.side].legend()
        single = (
            [f"{value:.1f}" for value in x.extracted.mean(axis=0)]
            if len(x.extracted)
            else ["–", "–"]
        )
        rate = f"{len(x.extracted) / x.trials:.0%}"
        rows.append(
            [
                f"{x.side.title()} {kind}",
                x.trials,
                *(f"{v:.1f}" for v in x.average_peak),
                rate,
                *single,
            ]
        )
    text = (
        f"A trial counts as extracted if FICAR's largest spike of the last "
        f"{1000 * SEARCH_S:.0f} ms falls in the last {1000 * LEAD_S:.0f}, and the controls show "
        "how often that happens by chance. Sizes are in standard deviations (SD) of the second "
        "before. The eyes are timed from frontal EEG."
    )
    if (rate_hz := case.recording.stream.rate_hz) < FUNASE_HZ:
        text += f" Do not rely on it: the spike needs {FUNASE_HZ} Hz, and this has {rate_hz:g}."
    head = (
        "",
        "Trials",
        "Average: peak, ms",
        "size, SD",
        "FICAR: extracted",
        "peak, ms",
        "size, SD",
    )
    return ReportSection(
        title, text, [picture(figure, "Ensemble averages, above 4 Hz.")], [ReportTable(head, rows)]
    )
