"""Typed text on disk: the unfinished line for the next start, and every finished one."""

import errno
import os
import re
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from fvep_speller.storage.encodings import WESTERN, decoded, unicode_of
from fvep_speller.storage.files import make_folder, open_private, replace_atomically

_STAMP = r"[\d-]{10} [\d:]{8}  "


class Draft:
    """Windows' editors may have saved either in UTF-16, or in a `code_page`."""

    def __init__(self, folder: Path, subject: str, code_page: str = WESTERN) -> None:
        self._unfinished = folder / f"{subject}-unfinished.txt"
        self._finished = folder / f"{subject}-lines.txt"
        self._code_page = code_page

    def restore(self) -> str:
        return self._read(self._unfinished).rstrip("\r\n")

    def finished(self) -> list[str]:
        """Every line so far, oldest first. The person's words are learned from these."""
        return [re.sub(f"^{_STAMP}", "", line) for line in self._read(self._finished).splitlines()]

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
        make_folder(self._finished.parent)
        with open_private(self._finished, "a+b") as file:
            size, encoding, has_end = _ending(file)
            text = f"{datetime.now():%Y-%m-%d %H:%M:%S}  {line}{os.linesep}"
            content = (text if has_end else os.linesep + text).encode(encoding)
            if file.write(content) < len(content):
                file.truncate(size)  # or the next try would follow half a line
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _read(self, path: Path) -> str:
        try:
            content = path.read_bytes()
        except OSError:
            return ""
        at = _change_to_utf_8(content)
        return decoded(content[:at], self._code_page) + decoded(content[at:], self._code_page)


def _change_to_utf_8(content: bytes) -> int:
    """Release 1.0 added its lines in UTF-8 even to a file in UTF-16."""
    found = unicode_of(content) != "utf-8" and re.search(_STAMP.encode(), content)
    return found.start() if found else len(content)


def _ending(file: BinaryIO) -> tuple[int, str, bool]:
    """Its size, the encoding to go on in, and whether its last line has an end."""
    file.seek(0)
    content = file.read()
    encoding = unicode_of(content[_change_to_utf_8(content) :] or content)
    ends = tuple(end.encode(encoding) for end in "\r\n\N{BYTE ORDER MARK}")
    return len(content), encoding, not content or content.endswith(ends)
