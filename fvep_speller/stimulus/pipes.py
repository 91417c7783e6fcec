"""A child process's own ends of its pipes."""

import os
import sys
from typing import BinaryIO


def take_stdin() -> BinaryIO:
    """On Windows a library that loads while a thread waits on the real stdin would hang."""
    taken = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    with open(os.devnull, "rb") as nothing:  # noqa: PTH123 - it is a device, not a path
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return taken


def take_stdout() -> BinaryIO:
    """Whatever else prints, as PsychoPy and its drivers do, then goes to stderr."""
    taken = os.fdopen(os.dup(sys.stdout.fileno()), "wb", buffering=0)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return taken
