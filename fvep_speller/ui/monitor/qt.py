"""Starts Qt, once for all the windows of a process."""

import os
import re
import sys
from functools import cache

from PyQt5.QtCore import PYQT_VERSION_STR, QMessageLogContext, Qt, QtMsgType, qInstallMessageHandler
from PyQt5.QtWidgets import QApplication

from fvep_speller.core.crashes import EXIT_PREFIX, Library, with_remedy
from fvep_speller.ui.monitor.qt_check import FAILED


@cache
def application() -> QApplication:
    """Return the process's QApplication, which the first call creates."""
    if sys.platform == "linux":
        # Use X11 under Wayland too: only an X11 window can choose its screen, or share Esc with
        # the keyboard's window.
        if os.environ.get("QT_QPA_PLATFORM", "wayland").startswith("wayland"):
            os.environ["QT_QPA_PLATFORM"] = "xcb"
        # No window uses OpenGL, whose driver Qt would load all the same.
        os.environ.setdefault("QT_XCB_GL_INTEGRATION", "none")
    qInstallMessageHandler(_on_qt_message)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_EnableHighDpiScaling)
    app = QApplication(sys.argv[:1])
    app.setStyle("Fusion")
    return app


def _on_qt_message(kind: QtMsgType, _: QMessageLogContext, text: str | None) -> None:
    """Exit with advice on a fatal error, where Qt would abort. Drop Qt's other messages."""
    if kind == QtMsgType.QtFatalMsg:
        qt, said = Library("PyQt5", PYQT_VERSION_STR), re.split(r"\n|\. ", text or "")[0]
        remedy = with_remedy(f"{qt} said: {said}", qt)
        lacking = "On Linux a system library may be missing: docs/install.md lists them."
        print(f"{EXIT_PREFIX}{FAILED} {remedy} {lacking}", file=sys.stderr, flush=True)
        os._exit(1)
