"""Stdout and stderr, written so that a console which nobody reads holds nothing up."""

import os
import sys
from functools import partial
from typing import Any, TextIO

from fvep_speller.core.background import Worker


class Console:
    def __init__(self, stream: TextIO | None, most_waiting: float = float("inf")) -> None:
        """Lines beyond `most_waiting` are dropped."""
        self._stream, self._most_waiting = stream, most_waiting
        self._worker = Worker()  # which passes over the error of a reader that has gone

    def print(self, text: str) -> None:
        if self._stream and self._worker.waiting < self._most_waiting:
            self._worker.put(partial(self._write, self._stream, text))

    def close(self, patience_s: float) -> None:
        self._worker.close(patience_s)

    def _write(self, stream: TextIO, text: str) -> None:
        if stream not in (sys.__stdout__, sys.__stderr__):  # a program's stand-in
            print(text, file=stream, flush=True)
            return
        # Past the buffer, since a thread that waits with its lock held would abort Python's exit.
        stream.flush()
        raw: Any = getattr(stream.buffer, "raw", stream.buffer)
        content = f"{text}\n".replace("\n", os.linesep).encode(errors="replace")
        while content:
            content = content[raw.write(content) or 0 :]
