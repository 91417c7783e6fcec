"""`fvep-speller export`."""

from argparse import Namespace

from fvep_speller.analysis.batch import for_subject_of
from fvep_speller.analysis.privacy import Sharing
from fvep_speller.cli.common import config_of, tell
from fvep_speller.storage.bids import export_bids
from fvep_speller.storage.sources import load_recording


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    sharing = Sharing(arguments.without_free_typing, arguments.shift_days)
    recording = sharing.applied_to(load_recording(arguments.recording, config))
    for note in recording.notes:
        tell(note)
    config = for_subject_of(recording, config)
    header = export_bids(recording, config, arguments.bids, sharing.date_of(recording))
    tell(f"Written to {header}.")
