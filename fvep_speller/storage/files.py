"""Write files safely, and keep the disk from filling up.

Files and folders are created for their owner alone; on Windows they get their folder's rights. A
file is either replaced atomically or created under a name that is still free. A session uses
`disk_space_warning` to watch the free space, and `RecordingPruner` to delete old recordings of
free typing.
"""

import contextlib
import errno
import itertools
import os
import re
import shutil
from collections.abc import Collection
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import BinaryIO, cast

from fvep_speller.config.model import Config

GB = 10**9
LOW_BYTES = 2 * GB  # warn below this much free space, which lasts for some days of typing
_CUE = re.compile(rb"\x01[\x05-\x40]cue/")  # a cue marker in an XDF file, with its length prefix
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


def disk_space_warning(folder: Path) -> str:
    """Return a warning if the disk that holds `folder` is nearly full, else an empty string."""
    try:
        free = shutil.disk_usage(next(filter(Path.exists, (folder, *folder.parents)))).free
    except (OSError, StopIteration):
        return ""
    if free >= LOW_BYTES:
        return ""
    return f"The disk is nearly full, with {free / GB:.1f} GB left: move or delete old recordings."


class RecordingPruner:
    """Keeps one person's recordings of free typing within the config's `keep_typing_gb`."""

    def __init__(self, config: Config) -> None:
        self.most_bytes = (config.keep_typing_gb or float("inf")) * GB
        self._folder, self._cued = config.recordings, dict[Path, bool]()
        self._name = re.compile(rf"{re.escape(config.subject)}-\d{{8}}-\d{{6}}-typing(-\d+)?\.xdf")

    def prune(self, in_use: Collection[Path]) -> list[Path]:
        """Delete the oldest recordings beyond the limit, unless `in_use`, and return their paths.

        A recording with cues holds a copy task and belongs to a study, so it is neither counted nor
        deleted.
        """
        deleted: list[Path] = []
        if self.most_bytes == float("inf") or not self._folder.is_dir():
            return deleted
        total = 0
        for path in sorted(self._folder.iterdir(), key=lambda x: x.stem, reverse=True):
            with contextlib.suppress(OSError):
                is_typing = self._name.fullmatch(path.name)
                if not is_typing or (path not in in_use and self._has_cues(path)):
                    continue
                total += path.stat().st_size
                if total > self.most_bytes and path not in in_use:
                    path.unlink()
                    deleted.append(path)
        return deleted

    def _has_cues(self, path: Path) -> bool:
        """Search a file for a cue marker, in blocks so as not to stall the session's thread."""
        if path not in self._cued:
            with path.open("rb") as file:
                blocks = iter(partial(file.read, 2**18), b"")
                joined = (a[-8:] + b for a, b in pairwise(chain([b""], blocks)))
                self._cued[path] = any(map(_CUE.search, joined))
        return self._cued[path]
