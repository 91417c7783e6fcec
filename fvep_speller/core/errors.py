"""Errors that the user can put right. They are shown as one sentence, never as a traceback."""

import os
import traceback


class SpellerError(Exception):
    """An error whose message says what was found and what to do about it."""

    exit_status = 1


class UsageError(SpellerError):
    """An error in the command line, the config or the arguments of a call."""

    exit_status = 2


def for_log(error: BaseException) -> str:
    """Return an error's type and traceback, without its message, which may quote typed text."""
    cause = f" ({os.strerror(error.errno)})" if isinstance(error, OSError) and error.errno else ""
    frames = traceback.extract_tb(error.__traceback__)
    places = "".join(f"\n  {x.filename}, line {x.lineno}, in {x.name}" for x in frames)
    return f"{type(error).__name__}{cause}{places}"
