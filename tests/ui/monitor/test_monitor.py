"""The real Qt window. It runs in a process of its own, since Qt keeps one display for good."""

import subprocess
import sys
from functools import partial

import pytest

from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.scoring import Score
from fvep_speller.runtime.live.dashboard import Dashboard, View
from fvep_speller.session.states import Command
from tests.support.people import configured, copying, profile_of


class Session:
    def __init__(self):
        self.dashboard = Dashboard(View(configured(subject="a&b")), print)
        self.asked = []
        self.command = self.switch_decoder = self.asked.append


def exercise():
    from PyQt5.QtCore import Qt
    from PyQt5.QtTest import QTest
    from PyQt5.QtWidgets import QApplication

    from fvep_speller.ui.monitor.window import MonitorWindow

    app, session, recording = QApplication([]), Session(), copying(keys="0", seconds=3.5)
    window = MonitorWindow(session)
    window.resize(1340, 700)
    window.show()
    empty = window.grab().toImage()
    engine = Engine(configured().condition, recording.stream, profile_of())
    for markers, samples, stamps_s in recording.chunks(1):
        engine.add_markers(markers)
        session.dashboard.watch(engine, partial(engine.feed, samples, stamps_s))
    session.dashboard.set(
        lines=("<b>1</b>" * 40,),
        banner="long words " * 40,
        score=Score(12, 4, 4, 4.0),
        offered=frozenset({Command.PAUSE, Command.CANCEL, Command.TAKE_AMPLIFIER}),
        alarm="The person cannot type: the program has stopped, and does not start again.",
    )
    window.refresh()
    app.processEvents()
    assert window.grab().toImage() != empty
    assert window.width() == 1340 and window.minimumSizeHint().height() <= 700
    assert "<b>1</b>" in window.typed.text() and window.typed.textFormat() == Qt.PlainText
    assert [label.text() for label in window.figures.values()] == ["100%", "4.0", "53.8"]
    assert window.scores.streak.text().count("●") == session.dashboard.view.evidence.streak[0] > 0
    assert "components" in window.status["Decode"].text()
    for button in window.buttons.values():
        QTest.mouseClick(button, Qt.LeftButton)
    QTest.keyClick(window.decoders, Qt.Key_End)
    window.close()
    assert session.asked == [
        Command.PAUSE,
        Command.CANCEL,
        Command.TAKE_AMPLIFIER,
        window.decoders.currentText(),
        Command.STOP,
    ]
    assert not {"psychopy", "PyQt6"} & set(sys.modules)


@pytest.mark.parametrize("scale", ["1", "2"], ids=["plain", "HiDPI"])
def test_the_monitor_shows_a_view_and_steers_the_session(screen, monkeypatch, scale):
    monkeypatch.setenv("QT_SCALE_FACTOR", scale)
    code = "from tests.ui.monitor.test_monitor import exercise; exercise()"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
