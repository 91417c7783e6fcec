"""`fvep-speller export`."""

from argparse import Namespace

from fvep_speller.cli.common import tell
from fvep_speller.config.load import load_config
from fvep_speller.storage.bids import export_bids
from fvep_speller.storage.sources import load_recording


def run(arguments: Namespace) -> None:
    config = load_config(arguments.config)
    recording = load_recording(arguments.recording, config)
    for note in recording.notes:
        tell(note)
    if recording.profile and recording.settings:
        config = config.model_copy(update={"subject": recording.settings["subject"]})
    tell(f"Written to {export_bids(recording, config, arguments.bids)}.")
