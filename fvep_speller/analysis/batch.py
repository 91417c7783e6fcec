"""Many recordings, each with the settings and profile that belong to it, in parallel."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.decoders.table import METHODS
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.storage.profiles import load_profile
from fvep_speller.storage.sources import load_recording

Result = TypeVar("Result")
MOST_JOBS = 8  # each holds a whole recording in memory


@dataclass(frozen=True)
class Case:
    recording: Recording
    config: Config
    profile: Profile | None


@dataclass(frozen=True)
class Outcome(Generic[Result]):
    path: Path
    result: Result | None
    failure: str = ""


def open_case(path: Path, config: Config, as_recorded: bool) -> Case:
    """Another subject's recording is decoded with the profile inside it."""
    recording = load_recording(path, config)
    if as_recorded:
        if recording.settings is None:
            raise SpellerError(f"{recording.name} holds no settings: leave out --as-recorded.")
        return Case(recording, config_from(recording.settings, recording.name), recording.profile)
    subject = (recording.settings or {}).get("subject", config.subject)
    if subject != config.subject and recording.profile:
        config, why = config.model_copy(update={"subject": subject}), f"It is {subject}'s recording"
    elif (profile := load_profile(config.profile_path)) or not config.needs_profile:
        return Case(recording, config, profile)
    elif recording.profile:
        why = f"There is no profile {config.profile_path.name}"
    else:
        raise SpellerError(
            f"There is no profile at {config.profile_path}: run `fvep-speller calibrate` first."
        )
    notes = [*recording.notes, f"{why}, so the profile inside {recording.name} is used."]
    return Case(replace(recording, notes=notes), config, recording.profile)


def for_each(
    paths: Sequence[Path], work: Callable[[Path], Result], jobs: int | None
) -> list[Outcome[Result]]:
    """In the order of `paths`. A file that fails does not lose the others."""
    if len(paths) == 1:
        return [Outcome(paths[0], work(paths[0]))]
    import joblib
    from tqdm import tqdm

    methods = dict(METHODS)  # with any that a program has registered

    def attempt(path: Path) -> Outcome[Result]:
        from fvep_speller.decoders import table  # the worker's own

        table.METHODS.update(methods)
        try:
            return Outcome(path, work(path))
        except SpellerError as error:
            return Outcome(path, None, str(error))
        except Exception as error:
            return Outcome(path, None, f"internal error ({type(error).__name__}: {error})")

    jobs = min(jobs or min(joblib.cpu_count(), MOST_JOBS), len(paths))
    done = joblib.Parallel(jobs, return_as="generator")(map(joblib.delayed(attempt), paths))
    return list(tqdm(done, total=len(paths), unit="file", file=sys.stderr, leave=False))
