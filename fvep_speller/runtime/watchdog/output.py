"""The watchdog's output: stdout, stderr and the log file. No caller ever waits for any of them.

The watchdog is the process that starts the session's process, and restarts it if it fails.

The log holds no typed text and no names of keys. It does name the subject, the files, the stream
and the times of alarms.
"""

import io
import logging
import os
import sys
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path
from typing import Any, TextIO

from fvep_speller.core.background import Worker
from fvep_speller.core.errors import SpellerError, UsageError


class Console:
    """Prints to a stream that may be stalled. Lines beyond `most_waiting` are then dropped."""

    def __init__(self, stream: TextIO | None, most_waiting: float = float("inf")) -> None:
        self._stream, self._most_waiting = stream, most_waiting
        self._worker = Worker()  # a thread; it ignores the error if the stream's reader has gone

    def print(self, text: str) -> None:
        if self._stream and self._worker.waiting < self._most_waiting:
            self._worker.put(partial(self._write, self._stream, text))

    def close(self) -> None:
        """Wait a little for the last lines, and longer if none may be dropped."""
        self._worker.close(5.0 if self._most_waiting == float("inf") else 1.0)

    def _write(self, stream: TextIO, text: str) -> None:
        if stream not in (sys.__stdout__, sys.__stderr__):  # replaced by the calling program
            print(text, file=stream, flush=True)
            return
        # Bypass the buffer: a thread that blocks while holding its lock would abort Python's exit.
        stream.flush()
        raw: Any = getattr(stream.buffer, "raw", stream.buffer)
        content = f"{text}\n".replace("\n", os.linesep).encode(errors="replace")
        while content:
            content = content[raw.write(content) or 0 :]


MOST_BYTES, OLDER_FILES = 1_000_000, 3  # the size at which the log rotates, and the old logs kept
MOST_WAITING = 1000  # log entries queued for the disk; further ones are dropped


def loggable(error: SpellerError) -> str:
    """Return an error's text for the log. One about the config may quote a phrase or a password."""
    return "The config or the call has a mistake." if isinstance(error, UsageError) else str(error)


class _Handler(RotatingFileHandler):
    def _open(self) -> io.TextIOWrapper:
        """Create the file so that only its owner can read it."""
        os.close(os.open(self.baseFilename, os.O_CREAT | os.O_WRONLY, 0o600))
        return super()._open()

    def handleError(self, record: logging.LogRecord) -> None:
        """Ignore it: a full disk is reported where it refuses the recording."""


class LogFile:
    """The rotating log, which never holds typed text. Entries wait until `open` gives a path."""

    def __init__(self) -> None:
        self.path: Path | None = None
        self._worker = Worker()
        self._early: list[logging.LogRecord] = []
        self._handler: _Handler | None = None

    def open(self, path: Path) -> None:
        if self.path is None:
            self.path = path
            self._handler = _Handler(path, "a", MOST_BYTES, OLDER_FILES, "utf-8", True, "replace")
            self._handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
            for record in self._early:
                self._worker.put(partial(self._write, record))

    def add(self, text: str) -> None:
        record = logging.makeLogRecord({"msg": text})
        if self.path is None:
            self._early.append(record)
        elif self._worker.waiting < MOST_WAITING:
            self._worker.put(partial(self._write, record))

    def close(self, patience_s: float) -> None:
        if self._handler:
            self._worker.put(self._handler.close)
        self._worker.close(patience_s)

    def _write(self, record: logging.LogRecord) -> None:
        assert self.path and self._handler
        self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
        self._handler.emit(record)
