"""`fvep-speller calibrate --from`: fits the decoders to cued recordings, and saves the profile.

The profile holds the fitted models. Without `--from`, calibration is a live session, which
`live.py` runs.
"""

from argparse import Namespace
from contextlib import closing
from functools import partial

from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.offline.analysis.batch import for_each, for_subject_of
from fvep_speller.offline.analysis.circumstances import disagreements
from fvep_speller.runtime.watchdog.locks import FileLocks
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.sources import load_recording
from fvep_speller.ui.cli.common import config_of, fail_if_any, results_of, tell


def run(arguments: Namespace) -> None:
    config = config_of(arguments)
    with closing(FileLocks()) as locks:
        locks.take([config.profile_path])
        outcomes = for_each(arguments.sources, partial(load_recording, config=config), jobs=1)
        recordings = results_of(outcomes)
        for recording in recordings:
            for sentence in disagreements(recording, config, None):
                tell(sentence)
            if for_subject_of(recording, config) is not config:
                tell(f"{recording.name} is of another subject than {config.subject}.")
        profile = calibrate(recordings, config.as_shown_in(recordings).condition)
        save_profile(profile, config.profile_path)
    tell(f"{profile.verdict}\nProfile written to {config.profile_path}.")
    fail_if_any(outcomes)
