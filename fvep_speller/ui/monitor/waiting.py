"""What a carer sees before a session that was started from its icon, or in its place."""

import time
from collections.abc import Callable

from PyQt5.QtCore import Qt, QTimer, pyqtSignal
from PyQt5.QtWidgets import QDialog, QMessageBox, QPushButton, QVBoxLayout, QWidget

from fvep_speller.adapters.acquisition.amplifier import Amplifier
from fvep_speller.runtime.live.probe import Probe
from fvep_speller.session.advice import electrode_advice
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.app import room_for_carer
from fvep_speller.ui.monitor.heads import ContactMap
from fvep_speller.ui.monitor.qt import application

TITLE = "fvep-speller is waiting"
STEP_MS = 100
STEADY_S = 3.0  # of usable EEG, so that the hands are off the cap when the flicker begins
SIZE = (860, 620)


class ElectrodePicture(QWidget):
    """Drives a probe, and shows what it finds."""

    stepped = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.probe: Probe | None = None
        self.advice, self._head = theme.Advice(), ContactMap(text_px=15)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.advice)
        column.addWidget(self._head, 1)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._step)
        self._timer.start(STEP_MS)

    def _step(self) -> None:
        if probe := self.probe:
            probe.step()
            self._head.show_contacts(probe.ch_names, probe.contacts)
            advice = probe.trouble or electrode_advice(probe.ch_names, probe.contacts)
            self.advice.say(advice or "Every electrode has good contact.", not advice)
            self.stepped.emit()


def wait_for_cap(probe: Probe, pulse: Callable[[], None]) -> Amplifier | None:
    """Until the EEG is usable, however long that takes. None if the window is closed before."""
    application()
    window, picture, leave = QDialog(), ElectrodePicture(), QPushButton("Close")
    window.setWindowTitle(TITLE)
    window.setStyleSheet(theme.FORM_STYLE)
    leave.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    leave.setAutoDefault(False)
    leave.clicked.connect(window.reject)
    column = QVBoxLayout(window)
    column.addWidget(theme.paragraph(f"Put the cap on {probe.config.subject}", "heading"))
    text = "The keyboard opens by itself once the signal is good. Until then no alarm can sound."
    column.addWidget(theme.paragraph(text))
    column.addWidget(picture, 1)
    column.addWidget(leave, 0, Qt.AlignmentFlag.AlignRight)
    troubled_s = time.monotonic()

    def on_step() -> None:
        nonlocal troubled_s
        pulse()
        if probe.trouble:
            troubled_s = time.monotonic()
        elif time.monotonic() - troubled_s >= STEADY_S:
            window.accept()

    picture.probe = probe
    picture.stepped.connect(on_step)
    room = room_for_carer(probe.config.display, has_keyboard=False)
    window.resize(min(SIZE[0], room.width()), min(SIZE[1], room.height()))
    window.move(room.center() - window.rect().center())
    is_ready, picture.probe = window.exec(), None
    return probe.amplifier if is_ready else None


def show_problem(text: str) -> None:
    """For somebody who has no terminal to read it in."""
    application()
    box = QMessageBox(QMessageBox.Icon.Warning, "fvep-speller", text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()
