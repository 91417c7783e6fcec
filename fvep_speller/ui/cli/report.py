"""`fvep-speller report`: writes one self-contained HTML page, with a chapter a recording."""

from argparse import Namespace
from datetime import date
from pathlib import Path

from fvep_speller.offline.analysis.batch import for_each, load_input
from fvep_speller.offline.analysis.privacy import FREE_TYPING, PrivacyOptions
from fvep_speller.offline.report.page import Chapter, chapter_of, render
from fvep_speller.ui.cli.common import (
    check_output,
    config_of,
    fail_if_any,
    results_of,
    tell,
    write_output,
)


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    # An empty report gives the first line by which an earlier report is recognised.
    check_output(arguments.output, render([], [], "").partition(b"\n")[0])
    sharing = PrivacyOptions(arguments.without_free_typing, arguments.shift_days)

    def analyse(path: Path) -> Chapter:
        return chapter_of(load_input(path, config, arguments.as_recorded, True, sharing))

    outcomes = for_each(arguments.recordings, analyse, arguments.jobs)
    failures = [sharing.shifted(f"{x.path.name}: {x.failure}") for x in outcomes if x.failure]
    chapters = results_of(outcomes)
    for note in (note for chapter in chapters for note in chapter.notes if FREE_TYPING in note):
        tell(note)
    if sharing.without_free_typing and (left_out := len(outcomes) - len(chapters) - len(failures)):
        tell(f"{left_out} recordings hold nothing but {FREE_TYPING}, and are left out.")
    today = sharing.shifted(date.today().isoformat())
    write_output(arguments.output, render(chapters, failures, today))
    fail_if_any(outcomes)
