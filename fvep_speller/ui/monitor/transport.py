"""The monitor's controls for the position and the speed of a replay."""

from PyQt5.QtCore import Qt
from PyQt5.QtGui import QMouseEvent
from PyQt5.QtWidgets import QComboBox, QHBoxLayout, QSlider, QWidget

from fvep_speller.runtime.live.dashboard import Playback
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.replay import Replay

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)


class _Slider(QSlider):
    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        """Jump to the place that is clicked, where Qt would only step towards it."""
        if event:
            self.setSliderPosition(round(self.maximum() * event.x() / max(self.width(), 1)))
            self.setValue(self.sliderPosition())
        super().mousePressEvent(event)


class PlaybackBar(QWidget):
    """A row with the elapsed time, a slider for seeking, and a choice of speeds."""

    def __init__(self, replay: Replay, playback: Playback) -> None:
        super().__init__()
        self.slider, self.speeds = _Slider(Qt.Orientation.Horizontal), QComboBox()
        self._time = theme.label("")
        self.slider.setRange(0, round(playback.length_s))
        self.slider.setTracking(False)
        self.slider.valueChanged.connect(replay.seek)
        speeds = sorted({*SPEEDS, playback.speed})
        self.speeds.addItems([f"{speed:g} ×" for speed in speeds])
        self.speeds.setCurrentIndex(speeds.index(playback.speed))
        self.speeds.activated.connect(lambda i: replay.set_speed(speeds[i]))
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self._time, self.slider, theme.label("Speed", "dim"), self.speeds):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            row.addWidget(widget)

    def show_playback(self, playback: Playback) -> None:
        self._time.setText(f"{_format_time(playback.at_s)} of {_format_time(playback.length_s)}")
        if not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(playback.at_s))
            self.slider.blockSignals(False)


def _format_time(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
