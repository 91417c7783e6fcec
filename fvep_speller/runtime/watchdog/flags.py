"""Keeps on disk what must outlast a power cut: a call for help, and a pause.

Each is an empty file that is there for as long as it holds. Such a file cannot be half written,
and most disks can make and remove one when they are full.

A standby is kept as a pause, without its length, so the alarm then sounds after
`alarm.unattended_s`.
"""

import contextlib
import os
import threading
from collections.abc import Callable
from pathlib import Path

CALL, PAUSE = "call", "paused"
RETRY_S = 2.0
_WHAT = {CALL: "the call for help", PAUSE: "the pause"}


def flag_path(person: Path, name: str) -> Path:
    """Return a flag's file. `person` is the folder of recordings joined with the subject."""
    return person.with_name(f"{person.name}-{name}")


def is_flagged(person: Path, name: str) -> bool:
    return os.path.lexists(flag_path(person, name))


class FlagFiles:
    """Makes and removes the files on a thread, so no caller waits. A failure is tried again."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell = tell
        self._person: Path | None = None
        self._wanted: dict[str, bool] = {}
        self._changed, self._is_closing = threading.Event(), False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def open(self, person: Path) -> None:
        self._person = person
        self._changed.set()

    def set(self, name: str, holds: bool) -> None:
        self._wanted[name] = holds
        self._changed.set()

    def close(self, patience_s: float) -> None:
        """Try once more to write what is left."""
        self._is_closing = True
        self._changed.set()
        self._thread.join(patience_s)

    def _run(self) -> None:
        written: dict[Path, bool] = {}
        told: set[tuple[Path, bool]] = set()
        is_last = False
        while not is_last:
            self._changed.wait(RETRY_S)
            self._changed.clear()
            is_last, person = self._is_closing, self._person
            if person is None:
                continue
            for name, holds in self._wanted.copy().items():
                if written.get(path := flag_path(person, name)) == holds:
                    continue
                try:
                    written.pop(path, None)
                    _write(path, holds)
                    written[path] = holds
                except OSError as error:
                    if (path, holds) not in told:
                        told.add((path, holds))
                        self._tell(_failure(name, holds, path, error))


def _write(path: Path, holds: bool) -> None:
    if holds:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    elif os.path.lexists(path):
        path.unlink()
    else:
        return
    with contextlib.suppress(OSError):  # Windows cannot open a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _failure(name: str, holds: bool, path: Path, error: OSError) -> str:
    verb, fate = ("write", "would not outlast a power cut") if holds else ("remove", "would return")
    return f"Cannot {verb} {path} ({error.strerror}), so {_WHAT[name]} {fate}: check the disk."
