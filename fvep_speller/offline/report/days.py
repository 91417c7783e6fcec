"""One person's recordings by day, so that a decline shows before it stops them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from matplotlib.dates import ConciseDateFormatter, DayLocator, date2num

from fvep_speller.core import markers
from fvep_speller.decoding.base import Drift
from fvep_speller.keyboard.layout import MENDING
from fvep_speller.offline.analysis.batch import Case
from fvep_speller.offline.analysis.evaluate import Evaluation
from fvep_speller.offline.report.parts import (
    OFFSET,
    ONSET,
    ReportSection,
    ReportTable,
    new_figure,
    picture,
)

LONGEST_GAP_S = 30.0  # between two keys; a longer one is a pause
KEYS_A_CHECK = 10  # as which it counts in a day's delay and response
MEASURES = ("Keys a minute", "Errors, %", "Delay, ms", "Response, %")
TEXT = (
    "Keys a minute leaves out pauses of over 30 s. Errors are the cued keys that came out wrong, "
    "and in free typing the keys that erase or undo. The delay and the size of the response are "
    "against the calibration that was in force, so a new calibration sets them back to 0 and 100."
)


@dataclass(frozen=True)
class Sitting:
    """What one recording adds to its day."""

    day: date
    keys: int
    errors: int
    gaps_s: list[float]
    today: Drift | None
    is_check: bool
    has_failed: bool = False


def sitting_of(case: Case, result: Evaluation) -> Sitting | None:
    """None if it has no date, or is a calibration. What happened live counts, if that is known."""
    recording, meanings = case.recording, case.config.keyboard.keys
    task = recording.facts.get("task")
    if "day" not in recording.facts or task == "calibration":
        return None
    day = date.fromisoformat(recording.facts["day"])
    noted = Drift(**recording.facts["today"]) if "today" in recording.facts else None
    if task == "check":
        return Sitting(day, 0, 0, [], noted, True, recording.facts.get("passed") is False)
    split = ((time_s, *markers.split(text)) for time_s, text in recording.markers)
    typed = [(time_s, key) for time_s, kind, key in split if kind == markers.SELECT]
    if result.trials:
        answers = [trial for trial in result.trials if trial.selected]
        keys, errors = len(answers), sum(trial.selected != trial.cue for trial in answers)
        gaps_s = [trial.seconds + case.config.gaze_shift_s for trial in answers]
    else:
        keys = len(typed)
        errors = sum(key in meanings and meanings[key].action in MENDING for _, key in typed)
        gaps_s = [float(x) for x in np.diff([t for t, _ in typed]) if x <= LONGEST_GAP_S]
    today = noted or (result.today if result.selections else None)
    return Sitting(day, keys, errors, gaps_s, today, False)


def by_day(subject: str, sittings: Sequence[Sitting]) -> Iterator[ReportSection]:
    days = defaultdict(list)
    for sitting in sorted(sittings, key=lambda sitting: sitting.day):
        days[sitting.day].append(sitting)
    if len(sittings) < 2:
        return
    values = np.array([_measures(group) for group in days.values()])
    figure, numbers = new_figure(5.5), date2num(list(days))  # type: ignore[no-untyped-call]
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
    yield ReportSection(
        subject,
        TEXT,
        [picture(figure, "Each point is a day. On a shaded one a check failed.")],
        [table],
    )


def _measures(sittings: Sequence[Sitting]) -> list[float]:
    keys, gaps_s = sum(x.keys for x in sittings), [s for x in sittings for s in x.gaps_s]
    known = [(x.today, x.keys + KEYS_A_CHECK * x.is_check) for x in sittings if x.today]
    means = (
        _mean([(today.shift_ms, weight) for today, weight in known]),
        _mean([(100 * today.size, weight) for today, weight in known if today.size is not None]),
    )
    return [
        60 * len(gaps_s) / sum(gaps_s) if sum(gaps_s) else np.nan,
        100 * sum(x.errors for x in sittings) / keys if keys else np.nan,
        *means,
    ]


def _checks(sittings: Sequence[Sitting]) -> tuple[int, int]:
    return sum(x.is_check for x in sittings), sum(x.has_failed for x in sittings)


def _mean(weighted: Sequence[tuple[float, int]]) -> float:
    total = sum(weight for _, weight in weighted)
    return sum(value * weight for value, weight in weighted) / total if total else np.nan


def _cell(value: float) -> str:
    return "–" if np.isnan(value) else str(round(value))
