"""The report's sections on the brain's responses in paradigms other than the flash VEP.

Coded flicker gets onset and offset responses by regression, saccades get the spike before the eyes
move, and the other paradigms, such as steady flicker and motor imagery, get spectra.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy import signal

from fvep_speller.core import electrodes, markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.training import training_set
from fvep_speller.decoding.reconvolution.model import fit_edges
from fvep_speller.decoding.reconvolution.sums import RESPONSE_LAGS
from fvep_speller.decoding.shared.background import HZ
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.analysis.cleaned import CleanedEeg
from fvep_speller.offline.analysis.saccade_study import LEAD_S, SEARCH_S, study_saccades
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.parts import GREY, OFFSET, ONSET, ReportSection, ReportTable
from fvep_speller.preprocessing.signal import RATE_HZ

# Where to show spectra for each kind of switch, instead of at Oz. A pair is a bipolar channel.
SITES: dict[str, list[tuple[str, ...]]] = {"imagery": [("C3",), ("C4",)], "level": [("O1", "O2")]}
MOST_SPECTRA = 12
FUNASE_HZ = 1000  # the sampling rate that the spike before a saccade needs


def edge_section(case: AnalysisInput) -> Iterator[ReportSection]:
    """Yield the section on the responses to onsets and offsets, if the cued trials allow a fit.

    The responses to a fast code overlap, so they are estimated by regression and not by averaging.
    """
    training = training_set([case.recording], case.config.condition)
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
    figure = parts.new_figure(2.8)
    waveforms, head = figure.subplots(1, 2, width_ratios=(2, 1))
    waveforms.plot(times_ms, whole_uv[best, 0], ONSET, label="onset")
    waveforms.plot(times_ms, whole_uv[best, 1], OFFSET, label="offset")
    waveforms.set(xlabel="ms after the marker", ylabel=f"µV at {training.ch_names[best]}")
    waveforms.legend()
    image = parts.draw_map(head, training.ch_names, whole_uv[:, 0, peak])
    figure.colorbar(image, shrink=0.6, label="µV")
    caption = (
        f"By regression on the cued keys' edges. The map is the onset's at {times_ms[peak]:.0f} ms."
    )
    text = model.describe(training.ch_names)
    yield ReportSection("Responses to the gazed key", text, [parts.picture(figure, caption)])


def spectra_section(case: AnalysisInput, data: CleanedEeg) -> Iterator[ReportSection]:
    """Yield a section with the spectrum of each key's or command's trials, against all others."""
    config, ch_names, targets = case.config, data.ch_names, case.config.targets
    sites = SITES.get(config.flicker.mental_task, [("Oz",)])
    marks_hz = dict(zip(targets, config.flicker.frequencies_hz, strict=False))
    spans = [s for s in data.gazes if s.cue in targets and s.end_s - s.begin_s >= 1]
    if not (names := [x for x in targets if any(s.cue == x for s in spans)][:MOST_SPECTRA]):
        return
    cells = [(name, site) for site in sites for name in names]
    columns = min(len(cells), 3) if len(cells) != 4 else 2
    rows = math.ceil(len(cells) / columns)
    figure = parts.new_figure(1.9 * rows)
    for i, (name, site) in enumerate(cells, 1):
        picks = list(dict.fromkeys(_nearest_channel(ch_names, x) for x in site))
        axes = figure.add_subplot(rows, columns, i)
        for own, colour in ((False, GREY), (True, ONSET)):
            trials_uv = [data.during(s).eeg_uv[:, picks] for s in spans if (s.cue == name) == own]
            if trials_uv:
                axes.plot(*_mean_spectrum(trials_uv), colour, lw=1)
        title = f"{name}, {marks_hz[name]:g} Hz" if name in marks_hz else name
        channel = "-".join(ch_names[pick] for pick in picks)
        axes.set(title=f"{title}, at {channel}", xlabel="Hz", ylabel="dB µV²/Hz")
    text = "Flicker shows as a peak at its frequency, and imagery as a dip near 10 and 20 Hz."
    caption = "Blue: trials of that key or command. Grey: all others."
    yield ReportSection("Spectra", text, [parts.picture(figure, caption)])


def _nearest_channel(ch_names: tuple[str, ...], site: str) -> int:
    return int(np.argmin([electrodes.angle_between(x, site) for x in electrodes.sites(ch_names)]))


def _mean_spectrum(trials_uv: list[Floats]) -> tuple[Floats, Floats]:
    """Return the frequencies from 4 to 45 Hz, and the trials' mean Welch spectrum in dB µV²/Hz.

    A trial has shape (samples, 1), or (samples, 2) for the difference of two channels.
    """
    powers = []
    for trial_uv in trials_uv:
        x = trial_uv @ (1, -1)[: trial_uv.shape[1]]
        hz, power = signal.welch(x, RATE_HZ, nperseg=min(len(x), 2 * RATE_HZ), nfft=4 * RATE_HZ)
        powers.append(power)
    shown = (hz >= 4) & (hz <= 45)
    return hz[shown], 10 * np.log10(np.mean(powers, axis=0)[shown] + 1e-12)


def saccade_section(case: AnalysisInput) -> ReportSection:
    """Plot the average EEG before saccades, and tabulate the spike that precedes them."""
    title = "Before the saccade"
    if not (found := study_saccades(case.recording, case.config)):
        text = "This needs cued trials, F7 and F8, and three channels at the back."
        return ReportSection(title, text)
    figure, rows = parts.new_figure(2.6), []
    plots = dict(zip(markers.COMMANDS, figure.subplots(1, 2, sharey=True), strict=True))
    for x in found:
        axes, shown = plots[x.side], x.times_ms >= -1000 * SEARCH_S
        kind, colour = ("saccade", ONSET) if x.moved else ("control", GREY)
        axes.plot(x.times_ms[shown], x.average[shown], colour, lw=1, label=kind)
        axes.set_title(f"{x.side.title()}, at {x.channel}")
        axes.set(xlabel="ms from the eyes' first movement", ylabel="SD")
        axes.legend()
        average = [f"{v:.1f}" for v in x.average_peak]
        single = [f"{v:.1f}" for v in x.extracted.mean(axis=0)] if len(x.extracted) else ["–", "–"]
        rate = f"{len(x.extracted) / x.trials:.0%}"
        rows.append([f"{x.side.title()} {kind}", x.trials, *average, rate, *single])
    text = (
        f"A trial counts as extracted if FICAR's largest spike of the last "
        f"{1000 * SEARCH_S:.0f} ms falls in the last {1000 * LEAD_S:.0f}, and the controls show "
        "how often that happens by chance. Sizes are in standard deviations (SD) of the second "
        "before. The eyes are timed from frontal EEG."
    )
    if (rate_hz := case.recording.stream.rate_hz) < FUNASE_HZ:
        text += f" Do not rely on it: the spike needs {FUNASE_HZ} Hz, and this has {rate_hz:g}."
    single_head = ("FICAR: extracted", "peak, ms", "size, SD")
    table = ReportTable(("", "Trials", "Average: peak, ms", "size, SD", *single_head), rows)
    return ReportSection(
        title, text, [parts.picture(figure, "Ensemble averages, above 4 Hz.")], [table]
    )


TASK_SECTIONS = {"saccade": saccade_section}  # by mental task, in the place of spectra
