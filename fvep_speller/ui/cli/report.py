"""`fvep-speller report`: writes one self-contained HTML page, on recordings or on a study."""

from argparse import Namespace
from datetime import date, timedelta
from pathlib import Path

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.origin import Origin
from fvep_speller.offline.analysis.batch import for_each, load_input, recordings_in
from fvep_speller.offline.analysis.privacy import FREE_TYPING, PrivacyOptions
from fvep_speller.offline.analysis.study_results import score_study
from fvep_speller.offline.report.days import by_day
from fvep_speller.offline.report.page import (
    FIRST_LINE,
    PREFACE,
    Chapter,
    chapter_of,
    render,
    render_sections,
)
from fvep_speller.offline.report.parts import drawing
from fvep_speller.offline.report.study import report_on
from fvep_speller.storage.study_files import people_in
from fvep_speller.storage.usage_file import UsageFile, usage_files_in
from fvep_speller.ui.cli.common import (
    check_output,
    config_of,
    fail_if_any,
    results_of,
    tell,
    write_folder,
    write_output,
)


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    check_output(arguments.output, FIRST_LINE)
    sharing = PrivacyOptions(arguments.without_free_typing, arguments.shift_days)

    today = sharing.shifted(date.today().isoformat())
    folder, *others = arguments.recordings
    if not others and people_in(folder):
        _report_study(folder, arguments, sharing, today)
        return
    if not others and (summaries := usage_files_in(folder)):
        _report_days(summaries, arguments.output, sharing, today)
        return

    def analyse(path: Path) -> Chapter:
        return chapter_of(load_input(path, config, arguments.as_recorded, True, sharing))

    outcomes = for_each(recordings_in(arguments.recordings), analyse, arguments.jobs)
    failures = [sharing.shifted(f"{x.path.name}: {x.failure}") for x in outcomes if x.failure]
    chapters = results_of(outcomes)
    for note in (note for chapter in chapters for note in chapter.notes if FREE_TYPING in note):
        tell(note)
    if sharing.without_free_typing and (left_out := len(outcomes) - len(chapters) - len(failures)):
        tell(f"{left_out} recordings hold nothing but {FREE_TYPING}, and are left out.")
    write_output(arguments.output, render(chapters, failures, today))
    fail_if_any(outcomes)


def _report_study(folder: Path, arguments: Namespace, sharing: PrivacyOptions, today: str) -> None:
    """Write the page, and beside it a folder with its tables, figures and methods."""
    results = score_study(folder, sharing, arguments.jobs)
    failures = [f"Left out: {x.path.name}: {x.failure}" for x in results.outcomes if x.failure]
    for note in [*results.notes, *failures]:
        tell(note)
    origins = dict.fromkeys(Origin.of_recording(x.facts).notice for x in results.shown)
    notices = [*filter(None, origins), *results.notes, *map(sharing.shifted, failures)]
    report, output = report_on(results, sharing), arguments.output
    write_output(
        output, render_sections(results.name, PREFACE.format(today), notices, report.sections)
    )
    write_folder(output.with_name(f"{output.stem}-files"), report.files)
    fail_if_any(results.outcomes)


def _report_days(
    files: dict[str, UsageFile], output: Path, sharing: PrivacyOptions, today: str
) -> None:
    """Write the page of trends from the sessions' daily counts, without opening a recording."""
    sections, notes, shift = [], list[str](), timedelta(sharing.shift_days or 0)
    for subject, file in files.items():
        try:
            days = {day + shift: usage for day, usage in file.load().items()}
            notes += filter(None, [file.warning()])
        except OSError as error:
            raise SpellerError(f"Cannot read {file.path} ({error.strerror}).") from None
        with drawing():
            sections += [by_day(subject, days)] if days else []
    for note in notes:
        tell(note)
    shown = [] if sharing.shift_days else notes  # they quote dates
    page = render_sections("Speller report by day", PREFACE.format(today), shown, sections)
    write_output(output, page)
    tell("It is made from the daily counts. For a chapter on a recording, name that file.")
