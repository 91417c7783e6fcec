"""Writing files so that a crash leaves the old content or the new, and nothing is overwritten."""

import itertools
import os
from pathlib import Path
from typing import BinaryIO


def replace_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def create_new(path: Path) -> tuple[Path, BinaryIO]:
    """Open `path` unbuffered, or `path-2` and so on if it exists."""
    path.parent.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        candidate = path.with_stem(f"{path.stem}-{number}") if number > 1 else path
        try:
            return candidate, candidate.open("xb", buffering=0)
        except FileExistsError:
            continue
    raise AssertionError
