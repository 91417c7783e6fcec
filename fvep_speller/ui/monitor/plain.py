"""The monitor's plain view, which a carer sees in place of the researcher's plots."""

from PyQt5.QtCore import Qt
from PyQt5.QtWidgets import QApplication, QBoxLayout, QPlainTextEdit, QVBoxLayout, QWidget

from fvep_speller.core.placement import screen_of
from fvep_speller.runtime.live.dashboard import View
from fvep_speller.session.presentation import NOTHING, electrode_advice
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.eyes import FitPanel
from fvep_speller.ui.monitor.heads import ContactMap

LINES = 6  # of typed text that are shown
HIDES_KEYBOARD = "This window hides the keyboard: press Alt+Tab so that the person can type."


class PlainView(QWidget):
    """The typed text, the electrodes, any fitted targets, and one sentence on what to do."""

    def __init__(self, narrow: bool) -> None:
        super().__init__()
        self.advice, self.text = theme.AdviceBanner(), QPlainTextEdit()
        self._contacts, self.fit = ContactMap(text_px=15), FitPanel()
        self.text.setReadOnly(True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setStyleSheet(f"color: {theme.TEXT}; font-size: {32 if narrow else 54}px")
        direction = QBoxLayout.Direction
        panels = QBoxLayout(direction.TopToBottom if narrow else direction.LeftToRight)
        panels.addWidget(theme.Panel("What the person writes", self.text), 3)
        beside = panels if narrow else QVBoxLayout()
        beside.addWidget(theme.Panel("Electrodes", self._contacts), 2 if narrow else 3)
        beside.addWidget(self.fit, 2)
        if not narrow:
            panels.addLayout(beside, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.advice)
        column.addLayout(panels, 1)

    def show_view(self, view: View) -> None:
        one_screen = view.config.display.fullscreen and len(QApplication.screens()) == 1
        hides = one_screen and self.isActiveWindow() and not view.advice and view.playback is None
        advice = view.advice or electrode_advice(view.ch_names, view.contacts)
        well = "the person can type" if view.config.keyboard.help_warning else "all is well"
        otherwise = HIDES_KEYBOARD if hides else f"{NOTHING}: {well}."
        advice = advice or view.unsaved or view.reminder or otherwise
        self.advice.show_advice(advice, advice.startswith(NOTHING))
        self._contacts.show_contacts(view.ch_names, view.contacts)
        eyes = view.eyes if view.is_on_large_targets else None
        self.fit.show_fit(eyes, screen_of(dict(view.config.display)))
        if (text := "\n".join(view.lines[-LINES:]) + "▏") != self.text.toPlainText():
            self.text.setPlainText(text)
            self.text.moveCursor(self.text.textCursor().MoveOperation.End)
