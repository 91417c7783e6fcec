"""Checks that Qt can draw, in a child process, since a crash in Qt kills the process it is in.

`setup`, `replay`, `start` and `doctor` use it, so that a broken Qt gives advice and not a crash.
"""

import faulthandler
import os
import subprocess
import sys

from fvep_speller.adapters.stimulus.process import check_display
from fvep_speller.core.crashes import EXIT_PREFIX, Crash, describe_failure
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.processes import NO_CONSOLE

TIMEOUT_S = 60.0
FAILED = "The monitor's window could not open"


def check_qt() -> None:
    """Raise SpellerError unless Qt can draw. This shows no window, and takes a moment."""
    _draw_in_child("qt")


def check_monitor() -> None:
    """Raise SpellerError unless the monitor opens and draws its first frame."""
    _draw_in_child("monitor")


def _draw_in_child(window: str) -> None:
    """Run this module as a program that draws `window`, and explain the crash if it fails."""
    check_display()
    command = [sys.executable, "-P", "-m", __name__, window]
    try:
        done = subprocess.run(
            command, capture_output=True, timeout=TIMEOUT_S, check=False, creationflags=NO_CONSOLE
        )
    except subprocess.TimeoutExpired:
        raise SpellerError(f"{FAILED} (Qt did not answer): check the graphics driver.") from None
    if done.returncode == 0:
        return
    crash = Crash()
    for line in done.stderr.decode(errors="replace").splitlines():
        crash.takes(line)
    raise SpellerError(crash.explain(FAILED, done.returncode))


def _draw(window: str) -> None:
    """Draw the whole monitor if `window` is "monitor", and otherwise a hidden label."""
    from PyQt5.QtWidgets import QLabel, QWidget

    from fvep_speller.ui.monitor.qt import application

    app = application()
    widget: QWidget = QLabel("fvep-speller")
    if window == "monitor":
        from fvep_speller.ui.monitor.app import empty_monitor

        (widget := empty_monitor()).show()
    widget.grab()
    app.processEvents()


def _fail(_: object, error: BaseException, __: object) -> None:
    print(f"{EXIT_PREFIX}{FAILED} {describe_failure(error)}", file=sys.stderr, flush=True)
    os._exit(1)


if __name__ == "__main__":
    faulthandler.enable()
    sys.excepthook = _fail  # PyQt also passes it the exceptions of paint events
    _draw(sys.argv[1])
    os._exit(0)
