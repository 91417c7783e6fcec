"""The application's handle on the stimulus process."""

import contextlib
import json
import os
import queue
import subprocess
import sys
import threading

from fvep_speller.errors import SpellerError
from fvep_speller.stimulus.messages import Gauge, Report, Scene, Setup, encode

EXIT_WAIT_S = 3.0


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
    """It opens no window until it is sent a `Setup`."""

    def __init__(self) -> None:
        check_display()
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", "fvep_speller.stimulus"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("FVEP_DEBUG") else subprocess.DEVNULL,
        )
        self._reports: queue.SimpleQueue[Report] = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        self._set_up = False

    def send(self, message: Setup | Scene | Gauge) -> None:
        assert self._child.stdin is not None
        self._set_up = True
        with contextlib.suppress(OSError):  # its death comes as a report
            self._child.stdin.write(encode(message))
            self._child.stdin.flush()

    def reports(self) -> list[Report]:
        """Those since the last call. Once the process has ended, the last is of kind "failed"."""
        return [self._reports.get() for _ in range(self._reports.qsize())]

    def begin_closing(self) -> None:
        assert self._child.stdin is not None
        with contextlib.suppress(OSError):
            self._child.stdin.close()

    @property
    def running(self) -> bool:
        return self._child.poll() is None

    def close(self) -> None:
        self.begin_closing()
        try:
            self._child.wait(EXIT_WAIT_S if self._set_up else 0)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()
        self._reader.join(EXIT_WAIT_S)

    def _read(self) -> None:
        assert self._child.stdout is not None
        with self._child.stdout as lines:
            for line in lines:
                with contextlib.suppress(ValueError, TypeError):  # printed before it took stdout
                    self._reports.put(Report(**json.loads(line)))
        self._reports.put(Report("failed", f"it ended with status {self._child.wait()}"))
