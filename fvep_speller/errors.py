"""Failures that the user can mend. They are shown as one sentence, never as a traceback."""


class SpellerError(Exception):
    """Says what was found and what to do about it."""

    exit_status = 1


class UsageError(SpellerError):
    """A wrong call or config."""

    exit_status = 2
