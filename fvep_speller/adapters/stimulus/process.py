"""Starts the stimulus process and talks to it. This module runs in the application's process.

The stimulus is the process that draws the flickering keyboard. The application is the process that
runs the session.
"""

import contextlib
import json
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import IO

from fvep_speller.core.crashes import Crash
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import PULSE, PULSE_S, Gauge, Report, Scene, Setup, encode
from fvep_speller.core.processes import ChildProcess

EXIT_WAIT_S = 3.0  # for the stimulus to exit by itself
NICENESS = 5  # added to the application's Unix nice value
# Starts every stimulus process. Its thread predates `lower_priority`, so it is not affected.
_STARTER = ThreadPoolExecutor(1)


def lower_priority() -> None:
    """Lower the application's priority, since most computers refuse the stimulus a higher one.

    Start the stimulus first. This acts only on Linux, where it holds for the calling thread and for
    all threads and processes that it starts from now on.
    """
    if sys.platform == "linux":
        os.nice(NICENESS)


def check_display() -> None:
    """Raise if there is no display, on which Qt would abort the whole process."""
    if sys.platform in ("win32", "darwin"):
        return
    import ctypes

    with contextlib.suppress(OSError):
        x11 = ctypes.CDLL("libX11.so.6")
        x11.XOpenDisplay.restype = ctypes.c_void_p
        # Left open: a server such as Xvfb resets itself when its last client goes.
        if x11.XOpenDisplay(None):
            return
    raise SpellerError(
        f"There is no display to open the windows on (DISPLAY is '{os.environ.get('DISPLAY', '')}'"
        "): run this from a desktop session, or under `xvfb-run -a` for a trial without a screen."
    )


class StimulusProcess(ChildProcess[Report]):
    """The child process that shows the keyboard. It opens no window until it is sent a `Setup`."""

    def __init__(self) -> None:
        self._sent_s: float | None = None
        _STARTER.submit(super().__init__, ["fvep_speller.adapters.stimulus"], self._parse).result()

    def show(self, message: Setup | Scene | Gauge) -> None:
        self._sent_s = time.monotonic()
        self.send(encode(message))

    def reports(self) -> list[Report]:
        """Return the reports since the last call. Once the process has ended, the last is "failed".

        This also sends the stimulus a heartbeat, without which its flicker stops.
        """
        if self._sent_s is not None and time.monotonic() - self._sent_s >= PULSE_S:
            self._sent_s = time.monotonic()
            self.send(PULSE)
        return list(filter(None, self.received()))

    def close(self, patience_s: float = EXIT_WAIT_S) -> None:
        """End the process, giving it `patience_s` to exit if it was ever sent anything."""
        super().close(0 if self._sent_s is None else patience_s)

    def _parse(self, lines: IO[bytes]) -> Iterator[Report]:
        crash = Crash()
        for line in lines:
            try:
                yield Report(**json.loads(line))
            except (ValueError, TypeError):  # a crash, or printed before it took stdout
                crash.takes(line.decode(errors="replace"))
        yield Report("failed", crash.cause(self._process.wait()))
