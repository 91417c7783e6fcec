"""`fvep-speller calibrate`."""

from argparse import Namespace

from fvep_speller.cli.common import tell
from fvep_speller.config.load import load_config
from fvep_speller.engine.calibration import calibrate
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.sources import load_recording


def run(arguments: Namespace) -> None:
    config = load_config(arguments.config)
    if not arguments.sources:
        from fvep_speller.cli.live import run_session  # only this way needs Qt and LSL
        from fvep_speller.session.options import Options

        run_session(config, Options(accepted=arguments.yes, calibrate_only=True))
        return
    recordings = [load_recording(path, config) for path in arguments.sources]
    profile = calibrate(recordings, config)
    save_profile(profile, config.profile_path)
    tell(f"{profile.verdict}\nProfile written to {config.profile_path}.")
