"""The report's sections on frame timing, signal quality, and software versions and settings."""

import json
import platform
from importlib.metadata import version
from typing import Any

import numpy as np
from scipy import signal

from fvep_speller.core import electrodes
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.analysis.checkup import check_stream
from fvep_speller.offline.analysis.cleaned import CleanedEeg
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.parts import GREY, ONSET, ReportSection, ReportTable
from fvep_speller.preprocessing.signal import RATE_HZ
from fvep_speller.storage.recorder import recorded_settings

LIBRARIES = ("fvep-speller", "numpy", "scipy", "scikit-learn", "mne", "pyxdf")
LONGEST_MS = 120  # the range of the histogram of intervals between screen flips
PERSONAL = ("phrases", "words", "language_file")  # left out: they may name people and places


def timing_section(case: AnalysisInput, data: CleanedEeg) -> ReportSection:
    """Report the refresh rate and dropped frames, and plot the intervals between marked flips."""
    text = "The recording does not say how the screen ran."
    if screen := case.recording.facts.get("screen"):
        sync = (
            "with vertical sync" if screen["timed"] else "untimed, so latencies may be a frame off"
        )
        text = (
            f"The screen ran at {screen['refresh_hz']:.4g} Hz, {sync}. {screen['dropped']} of "
            f"{screen['frames']} frames had been dropped by the end of this recording."
        )
    gaps_ms = np.diff(np.unique(data.edges.at)) * 1000 / RATE_HZ
    if not len(gaps_ms := gaps_ms[(gaps_ms > 1) & (gaps_ms < LONGEST_MS)]):
        return ReportSection("Frame timing", text)
    figure = parts.new_figure(2.0)
    axes = figure.subplots()
    axes.hist(gaps_ms, 2 * LONGEST_MS, range=(0, LONGEST_MS), color=ONSET)
    axes.set(xlabel="ms from one marked flip to the next", ylabel="count")
    caption = "On a steady screen these are narrow spikes, one frame apart."
    return ReportSection("Frame timing", text, [parts.picture(figure, caption)])


def signal_section(case: AnalysisInput, data: CleanedEeg) -> ReportSection:
    """Plot each channel's RMS and spectrum, and list the findings of the stream's checks."""
    figure = parts.new_figure(2.8)
    bars, spectra = figure.subplots(1, 2, width_ratios=(2, 1))
    usable = data.signal.good.mean(axis=0)
    colours = [ONSET if x > 0.9 else "#c62828" for x in usable]
    bars.bar(range(len(usable)), data.rms_uv(), color=colours)
    bars.set_xticks(range(len(usable)), [x[:10] for x in data.ch_names], rotation=90, size=7)
    bars.set_ylabel("RMS, µV")
    visual = electrodes.visual_channels(data.ch_names)[:1]
    for i in range(len(usable)):
        values_uv = data.signal.eeg_uv[:, i] * data.signal.good[:, i]
        hz, power = signal.welch(values_uv, RATE_HZ, nperseg=min(2 * RATE_HZ, len(values_uv)))
        shown = (hz >= 1) & (hz <= 48) & (power > 0)
        style = {"c": ONSET, "lw": 1.4, "zorder": 3} if i in visual else {"c": GREY, "lw": 0.3}
        spectra.plot(hz[shown], 10 * np.log10(power[shown]), **style)
    spectra.set(xlabel="Hz", ylabel="dB µV²/Hz")
    caption = "1 to 50 Hz. Red: usable for less than 90% of the time. Blue line: nearest to Oz."
    findings = [[f.grade, f.text] for f in check_stream(case.recording, case.config, None)]
    pictures = [parts.picture(figure, caption)]
    return ReportSection("Signal quality", "", pictures, [ReportTable((), findings)])


def settings_section(case: AnalysisInput) -> ReportSection:
    """List the versions and settings of the analysis, and recorded settings that differ."""
    recording, stream = case.recording, case.recording.stream
    used = recorded_settings(case.config)
    release = recording.facts.get("software")
    libraries = ", ".join(f"{x} {version(x)}" for x in LIBRARIES)
    rows = [
        ["Stream", f"{stream.name}, {len(stream.ch_names)} channels at {stream.rate_hz:g} Hz"],
        ["Recorded by", f"fvep-speller {release}" if release else "another program"],
        ["Analysed by", f"{libraries}, Python {platform.python_version()}"],
        ["Calibration", case.profile.verdict if case.profile else "none"],
        ["Settings", _format_settings(used)],
    ]
    if other := {k: v for k, v in (recording.settings or {}).items() if used.get(k) != v}:
        rows.append(["When recorded", _format_settings(other)])
    return ReportSection("Versions and settings", tables=[ReportTable((), rows)])


def _format_settings(settings: dict[str, Any]) -> str:
    """Format settings one to a line, without the personal ones."""

    def plain(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(f"{name} {plain(x)}" for name, x in value.items() if x is not None)
        if isinstance(value, list | bool):
            return json.dumps(value, ensure_ascii=False)
        return str(value)

    if rows := settings.get("code_file"):
        settings = settings | {"code_file": f"{len(rows)} rows of {len(rows[0])} bits"}
    shown = {name: value for name, value in settings.items() if name not in PERSONAL}
    return "\n".join(f"{name}: {plain(value) or 'none'}" for name, value in shown.items())
