"""The carer's view: the text in large type, the electrodes, and one sentence on what to do."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QApplication, QBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from fvep_speller.session.advice import NOTHING, electrode_advice
from fvep_speller.session.view import View
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.heads import ContactMap

LINES = 6
COVERS = "This window hides the keyboard: press Alt+Tab so that the person can type."


class PlainView(QWidget):
    def __init__(self, narrow: bool) -> None:
        super().__init__()
        self.advice, self.text = theme.Advice(), QPlainTextEdit()
        self._contacts = ContactMap(text_px=15)
        self.text.setReadOnly(True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setStyleSheet(f"color: {theme.TEXT}; font-size: {32 if narrow else 54}px")
        ways = QBoxLayout.Direction
        panels = QBoxLayout(ways.TopToBottom if narrow else ways.LeftToRight)
        panels.addWidget(theme.Panel("What the person writes", self.text), 3)
        panels.addWidget(theme.Panel("Electrodes", self._contacts), 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.advice)
        column.addLayout(panels, 1)

    def show_view(self, view: View) -> None:
        is_alone = view.config.display.fullscreen and len(QApplication.screens()) == 1
        covers = is_alone and self.isActiveWindow() and not view.advice and view.playback is None
        advice = view.advice or electrode_advice(view.ch_names, view.contacts)
        advice = advice or view.reminder or COVERS * covers or f"{NOTHING}: all is well."
        self.advice.say(advice, advice.startswith(NOTHING))
        self._contacts.show_contacts(view.ch_names, view.contacts)
        if (text := "\n".join(view.lines[-LINES:]) + "▏") != self.text.toPlainText():
            self.text.setPlainText(text)
            self.text.moveCursor(self.text.textCursor().MoveOperation.End)
