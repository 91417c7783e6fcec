"""The report on a study: its table, paired plots, accuracy against time, and methods.

Besides the page, it gives each table as CSV, and each figure as SVG with a CSV of its numbers.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, NamedTuple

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


class Measure(NamedTuple):
    """How a column of the table is shown, and the values that it can have."""

    heading: str
    factor: float = 1  # from the table's unit to the page's
    digits: int = 1
    least: float = 0.0
    most: float = math.inf

    @property
    def of_differences(self) -> "Measure":
        return self._replace(least=self.least - self.most, most=self.most - self.least)

    def estimate(self, values: Iterable[float | None]) -> Estimate | None:
        found = Estimate.of(values)
        return found.within(self.least, self.most) if found else None

    def written(self, values: Iterable[float | None]) -> str:
        if (found := self.estimate(values)) is None:
            return "–"
        mean, *ends = (f"{self.factor * x:.{self.digits}f}" for x in found[:3] if x is not None)
        return f"{mean} ({' to '.join(ends)})" if ends else mean


SCORES = {
    "accuracy": Measure("Accuracy, %", 100, most=1.0),
    "seconds_per_selection": Measure("Seconds a selection", digits=2),
    "itr_bits_per_min": Measure("ITR, bits/min"),
    "false_per_min": Measure("False keys a minute of rest", digits=2),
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
    blocks = (block for person in results.people for block in person.blocks)
    measures, tasks = dict(SCORES), list(results.task_rows())
    for scale in (x for block in blocks for x in block.get("scales", ())):
        name, ends = scale["name"], {"least": scale["values"][0], "most": scale["values"][-1]}
        if name.startswith("tlx-"):
            measures[RAW_TLX] = Measure("Raw NASA-TLX", **ends)
        else:
            measures[f"rating-{name}"] = Measure(f"Rating: {name}", **ends)
    measures = {x: shown for x, shown in measures.items() if _values(rows, x)}
    methods = methods_of(results)
    report.files = {
        "conditions.csv": csv_of(rows),
        "tasks.csv": csv_of(tasks),
        "trials.csv": as_csv(results.evaluations),
        "methods.txt": f"{methods}\n".encode(),
    }
    with parts.drawing():
        report.sections = [
            _means(rows, names, measures),
            *_by_task(tasks, names),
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


def _means(rows: list[Row], names: list[str], measures: dict[str, Measure]) -> ReportSection:
    table: list[list[Any]] = [
        [shown.heading, *(shown.written(_values(rows, x, c).values()) for c in names)]
        for x, shown in measures.items()
    ]
    table.append(["People", *(sum(row["condition"] == c for row in rows) for c in names)])
    text = "Means over people, with 95% intervals by Student's t. A person's tasks are pooled."
    return ReportSection("Conditions", text, tables=[ReportTable(("", *names), table)])


def _by_task(rows: list[Row], names: list[str]) -> Iterator[ReportSection]:
    """Yield the scores of each task that has trials, if there are several."""
    tasks = dict.fromkeys(row["task"] for row in rows if row["trials"])
    table = [
        [task, shown.heading, *(shown.written(_values(own, x, c).values()) for c in names)]
        for task in tasks
        for x, shown in SCORES.items()
        if _values(own := [row for row in rows if row["task"] == task], x)
    ]
    if len(tasks) > 1:
        text = "The same for each task. tasks.csv has each person's."
        yield ReportSection("Tasks", text, tables=[ReportTable(("Task", "", *names), table)])


def _draw_mean(axes: Any, x: float, estimate: Estimate | None, factor: float) -> None:
    if estimate:
        ends = [[factor * abs(end - estimate.mean)] for end in estimate[1:3] if end is not None]
        axes.errorbar(
            x, factor * estimate.mean, ends or None, fmt="o", c=ONSET, capsize=4, zorder=3
        )


def _paired(
    report: StudyReport, rows: list[Row], names: list[str], measures: dict[str, Measure]
) -> ReportSection:
    """Plot each measure by condition, beside the differences within people."""
    pictures, pairs = [], list(combinations(names, 2))
    for column, measure in measures.items():
        heading, factor = measure[:2]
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
        sides = ((left, by_name, measure), (right, differences, measure.of_differences))
        for axes, groups, shown in sides:
            for i, (name, values_of) in enumerate(groups.items()):
                _draw_mean(axes, i + 0.12, estimate := shown.estimate(values_of.values()), factor)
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
        means = {float(s): SCORES["accuracy"].estimate(x.values()) for s, x in shares.items()}
        curve = [(s, *(x.mean if y is None else y for y in x[:3])) for s, x in means.items() if x]
        for window, by_subject in shares.items():
            at, mean = {"condition": name, "seconds": float(window)}, means[float(window)]
            numbers += [at | {"subject": s, "accuracy": x} for s, x in by_subject.items()]
            numbers += [at | mean._asdict()] if mean else []
        if curve:
            seconds, *accuracy = np.array(sorted(curve)).T
            middle, low, high = 100 * np.array(accuracy)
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
    if fixed:
        text += f" Only the trials of fixed length count: {', '.join(sorted(fixed))}."
    else:
        text += " These trials ended once a key was typed, and their best key stays from then on."
    caption = "Means over people, with 95% intervals."
    pictures = [report.add_figure("accuracy_against_time", figure, numbers, caption)]
    yield ReportSection("Accuracy against time", text, pictures)


def _people(results: StudyResults, rows: list[Row], measures: dict[str, Measure]) -> ReportSection:
    table, flawed = [], []
    for row in rows:
        made = [x.circumstances for x in results.of(row["subject"], row["condition"])]
        remarks = [f"{x.task}: {', '.join(x.flaws)}." for x in made if x.flaws]
        if flaws := " ".join([*remarks, row.get("disagreements", "")]).strip():
            flawed.append([row["subject"], row["condition"], flaws])
        scores = (shown.written([row.get(x)]) for x, shown in measures.items())
        table.append(
            [row["subject"], row["condition"] + "*" * bool(flaws), row["position"], *scores]
        )
    head = ("Subject", "Condition", "Position", *(x.heading for x in measures.values()))
    tables = [ReportTable(head, table)]
    tables += [ReportTable(("Subject", "Condition", "* Flaws"), flawed)] if flawed else []
    text = "conditions.csv has this table with more columns, and trials.csv has every trial."
    return ReportSection(
        "Each person", text + " No recording has a flaw." * (not flawed), tables=tables
    )


def _notes(results: StudyResults, sharing: PrivacyOptions) -> Iterator[ReportSection]:
    rows = [
        [person.subject, sharing.shifted(x["time"][:19]), x["condition"], x["block"], x["text"]]
        for person in results.people
        for x in person.notes
    ]
    if rows:
        head = ("Subject", "Time", "Condition", "Block", "Note")
        yield ReportSection("The experimenter's notes", tables=[ReportTable(head, rows)])
