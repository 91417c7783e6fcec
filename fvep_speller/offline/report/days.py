"""The report's trends by day: one person's speed, errors, and response delay and amplitude.

They are meant to show a decline before it stops the person from typing.
"""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from matplotlib.dates import ConciseDateFormatter, DayLocator, date2num

from fvep_speller.config.model import Config
from fvep_speller.decoding.base import Drift
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.keyboard.layout import CORRECTIONS
from fvep_speller.offline.analysis.cleaned import typed_keys
from fvep_speller.offline.analysis.evaluate import Evaluation
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.parts import OFFSET, ONSET, ReportSection, ReportTable
from fvep_speller.session.usage import LONGEST_GAP_S, Usage

MEASURES = ("Keys a minute", "Errors, %", "Delay, ms", "Response, %")
TEXT = (
    "Keys a minute leaves out pauses of over 30 s. Errors are the cued keys that came out wrong, "
    "and in free typing the keys that erase or undo. The delay and the size of the response are "
    "against the calibration that was in force, so a new calibration sets them back to 0 and 100."
)


Days = dict[date, Usage]


def summarize(recording: Recording, config: Config, result: Evaluation) -> Days:
    """Return what a recording adds to each day; nothing if it has no date or is a calibration.

    The drift that was measured live is preferred to the drift from the replay in `result`.
    """
    facts, meanings = recording.facts, config.keyboard.keys
    if "day" not in facts or facts.get("task") == "calibration":
        return {}
    day = date.fromisoformat(facts["day"])
    noted = Drift(**facts["today"]) if "today" in facts else None
    if facts.get("task") == "check":
        return {day: Usage.of_check(facts.get("passed") is not False, noted)}
    # For each key: when it was typed, whether it was an error, and the time that it took.
    if result.trials:
        spans = (span for span in recording.whole_spans if span.is_trial)
        keys = [
            (span.begin_s + x.seconds, x.selected != x.cue, x.seconds + config.gaze_shift_s)
            for span, x in zip(spans, result.trials, strict=True)
            if x.selected
        ]
    else:
        keys = [
            (time_s, key in meanings and meanings[key].action in CORRECTIONS, time_s - before_s)
            for (before_s, _), (time_s, key) in pairwise([(-np.inf, ""), *typed_keys(recording)])
        ]
    days, drift = {day: Usage()}, noted or (result.drift if result.selections else None)
    midnight_s = float(recording.stamps_s[0]) - facts.get("seconds_into_day", 0)
    for time_s, is_error, gap_s in keys:
        own = day + timedelta((time_s - midnight_s) // 86400)
        timed = {"seconds": gap_s, "timed_keys": 1} if gap_s <= LONGEST_GAP_S else {}
        usage = Usage(1, int(is_error), **timed).measuring(drift, 1)  # type: ignore[arg-type]
        days[own] = days.get(own, Usage()).plus(usage)
    return days


def merged(summaries: Iterable[Days]) -> Days:
    days: Days = {}
    for day, usage in (item for summary in summaries for item in summary.items()):
        days[day] = days.get(day, Usage()).plus(usage)
    return days


def by_day(subject: str, summary: Days) -> ReportSection:
    """Return the section with one subject's trends. There must be at least one day."""
    days = dict(sorted(summary.items()))
    values = np.array(list(map(_measures, days.values())))
    figure, numbers = parts.new_figure(5.5), date2num(list(days))  # type: ignore[no-untyped-call]
    panels = figure.subplots(len(MEASURES), sharex=True)
    for axes, name, column in zip(panels, MEASURES, values.T, strict=True):
        axes.plot(
            numbers, column, "o-", color=ONSET, ms=4 if len(days) < 60 else 1.5, lw=1, clip_on=False
        )
        low, high = (f(np.nan_to_num(column), initial=0) for f in (np.min, np.max))
        axes.set(ylabel=name, ylim=(1.15 * low, max(1.15 * high, 10)))
        for number in numbers[[usage.failed_checks > 0 for usage in days.values()]]:
            axes.axvspan(number - 0.5, number + 0.5, color=OFFSET, alpha=0.25, lw=0)
    locator = DayLocator(interval=1 + int(np.ptp(numbers)) // 12)  # type: ignore[no-untyped-call]
    panels[-1].set_xlim(numbers[0] - 1, numbers[-1] + 1)
    panels[-1].xaxis.set_major_locator(locator)
    panels[-1].xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    rows = [
        [day, usage.keys, *map(_cell, row), usage.checks, usage.failed_checks]
        for (day, usage), row in zip(days.items(), values, strict=True)
    ]
    table = ReportTable(("Day", "Keys", *MEASURES, "Checks", "Failed checks"), rows)
    caption = "Each point is a day. On a shaded one a check failed."
    return ReportSection(subject, TEXT, [parts.picture(figure, caption)], [table])


def _measures(usage: Usage) -> list[float]:
    """Return one day's value for each of MEASURES; NaN where it is unknown."""
    shares = (
        (60 * usage.timed_keys, usage.seconds),
        (100 * usage.corrections, usage.keys),
        (usage.delay_sum_ms, usage.delay_weight),
        (100 * usage.size_sum, usage.size_weight),
    )
    return [part / whole if whole else np.nan for part, whole in shares]


def _cell(value: float) -> str:
    return "–" if np.isnan(value) else str(round(value))
