"""What several commands need."""

import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from fvep_speller.config.load import config_from, load_config
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.offline.analysis.batch import FileResult, Result
from fvep_speller.storage.files import replace_atomically


def tell(text: str) -> None:
    """To the person at the terminal. Stdout is kept for typed lines and results."""
    with contextlib.suppress(OSError):  # a terminal that has gone must not end the typing
        print(text, file=sys.stderr, flush=True)


def config_of(arguments: Namespace) -> Config:
    return load_config(arguments.config) if arguments.config else config_from({}, "defaults")


def results_of(outcomes: Sequence[FileResult[Result]]) -> list[Result]:
    """Those that there are, after telling of the files that failed."""
    for outcome in outcomes:
        if outcome.failure:
            tell(f"Left out {outcome.path}: {outcome.failure}")
    if results := [outcome.result for outcome in outcomes if outcome.result is not None]:
        return results
    raise SpellerError("None of the recordings could be used.")


def fail_if_any(outcomes: Sequence[FileResult[Result]]) -> None:
    if failed := sum(bool(outcome.failure) for outcome in outcomes):
        raise SpellerError(f"{failed} of {len(outcomes)} recordings were left out; see above.")


def check_output(path: Path, own_start: bytes) -> None:
    """Only an earlier result of the same kind may be replaced, and never a recording."""
    try:
        with path.open("rb") as file:
            start = file.read(len(own_start))
    except FileNotFoundError:
        return
    except OSError as error:
        raise UsageError(f"Cannot write {path} ({error.strerror}): name another file.") from None
    if start not in (b"", own_start):
        raise UsageError(f"{path} exists and is something else: name another file.")


def write_output(path: Path, content: bytes) -> None:
    try:
        replace_atomically(path, content)
    except OSError as error:
        raise SpellerError(f"Cannot write {path} ({error.strerror}): name another file.") from None
    tell(f"Written to {path}.")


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
