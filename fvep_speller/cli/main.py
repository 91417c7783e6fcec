"""Parses the call, runs one command, and turns failures into a sentence and an exit status."""

import importlib
import io
import os
import sys
import tempfile
import traceback
from collections.abc import Sequence

from fvep_speller.cli.arguments import parse
from fvep_speller.errors import SpellerError


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = parse(argv)
    # The matrices are small: more threads only take the core that the stimulus needs.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        # Imported only now, so that --help does not wait for SciPy and Qt.
        importlib.import_module(f"fvep_speller.cli.{arguments.command}").run(arguments)
    except SpellerError as error:
        print(f"fvep-speller: {error}", file=sys.stderr)
        return error.exit_status
    except KeyboardInterrupt:
        print("fvep-speller: interrupted.", file=sys.stderr)
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except Exception as error:
        print(f"fvep-speller: {_file_fault(error)}", file=sys.stderr)
        return 1
    return 0


def _file_fault(error: Exception) -> str:
    """A fault of this program: the traceback goes to a file, where it frightens nobody."""
    summary = f"internal error ({type(error).__name__}: {error})"
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="fvep-speller-", suffix=".log", delete=False
        ) as file:
            traceback.print_exception(error, file=file)
    except OSError:
        return f"{summary}."
    return f"{summary}. Please report it with the file {file.name}."
