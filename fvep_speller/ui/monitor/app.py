"""Runs a session on its own thread, with the monitor on this one."""

import sys
from dataclasses import dataclass

from PyQt5.QtCore import QRect
from PyQt5.QtWidgets import QApplication

from fvep_speller.config.load import config_from
from fvep_speller.config.sections import DisplaySection
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import for_log
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.dashboard import Dashboard, Watched
from fvep_speller.session.view import Command, View
from fvep_speller.ui.monitor.qt import application
from fvep_speller.ui.monitor.window import MonitorWindow

SIZE = (1340, 700)  # fits a 1366x768 screen under its title bar and task bar
NARROW_BELOW, NARROWEST = 960, 440
BETWEEN = 16  # the two windows, for their frames and the keyboard's margin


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
    window.grab()  # a Qt that cannot draw then fails now, and is not started again and again
    session = in_background(source.run)
    session.add_done_callback(lambda _: source.dashboard.set(ended=True))
    app.exec()
    session.result()


def room_for_carer(display: DisplaySection, has_keyboard: bool) -> QRect:
    """Another screen than the keyboard's; else what its window leaves free, if that is enough."""
    screens = QApplication.screens()
    others = [screen for i, screen in enumerate(screens) if i != display.screen]
    room = (others or screens)[0].availableGeometry()
    beside = room.width() - display.size[0] - BETWEEN
    if has_keyboard and not others and not display.fullscreen and beside >= NARROWEST:
        room.setWidth(beside)
    return room


@dataclass
class _NoSession:
    dashboard: Dashboard

    def command(self, command: Command) -> None:
        """There is nothing to steer."""

    def switch_decoder(self, name: str) -> None:
        """There is nothing to decode."""

    def run(self) -> None:
        """It is over at once."""


def empty_monitor() -> MonitorWindow:
    """With the default settings and no session, to see that it can be drawn."""
    window = MonitorWindow(_NoSession(Dashboard(View(config_from({}, "doctor")), print)))
    window.resize(*SIZE)
    return window
