"""Failures that the user can mend. They are shown as one sentence, never as a traceback."""

import os
import traceback


class SpellerError(Exception):
    """Says what was found and what to do about it."""

    exit_status = 1


class UsageError(SpellerError):
    """A wrong call or config."""

    exit_status = 2


def for_log(error: BaseException) -> str:
    """The kind of an error and where it arose. Its message is left out: it may quote typed text."""
    cause = f" ({os.strerror(error.errno)})" if isinstance(error, OSError) and error.errno else ""
    frames = traceback.extract_tb(error.__traceback__)
    places = "".join(f"\n  {x.filename}, line {x.lineno}, in {x.name}" for x in frames)
    return f"{type(error).__name__}{cause}{places}"
