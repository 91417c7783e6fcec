"""The files in which the keyboard keeps one person's text and preferences between sessions.

- `SUBJECT-unfinished.txt`: the line being typed, which the next start restores.
- `SUBJECT-lines.txt`: every finished line, with its date and time.
- `SUBJECT-keyboard.json`: the phrases and settings that the person has chosen by gaze.
- `SUBJECT-documents/`: each document as a plain text file.

A finished line is written as `YYYY-MM-DD HH:MM:SS`, two spaces, and its text. The keyboard file is
a JSON object in format 1:

- `format`: 1.
- `phrases`, `forgotten`, `withdrawn`: lists of the saved phrases, the words not to offer, and the
  finished lines that undo took back.
- `dwell`, `brightness`, `volume`: whole steps up or down from the config's values.
- `keyboard`: the one last changed to. It holds while the config's layout is still `instead_of`.
- `language`: the one last changed to. It holds while it is the config's second language.

Any field but `format` may be missing. Release 1.1 neither writes nor reads `keyboard`, `instead_of`
and `language`.
"""

import dataclasses
import errno
import json
import os
import re
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

from fvep_speller.core.errors import SpellerError
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.storage.encodings import WESTERN, detect_unicode, without_zeros
from fvep_speller.storage.files import (
    create_new,
    make_folder,
    open_private,
    replace_atomically,
    sync,
    sync_folder,
)

FORMAT = 1  # the version of the preferences file
# The file's keys. They stay the same even if the fields of `Preferences` are renamed.
_LISTS, _STEPS = ("phrases", "forgotten", "withdrawn"), ("dwell", "brightness", "volume")
_NAMES = ("keyboard", "instead_of", "language")  # release 1.1 ignores these
MOST_DOCUMENT_BYTES = 10**6  # a larger file is not the person's writing
MUCH_BYTES = 20  # more than a word
_STAMP = r"[\d-]{10} [\d:]{8}  "  # the date and time before each finished line


class TextFiles:
    """Reads and writes a person's unfinished line and their log of finished lines.

    A Windows editor may have saved either file again, in UTF-16 or in `code_page`.
    """

    def __init__(self, folder: Path, subject: str, code_page: str = WESTERN) -> None:
        self._unfinished = folder / f"{subject}-unfinished.txt"
        self._finished = folder / f"{subject}-lines.txt"
        self._code_page = code_page

    def restore(self) -> str:
        """Return the unfinished line, or an empty string if none can be read."""
        return self._read(self._unfinished).rstrip("\r\n")

    def finished(self) -> list[str]:
        """Return every finished line, oldest first. The person's words are learned from these."""
        text = self._read(self._finished, "\0")
        if "\0" in text:  # beside the zeros, parts of a line's date and time may be left
            text = re.sub(r"(?m)(^[\d: -]*)?\0([\d: -]{0,18}\d  |[\r\n]+)?", "\n", text)
            text = re.sub(r"(?m)^\r?\n", "", text)
        return re.sub(f"(?m)^{_STAMP}", "", text).splitlines()

    def keep(self, line: str) -> None:
        """Save the unfinished line. Raise OSError only if it could not be stored at all."""
        content = line.encode()
        try:
            replace_atomically(self._unfinished, content)
        except OSError:
            if not self._unfinished.exists():
                raise
            # A full disk has no room for a second file, but this file's block can be reused.
            with self._unfinished.open("r+b") as file:
                file.write(content)
                file.truncate()
                sync(file.fileno())

    def finish(self, line: str) -> None:
        """Append a line to the log, in the file's own encoding, and wait until it is on the disk.

        On failure, raise OSError and leave the file as it was.
        """
        make_folder(self._finished.parent)
        with open_private(self._finished, "a+b") as file:
            size, encoding, has_end = _append_state(file)
            text = f"{datetime.now():%Y-%m-%d %H:%M:%S}  {line}{os.linesep}"
            content = (text if has_end else os.linesep + text).encode(encoding)
            try:
                if file.write(content) < len(content):
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                sync(file.fileno())
                if not size:  # the file is new, and its folder may be too
                    sync_folder(self._finished.parent)
                    sync_folder(self._finished.parent.parent)
            except OSError:
                file.truncate(size)  # or the next try would follow all or half of this line
                raise

    def _read(self, path: Path, gap: str = "") -> str:
        """Return a file's text with `gap` for any zeros; empty if the file cannot be read."""
        try:
            content = path.read_bytes()
        except OSError:
            return ""
        at = _utf_8_offset(content)
        return "".join(without_zeros(x, self._code_page, gap) for x in (content[:at], content[at:]))


def _utf_8_offset(content: bytes) -> int:
    """Return the offset at which a UTF-16 file turns into UTF-8, or else the file's length.

    Release 1.0 appended its lines in UTF-8 even to a file in UTF-16.
    """
    found = detect_unicode(content) != "utf-8" and re.search(_STAMP.encode(), content)
    return found.start() if found else len(content)


def _append_state(file: BinaryIO) -> tuple[int, str, bool]:
    """Return a file's size, the encoding to append in, and whether its last line is terminated."""
    file.seek(0)
    content = file.read()
    encoding = detect_unicode(content[_utf_8_offset(content) :] or content)
    ends = tuple(end.encode(encoding) for end in "\r\n\N{BYTE ORDER MARK}")
    return len(content), encoding, not content or content.endswith(ends)


class DocumentFiles:
    """Reads and writes a person's documents. A carer may have added, renamed or edited any."""

    def __init__(self, folder: Path, subject: str, code_page: str = WESTERN) -> None:
        self.folder, self._code_page = folder / f"{subject}-documents", code_page
        self._paths: dict[str, Path] = {}  # of those that were read or written, by name
        self._contents: dict[str, bytes] = {}  # as they were then

    def load(self) -> dict[str, str]:
        """Return each readable document's text by name, with the latest at the end."""
        found = []
        for path in self.folder.glob("[!.]*.txt"):
            with suppress(OSError):
                if (status := path.stat()).st_size <= MOST_DOCUMENT_BYTES:
                    self._contents[path.stem], self._paths[path.stem] = path.read_bytes(), path
                    found.append((status.st_mtime_ns, path.stem))
        texts = {
            name: without_zeros(self._contents[name], self._code_page) for _, name in sorted(found)
        }
        return {name: re.sub("\r\n?", "\n", text) for name, text in texts.items()}

    def save(self, name: str, text: str) -> None:
        """Write a document whole, in UTF-8. May raise OSError.

        A file that someone else has written meanwhile is left, and the document goes on beside it.
        Before much is erased at once, a copy is kept in the folder `earlier`.
        """
        path = self._paths.get(name, self.folder / f"{name}.txt")
        if path.exists() and (name not in self._paths or path.read_bytes() != self._contents[name]):
            path, file = create_new(path)
            file.close()
        elif not text and not path.exists():
            return
        before = path.read_bytes() if path.exists() else b""
        self._paths[name], self._contents[name] = path, before
        if len(before) - len(content := text.replace("\n", os.linesep).encode()) >= MUCH_BYTES:
            with create_new(self.folder / "earlier" / path.name)[1] as copy:
                copy.write(before)
        replace_atomically(path, content)
        self._contents[name] = content
        # The order of documents is that of their times, even if the clock has been set back.
        newest_ns = max(other.stat().st_mtime_ns for other in self.folder.glob("[!.]*.txt"))
        if newest_ns > path.stat().st_mtime_ns:
            os.utime(path, ns=(newest_ns + 2 * 10**9,) * 2)


class PreferencesFile:
    """Reads and writes a person's keyboard `Preferences` as JSON."""

    def __init__(self, folder: Path, subject: str, code_page: str = WESTERN) -> None:
        self._code_page = code_page
        self.path = folder / f"{subject}-keyboard.json"

    def load(self) -> Preferences:
        """Return the saved or else the default preferences. Raise SpellerError for a bad file."""
        try:
            return _parse_preferences(
                json.loads(without_zeros(self.path.read_bytes(), self._code_page))
            )
        except (FileNotFoundError, NotADirectoryError):
            return Preferences()
        except (OSError, ValueError, RecursionError) as error:
            raise SpellerError(
                f"Cannot read {self.path} ({error}), so the person's saved phrases and settings "
                "are left out: mend the file. A copy is kept before it is written again."
            ) from None

    def save(self, preferences: Preferences) -> None:
        """Write the file, after copying an unreadable one to `*.unread.json`. May raise OSError."""
        try:
            self.load()
        except SpellerError:
            content = self.path.read_bytes()
            with create_new(self.path.with_suffix(".unread.json"))[1] as copy:
                copy.write(content)
        stored = {"format": FORMAT} | dataclasses.asdict(preferences)
        replace_atomically(self.path, json.dumps(stored, ensure_ascii=False, indent=1).encode())


def _parse_preferences(stored: Any) -> Preferences:
    """Validate parsed JSON and build the preferences. Raise ValueError with the reason."""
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
    values |= {name: str(stored.get(name) or "") for name in _NAMES}
    return Preferences(**values)
