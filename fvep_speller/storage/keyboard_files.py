"""Typed text on disk: the unfinished line for the next start, and every finished one.

`SUBJECT-keyboard.json`: what the person has set by gaze.
"""

import dataclasses
import errno
import json
import os
import re
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

from fvep_speller.core.errors import SpellerError
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.storage.encodings import WESTERN, decoded, unicode_of
from fvep_speller.storage.files import create_new, make_folder, open_private, replace_atomically

_STAMP = r"[\d-]{10} [\d:]{8}  "


class TextFiles:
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


FORMAT = 1
# The names in the file are these, whatever the class may come to call them.
_LISTS, _STEPS = ("phrases", "forgotten", "withdrawn"), ("dwell", "brightness", "volume")


class PreferencesFile:
    def __init__(self, folder: Path, subject: str, code_page: str = WESTERN) -> None:
        self._code_page = code_page
        self.path = folder / f"{subject}-keyboard.json"

    def load(self) -> Preferences:
        """The defaults if there is none. Raises SpellerError if it cannot be understood."""
        try:
            return _preferences(json.loads(decoded(self.path.read_bytes(), self._code_page)))
        except (FileNotFoundError, NotADirectoryError):
            return Preferences()
        except (OSError, ValueError, RecursionError) as error:
            raise SpellerError(
                f"Cannot read {self.path} ({error}), so the person's saved phrases and settings "
                "are left out: mend the file. A copy is kept before it is written again."
            ) from None

    def save(self, preferences: Preferences) -> None:
        """Raises OSError."""
        try:
            self.load()
        except SpellerError:
            content = self.path.read_bytes()
            with create_new(self.path.with_suffix(".unread.json"))[1] as copy:
                copy.write(content)
        stored = {"format": FORMAT} | dataclasses.asdict(preferences)
        replace_atomically(self.path, json.dumps(stored, ensure_ascii=False, indent=1).encode())


def _preferences(stored: Any) -> Preferences:
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise ValueError(f"it is not of format {FORMAT}")
    values: dict[str, Any] = {name: stored.get(name, 0) for name in _STEPS}
    for name in _LISTS:
        texts = stored.get(name, [])
        if not isinstance(texts, list) or not all(isinstance(x, str) for x in texts):
            raise ValueError(f"`{name}` should be a list of texts")
        values[name] = tuple(" ".join(x.splitlines()) for x in texts if x.encode())
    if odd := [name for name in _STEPS if type(values[name]) is not int]:
        raise ValueError(f"`{odd[0]}` should be a whole number")
    return Preferences(**values)
