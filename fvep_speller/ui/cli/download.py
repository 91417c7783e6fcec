"""`fvep-speller download`: fetches the language model, the voice and the demo's recorded EEG."""

from argparse import Namespace

from fvep_speller.core.errors import SpellerError
from fvep_speller.ui.cli.common import config_of, tell
from fvep_speller.ui.preparation.downloads import fetch_all, fetch_recorded_eeg


def run(arguments: Namespace) -> None:
    if arguments.recorded:
        fetch_recorded_eeg(tell, arguments.force)
        return
    config = config_of(arguments)
    try:
        fetch_all(config, tell, arguments.force)
    finally:
        try:
            fetch_recorded_eeg(tell)
        except SpellerError as error:  # nobody needs it to type, so it does not fail the command
            tell(f"{error} Only `--recorded` needs it.")
