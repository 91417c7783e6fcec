"""The window that waits until the cap gives usable EEG, and the picture of the electrodes in it.

The wizard also uses that picture. The watchdog (`parent`) is the process that sounds the alarm.
"""

from PyQt5.QtCore import QTimer, pyqtSignal
from PyQt5.QtWidgets import QVBoxLayout, QWidget

from fvep_speller.adapters.acquisition.amplifier import Amplifier
from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.runtime.live.device_check import Probe
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.session.presentation import electrode_advice
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.alarm_dialog import AlarmDialog
from fvep_speller.ui.monitor.app import monitor_area
from fvep_speller.ui.monitor.heads import ContactMap
from fvep_speller.ui.monitor.qt import application
from fvep_speller.ui.monitor.words import use_language

TITLE = "fvep-speller is waiting"
STEP_MS = 100
SIZE = (860, 620)


class ElectrodePicture(QWidget):
    """A live map of the electrodes' contact, with a sentence of advice.

    While `probe` is set, it polls the amplifier through it every `STEP_MS`, and emits `stepped`.
    """

    stepped = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.probe: Probe | None = None
        self.advice, self._head = theme.AdviceBanner(), ContactMap(text_px=15)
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
            self.advice.show_advice(advice or "Every electrode has good contact.", not advice)
            self.stepped.emit()


def wait_for_cap(probe: Probe, parent: Parent) -> Amplifier | None:
    """Show the electrodes until the EEG is usable and steady, however long that takes.

    Return the amplifier, or None if the window is closed first.
    """
    application()
    use_language(probe.config.carer_language)
    window = AlarmDialog(TITLE, parent, OutageCause.SIGNAL, probe.config.button.settings.key)
    picture = ElectrodePicture()
    window.body.addWidget(theme.paragraph(f"Put the cap on {probe.config.subject}", "heading"))
    window.body.addWidget(theme.paragraph("The keyboard opens by itself once the signal is good."))
    window.body.addWidget(picture, 1)

    def on_step() -> None:
        if probe.is_steady:
            window.accept()

    picture.probe = probe
    picture.stepped.connect(on_step)
    room = monitor_area(probe.config.display, has_keyboard=False)
    window.resize(min(SIZE[0], room.width()), min(SIZE[1], room.height()))
    window.move(room.center() - window.rect().center())
    is_ready = window.exec()
    picture.probe = None
    return probe.amplifier if is_ready else None
