"""What several commands need."""

import os
import sys
from argparse import Namespace

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError, UsageError
from fvep_speller.storage.profiles import load_profile


def tell(text: str) -> None:
    """To the person at the terminal. Stdout is kept for typed lines and results."""
    print(text, file=sys.stderr, flush=True)


def setup_for(
    recording: Recording, config: Config, arguments: Namespace
) -> tuple[Config, Profile | None]:
    """The settings and profile to decode a recording with."""
    if arguments.as_recorded:
        if recording.settings is None:
            raise SpellerError(f"{recording.name} holds no settings: leave out --as-recorded.")
        return config_from(recording.settings, recording.name), recording.profile
    if (profile := load_profile(config.profile_path)) or config.calibration == "none":
        return config, profile
    if recording.profile is None:
        raise SpellerError(
            f"There is no profile at {config.profile_path}: run `fvep-speller calibrate` first."
        )
    tell(f"There is no profile at {config.profile_path}; using the one inside {recording.name}.")
    return config, recording.profile


def emit(line: str) -> None:
    """A finished line. If whoever read stdout has gone, the person can still type."""
    try:
        print(line, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def keys_for(text: str | None, config: Config, flag: str) -> tuple[str, ...]:
    if text == "":
        raise UsageError(f"{flag} needs a text of at least one key.")
    try:
        return tuple(config.keyboard.spell(text or ""))
    except ValueError as error:
        raise UsageError(f"{flag}: {error}; it has {' '.join(config.keyboard.keys)}.") from None
