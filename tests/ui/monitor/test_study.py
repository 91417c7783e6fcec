"""The ratings and the line for notes. They run in a process of their own."""

import os
import subprocess
import sys

from fvep_speller.runtime.live.dashboard import View
from fvep_speller.session.study import COMFORT, NASA_TLX, ExperimenterNote, RatingAnswers
from tests.support.people import configured


def test_ratings_are_given_by_keyboard_and_mouse_and_a_note_is_kept():
    command = [sys.executable, "-c", "from tests.ui.monitor.test_study import *; exercise()"]
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def exercise():
    from PyQt5.QtCore import Qt
    from PyQt5.QtTest import QTest

    from fvep_speller.ui.monitor.qt import application
    from fvep_speller.ui.monitor.study import StudyControls

    application()
    sent = []
    controls = StudyControls(sent.append)
    controls.show_view(View(configured(), takes_notes=True, questions=(COMFORT, *NASA_TLX[:3])))
    form = controls.form
    QTest.keyClick(form, Qt.Key.Key_Return)  # nothing is chosen yet
    assert form.question.text() == COMFORT.question
    for keys in ("3", "100"):
        QTest.keyClicks(form, keys)
        QTest.keyClick(form, Qt.Key.Key_Return)
    QTest.keyClick(form, Qt.Key.Key_Backspace)
    QTest.keyClick(form, Qt.Key.Key_Left)
    for button in (
        lambda: form.next,
        lambda: form.values[15],
        lambda: form.next,
        lambda: form.skip,
    ):
        QTest.mouseClick(button(), Qt.MouseButton.LeftButton)
    answers = {"comfort": 3, "tlx-mental": 95, "tlx-physical": 15, "tlx-temporal": None}
    QTest.keyClicks(controls, " cap  moved")
    QTest.keyClick(controls, Qt.Key.Key_Return)
    assert sent == [RatingAnswers(answers), ExperimenterNote("cap moved")]
    controls.show_view(View(configured()))
    assert controls.form is None and controls.isHidden()
