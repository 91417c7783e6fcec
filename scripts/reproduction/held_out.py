"""Runs `sequential` on a session, with a prior that was learned without that session's lab."""

from collections.abc import Sequence
from functools import cache

from fvep_speller.config.model import Config
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from reproduction import prior
from reproduction.results import Result, ours
from reproduction.sessions import Session


@cache
def profile_of(session: Session) -> Profile:
    with prior.without(session.lab):
        return calibrate([session.training], session.config().condition, compare=False)


def run(
    session: Session, recording: Recording, config: Config, windows_s: Sequence[float] = ()
) -> Result:
    """Decode a recording of the session's person, after calibration if the config has one."""
    profile = profile_of(session) if config.calibration == "cued" else None
    with prior.without(session.lab):
        return ours(recording, config, profile, windows_s)
