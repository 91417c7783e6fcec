"""`fvep-speller calibrate --from`: fits the decoders to cued recordings, and saves the profile.

The profile holds the fitted models. Without `--from`, calibration is a live session, which
`live.py` runs.
"""

from argparse import Namespace
from contextlib import closing

from fvep_speller.config.load import load_config
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.offline.analysis.batch import for_subject_of
from fvep_speller.offline.analysis.circumstances import disagreements
from fvep_speller.runtime.watchdog.locks import FileLocks
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.sources import load_recording
from fvep_speller.ui.cli.common import tell


def run(arguments: Namespace) -> None:
    config = load_config(arguments.config)
    with closing(FileLocks()) as locks:
        locks.take([config.profile_path])
        recordings = [load_recording(path, config) for path in arguments.sources]
        for recording in recordings:
            for sentence in disagreements(recording, config, None):
                tell(sentence)
            if for_subject_of(recording, config) is not config:
                tell(f"{recording.name} is of another subject than {config.subject}.")
        profile = calibrate(recordings, config.as_shown_in(recordings).condition)
        save_profile(profile, config.profile_path)
    tell(f"{profile.verdict}\nProfile written to {config.profile_path}.")
