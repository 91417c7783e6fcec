"""Process a batch of recordings, for the commands `evaluate`, `report`, `replay` and `export`.

`load_input` loads a recording with the config and profile that belong to it, and `for_each` runs
a function on many files in parallel. A profile is one person's saved calibration.
"""

import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.table import METHODS
from fvep_speller.offline.analysis.privacy import NothingLeftError, PrivacyOptions
from fvep_speller.storage.profiles import last_good_profile
from fvep_speller.storage.sources import EmptyFileError, load_recording

Item = TypeVar("Item")
Result = TypeVar("Result")
MOST_JOBS = 8  # each holds a whole recording in memory


class BlankError(SpellerError):
    """The recording ended before any key flickered.

    Sessions leave such recordings in normal use, so in a batch this is no failure.
    """


@dataclass(frozen=True)
class AnalysisInput:
    """A recording, with the config and the profile to analyse it with."""

    recording: Recording
    config: Config
    profile: Profile | None


@dataclass(frozen=True)
class FileResult(Generic[Result]):
    """The result for one file of a batch. `result` is None if the file failed or was skipped."""

    path: Path
    result: Result | None
    failure: str = ""  # the error message, if it failed
    remark: str = ""  # why it was skipped, if the user should know


def recordings_in(paths: Sequence[Path]) -> list[Path]:
    """Return the paths, with the XDF files of each folder and its subfolders in its place."""
    found = [x for p in paths for x in (sorted(p.rglob("*.xdf")) if p.is_dir() else [p])]
    if not found:
        raise SpellerError(f"There is no XDF file in {paths[0]}: name the recordings.")
    return found


def _subject_of(recording: Recording) -> str | None:
    """Return the subject in a recording's settings, or else the one in its BIDS name."""
    named = re.match(r"sub-([a-zA-Z0-9]{1,64})_", recording.name)
    subject: str | None = (recording.settings or {}).get("subject", named and named[1])
    return subject


def _is_of_another(recording: Recording, config: Config) -> bool:
    """Return whether a recording names another subject, as far as a BIDS label can tell."""
    label = re.sub("[^a-zA-Z0-9]", "", config.subject)
    return _subject_of(recording) not in (None, config.subject, label)


def for_subject_of(recording: Recording, config: Config, path: Path | None = None) -> Config:
    """Return the config, switched to the recording's subject and their profile if those differ.

    That profile is named as the config's is, or after the subject. It lies beside the config's,
    beside the recording at `path`, or in the folder above that.
    """
    subject = _subject_of(recording) or config.subject
    if subject in (config.subject, Config.model_fields["subject"].default):
        return config
    subject, own = config_from({"subject": subject}, recording.name).subject, config.profile_path
    names = [own.name.replace(config.subject, subject)] * (config.subject in own.name)
    folders = [own.parent, *(path.absolute().parents[:2] if path else ())]
    folders += [own.parent.with_name(subject)] if own.parent.name == config.subject else []
    places = [folder / name for name in [*names, f"{subject}.profile"] for folder in folders]
    profile = next(filter(Path.exists, places), None)
    if recording.settings is None and not profile:  # its name may be another for the same person
        return config
    return config.model_copy(update={"subject": subject, "profile": profile or places[0]})


def load_input(
    path: Path,
    config: Config,
    as_recorded: bool,
    may_fit: bool = False,
    sharing: PrivacyOptions | None = None,
    needs_profile: bool = True,
) -> AnalysisInput:
    """Load a recording, and choose the config and profile for it.

    With `as_recorded`, both come from the recording itself. Otherwise the profile is the subject's
    file or else the one inside the recording; for another subject than the config's, the one inside
    comes first. With `may_fit`, a missing profile is fitted to this recording. `sharing` removes
    private content first.
    """
    recording = load_recording(path, config)
    recording = sharing.applied_to(recording) if sharing else recording
    if not recording.spans:
        raise (BlankError if recording.is_blank else SpellerError)(recording.lack_of_spans)
    note = ""
    if as_recorded:
        if recording.settings is None:
            raise SpellerError(f"{recording.name} holds no settings: leave out --as-recorded.")
        config, profile = config_from(recording.settings, recording.name), recording.profile
    else:
        own = for_subject_of(recording, config, path)
        # `own` is a new object only if the recording is of another subject than the config's.
        prefers_inside = own is not config and recording.profile
        config = own
        profile, note = (None, "") if prefers_inside else last_good_profile(own.profile_path)
        if not profile and recording.profile:
            profile, note = recording.profile, f"The profile inside {recording.name} is used."
        elif profile and not recording.settings and _is_of_another(recording, own):
            note = (
                f"{recording.name} is of {_subject_of(recording)}, who has no profile here, so "
                f"{own.subject}'s is used."
            )
    config = recording.as_shown(config)
    if profile is None and config.needs_profile and needs_profile:
        if as_recorded and not may_fit:
            raise SpellerError(f"{recording.name} holds no profile: leave out --as-recorded.")
        if not may_fit:
            raise SpellerError(
                f"There is no profile at {config.profile_path}: run `fvep-speller calibrate` "
                "first, live or --from a recording."
            )
        profile = calibrate([recording], config.condition, compare=False)
        note = "There is no profile, so one was fitted to this very recording: scores flatter."
    elif Path(recording.name).stem.endswith("-calibration"):
        note = "This is a calibration. If the profile was fitted to it, scores flatter."
    notes = [*recording.notes, note] if note else list(recording.notes)
    return AnalysisInput(replace(recording, notes=notes), config, profile)


def for_each(
    paths: Sequence[Path], work: Callable[[Path], Result], jobs: int | None
) -> list[FileResult[Result]]:
    """Run `work` on each path in up to `jobs` processes, and return the results in order.

    A failure is reported in that file's result, and the other files go on. With a single path, the
    exception is raised instead.
    """
    if len(paths) == 1:
        return [FileResult(paths[0], work(paths[0]))]

    def attempt(path: Path) -> FileResult[Result]:
        try:
            return FileResult(path, work(path))
        except (BlankError, NothingLeftError):
            return FileResult(path, None)
        except EmptyFileError:
            return FileResult(path, None, remark="it is empty.")
        except SpellerError as error:
            return FileResult(path, None, str(error))
        except Exception as error:
            return FileResult(path, None, f"internal error ({type(error).__name__}: {error})")

    return in_parallel(attempt, paths, jobs, "file")


def in_parallel(
    work: Callable[[Item], Result], items: Sequence[Item], jobs: int | None, unit: str
) -> list[Result]:
    """Return the results of `work` in order, from up to `jobs` processes, with a progress bar."""
    import joblib
    from tqdm import tqdm

    methods = dict(METHODS)  # with any that a program has registered

    def with_methods(item: Item) -> Result:
        from fvep_speller.decoding import table  # the worker process has its own table

        table.METHODS.update(methods)
        return work(item)

    jobs = min(jobs or min(joblib.cpu_count(), MOST_JOBS), max(len(items), 1))
    done = joblib.Parallel(jobs, return_as="generator")(map(joblib.delayed(with_methods), items))
    return list(tqdm(done, total=len(items), unit=unit, leave=False, disable=not sys.stderr))
