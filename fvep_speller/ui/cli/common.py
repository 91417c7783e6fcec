"""Helpers that several commands share: printing, loading the config and writing results."""

import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from pathlib import Path

from fvep_speller.config.load import config_from, emptiness_warning, load_config
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.offline.analysis.batch import FileResult, Result
from fvep_speller.storage.files import replace_atomically


def tell(text: str) -> None:
    """Print a message for the user to stderr. Stdout is kept for typed lines and results."""
    with contextlib.suppress(OSError):  # a terminal that has gone must not end the typing
        print(text, file=sys.stderr, flush=True)


def quoted(path: Path) -> str:
    """Return a path as it is typed into a command."""
    return f'"{path}"' if " " in str(path) else str(path)


def config_of(arguments: Namespace) -> Config:
    """Load the file given with `--config`, or return the default config if there is none."""
    if not arguments.config:
        return config_from({}, "defaults")
    config = load_config(arguments.config)
    if warning := emptiness_warning(arguments.config):
        tell(warning)
    return config


def results_of(outcomes: Sequence[FileResult[Result]]) -> list[Result]:
    """Report the recordings that failed, and return the others' results. Raise if all failed."""
    for outcome in outcomes:
        if why := outcome.failure or outcome.remark:
            tell(f"Left out {outcome.path}: {why}")
    if results := [outcome.result for outcome in outcomes if outcome.result is not None]:
        return results
    raise SpellerError("None of the recordings could be used.")


def fail_if_any(outcomes: Sequence[FileResult[Result]]) -> None:
    """Raise SpellerError if any recording failed, so that the command's exit status shows it."""
    if failed := sum(bool(outcome.failure) for outcome in outcomes):
        raise SpellerError(f"{failed} of {len(outcomes)} recordings had a fault; see above.")


def check_output(path: Path, header: bytes) -> None:
    """Raise UsageError unless the file at `path` is absent, empty or begins with `header`.

    So an output can replace an earlier result of the same kind, but never a recording.
    """
    try:
        with path.open("rb") as file:
            start = file.read(len(header))
    except FileNotFoundError:
        return
    except OSError as error:
        raise UsageError(f"Cannot write {path} ({error.strerror}): name another file.") from None
    if start not in (b"", header):
        raise UsageError(f"{path} exists and is something else: name another file.")


def write_output(path: Path, content: bytes) -> None:
    _write(path, content)
    tell(f"Written to {path}.")


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    for name, content in files.items():
        _write(folder / name, content)
    tell(f"Written to {folder}: {', '.join(files)}.")


def _write(path: Path, content: bytes) -> None:
    try:
        replace_atomically(path, content)
    except OSError as error:
        raise SpellerError(f"Cannot write {path} ({error.strerror}): name another file.") from None


def emit(line: str) -> None:
    """Print a typed line to stdout. If its reader has gone, discard output so typing can go on."""
    try:
        print(line, flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def keys_for(text: str | None, config: Config, flag: str) -> tuple[str, ...]:
    """Return the names of the keys that spell `text`. An error names the option `flag`."""
    if text == "":
        raise UsageError(f"{flag} needs a text of at least one key.")
    try:
        return tuple(config.keyboard.spell(text or ""))
    except ValueError as error:
        raise UsageError(f"{flag}: {error}; it has {' '.join(config.keyboard.keys)}.") from None
