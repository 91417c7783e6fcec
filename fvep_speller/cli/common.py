"""What several commands need."""

import sys
from argparse import Namespace

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.storage.profiles import load_profile


def tell(text: str) -> None:
    """To the person at the terminal. Stdout is kept for typed lines and results."""
    print(text, file=sys.stderr, flush=True)


def setup_for(recording: Recording, config: Config, arguments: Namespace) -> tuple[Config, Profile]:
    """The settings and profile to decode a recording with."""
    if arguments.as_recorded:
        if recording.settings is None or recording.profile is None:
            raise SpellerError(f"{recording.name} holds no profile: leave out --as-recorded.")
        return config_from(recording.settings, recording.name), recording.profile
    if profile := load_profile(config.profile_path):
        return config, profile
    if recording.profile is None:
        raise SpellerError(
            f"There is no profile at {config.profile_path}: run `fvep-speller calibrate` first."
        )
    tell(f"There is no profile at {config.profile_path}; using the one inside {recording.name}.")
    return config, recording.profile
