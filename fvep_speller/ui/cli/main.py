"""The `fvep-speller` command: runs a subcommand, and gives a failure a message and exit status."""

import importlib
import io
import os
import sys
import tempfile
import traceback
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack

from fvep_speller.core.errors import SpellerError
from fvep_speller.ui.cli.arguments import parse


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, by default the process's, and return the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = parse(argv)
    # The matrices are small: more threads only take the core that the stimulus needs.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        _run(arguments)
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
        print(f"fvep-speller: {describe_fault(error)}", file=sys.stderr)
        return 1
    return 0


def _run(arguments: Namespace) -> None:
    """Run an offline command in this process, or a live one under the watchdog.

    The watchdog runs the session in a child process, and restarts that if it dies or hangs.
    Each command is imported only now, so that --help does not wait for SciPy and Qt.
    """
    command = "rehearse" if getattr(arguments, "rehearse", None) else arguments.command
    is_live = command == "calibrate" and not arguments.sources
    if not (is_live or command in ("live", "demo", "start", "study")):
        importlib.import_module(f"fvep_speller.ui.cli.{command}").run(arguments)
        return
    from fvep_speller.runtime.watchdog.decoders import supervise

    with ExitStack() as stack:
        if command == "demo":  # its files must outlast an application that dies
            folder = tempfile.TemporaryDirectory(prefix="fvep-demo-", ignore_cleanup_errors=True)
            arguments.folder = stack.enter_context(folder)
        supervise(arguments)


def describe_fault(error: Exception) -> str:
    """Return a sentence about an unexpected error. Its traceback goes to a temporary file."""
    if isinstance(error, ImportError):
        from fvep_speller.core.crashes import describe_failure

        return f"A library could not be loaded {describe_failure(error)}"
    summary = f"internal error ({type(error).__name__}: {error})"
    try:
        with tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="fvep-speller-", suffix=".log", delete=False
        ) as file:
            traceback.print_exception(error, file=file)
    except OSError:
        return f"{summary}."
    return f"{summary}. Please report it with the file {file.name}."
