"""Process a batch of recordings, for the commands `evaluate`, `report`, `replay` and `export`.

`load_input` loads a recording with the config and profile that belong to it, `for_each` runs a
function on many files in parallel, and `as_csv` writes their evaluations as one table. A profile is
one person's saved calibration.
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
from fvep_speller.offline.analysis.privacy import NothingLeftError, PrivacyOptions
from fvep_speller.storage.profiles import load_profile
from fvep_speller.storage.sources import load_recording

Result = TypeVar("Result")
MOST_JOBS = 8  # each holds a whole recording in memory
# The first columns of the CSV table.
COLUMNS = (
    "recording", "subject", "decoder", "trial", "cue", "selected", "correct", "seconds",
    "false_selections",
)  # fmt: skip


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


def for_subject_of(recording: Recording, config: Config) -> Config:
    """Return the config, switched to the recording's subject and their profile if those differ."""
    subject = (recording.settings or {}).get("subject", config.subject)
    if subject in (config.subject, Config.model_fields["subject"].default):
        return config
    subject = config_from({"subject": subject}, recording.name).subject
    profile = config.profile_path.with_name(f"{subject}.profile")
    return config.model_copy(update={"subject": subject, "profile": profile})


def load_input(
    path: Path,
    config: Config,
    as_recorded: bool,
    may_fit: bool = False,
    sharing: PrivacyOptions | None = None,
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
        own = for_subject_of(recording, config)
        # `own` is a new object only if the recording is of another subject than the config's.
        prefers_inside = own is not config and recording.profile
        config, profile = own, None if prefers_inside else load_profile(own.profile_path)
        if not profile and recording.profile:
            profile, note = recording.profile, f"The profile inside {recording.name} is used."
    config = recording.as_shown(config)
    if profile is None and config.needs_profile:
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
    import joblib
    from tqdm import tqdm

    methods = dict(METHODS)  # with any that a program has registered

    def attempt(path: Path) -> FileResult[Result]:
        from fvep_speller.decoding import table  # the worker process has its own table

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


def as_csv(results: Sequence[Evaluation]) -> bytes:
    """Return a CSV table with a row for each trial, and one for each recording's rest periods.

    It is UTF-8 with a byte-order mark, without which Excel misreads it.
    """
    rows: list[dict[str, object]] = []
    for result in results:
        own = {name: getattr(result, name) for name in ("recording", "subject", "decoder")}
        for number, trial in enumerate(result.trials, 1):
            row = {"trial": number, "cue": trial.cue, "selected": trial.selected}
            row |= {f"best_at_{s}_s": key for s, key in trial.by_window.items()}
            row |= {f"best_of_{n}_epochs": key for n, key in trial.by_epochs.items()}
            row |= {"correct": int(trial.selected == trial.cue), "seconds": trial.seconds}
            rows.append(own | row)
        if result.rest_minutes:
            rest = {"cue": markers.NO_KEY, "seconds": round(60 * result.rest_minutes, 3)}
            rows.append(own | rest | {"false_selections": result.false_selections})
    text = io.StringIO()
    names = dict.fromkeys([*COLUMNS, *(name for row in rows for name in row)])
    writer = csv.DictWriter(text, names, quoting=csv.QUOTE_NONNUMERIC)
    writer.writeheader()
    writer.writerows({name: _escape_formulas(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _escape_formulas(value: object) -> object:
    """Put an apostrophe before any text that a spreadsheet would run as a formula.

    A spreadsheet may split a cell at a semicolon, tab or line break, so those start a cell too.
    """
    if not isinstance(value, str):
        return value
    result, at_start = "", True
    for character in value:
        if at_start and unicodedata.normalize("NFKC", character) in tuple("=+-@"):
            result += "'"
        is_padding = character.isspace() or character == '"'
        at_start = character in ";\t\r\n" or (at_start and is_padding)
        result += character
    return result
