"""Tries a Qt window in a child process, since a Qt that crashes takes its process with it."""

import faulthandler
import os
import subprocess
import sys

from fvep_speller.adapters.stimulus.process import check_display
from fvep_speller.core.crashes import LAST_WORDS, Crash, describe_failure
from fvep_speller.core.errors import SpellerError

LIMIT_S = 60.0
FAILED = "The monitor's window could not open"


def check_qt() -> None:
    """Raises SpellerError unless Qt can draw. It shows nothing, and takes a moment."""
    _try("qt")


def check_monitor() -> None:
    """Raises SpellerError unless the monitor opens and draws its first frame."""
    _try("monitor")


def _try(window: str) -> None:
    check_display()
    command = [sys.executable, "-P", "-m", __name__, window]
    try:
        done = subprocess.run(command, capture_output=True, timeout=LIMIT_S, check=False)
    except subprocess.TimeoutExpired:
        raise SpellerError(f"{FAILED} (Qt did not answer): check the graphics driver.") from None
    if done.returncode == 0:
        return
    crash = Crash()
    for line in done.stderr.decode(errors="replace").splitlines():
        crash.takes(line)
    raise SpellerError(crash.explain(FAILED, done.returncode))


def _draw(window: str) -> None:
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
    print(f"{LAST_WORDS}{FAILED} {describe_failure(error)}", file=sys.stderr, flush=True)
    os._exit(1)


if __name__ == "__main__":
    faulthandler.enable()
    sys.excepthook = _fail  # which also hears of a fault in drawing
    _draw(sys.argv[1])
    os._exit(0)
