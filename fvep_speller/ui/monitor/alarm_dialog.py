"""The windows that show while there is no session, in which a carer can still end the alarm.

The watchdog (`parent`) is the process that sounds the alarm and holds its deadline.
"""

from collections.abc import Callable

from PyQt5.QtCore import Qt, QTimer
from PyQt5.QtGui import QKeyEvent
from PyQt5.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout

from fvep_speller.core.button import ButtonSettings
from fvep_speller.core.heartbeat import HELP, OutageCause
from fvep_speller.runtime.live.alarm import LiveAlarm
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.session.notices import countdown
from fvep_speller.session.states import Standby
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.button_guard import guarded, qt_keys
from fvep_speller.ui.monitor.qt import application
from fvep_speller.ui.monitor.words import CarerButton

STEP_MS = 200
HANG_S = 30.0  # without a step, after which the watchdog replaces this process
RETRY_S = 20.0  # for which an error shows before the start is tried again
PROBLEM_TITLE, PROBLEM_WIDTH = "fvep-speller", 760


class AlarmDialog(QDialog):
    """Has the alarm's bar above `body`, and below it the time left and the carer's buttons.

    While it shows, the alarm's deadline runs for the cause `lacking`. Space clears the alarm and S
    puts it off, as in a session. Closing the window clears any alarm but a call for help.
    `button_key` is that of the person's switch, as for `guarded`. If it is Space, Enter clears.
    """

    def __init__(
        self, title: str, parent: Parent, lacking: OutageCause, button_key: str | None = ""
    ) -> None:
        super().__init__()
        self._button_key = button_key
        self._carers_key = ButtonSettings(button_key or "").carers_key
        self.setWindowTitle(title)
        self.setStyleSheet(theme.FORM_STYLE)
        self._watchdog, self._alarm, self._lacking = parent, LiveAlarm(parent), lacking
        self.is_put_off = False
        self.bar, self.cause = self._button("", self._clear), theme.paragraph("", "problem")
        self.bar.setObjectName("alarm")
        self.put_off = self._button("Put the alarm off (S)", self._stand_by)
        self.left, self.body = theme.paragraph(), QVBoxLayout()
        row, column = QHBoxLayout(), QVBoxLayout(self)
        row.addWidget(self.left, 1)
        row.addWidget(self.put_off)
        self.close_button = self._button("Close", self.reject)
        row.addWidget(self.close_button)
        column.addWidget(self.bar)
        column.addWidget(self.cause)
        column.addLayout(self.body, 1)
        column.addLayout(row)
        self._timer = QTimer(self)
        self._timer.timeout.connect(self._step)
        self._timer.start(STEP_MS)
        self.finished.connect(self._timer.stop)
        self.rejected.connect(self._clear_fault)
        self._step()

    def exec(self) -> int:
        with guarded(self._button_key):
            return super().exec()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        if event is None or event.key() == Qt.Key.Key_Escape:  # it stops flicker, and ends nothing
            return
        if event.key() in qt_keys(self._carers_key):
            self._clear_if_sounding()
        elif event.key() == Qt.Key.Key_S:
            self.put_off.click()
        else:
            super().keyPressEvent(event)

    def _button(self, text: str, action: Callable[[], None]) -> QPushButton:
        button = CarerButton(text)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.setAutoDefault(False)
        button.clicked.connect(action)
        return button

    def _step(self) -> None:
        alarm = self._alarm
        self._watchdog.send("busy", HANG_S)
        alarm.follow()
        self.is_put_off &= not alarm.cause
        alarm.explain(OutageCause.CARER if self.is_put_off else self._lacking)
        name = "CALL FOR HELP" if alarm.cause == HELP else "ALARM"
        key = "" if self._button_key is None else f" or press {self._carers_key.capitalize()}"
        self.bar.setText(f"{name}  ·  click here{key} to clear it")
        self.bar.setVisible(bool(alarm.cause))
        self.cause.setText(f"{alarm.cause} {self._watchdog.alarm.warning}".strip())
        self.cause.setVisible(bool(self.cause.text()))
        if self.isVisible() and self.heightForWidth(self.width()) > self.height():
            self.resize(self.width(), self.heightForWidth(self.width()))  # for the bar
        self.left.setText("" if alarm.cause else countdown(alarm.left_s))
        self.put_off.setText(
            "Put it off longer (S)" if self.is_put_off else "Put the alarm off (S)"
        )

    def _clear(self) -> None:
        self._alarm.follow()  # it may have begun since the last step
        if self._alarm.cause:
            self._watchdog.log("The alarm was cleared by a carer.")
        self._alarm.clear()
        self.is_put_off = False

    def _clear_if_sounding(self) -> None:
        self._alarm.follow()
        if self._alarm.cause:
            self._clear()

    def _clear_fault(self) -> None:
        self._alarm.follow()
        if self._alarm.cause != HELP:
            self._clear()

    def _stand_by(self) -> None:
        standby = Standby.after(self._alarm.left_s if self.is_put_off else 0)
        self._clear()
        self._alarm.suspend(standby.seconds)
        self.is_put_off = True
        self._step()


def show_problem(text: str, parent: Parent, is_final: bool, button_key: str | None = "") -> bool:
    """Show an error. Return True if a carer has closed it, and False if it is time to try again.

    One that `is_final` stays until it is closed, and calls nobody.
    """
    application()
    window = AlarmDialog(PROBLEM_TITLE, parent, OutageCause.CARER, button_key)
    window.body.addWidget(theme.paragraph(text), 1)
    window.close_button.setDefault(True)
    retry = QTimer(window)
    retry.timeout.connect(lambda: None if window.is_put_off else window.accept())
    if is_final:
        window.left.hide()
        window.put_off.setEnabled(False)
        window.put_off.hide()
    else:
        again = f"The speller tries again every {RETRY_S:.0f} s, unless the alarm is put off."
        window.body.addWidget(theme.paragraph(again, "dim"))
        retry.start(round(RETRY_S * 1000))
    window.setMinimumWidth(PROBLEM_WIDTH)
    return not window.exec()
