"""Reads the files of an Open Board Format export, and the pictures and sounds in it.

An `.obf` is one board in JSON, and an `.obz` is a zip of boards with their media. Nothing is
unpacked to the disk, and no address is ever fetched.
"""

import base64
import json
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote_to_bytes

MOST_MB = 200  # of an export, packed or unpacked
MOST_FILE_MB = 30  # of one board, picture or sound in it


def read_member(file: Path, member: str = "") -> bytes:
    """Return a member of a zip, or else the file itself. Raises ValueError with the reason."""
    most = MOST_FILE_MB * 10**6
    try:
        if member:
            with zipfile.ZipFile(file) as packed, packed.open(member) as opened:
                content = opened.read(most + 1)
        else:
            with file.open("rb") as plain:
                content = plain.read(most + 1)
    except OSError as error:
        raise ValueError(error.strerror or "it cannot be read") from None
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError):
        raise ValueError(f"{member} is missing, damaged or locked") from None
    if len(content) > most:
        raise ValueError(f"{member or 'it'} is larger than {MOST_FILE_MB} MB")
    return content


class Media(NamedTuple):
    """Where a picture or a sound is: in a member of an export, or written into a board."""

    file: str
    member: str  # of the zip; empty for an `.obf`
    kind: str = ""  # "images" or "sounds", if it is written into that board
    number: int = 0  # its place in that list

    @property
    def reference(self) -> str:
        """The text from which `of` makes it again."""
        return json.dumps(self)

    @classmethod
    def of(cls, reference: str) -> "Media":
        return cls(*json.loads(reference))

    def read(self) -> bytes:
        """Return its content. Raises ValueError if the export no longer has it."""
        content = read_member(Path(self.file), self.member)
        if not self.kind:
            return content
        try:
            head, _, data = json.loads(content)[self.kind][self.number]["data"].partition(",")
        except (LookupError, TypeError, AttributeError):
            raise ValueError("the board has changed") from None
        return base64.b64decode(data) if head.endswith(";base64") else unquote_to_bytes(data)
