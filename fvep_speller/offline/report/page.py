"""Assemble the HTML report: a chapter for each recording, trends by day, and a cohort table.

`chapter_of` analyses one recording and can run in a worker process. `render` fills the template
`page.html` with all chapters.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import resources

import jinja2
import numpy as np

from fvep_speller.core.origin import Origin
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.offline.analysis.batch import AnalysisInput
from fvep_speller.offline.analysis.cleaned import CleanedEeg, clean, typed_keys
from fvep_speller.offline.analysis.cohort import by_person, pooled
from fvep_speller.offline.analysis.evaluate import Evaluation, evaluate
from fvep_speller.offline.report import days, quality, responses, selections
from fvep_speller.offline.report.eyes import eyes_section
from fvep_speller.offline.report.flashes import flash_sections
from fvep_speller.offline.report.parts import ReportSection, ReportTable, drawing
from fvep_speller.offline.report.selections import ScoreRow

EXCERPT_S, LEAD_S = 300.0, 10.0  # of long free typing that is drawn, and before its first flicker
FIRST_LINE = b"<!DOCTYPE html><!-- fvep-speller report -->"  # by which a report is recognised
PREFACE = (
    "Made on {} by fvep-speller, which is research software. It is not a clinical "
    "evoked-potential test. This page holds health data."
)


@dataclass(frozen=True)
class Chapter:
    """The report's content for one recording."""

    subject: str
    recording: str
    result: Evaluation
    origin: Origin
    score: ScoreRow
    notes: list[str]
    sections: list[ReportSection]
    summary: days.Days


def chapter_of(case: AnalysisInput) -> Chapter:
    """Evaluate a recording, and draw all of its sections."""
    whole, case = case, _excerpt(case)
    recording, config = case.recording, case.config
    result = evaluate(recording, config, case.profile)
    if "result" in recording.facts or recording.facts.get("task") == "check":
        result.trials.clear()  # a training is one long span, and a check types nothing
    data = clean(recording, config, case.profile)
    with drawing():
        sections = [
            selections.typing_section(whole, result),
            *eyes_section(case),
            *selections.confusion_section(result, [*config.targets, *config.keyboard.keys]),
            *selections.decoders_section(case, result),
            *_responses(case, data),
            quality.timing_section(case, data),
            quality.signal_section(case, data),
            quality.settings_section(case),
        ]
    return Chapter(
        config.subject,
        recording.name,
        result,
        Origin.of_recording(recording.facts),
        ScoreRow.of(result),
        result.notes,
        sections,
        days.summarize(whole.recording, config, result),
    )


def _excerpt(case: AnalysisInput) -> AnalysisInput:
    """Cut a long recording of free typing to EXCERPT_S, from shortly before its first key."""
    recording = case.recording
    count = round(EXCERPT_S * recording.stream.rate_hz)
    if len(recording.samples) <= count or any(span.cue for span in recording.spans):
        return case
    first_key_s = next((time_s for time_s, _ in typed_keys(recording)), 0.0)
    starts_s = [span.begin_s for span in recording.spans if span.begin_s <= first_key_s]
    begin_s = (
        starts_s[-1] - LEAD_S
        if starts_s and starts_s[-1] > first_key_s - EXCERPT_S / 2
        else -np.inf
    )
    begin = min(int(np.searchsorted(recording.stamps_s, begin_s)), len(recording.samples) - count)
    samples, stamps_s = (x[begin : begin + count] for x in (recording.samples, recording.stamps_s))
    places = (bisect_left(recording.markers, s, key=lambda m: m.time_s) for s in stamps_s[[0, -1]])
    minute = (stamps_s[0] - recording.stamps_s[0]) / 60
    note = (
        f"Its text and its day's figures are of the whole recording, and all else is of "
        f"{EXCERPT_S / 60:g} minutes from minute {minute:.0f} on."
    )
    cut = replace(
        recording, samples=samples, stamps_s=stamps_s, markers=recording.markers[slice(*places)],
        late=[], notes=[*recording.notes, note],
    )  # fmt: skip
    return replace(case, recording=cut if cut.spans else recording)


def _responses(case: AnalysisInput, data: CleanedEeg) -> Iterator[ReportSection]:
    """Yield the sections on the brain's responses that suit the paradigm and the profile."""
    # The study of flashes draws a waveform in each key's place, and large targets have none fixed.
    are_placed = case.config.condition.targets.are_placed
    models = case.profile.models if case.profile and not are_placed else {}
    if isinstance(model := models.get(PeakModel.KIND), PeakModel):
        yield from flash_sections(data, model, case.config.keyboard)
    elif case.config.flicker.has_edges:
        yield from responses.edge_section(case)
    elif own_section := responses.TASK_SECTIONS.get(case.config.flicker.mental_task):
        yield own_section(case)
    else:
        yield from responses.spectra_section(case, data)


def render(chapters: Sequence[Chapter], failures: Sequence[str], today: str) -> bytes:
    """Return the page as UTF-8. `failures` say which files were left out, and why."""
    has_scores = any(any(c.score.values) for c in chapters)
    cohort = _cohort(chapters) if len(chapters) > 1 and has_scores else None
    trends: list[ReportSection] = []
    subjects = dict.fromkeys(c.subject for c in chapters)
    with drawing():
        for subject in subjects:
            summaries = [c.summary for c in chapters if c.summary and c.subject == subject]
            if len(summaries) > 1 or len(days.merged(summaries)) > 1:
                trends.append(days.by_day(subject, days.merged(summaries)))
    return _filled(
        title=f"Speller report: {', '.join(subjects)}",
        heading="Speller report",
        preface=PREFACE.format(today),
        notices=[f"Left out: {failure}" for failure in failures],
        chapters=chapters,
        cohort=cohort,
        trends=trends,
    )


def render_sections(
    title: str, preface: str, notices: Sequence[str], sections: Sequence[ReportSection]
) -> bytes:
    """Return a page that has no chapters, as UTF-8."""
    return _filled(title=title, heading=title, preface=preface, notices=notices, sections=sections)


def _filled(**content: object) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    source = (resources.files(__package__) / "page.html").read_text("utf-8")
    return environment.from_string(source).render(content).encode("utf-8", "replace")


def _cohort(chapters: Sequence[Chapter]) -> ReportTable:
    """Return the table of every recording's scores, with the mean and SD over people."""
    rows = []
    for c in chapters:
        subject = f"{c.subject} ({c.origin.badge.lower()})" if c.origin.badge else c.subject
        made = c.result.circumstances
        flaws = " ".join([", ".join(made.flaws), made.disagreements])
        shown = made.condition or made.flicker or ""
        rows.append([subject, c.recording, shown, c.result.decoder, *c.score.cells, flaws])
    people = [ScoreRow.of(pooled(x)) for x in by_person(c.result for c in chapters).values()]
    scores = zip(*(score.values for score in people), strict=True)
    columns = [[x for x in column if x is not None] for column in scores]
    means = ScoreRow(tuple(float(np.mean(x)) if x else None for x in columns))
    spreads = ScoreRow(tuple(float(np.std(x, ddof=1)) if len(x) > 1 else None for x in columns))
    rows += [["Mean", "", "", "", *means.cells, ""], ["SD", "", "", "", *spreads.cells, ""]]
    head = ("Subject", "Recording", "Condition", "Decoder", *selections.HEAD, "Flaws")
    return ReportTable(head, rows)
