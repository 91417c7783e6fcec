"""The log file that a carer can send to us. It never holds typed text."""

import io
import logging
import os
from functools import partial
from logging.handlers import RotatingFileHandler
from pathlib import Path

from fvep_speller.core.background import Worker

MOST_BYTES, OLDER_FILES = 1_000_000, 3
MOST_WAITING = 1000


class _Handler(RotatingFileHandler):
    def _open(self) -> io.TextIOWrapper:
        """For its owner alone."""
        os.close(os.open(self.baseFilename, os.O_CREAT | os.O_WRONLY, 0o600))
        return super()._open()

    def handleError(self, record: logging.LogRecord) -> None:
        """A disk that refuses the log has been named where it refused the recording."""


class LogFile:
    """Entries wait until there is a path, and no caller waits for the disk."""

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
