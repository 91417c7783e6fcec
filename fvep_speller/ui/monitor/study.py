"""A study's windows: the experimenter's line for notes, and the participant's rating scales."""

from collections.abc import Callable, Sequence
from functools import partial

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QCloseEvent, QKeyEvent
from PyQt5.QtWidgets import QApplication, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from fvep_speller.runtime.live.dashboard import MonitorRequest, View
from fvep_speller.session.study import ExperimenterNote, RatingAnswers, Scale
from fvep_speller.ui.monitor import theme

TITLE = "fvep-speller ratings"
SIZE = (1000, 380)
STYLE = f"""{theme.FORM_STYLE}
QPushButton#value {{ padding: 18px 0; min-width: 24px; }}
QPushButton#next:enabled {{ background: #1f7a48; border-color: {theme.GOOD}; }}
"""
_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class StudyControls(QLineEdit):
    """The monitor's line for a timed note. It also opens the `form` when ratings are due."""

    def __init__(self, ask: Callable[[MonitorRequest], None]) -> None:
        super().__init__()
        self._ask = ask
        self.form: RatingsForm | None = None
        self.setPlaceholderText("Click here to write a note; Enter keeps it, with the time")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # or it would take the Space that starts
        self.setMaxLength(500)
        self.returnPressed.connect(self._send)
        self.hide()

    def show_view(self, view: View) -> None:
        self.setVisible(view.takes_notes)
        if self.form and not view.questions:
            self.form.close()
            self.form = None
        elif view.questions and not self.form:
            self.form = RatingsForm(view.questions, view.config.display.screen, self._ask)
            self.form.show()
            self.form.activateWindow()

    def _send(self) -> None:
        if text := " ".join(self.text().split()):
            self._ask(ExperimenterNote(text))
        self.clear()
        self.clearFocus()


class RatingsForm(QWidget):
    """Asks one question at a time, with no answer chosen beforehand, and then calls `send`."""

    def __init__(
        self, scales: Sequence[Scale], screen: int, send: Callable[[RatingAnswers], None]
    ) -> None:
        super().__init__(None, Qt.WindowType.WindowStaysOnTopHint)
        self.scales, self._send, self._index, self._digits = scales, send, 0, ""
        self._answers: dict[str, int | None] = dict.fromkeys(scale.name for scale in scales)
        self.setWindowTitle(TITLE)
        self.setStyleSheet(STYLE)
        self._count, self.question = theme.label("", "dim"), theme.paragraph("", "heading")
        self._low, self._high = theme.label(), theme.label()
        self.values: dict[int, QPushButton] = {}
        self.back, self.skip, self.next = (self._button(x) for x in ("Back", "Skip", "Next"))
        self.back.clicked.connect(lambda: self._turn(-1))
        self.skip.clicked.connect(self._skip)
        self.next.clicked.connect(lambda: self._turn(1))
        self.next.setObjectName("next")
        self._row, ends, last = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        self._row.setSpacing(4)
        ends.addWidget(self._low, 1)
        ends.addWidget(self._high)
        last.addWidget(theme.label("Click, or use the digits or ← →, and then Enter.", "dim"), 1)
        for button in (self.back, self.skip, self.next):
            last.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(28, 22, 28, 22)
        column.addWidget(self._count)
        column.addWidget(self.question, 1)
        column.addLayout(self._row)
        column.addLayout(ends)
        column.addStretch(1)
        column.addLayout(last)
        self._show_question()
        screens = QApplication.screens()
        room = screens[screen if screen < len(screens) else 0].availableGeometry()
        self.resize(min(SIZE[0], room.width()), min(SIZE[1], room.height()))
        self.move(room.center() - self.rect().center())

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        assert event
        values = self._scale.values
        if event.text().isdecimal():  # two digits in a row are one number, if the scale has it
            joined = self._digits + event.text()
            fits = any(str(value).startswith(joined) for value in values)
            self._digits = joined if fits else event.text()
            number = int(self._digits)
            self._choose(number if number in values else None, self._digits)
        elif step := _STEPS.get(event.key()):
            chosen = self._answers[self._scale.name]
            at = len(values) // 2 if chosen is None else values.index(chosen) + step
            self._choose(values[min(max(at, 0), len(values) - 1)])
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not event.isAutoRepeat():
            self.next.click()
        elif event.key() == Qt.Key.Key_Backspace:
            self.back.click()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        """Stay open if the person closes it, since the sitting waits for the answers."""
        if event and event.spontaneous():
            event.ignore()

    @property
    def _scale(self) -> Scale:
        return self.scales[self._index]

    def _button(self, text: str) -> QPushButton:
        button = QPushButton(text)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return button

    def _show_question(self) -> None:
        scale = self._scale
        self._count.setText(f"Question {self._index + 1} of {len(self.scales)}")
        self.question.setText(scale.question)
        self._low.setText(scale.low)
        self._high.setText(scale.high)
        for button in self.values.values():
            button.setParent(None)
        self.values = {value: self._button(str(value)) for value in scale.values}
        for value, button in self.values.items():
            button.setObjectName("value")
            button.setCheckable(True)
            button.clicked.connect(partial(self._click, value))
            self._row.addWidget(button, 1)
        self.back.setEnabled(self._index > 0)
        self._choose(self._answers[scale.name])

    def _click(self, value: int, _checked: bool = False) -> None:
        self._choose(value)

    def _choose(self, chosen: int | None, digits: str = "") -> None:
        self._answers[self._scale.name], self._digits = chosen, digits
        for value, button in self.values.items():
            button.setChecked(value == chosen)
        self.next.setEnabled(chosen is not None)

    def _skip(self) -> None:
        self._choose(None)
        self._turn(1)

    def _turn(self, step: int) -> None:
        if self._index + step == len(self.scales):
            self.hide()
            self._send(RatingAnswers(dict(self._answers)))
        else:
            self._index += step
            self._show_question()
