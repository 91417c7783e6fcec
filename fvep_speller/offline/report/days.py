"""The report's trends by day: one person's speed, errors, and response delay and amplitude.

They are meant to show a decline before it stops the person from typing.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from matplotlib.dates import ConciseDateFormatter, DayLocator, date2num

from fvep_speller.decoding.base import Drift
from fvep_speller.keyboard.layout import CORRECTIONS
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.analysis.cleaned import typed_keys
from fvep_speller.offline.analysis.evaluate import Evaluation
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.parts import OFFSET, ONSET, ReportSection, ReportTable
from fvep_speller.session.usage import LONGEST_GAP_S

CHECK_WEIGHT = 10  # a check weighs as much as this many keys in a day's delay and response
MEASURES = ("Keys a minute", "Errors, %", "Delay, ms", "Response, %")
TEXT = (
    "Keys a minute leaves out pauses of over 30 s. Errors are the cued keys that came out wrong, "
    "and in free typing the keys that erase or undo. The delay and the size of the response are "
    "against the calibration that was in force, so a new calibration sets them back to 0 and 100."
)


@dataclass(frozen=True)
class RecordingSummary:
    """What one recording adds to its day's figures."""

    day: date
    keys: int
    errors: int
    gaps_s: list[float]  # the time that each key took
    drift: Drift | None  # the response's delay and size against the calibration
    is_check: bool  # whether this was a check of the calibration, which types nothing
    has_failed: bool = False


def summarize(case: AnalysisInput, result: Evaluation) -> RecordingSummary | None:
    """Summarise a recording, or return None if it has no date or is a calibration.

    The drift that was measured live is preferred to the drift from the replay in `result`.
    """
    recording, meanings = case.recording, case.config.keyboard.keys
    task = recording.facts.get("task")
    if "day" not in recording.facts or task == "calibration":
        return None
    day = date.fromisoformat(recording.facts["day"])
    noted = Drift(**recording.facts["today"]) if "today" in recording.facts else None
    if task == "check":
        return RecordingSummary(day, 0, 0, [], noted, True, recording.facts.get("passed") is False)
    if result.trials:
        answers = [trial for trial in result.trials if trial.selected]
        keys, errors = len(answers), sum(trial.selected != trial.cue for trial in answers)
        gaps_s = [trial.seconds + case.config.gaze_shift_s for trial in answers]
    else:
        typed = typed_keys(recording)
        keys = len(typed)
        errors = sum(key in meanings and meanings[key].action in CORRECTIONS for _, key in typed)
        gaps_s = [float(x) for x in np.diff([t for t, _ in typed]) if x <= LONGEST_GAP_S]
    drift = noted or (result.drift if result.selections else None)
    return RecordingSummary(day, keys, errors, gaps_s, drift, False)


def by_day(subject: str, summaries: Sequence[RecordingSummary]) -> Iterator[ReportSection]:
    """Yield the section with one subject's trends, if they have at least two recordings."""
    days = defaultdict(list)
    for summary in sorted(summaries, key=lambda summary: summary.day):
        days[summary.day].append(summary)
    if len(summaries) < 2:
        return
    values = np.array([_measures(group) for group in days.values()])
    figure, numbers = parts.new_figure(5.5), date2num(list(days))  # type: ignore[no-untyped-call]
    panels = figure.subplots(len(MEASURES), sharex=True)
    for axes, name, column in zip(panels, MEASURES, values.T, strict=True):
        axes.plot(numbers, column, "o-", color=ONSET, ms=4, clip_on=False)
        low, high = (f(np.nan_to_num(column), initial=0) for f in (np.min, np.max))
        axes.set(ylabel=name, ylim=(1.15 * low, max(1.15 * high, 10)))
        for number in numbers[[any(x.has_failed for x in group) for group in days.values()]]:
            axes.axvspan(number - 0.5, number + 0.5, color=OFFSET, alpha=0.25, lw=0)
    locator = DayLocator(interval=1 + int(np.ptp(numbers)) // 12)  # type: ignore[no-untyped-call]
    panels[-1].set_xlim(numbers[0] - 1, numbers[-1] + 1)
    panels[-1].xaxis.set_major_locator(locator)
    panels[-1].xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    rows = [
        [day, sum(x.keys for x in group), *map(_cell, row), *_checks(group)]
        for (day, group), row in zip(days.items(), values, strict=True)
    ]
    table = ReportTable(("Day", "Keys", *MEASURES, "Checks", "Failed checks"), rows)
    caption = "Each point is a day. On a shaded one a check failed."
    yield ReportSection(subject, TEXT, [parts.picture(figure, caption)], [table])


def _measures(summaries: Sequence[RecordingSummary]) -> list[float]:
    """Return one day's value for each of MEASURES; NaN where it is unknown."""
    keys, gaps_s = sum(x.keys for x in summaries), [s for x in summaries for s in x.gaps_s]
    known = [(x.drift, x.keys + (CHECK_WEIGHT if x.is_check else 0)) for x in summaries if x.drift]
    return [
        60 * len(gaps_s) / sum(gaps_s) if sum(gaps_s) else np.nan,
        100 * sum(x.errors for x in summaries) / keys if keys else np.nan,
        _weighted_mean([(drift.shift_ms, weight) for drift, weight in known]),
        _weighted_mean(
            [(100 * drift.size, weight) for drift, weight in known if drift.size is not None]
        ),
    ]


def _checks(summaries: Sequence[RecordingSummary]) -> tuple[int, int]:
    """Return the number of checks, and how many of them failed."""
    return sum(x.is_check for x in summaries), sum(x.has_failed for x in summaries)


def _weighted_mean(weighted: Sequence[tuple[float, int]]) -> float:
    total = sum(weight for _, weight in weighted)
    return sum(value * weight for value, weight in weighted) / total if total else np.nan


def _cell(value: float) -> str:
    return "–" if np.isnan(value) else str(round(value))
