"""The pipes between the watchdog, the application and the stimulus."""

import contextlib
import os
import sys
from typing import IO, BinaryIO

# The stimulus shares the application's stderr, so the watchdog hears of Esc even if that hangs.
ESCAPE_LINE = b"fvep-speller: escape\n"
UNSAVED = "unsaved text"  # the one value that the watchdog carries and also reads


def take_stdin() -> BinaryIO:
    """On Windows a library that loads while a thread waits on the real stdin would hang."""
    taken = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123 - it is a device, not a path
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return taken


def take_stdout() -> BinaryIO:
    """Whatever else prints, as PsychoPy and its drivers do, then goes to stderr."""
    taken = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return taken


def take_stderr() -> BinaryIO:
    """Whatever else prints then goes nowhere, unless FVEP_DEBUG is set."""
    taken = os.fdopen(os.dup(sys.stderr.fileno()), "wb")
    if not os.environ.get("FVEP_DEBUG"):
        with open(os.devnull, "wb") as nothing:  # noqa: PTH123 - as above
            os.dup2(nothing.fileno(), sys.stderr.fileno())
    return taken


def write(pipe: IO[bytes], content: bytes) -> None:
    """If the other process has ended, that shows where its answers are read."""
    with contextlib.suppress(OSError, ValueError):
        pipe.write(content)
        pipe.flush()
