"""Many recordings, each with the settings and profile that belong to it, in parallel.

Evaluations as one table: a row for each trial, and one for each recording's rest.
"""

import csv
import io
import sys
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from fvep_speller.config.load import config_from
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.table import METHODS
from fvep_speller.offline.analysis.evaluate import Evaluation
from fvep_speller.offline.analysis.privacy import NothingLeftError, Sharing
from fvep_speller.storage.profiles import load_profile
from fvep_speller.storage.sources import load_recording

Result = TypeVar("Result")
MOST_JOBS = 8  # each holds a whole recording in memory


class BlankError(SpellerError):
    """A session leaves such recordings, so among others one is no failure."""


@dataclass(frozen=True)
class Case:
    recording: Recording
    config: Config
    profile: Profile | None


@dataclass(frozen=True)
class FileResult(Generic[Result]):
    path: Path
    result: Result | None
    failure: str = ""


def for_subject_of(recording: Recording, config: Config) -> Config:
    """With the recording's subject, and that subject's profile, if it names another."""
    subject = (recording.settings or {}).get("subject", config.subject)
    if subject in (config.subject, Config.model_fields["subject"].default):
        return config
    subject = config_from({"subject": subject}, recording.name).subject
    profile = config.profile_path.with_name(f"{subject}.profile")
    return config.model_copy(update={"subject": subject, "profile": profile})


def open_case(
    path: Path,
    config: Config,
    as_recorded: bool,
    may_fit: bool = False,
    sharing: Sharing | None = None,
) -> Case:
    """If it `may_fit`, a recording without any profile is its own calibration."""
    recording = load_recording(path, config)
    recording = sharing.applied_to(recording) if sharing else recording
    if not recording.spans:
        raise (BlankError if recording.is_blank else SpellerError)(recording.lack_of_spans)
    if as_recorded:
        if recording.settings is None:
            raise SpellerError(f"{recording.name} holds no settings: leave out --as-recorded.")
        config, profile, note = (
            config_from(recording.settings, recording.name),
            recording.profile,
            "",
        )
    else:
        own = for_subject_of(recording, config)
        profile = (
            None if own is not config and recording.profile else load_profile(own.profile_path)
        )
        note = f"The profile inside {recording.name} is used." * (
            not profile and bool(recording.profile)
        )
        config, profile = own, profile or recording.profile
    config = recording.as_shown(config)
    if profile is None and config.needs_profile:
        if not may_fit:
            raise SpellerError(
                f"There is no profile at {config.profile_path}: run `fvep-speller calibrate` "
                "first, live or --from a recording."
            )
        profile = calibrate([recording], config, compare=False)
        note = "There is no profile, so one was fitted to this very recording: scores flatter."
    elif Path(recording.name).stem.endswith("-calibration"):
        note = "This is a calibration. If the profile was fitted to it, scores flatter."
    return Case(replace(recording, notes=recording.notes + [note] * bool(note)), config, profile)


def for_each(
    paths: Sequence[Path], work: Callable[[Path], Result], jobs: int | None
) -> list[FileResult[Result]]:
    """In the order of `paths`. A file that fails does not lose the others."""
    if len(paths) == 1:
        return [FileResult(paths[0], work(paths[0]))]
    import joblib
    from tqdm import tqdm

    methods = dict(METHODS)  # with any that a program has registered

    def attempt(path: Path) -> FileResult[Result]:
        from fvep_speller.decoding import table  # the worker's own

        table.METHODS.update(methods)
        try:
            return FileResult(path, work(path))
        except (BlankError, NothingLeftError):
            return FileResult(path, None)
        except SpellerError as error:
            return FileResult(path, None, str(error))
        except Exception as error:
            return FileResult(path, None, f"internal error ({type(error).__name__}: {error})")

    jobs = min(jobs or min(joblib.cpu_count(), MOST_JOBS), len(paths))
    done = joblib.Parallel(jobs, return_as="generator")(map(joblib.delayed(attempt), paths))
    return list(tqdm(done, total=len(paths), unit="file", file=sys.stderr, leave=False))


COLUMNS = (
    "recording", "subject", "decoder", "trial", "cue", "selected", "correct", "seconds",
    "false_selections",
)  # fmt: skip


def as_csv(results: Sequence[Evaluation]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    rows: list[dict[str, object]] = []
    for result in results:
        own: dict[str, object] = {
            "recording": result.recording,
            "subject": result.subject,
            "decoder": result.decoder,
        }
        for number, trial in enumerate(result.trials, 1):
            row = {"trial": number, "cue": trial.cue, "selected": trial.selected}
            row |= {f"best_at_{s}_s": key for s, key in trial.by_window.items()}
            row |= {f"best_of_{n}_epochs": key for n, key in trial.by_epochs.items()}
            rows.append(
                own | row | {"correct": int(trial.selected == trial.cue), "seconds": trial.seconds}
            )
        if result.rest_minutes:
            rest = {
                "seconds": round(60 * result.rest_minutes, 3),
                "false_selections": result.false_selections,
            }
            rows.append(own | {"cue": markers.NO_KEY} | rest)
    text = io.StringIO()
    writer = csv.DictWriter(
        text,
        dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)]),
        quoting=csv.QUOTE_NONNUMERIC,
    )
    writer.writeheader()
    writer.writerows({name: _inert(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _inert(value: object) -> object:
    """An apostrophe before whatever a spreadsheet would run, wherever it may split the cell."""
    if not isinstance(value, str):
        return value
    result, at_start = "", True
    for character in value:
        if at_start and unicodedata.normalize("NFKC", character) in tuple("=+-@"):
            result += "'"
        at_start = character in ";\t\r\n" or (
            at_start and (character.isspace() or character == '"')
        )
        result += character
    return result
