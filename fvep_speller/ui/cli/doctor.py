"""`fvep-speller doctor`: checks the live set-up, or a recording, and prints a line a finding."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import chain

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.offline.analysis.checkup import Finding, Grade, check_stream
from fvep_speller.offline.analysis.contents import describe_contents
from fvep_speller.session.notices import EPILEPSY
from fvep_speller.storage.sources import load_recording
from fvep_speller.ui.cli.common import check_output, config_of, tell, write_output


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    if arguments.person:
        _walk_chain(arguments, config)
        return
    findings: Iterator[Finding]
    if arguments.source:
        recording = load_recording(arguments.source, config)
        contents = describe_contents(recording, config)
        findings = chain(contents, check_stream(recording, config, arguments.photodiode))
    elif arguments.photodiode is not None and not arguments.yes:
        raise UsageError(f"--photodiode flashes a square; add --yes to accept this. {EPILEPSY}")
    else:
        from fvep_speller.ui.preparation.checks import check_all  # checking a file needs no LSL

        findings = check_all(config, arguments.photodiode, arguments.seconds)
    failed = False
    for finding in findings:
        print(finding, flush=True)
        failed |= finding.grade is Grade.FAIL
    if failed:
        raise SpellerError("This set-up is not ready: mend what is marked FAIL.")


def _walk_chain(arguments: Namespace, config: Config) -> None:
    """Test each link with a person, save the page, and raise if a link is broken."""
    from fvep_speller.offline.analysis.chain import conclusion, first_broken
    from fvep_speller.offline.report.chain import chain_page
    from fvep_speller.offline.report.page import FIRST_LINE
    from fvep_speller.ui.preparation.person_check import as_checked, check_person

    if arguments.source or arguments.photodiode is not None:
        raise UsageError(
            "--person is live, and takes its sensor from `light_sensor`: give it alone."
        )
    if not arguments.yes:
        raise UsageError(f"--person shows flicker; add --yes to accept this. {EPILEPSY}")
    check_output(arguments.output, FIRST_LINE)
    links, recording = check_person(config := as_checked(config), tell)
    for link in links:
        print(f"{link.name.capitalize()}:", *link.findings, sep="\n  ", flush=True)
    write_output(arguments.output, chain_page(links, recording, config))
    if first_broken(links):
        raise SpellerError(conclusion(links))
    print(conclusion(links))
