"""Starts Qt, once for all the windows of a process."""

import os
import sys
from functools import cache

from PyQt5.QtCore import PYQT_VERSION_STR, QMessageLogContext, Qt, QtMsgType, qInstallMessageHandler
from PyQt5.QtWidgets import QApplication


@cache
def application() -> QApplication:
    if sys.platform == "linux":
        # Under Wayland too: only an X11 window can choose its screen, or share Esc with ours.
        if os.environ.get("QT_QPA_PLATFORM", "wayland").startswith("wayland"):
            os.environ["QT_QPA_PLATFORM"] = "xcb"
    qInstallMessageHandler(_on_qt_message)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_EnableHighDpiScaling)
    app = QApplication(sys.argv[:1])
    app.setStyle("Fusion")
    return app


def _on_qt_message(kind: QtMsgType, _: QMessageLogContext, text: str | None) -> None:
    if kind == QtMsgType.QtFatalMsg:
        said = (text or "").partition("\n")[0].partition(". ")[0]
        print(
            f"fvep-speller: The monitor's window could not open (PyQt5 {PYQT_VERSION_STR} said: "
            f"{said}): on Debian or Ubuntu, scripts/setup installs the libraries that Qt needs.",
            file=sys.stderr,
            flush=True,
        )
        os._exit(1)
