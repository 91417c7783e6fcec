"""The base of the carer's dialogs that change the config, or work with the person's files."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from PyQt5.QtCore import QTimer
from PyQt5.QtWidgets import QDialog, QHBoxLayout, QVBoxLayout, QWidget

from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import CarerButton, tr

POLL_MS = 100  # between checks on whether a background task is done


class BackgroundTask:
    """Runs a widget's slow work on another thread. A new task takes the place of one under way."""

    def __init__(self, widget: QWidget) -> None:
        self._pending: tuple[Future[Any], Callable[[Future[Any]], None]] | None = None
        self._timer = QTimer(widget)
        self._timer.timeout.connect(self._poll)

    @property
    def is_running(self) -> bool:
        return self._pending is not None

    def start(self, task: Callable[[], Any], on_done: Callable[[Future[Any]], None]) -> None:
        """Run `task`, and then pass its future to `on_done` on Qt's thread."""
        self._pending = (in_background(task), on_done)
        self._timer.start(POLL_MS)

    def _poll(self) -> None:
        if self._pending and self._pending[0].done():
            (future, on_done), self._pending = self._pending, None
            self._timer.stop()
            on_done(future)


class FormDialog(QDialog):
    """Has a heading, a `body`, a line for errors and buttons. Nothing in it waits.

    With `save`, the buttons are Cancel and Save. A SpellerError keeps the dialog open.
    """

    def __init__(self, title: str, parent: QWidget | None, save: Callable[[], None] | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr(title))
        self.setStyleSheet(theme.FORM_STYLE)
        self.body, self.problem = QVBoxLayout(), theme.paragraph("", "problem")
        self.result_line = theme.paragraph()
        self._task = BackgroundTask(self)
        buttons, column = QHBoxLayout(), QVBoxLayout(self)
        buttons.addStretch(1)
        buttons.addWidget(self.button("Cancel" if save else "Close", self.reject))
        if save:
            buttons.addWidget(self.button("Save", save))
        self.body.setSpacing(10)
        column.addWidget(theme.label(title, "heading"))
        column.addLayout(self.body, 1)
        column.addWidget(self.result_line)
        column.addWidget(self.problem)
        column.addLayout(buttons)

    def button(self, text: str, action: Callable[[], None]) -> CarerButton:
        button = CarerButton(text)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: self.attempt(action))
        return button

    def add_row(self, *parts: QWidget, wide: QWidget | None = None) -> None:
        row = QHBoxLayout()
        for part in parts:
            row.addWidget(part, int(part is wide))
        row.addStretch()
        self.body.addLayout(row)

    def attempt(self, action: Callable[[], None]) -> None:
        self.problem.clear()
        try:
            action()
        except SpellerError as error:
            self.result_line.clear()
            self.problem.setText(str(error))

    def run_task(self, task: Callable[[], Any], on_done: Callable[[Any], None]) -> None:
        """Run `task` on another thread, and then pass its result to `on_done` on Qt's thread."""

        def finish(future: Future[Any]) -> None:
            self.result_line.clear()
            self.attempt(lambda: on_done(future.result()))

        self._task.start(task, finish)
        self.result_line.setText("One moment…")
