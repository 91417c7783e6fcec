"""Puts the sections of each recording, and the cohort, on one page."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib import resources

import jinja2
import numpy as np

from fvep_speller.core.origin import Origin
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.offline.analysis.batch import Case
from fvep_speller.offline.analysis.cleaned import Cleaned, clean
from fvep_speller.offline.analysis.evaluate import evaluate
from fvep_speller.offline.report import days, quality, responses, selections
from fvep_speller.offline.report.flashes import flash_sections
from fvep_speller.offline.report.parts import ReportSection, ReportTable, drawing
from fvep_speller.offline.report.selections import ScoreRow


@dataclass(frozen=True)
class Chapter:
    subject: str
    recording: str
    decoder: str
    origin: Origin
    score: ScoreRow
    notes: list[str]
    sections: list[ReportSection]
    sitting: days.Sitting | None


def chapter_of(case: Case) -> Chapter:
    recording, config = case.recording, case.config
    result = evaluate(recording, config, case.profile)
    if "result" in recording.facts or recording.facts.get("task") == "check":
        result.trials.clear()  # a training is one long span, and a check types nothing
    data = clean(recording, config, case.profile)
    with drawing():
        sections = [
            selections.typing_section(case, result),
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
        result.decoder,
        Origin.of_recording(recording.facts),
        ScoreRow.of(result),
        result.notes,
        sections,
        days.sitting_of(case, result),
    )


def _responses(case: Case, data: Cleaned) -> Iterator[ReportSection]:
    models = case.profile.models if case.profile else {}
    if isinstance(model := models.get(PeakModel.KIND), PeakModel):
        yield from flash_sections(data, model, case.config.keyboard)
    elif case.config.has_edges:
        yield from responses.edge_section(case)
    elif case.config.switch == "saccade":
        yield responses.saccade_section(case)
    else:
        yield from responses.spectra_section(case, data)


def render(chapters: Sequence[Chapter], failures: Sequence[str], today: str) -> bytes:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(
        (resources.files(__package__) / "page.html").read_text("utf-8")
    )
    cohort = (
        _cohort(chapters)
        if len(chapters) > 1 and any(any(c.score.values) for c in chapters)
        else None
    )
    with drawing():
        trends = [
            section
            for subject in dict.fromkeys(c.subject for c in chapters)
            for section in days.by_day(
                subject, [c.sitting for c in chapters if c.sitting and c.subject == subject]
            )
        ]
    page = template.render(
        chapters=chapters, cohort=cohort, trends=trends, failures=failures, today=today
    )
    return page.encode("utf-8", "replace")


def _cohort(chapters: Sequence[Chapter]) -> ReportTable:
    rows = [
        [
            c.subject + f" ({c.origin.badge.lower()})" * bool(c.origin.badge),
            c.recording,
            c.decoder,
            *c.score.cells,
        ]
        for c in chapters
    ]
    columns = [
        [x for x in column if x is not None]
        for column in zip(*(c.score.values for c in chapters), strict=True)
    ]
    means = ScoreRow(tuple(float(np.mean(x)) if x else None for x in columns))
    spreads = ScoreRow(tuple(float(np.std(x, ddof=1)) if len(x) > 1 else None for x in columns))
    rows += [["Mean", "", "", *means.cells], ["SD", "", "", *spreads.cells]]
    return ReportTable(("Subject", "Recording", "Decoder", *selections.HEAD), rows)
