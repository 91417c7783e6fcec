"""Keeps the disk from filling up: deletes old recordings of free typing, and warns in good time."""

import contextlib
import re
import shutil
from collections.abc import Collection
from functools import partial
from itertools import chain, pairwise
from pathlib import Path

from fvep_speller.config.model import Config
from fvep_speller.storage.files import append_line, replace_atomically

GB = 10**9
LOW_BYTES = 2 * GB  # with less free space than this there is always a warning
WARNING_DAYS = 28  # and also if the recordings would fill the disk within so many days
_CUED, _FREE = "cued", "free"
_CUE = re.compile(rb"\x01[\x05-\x40]cue/")  # a cue marker in an XDF file, with its length prefix


class RecordingPruner:
    """Keeps one person's recordings of free typing within the config's `keep_typing_gb`.

    A hidden list keeps their order, since the clock, and so their names, may go backwards. It also
    says which have cues, once they have been searched, so that none is read twice.
    """

    def __init__(self, config: Config) -> None:
        self.most_bytes = (config.keep_typing_gb or float("inf")) * GB
        self._folder = config.recordings
        self._name = re.compile(rf"{re.escape(config.subject)}-\d{{8}}-\d{{6}}-typing(-\d+)?\.xdf")
        self._list = self._folder / f".{config.subject}-recordings.txt"
        self._used_bytes = 0  # by those that count toward the limit

    def add(self, path: Path) -> None:
        """Take note of a new recording, which comes after all others."""
        if self._name.fullmatch(path.name):
            with contextlib.suppress(OSError):
                append_line(self._list, path.name.encode())

    def prune(self, in_use: Collection[Path]) -> list[Path]:
        """Delete the oldest recordings beyond the limit, unless `in_use`, and return their paths.

        A recording with cues holds a copy task and belongs to a study, so it is neither counted nor
        deleted.
        """
        deleted: list[Path] = []
        if self.most_bytes == float("inf") or not self._folder.is_dir():
            return deleted
        kinds, sizes = self._oldest_first(), dict[Path, int]()
        for path in (path for path, kind in kinds.items() if kind != _CUED):
            with contextlib.suppress(OSError):
                sizes[path] = path.stat().st_size
        self._used_bytes = sum(sizes.values())
        if self._used_bytes <= self.most_bytes:
            return deleted
        for path in (path for path in sizes if not kinds[path] and path not in in_use):
            with contextlib.suppress(OSError):
                kinds[path] = _CUED if _has_cues(path) else _FREE
                self._used_bytes -= sizes[path] if kinds[path] == _CUED else 0
        for path, size in sizes.items():
            if self._used_bytes > self.most_bytes and kinds[path] == _FREE and path not in in_use:
                with contextlib.suppress(OSError):
                    path.unlink()
                    deleted.append(path)
                    self._used_bytes -= size
        kept = (f"{path.name}\t{kind}\n" for path, kind in kinds.items() if path not in deleted)
        with contextlib.suppress(OSError):
            replace_atomically(self._list, "".join(kept).encode())
        return deleted

    def space_warning(self, bytes_a_day: float) -> str:
        """Return a warning if the disk is nearly full or soon will be, else an empty string."""
        folders = (self._folder, *self._folder.parents)
        try:
            free = shutil.disk_usage(next(filter(Path.exists, folders))).free
        except (OSError, StopIteration):
            return ""
        if free < LOW_BYTES:
            left = f"{free / GB:.1f} GB left"
            return f"The disk is nearly full, with {left}: move or delete old recordings."
        if free > min(WARNING_DAYS * bytes_a_day, self.most_bytes - self._used_bytes):
            return ""
        days = round(free / bytes_a_day)
        return f"Recordings can fill the disk in {days} days: move or delete old recordings."

    def _oldest_first(self) -> dict[Path, str]:
        """Return each file's kind, if known. Those that the list lacks come first, by name."""
        try:
            lines = self._list.read_text("utf-8", "replace").replace("\0", "\n").splitlines()
        except OSError:
            lines = []
        rows = (line.partition("\t") for line in lines)
        listed = {name: (place, kind) for place, (name, _, kind) in enumerate(rows)}
        paths = (path for path in self._folder.iterdir() if self._name.fullmatch(path.name))
        found = [(*listed.get(path.name, (-1, "")), path) for path in paths]
        found.sort(key=lambda row: (row[0], row[2].stem))
        return {path: kind if kind in (_CUED, _FREE) else "" for _, kind, path in found}


def _has_cues(path: Path) -> bool:
    """Search a file for a cue marker, in blocks so as not to stall the session's thread."""
    with path.open("rb") as file:
        blocks = iter(partial(file.read, 2**18), b"")
        joined = (a[-8:] + b for a, b in pairwise(chain([b""], blocks)))
        return any(map(_CUE.search, joined))
