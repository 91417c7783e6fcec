"""Keeps two sessions from opening one person's files.

The lock is the operating system's, on an empty file beside them. So it holds by whichever path
they are named, and ends with its process: a lock file that a crash leaves behind means nothing.
"""

import contextlib
import threading
from collections.abc import Iterable
from pathlib import Path

from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError

DISK_WAIT_S = 2.0  # after which a disk that does not answer is used without a lock


class InUseError(SpellerError):
    """Another session has this person's files."""


class FileLocks:
    """The locks of one session. Any thread may call."""

    def __init__(self) -> None:
        self.paths: frozenset[Path] = frozenset()  # as they were asked for
        self._held: set[Path] = set()  # without links
        self._releases, self._turn = contextlib.ExitStack(), threading.Lock()

    def take(self, paths: Iterable[Path]) -> None:
        """Lock all the paths, which need not exist, or else none and raise InUseError.

        A disk that is full, cannot be written or hangs raises nothing: the person must still type.
        """
        wanted = frozenset(paths)
        with contextlib.suppress(TimeoutError):
            in_background(lambda: self._lock(wanted)).result(DISK_WAIT_S)
        self.paths |= wanted

    def close(self) -> None:
        with contextlib.suppress(TimeoutError, OSError):
            in_background(self._releases.close).result(DISK_WAIT_S)

    def _lock(self, paths: frozenset[Path]) -> None:
        from filelock import FileLock, Timeout

        with self._turn, contextlib.ExitStack() as taken:
            held = set(self._held)
            for path in sorted(paths):
                try:
                    if (real := path.resolve()) not in held:
                        real.parent.mkdir(0o700, parents=True, exist_ok=True)
                        file = real.with_name(f".{real.name}.lock")
                        options = {"mode": 0o600, "thread_local": False, "fallback_to_soft": False}
                        taken.enter_context(FileLock(file, timeout=0, **options))  # type: ignore[arg-type]
                        held.add(real)
                except Timeout:
                    raise InUseError(
                        f"The speller is running already, and is using {path}. Alt+Tab shows its "
                        "windows: use that session, or stop it first."
                    ) from None
                except (OSError, RuntimeError):  # the latter is a loop of links
                    continue
            self._held = held
            self._releases.enter_context(taken.pop_all())
