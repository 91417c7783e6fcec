"""Typed text on disk: the unfinished line for the next start, and every finished one."""

import errno
import os
import re
from datetime import datetime
from pathlib import Path

from fvep_speller.storage.files import replace_atomically


class Draft:
    def __init__(self, folder: Path, subject: str) -> None:
        self._unfinished = folder / f"{subject}-unfinished.txt"
        self._finished = folder / f"{subject}-lines.txt"

    def restore(self) -> str:
        try:
            return self._unfinished.read_text("utf-8", "replace").rstrip("\r\n")
        except OSError:
            return ""

    def finished(self) -> list[str]:
        """Every line so far, oldest first. The person's words are learned from these."""
        try:
            lines = self._finished.read_text("utf-8-sig", "replace").splitlines()
        except OSError:
            return []
        return [re.sub(r"^[\d-]{10} [\d:]{8}  ", "", line) for line in lines]

    def keep(self, line: str) -> None:
        """Raises OSError only if the text could not be stored at all."""
        content = line.encode()
        try:
            replace_atomically(self._unfinished, content)
        except OSError:
            if not self._unfinished.exists():
                raise
            # A full disk has no room for a second file, but the block that this one holds is ours.
            with self._unfinished.open("r+b") as file:
                file.write(content)
                file.truncate()

    def finish(self, line: str) -> None:
        self._finished.parent.mkdir(parents=True, exist_ok=True)
        content = f"{datetime.now():%Y-%m-%d %H:%M:%S}  {line}{os.linesep}".encode()
        with self._finished.open("ab", buffering=0) as file:
            size = file.tell()
            if file.write(content) < len(content):
                file.truncate(size)  # or the next try would follow half a line
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
