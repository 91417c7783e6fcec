"""The application's handle on the stimulus process."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from fvep_speller.core.background import Worker
from fvep_speller.core.crashes import Crash
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.messages import PULSE, PULSE_S, Gauge, Report, Scene, Setup, encode
from fvep_speller.core.processes import write

EXIT_WAIT_S, KILL_WAIT_S = 3.0, 0.5
NICENESS = 5
_STARTER = ThreadPoolExecutor(1)  # its thread keeps the priority that it began with


def give_way() -> None:
    """To the stimulus, which is refused a higher priority on most computers. Start one first.

    On Linux this holds for the calling thread and for all that it starts from now on.
    """
    if sys.platform == "linux":
        os.nice(NICENESS)


def check_display() -> None:
    """Qt aborts the whole process if it finds no display, so ask first."""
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


class StimulusProcess:
    """It opens no window until it is sent a `Setup`. No call waits for it, but for `close`."""

    def __init__(self) -> None:
        command, pipe = (
            [sys.executable, "-P", "-m", "fvep_speller.adapters.stimulus"],
            subprocess.PIPE,
        )
        self._child: subprocess.Popen[bytes] = _STARTER.submit(
            lambda: subprocess.Popen(command, stdin=pipe, stdout=pipe)
        ).result()
        assert self._child.stdin is not None
        self._stdin, self._writer = self._child.stdin, Worker()
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._sent_s: float | None = None

    def send(self, message: Setup | Scene | Gauge) -> None:
        self._write(encode(message))

    def reports(self) -> list[Report]:
        """Those since the last call. Once the process has ended, the last is of kind "failed".

        Asking also tells the stimulus that somebody is there: without that, its flicker stops.
        """
        if self._sent_s is not None and time.monotonic() - self._sent_s >= PULSE_S:
            self._write(PULSE)
        return [self._reports.get() for _ in range(self._reports.qsize())]

    def begin_closing(self) -> None:
        self._writer.put(self._stdin.close)

    @property
    def running(self) -> bool:
        return self._child.poll() is None

    def close(self, patience_s: float = EXIT_WAIT_S) -> None:
        self.begin_closing()
        try:
            self._child.wait(0 if self._sent_s is None else patience_s)
        except subprocess.TimeoutExpired:
            self._child.kill()
        with contextlib.suppress(subprocess.TimeoutExpired):  # stuck in a driver, it may not die
            self._child.wait(KILL_WAIT_S)
        self._reader.join(KILL_WAIT_S)
        self._writer.close(KILL_WAIT_S)

    def _write(self, content: bytes) -> None:
        self._sent_s = time.monotonic()
        self._writer.put(partial(write, self._stdin, content))

    def _read(self) -> None:
        assert self._child.stdout is not None
        crash = Crash()
        with self._child.stdout as lines:
            for line in lines:
                try:
                    self._reports.put(Report(**json.loads(line)))
                except (ValueError, TypeError):  # a crash, or printed before it took stdout
                    crash.takes(line.decode(errors="replace"))
        self._reports.put(Report("failed", crash.cause(self._child.wait())))
