"""Clicks and types in the real Qt windows of this process, as a carer would."""

import os
import sys
import time
import traceback
from pathlib import Path

from PyQt5.QtCore import QPoint, Qt, QTimer
from PyQt5.QtTest import QTest
from PyQt5.QtWidgets import QAbstractButton, QApplication, QLabel

from fvep_speller.ui.monitor.qt import application


def act(steps):
    """`steps` yields a condition wherever it must wait. The first failure ends the process."""
    application()
    timer, waiting = QTimer(), [lambda: True, 0.0]

    def go_on():
        timer.stop()
        try:
            assert time.monotonic() < waiting[1] or not waiting[1], f"gave up at: {texts()}"
            if waiting[0]():
                waiting[:] = next(steps), time.monotonic() + 240
            timer.start(50)
        except StopIteration:
            print("done")
        except BaseException:
            traceback.print_exc()
            sys.stderr.flush()
            os._exit(1)

    timer.timeout.connect(go_on)
    timer.start(50)
    return timer


def shown(kind):
    return [x for x in QApplication.allWidgets() if isinstance(x, kind) and x.isVisible()]


def texts():
    return " | ".join(label.text() for label in shown(QLabel))


def sees(text):
    return lambda: text in texts()


def button(text):
    return next((x for x in shown(QAbstractButton) if text in x.text().replace("&", "")), None)


def click(text):
    yield lambda: button(text) and button(text).isEnabled()
    QTest.mouseClick(button(text), Qt.LeftButton, pos=QPoint(12, button(text).height() // 2))


def type_into(field, text):
    QTest.keyClick(field, Qt.Key_A, Qt.ControlModifier)
    QTest.keyClicks(field, text)


def fits_a_small_screen(window, name):
    """Also keeps a picture of the screen, if FVEP_SCREENSHOTS names a folder."""
    QTest.qWait(100)
    if folder := os.environ.get("FVEP_SCREENSHOTS"):
        QApplication.primaryScreen().grabWindow(0).save(str(Path(folder, f"{name}.png")))
    frame = window.frameGeometry()
    return frame.width() <= 1366 and frame.height() <= 730
