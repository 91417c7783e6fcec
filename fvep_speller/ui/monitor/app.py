"""Opens the monitor window on the main thread, and runs a session or replay on another."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

from PyQt5.QtCore import QRect
from PyQt5.QtWidgets import QApplication, QShortcut

from fvep_speller.config.load import config_from
from fvep_speller.config.sections import DisplaySection
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import for_log
from fvep_speller.runtime.live.config_file import ConfigFile
from fvep_speller.runtime.live.dashboard import Dashboard, MonitorRequest, MonitorSource, View
from fvep_speller.session.states import Command
from fvep_speller.ui.monitor.button_guard import ENTER_KEYS, guarded
from fvep_speller.ui.monitor.qt import application
from fvep_speller.ui.monitor.window import MonitorWindow

SIZE = (1340, 700)  # fits a 1366x768 screen under its title bar and task bar
NARROW_BELOW_PX = 960  # with less width than this, the monitor shows only its main panels
MIN_WIDTH_PX = 440  # the least width in which the monitor fits beside the keyboard
GAP_PX = 16  # between the two windows, for their frames and the keyboard's margin


def watch(
    source: MonitorSource, file: ConfigFile | None = None, press: Callable[[], None] | None = None
) -> None:
    """Run `source` and show it until either the window or the session ends.

    Raises what the session raised. With a `file`, the carer can change settings in the monitor.
    In a live session, `press` is given the presses of the person's switch, and no window is.
    """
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
    room = monitor_area(view.config.display, has_keyboard=view.playback is None)
    window = MonitorWindow(source, room.width() < NARROW_BELOW_PX, file)
    sizes = zip(SIZE, (room.width(), room.height()), strict=True)
    window.resize(*(min(max(least, round(0.85 * most)), most) for least, most in sizes))
    window.move(room.topLeft())
    window.show()
    # If Qt cannot draw, fail now: once the session has begun, the watchdog would keep restarting.
    window.grab()
    session = in_background(source.run)
    session.add_done_callback(lambda _: source.dashboard.set(ended=True))
    key = view.config.button.settings.key if press else ""
    for code in ENTER_KEYS if key == "space" else ():
        shortcut = QShortcut(code, window)
        shortcut.activated.connect(lambda: source.command(Command.START))
    with guarded(key, press or (lambda: None)):
        app.exec()
    session.result()


def monitor_area(display: DisplaySection, has_keyboard: bool) -> QRect:
    """Return the area of the desktop in which to show the monitor.

    That is a screen other than the keyboard's, if there is one. Otherwise it is the strip beside
    the keyboard's window if that is wide enough, or else the whole screen.
    """
    screens = QApplication.screens()
    others = [screen for i, screen in enumerate(screens) if i != display.screen]
    room = (others or screens)[0].availableGeometry()
    beside = room.width() - display.size[0] - GAP_PX
    if has_keyboard and not others and not display.fullscreen and beside >= MIN_WIDTH_PX:
        room.setWidth(beside)
    return room


@dataclass
class _NoSession:
    """A stand-in for a session, which does nothing."""

    dashboard: Dashboard

    def command(self, command: MonitorRequest) -> None:
        """Ignore the command."""

    def switch_decoder(self, name: str) -> None:
        """Ignore the choice."""

    def run(self) -> None:
        """Return at once."""


def empty_monitor() -> MonitorWindow:
    """Return a monitor with the default settings and no session, to test that it can be drawn."""
    window = MonitorWindow(_NoSession(Dashboard(View(config_from({}, "doctor")), print)))
    window.resize(*SIZE)
    return window
