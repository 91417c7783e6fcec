"""Keeps the key of the person's switch from every Qt window, menu and dialog of this process."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PyQt5.QtCore import QEvent, QObject, Qt
from PyQt5.QtGui import QKeyEvent, QKeySequence
from PyQt5.QtWidgets import QApplication, QLineEdit, QPlainTextEdit

from fvep_speller.ui.monitor.qt import application

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)  # the second is the number pad's


def qt_keys(name: str) -> tuple[int, ...]:
    """Return Qt's codes for a key as the config names it."""
    return ENTER_KEYS if name == "enter" else (QKeySequence(name)[0],)


class _Guard(QObject):
    def __init__(self, key: str | None, on_press: Callable[[], None]) -> None:
        super().__init__()
        self._codes, self._on_press = None if key is None else qt_keys(key), on_press

    def eventFilter(self, _: QObject | None, event: QEvent | None) -> bool:
        if not isinstance(event, QKeyEvent) or (self._codes and event.key() not in self._codes):
            return False
        field = QApplication.focusWidget()
        is_editing = isinstance(field, QLineEdit | QPlainTextEdit) and not field.isReadOnly()
        if is_editing and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            return False
        event.accept()  # or it could still set off a shortcut
        if event.type() == QEvent.Type.KeyPress and not event.isAutoRepeat():
            self._on_press()
        return True


@contextmanager
def guarded(key: str | None, on_press: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Meanwhile give each press of `key` to `on_press` alone. With Shift a carer can type it.

    An empty `key` means that the person has no switch. None means that its key is not known, and
    then no key does anything.
    """
    if key == "":
        yield
        return
    app, guard = application(), _Guard(key, on_press)
    app.installEventFilter(guard)
    try:
        yield
    finally:
        app.removeEventFilter(guard)
