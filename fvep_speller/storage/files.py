"""Writing files so that a crash leaves the old content or the new, and nothing is overwritten.

Each is created for its owner alone. On Windows it has the rights of its folder.
"""

import itertools
import os
from functools import partial
from pathlib import Path
from typing import BinaryIO, cast


def make_folder(folder: Path) -> None:
    folder.mkdir(0o700, parents=True, exist_ok=True)


def open_private(path: Path, mode: str, buffering: int = 0) -> BinaryIO:
    opener = partial(os.open, mode=0o600)
    return cast(BinaryIO, open(path, mode, buffering, opener=opener))


def replace_atomically(path: Path, content: bytes) -> None:
    make_folder(path.parent)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with open_private(temporary, "wb", buffering=-1) as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def create_new(path: Path) -> tuple[Path, BinaryIO]:
    """Open `path` unbuffered, or `path-2` and so on if it exists."""
    make_folder(path.parent)
    for number in itertools.count(1):
        candidate = path.with_stem(f"{path.stem}-{number}") if number > 1 else path
        try:
            return candidate, open_private(candidate, "xb")
        except FileExistsError:
            continue
    raise AssertionError
