"""The report on a study: its table, paired plots, accuracy against time, and methods.

Besides the page, it gives each table as CSV, and each figure as SVG with a CSV of its numbers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from fvep_speller.offline.analysis.cohort import Estimate
from fvep_speller.offline.analysis.privacy import PrivacyOptions
from fvep_speller.offline.analysis.study_results import RAW_TLX, StudyResults
from fvep_speller.offline.analysis.tables import as_csv, csv_of
from fvep_speller.offline.report import parts
from fvep_speller.offline.report.methods import methods_of
from fvep_speller.offline.report.parts import GREY, ONSET, Picture, ReportSection, ReportTable

Row = dict[str, Any]
# By column: its heading, the factor from the table's unit to the plot's, and its decimals.
SCORES = {
    "accuracy": ("Accuracy, %", 100, 1),
    "seconds_per_selection": ("Seconds a selection", 1, 2),
    "itr_bits_per_min": ("ITR, bits/min", 1, 1),
    "false_per_min": ("False keys a minute of rest", 1, 2),
}
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito
MARKS = "os^Dv<"


@dataclass
class StudyReport:
    """The page's sections, and the files that go beside it, by name."""

    sections: list[ReportSection] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)

    def add_figure(self, name: str, figure: Figure, numbers: list[Row], caption: str) -> Picture:
        self.files[f"{name}.svg"] = svg = parts.as_svg(figure)
        self.files[f"{name}.csv"] = csv_of(numbers)
        return Picture.of(svg, "image/svg+xml", f"{caption} ({name}.svg, {name}.csv)")


def report_on(results: StudyResults, sharing: PrivacyOptions) -> StudyReport:
    report, rows, names = StudyReport(), list(results.rows()), results.conditions
    measures = dict(SCORES)
    for column in dict.fromkeys(name for row in rows for name in row):
        if column == RAW_TLX or (column.startswith("rating-") and "-tlx-" not in column):
            heading = "Raw NASA-TLX" if column == RAW_TLX else f"Rating: {column[7:]}"
            measures[column] = (heading, 1, 1)
    measures = {x: shown for x, shown in measures.items() if _values(rows, x)}
    methods = methods_of(results)
    report.files = {
        "conditions.csv": csv_of(rows),
        "trials.csv": as_csv(results.evaluations),
        "methods.txt": f"{methods}\n".encode(),
    }
    with parts.drawing():
        report.sections = [
            _means(rows, names, measures),
            _paired(report, rows, names, measures),
            *_against_time(report, results),
            _people(results, rows, measures),
            ReportSection("Methods", methods),
            *_notes(results, sharing),
        ]
    return report


def _values(rows: Sequence[Row], column: str, condition: str | None = None) -> dict[str, float]:
    """Return a column's values by subject, of one condition or of any."""
    own = (x for x in rows if condition in (None, x["condition"]) and x.get(column) is not None)
    return {row["subject"]: row[column] for row in own}


def _written(estimate: Estimate | None, factor: float, digits: int) -> str:
    if estimate is None:
        return "–"
    mean, low, high = (None if x is None else f"{factor * x:.{digits}f}" for x in estimate[:3])
    return f"{mean} ({low} to {high})" if low else str(mean)


def _means(rows: list[Row], names: list[str], measures: dict[str, Any]) -> ReportSection:
    table = [
        [heading, *(_written(Estimate.of(_values(rows, x, c).values()), *unit) for c in names)]
        for x, (heading, *unit) in measures.items()
    ]
    table.append(["People", *(sum(row["condition"] == c for row in rows) for c in names)])
    text = "Means over people, with 95% intervals by Student's t."
    return ReportSection("Conditions", text, tables=[ReportTable(("", *names), table)])


def _draw_mean(axes: Any, x: float, estimate: Estimate | None, factor: float) -> None:
    if estimate:
        half = None if estimate.low is None else factor * (estimate.mean - estimate.low)
        axes.errorbar(x, factor * estimate.mean, half, fmt="o", c=ONSET, capsize=4, zorder=3)


def _paired(
    report: StudyReport, rows: list[Row], names: list[str], measures: dict[str, Any]
) -> ReportSection:
    """Plot each measure by condition, beside the differences within people."""
    pictures, pairs = [], list(combinations(names, 2))
    for column, (heading, factor, _) in measures.items():
        figure, numbers = parts.new_figure(3.0), list[Row]()
        left, right = figure.subplots(1, 2)
        by_name = {name: _values(rows, column, name) for name in names}
        for subject in _values(rows, column):
            values = [factor * by_name[name].get(subject, np.nan) for name in names]
            left.plot(values, "o-", c=GREY, lw=0.7, ms=3, alpha=0.6)
        differences = {
            f"{b} – {a}": {s: x - by_name[a][s] for s, x in by_name[b].items() if s in by_name[a]}
            for a, b in pairs
        }
        for i, within in enumerate(differences.values()):
            right.plot([i] * len(within), factor * np.array([*within.values()]), "o", c=GREY, ms=3)
        for axes, groups in ((left, by_name), (right, differences)):
            for i, (name, values_of) in enumerate(groups.items()):
                _draw_mean(axes, i + 0.12, estimate := Estimate.of(values_of.values()), factor)
                numbers += [{"of": name, "subject": s, column: x} for s, x in values_of.items()]
                numbers += [{"of": name, **estimate._asdict()}] if estimate else []
            axes.set_xticks(range(len(groups)), groups, rotation=90 if len(groups) > 4 else 0)
            axes.set_xlim(-0.5, max(len(groups), 1) - 0.4)
        left.set_ylabel(heading)
        right.axhline(0, c=GREY, lw=0.7, ls=":")
        right.set(ylabel="Difference within each person", visible=bool(pairs))
        pictures.append(report.add_figure(column, figure, numbers, f"{heading}."))
    text = "Grey is each person. Blue is the mean, with its 95% interval."
    return ReportSection("Paired comparisons", text, pictures)


def _against_time(report: StudyReport, results: StudyResults) -> Iterator[ReportSection]:
    """Plot the best key's accuracy from each trial's first seconds; from `keys` if there is any."""
    fixed = {x.block for x in results.shown if x.task == "keys"}
    figure, numbers, chances = parts.new_figure(3.4), list[Row](), set[float]()
    axes = figure.subplots()
    for i, name in enumerate(results.conditions):
        shares: dict[str, dict[str, float]] = {}  # by window and subject
        for person in results.people:
            own = [x for x in results.of(person.subject, name) if x.trials]
            own = [x for x in own if not fixed or x.circumstances.task in fixed]
            trials = [trial for x in own for trial in x.trials]
            chances.update(1 / x.keys for x in own)
            for window in {window: 0 for trial in trials for window in trial.by_window}:
                right = [t.by_window[window] == t.cue for t in trials if window in t.by_window]
                shares.setdefault(window, {})[person.subject] = sum(right) / len(right)
        means = {float(s): Estimate.of(by_subject.values()) for s, by_subject in shares.items()}
        curve = [(s, x.mean, x.low or x.mean, x.high or x.mean) for s, x in means.items() if x]
        for window, by_subject in shares.items():
            at, mean = {"condition": name, "seconds": float(window)}, means[float(window)]
            numbers += [at | {"subject": s, "accuracy": x} for s, x in by_subject.items()]
            numbers += [at | mean._asdict()] if mean else []
        if curve:
            seconds, *accuracy = np.array(sorted(curve)).T
            middle, low, high = 100 * np.clip(accuracy, 0, 1)
            colour = COLOURS[i % len(COLOURS)]
            axes.plot(seconds, middle, f"{MARKS[i // 2 % 6]}-", c=colour, ms=4, label=name)
            axes.fill_between(seconds, low, high, color=colour, alpha=0.15, lw=0)
    if not numbers:
        return
    for chance in sorted(chances):
        axes.axhline(100 * chance, c=GREY, ls=":", label=f"chance, {chance:.0%}")
        numbers.append({"condition": "(chance)", "mean": chance})
    axes.set(xlabel="Seconds of flicker", ylabel="Best key right, %", ylim=(0, 102), xlim=(0, None))
    axes.legend(loc="center right")
    text = "How often the key that scored best after so many seconds was the cued one."
    if not fixed:
        text += " These trials ended once a key was typed, and their best key stays from then on."
    caption = "Means over people, with 95% intervals."
    pictures = [report.add_figure("accuracy_against_time", figure, numbers, caption)]
    yield ReportSection("Accuracy against time", text, pictures)


def _people(results: StudyResults, rows: list[Row], measures: dict[str, Any]) -> ReportSection:
    table = []
    for row in rows:
        made = [x.circumstances for x in results.of(row["subject"], row["condition"])]
        remarks = [f"{x.task}: {', '.join(x.flaws)}." for x in made if x.flaws]
        scores = (_written(Estimate.of([row.get(x)]), *unit) for x, (_, *unit) in measures.items())
        placed = (row[x] for x in ("subject", "session", "condition", "position"))
        table.append([*placed, *scores, " ".join([*remarks, row.get("disagreements", "")])])
    head = ("Subject", "Session", "Condition", "Position", *(x[0] for x in measures.values()))
    text = "conditions.csv has this table with more columns, and trials.csv has every trial."
    return ReportSection("Each person", text, tables=[ReportTable((*head, "Flaws"), table)])


def _notes(results: StudyResults, sharing: PrivacyOptions) -> Iterator[ReportSection]:
    rows = [
        [person.subject, sharing.shifted(x["time"][:19]), x["condition"], x["block"], x["text"]]
        for person in results.people
        for x in person.notes
    ]
    if rows:
        head = ("Subject", "Time", "Condition", "Block", "Note")
        yield ReportSection("The experimenter's notes", tables=[ReportTable(head, rows)])
