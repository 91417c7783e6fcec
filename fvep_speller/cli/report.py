"""`fvep-speller report`."""

from argparse import Namespace
from pathlib import Path

from fvep_speller.analysis.batch import for_each, open_case
from fvep_speller.cli.common import check_output, config_of, fail_if_any, results_of, write_output
from fvep_speller.report.page import Chapter, chapter_of, render


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    check_output(arguments.output, render([], []).partition(b"\n")[0])

    def work(path: Path) -> Chapter:
        return chapter_of(open_case(path, config, arguments.as_recorded, may_fit=True))

    outcomes = for_each(arguments.recordings, work, arguments.jobs)
    failures = [f"{x.path.name}: {x.failure}" for x in outcomes if x.failure]
    write_output(arguments.output, render(results_of(outcomes), failures))
    fail_if_any(outcomes)
