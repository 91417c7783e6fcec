"""Runs a session on its own thread, with the monitor on this one."""

import os
import sys
from functools import cache

from PyQt5.QtCore import QMessageLogContext, QRect, Qt, QtMsgType, qInstallMessageHandler
from PyQt5.QtWidgets import QApplication

from fvep_speller.background import in_background
from fvep_speller.config.sections import Display
from fvep_speller.errors import for_log
from fvep_speller.live.config_file import ConfigFile
from fvep_speller.live.dashboard import Watched
from fvep_speller.monitor.window import MonitorWindow

SIZE = (1340, 700)  # fits a 1366x768 screen under its title bar and task bar
NARROW_BELOW, NARROWEST = 960, 440
BETWEEN = 16  # the two windows, for their frames and the keyboard's margin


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


def watch(source: Watched, file: ConfigFile | None = None) -> None:
    """Until either the window or the session ends. Raises what the session raised."""
    app = application()
    # PyQt would abort the process, and with it the session, on a fault in drawing the monitor.
    faults: set[str] = set()

    def on_fault(_: object, error: BaseException, __: object) -> None:
        if (text := f"The monitor could not draw something: {error!r}") not in faults:
            faults.add(text)
            source.dashboard.note(text, private=True)
            source.dashboard.log(f"The monitor raised {for_log(error)}")

    sys.excepthook = on_fault
    view = source.dashboard.view
    room = room_for_carer(view.config.display, has_keyboard=view.playback is None)
    window = MonitorWindow(source, room.width() < NARROW_BELOW, file)
    sizes = zip(SIZE, (room.width(), room.height()), strict=True)
    window.resize(*(min(max(least, round(0.85 * most)), most) for least, most in sizes))
    window.move(room.topLeft())
    window.show()
    session = in_background(source.run)
    session.add_done_callback(lambda _: source.dashboard.set(ended=True))
    app.exec()
    session.result()


def room_for_carer(display: Display, has_keyboard: bool) -> QRect:
    """Another screen than the keyboard's; else what its window leaves free, if that is enough."""
    screens = QApplication.screens()
    others = [screen for i, screen in enumerate(screens) if i != display.screen]
    room = (others or screens)[0].availableGeometry()
    beside = room.width() - display.size[0] - BETWEEN
    if has_keyboard and not others and not display.fullscreen and beside >= NARROWEST:
        room.setWidth(beside)
    return room


def _on_qt_message(kind: QtMsgType, _: QMessageLogContext, text: str | None) -> None:
    if kind == QtMsgType.QtFatalMsg:
        print(
            f"fvep-speller: the monitor's window could not open ({(text or '').splitlines()[0]}): "
            "on Debian or Ubuntu, scripts/setup installs the libraries that Qt needs.",
            file=sys.stderr,
            flush=True,
        )
        os._exit(1)
