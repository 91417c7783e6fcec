"""`fvep-speller doctor`: checks the live set-up, or a recording, and prints a line a finding."""

from argparse import Namespace
from collections.abc import Iterator
from itertools import chain

from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.offline.analysis.checkup import Finding, Grade, check_stream
from fvep_speller.offline.analysis.contents import describe_contents
from fvep_speller.session.notices import EPILEPSY
from fvep_speller.storage.sources import load_recording
from fvep_speller.ui.cli.common import config_of


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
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
