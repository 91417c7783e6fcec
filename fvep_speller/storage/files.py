"""Write files safely.

Files and folders are created for their owner alone; on Windows they get their folder's rights. A
file is either replaced atomically, added to, or created under a name that is still free.
"""

import contextlib
import errno
import itertools
import os
from functools import partial
from pathlib import Path
from typing import BinaryIO, cast

# What some network shares and virtual disks answer when they are asked to sync.
_CANNOT_SYNC = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS, errno.EROFS)


def make_folder(folder: Path) -> None:
    folder.mkdir(0o700, parents=True, exist_ok=True)


def open_private(path: Path, mode: str, buffering: int = 0) -> BinaryIO:
    """Open a binary file, unbuffered by default. Only the owner can access a new file."""
    opener = partial(os.open, mode=0o600)
    return cast(BinaryIO, open(path, mode, buffering, opener=opener))


def sync(descriptor: int) -> None:
    """Wait until an open file is on the disk, if its file system can tell. May raise OSError."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_SYNC:
            raise


def sync_folder(folder: Path) -> None:
    """Wait until a folder's list of names is on the disk. Else a power cut can lose a new file."""
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except PermissionError:  # as for every folder on Windows
        return
    try:
        sync(descriptor)
    finally:
        os.close(descriptor)


def replace_atomically(path: Path, content: bytes) -> None:
    """Write a file through a temporary one, so that a crash leaves the old content or the new."""
    make_folder(path.parent)
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with open_private(temporary, "wb", buffering=-1) as file:
            file.write(content)
            file.flush()
            sync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)
    with contextlib.suppress(OSError):  # callers take an error to mean that the old content stays
        sync_folder(path.parent)


def append_line(path: Path, line: bytes) -> None:
    """Add a line to a file, and wait until it is on the disk. A torn last line is ended first."""
    make_folder(path.parent)
    with open_private(path, "a+b", buffering=-1) as file:
        file.seek(max(file.seek(0, os.SEEK_END) - 1, 0))
        file.write(b"\n" * (file.read(1) not in (b"", b"\n")) + line + b"\n")
        file.flush()
        sync(file.fileno())


def create_new(path: Path) -> tuple[Path, BinaryIO]:
    """Create and open `path` unbuffered, or `NAME-2`, `NAME-3` and so on if it exists."""
    make_folder(path.parent)
    for number in itertools.count(1):
        candidate = path.with_stem(f"{path.stem}-{number}") if number > 1 else path
        try:
            return candidate, open_private(candidate, "xb")
        except FileExistsError:
            continue
    raise AssertionError
