"""`fvep-speller export`: adds one recording, or a whole study, to a BIDS data set."""

from argparse import Namespace

from fvep_speller.offline.analysis.batch import for_subject_of
from fvep_speller.offline.analysis.privacy import PrivacyOptions
from fvep_speller.offline.analysis.study_export import export_study
from fvep_speller.offline.analysis.study_results import study_people
from fvep_speller.storage.bids import export_bids, subject_in_name
from fvep_speller.storage.sources import load_recording
from fvep_speller.ui.cli.common import config_of, fail_if_any, results_of, tell


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    sharing = PrivacyOptions(arguments.without_free_typing, arguments.shift_days)
    if arguments.recording.is_dir():
        people, notes = study_people(arguments.recording)
        for note in notes:
            tell(note)
        outcomes = export_study(people, config.eeg, arguments.bids, sharing)
        tell(f"{len(results_of(outcomes))} recordings are written to {arguments.bids}.")
        fail_if_any(outcomes)
        return
    recording = sharing.applied_to(load_recording(arguments.recording, config))
    for note in recording.notes:
        tell(note)
    config = recording.as_shown(for_subject_of(recording, config))
    if recording.settings is None:
        subject = subject_in_name(recording.name, config.subject)
        source = "the config" if subject == config.subject else "the file's name"
        tell(f"It is filed under the subject '{subject}', from {source}.")
        config = config.model_copy(update={"subject": subject})
    header = export_bids(recording, config, arguments.bids, sharing.date_of(recording))
    tell(f"Written to {header}.")
