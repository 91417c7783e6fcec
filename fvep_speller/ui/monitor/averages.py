"""Draws the monitor's panel of evoked responses to the onsets and offsets of each key's light."""

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPaintEvent, QPen
from PyQt5.QtWidgets import QWidget

from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.base import Evidence, EvokedResponses
from fvep_speller.keyboard.layout import Page
from fvep_speller.ui.monitor import theme

RANGES_UV = (0.5, 1, 2, 5, 10, 20, 50, 100)  # the choices of ± full scale


class AveragesPanel(QWidget):
    """Each key's onset and offset waveforms, in cells that are laid out like the keyboard.

    The key with the best score is outlined, in green once it is selected. If the decoder has one
    response for all keys, that response fills the panel.
    """

    def __init__(self, page: Page) -> None:
        super().__init__()
        self.range_uv = 10.0
        self._page = page
        self._evidence: Evidence | None = None
        self._cue: str | None = None

    @property
    def shared(self) -> bool:
        """Whether the decoder has one response for all keys."""
        responses = self._evidence.responses if self._evidence else None
        return responses is not None and len(responses.values_uv) == 1

    def show_evidence(self, evidence: Evidence | None, page: Page, cue: str | None) -> None:
        """Show new evidence, and rescale if the best key's waveforms are too large or too small."""
        self._evidence, self._page, self._cue = evidence, page, cue
        if evidence and evidence.responses:
            sizes_uv = np.nan_to_num(abs(evidence.responses.values_uv))
            largest_uv = sizes_uv[0 if self.shared else np.argmax(evidence.scores)].max()
            if (measured_uv := evidence.responses.measured_uv) is not None:
                largest_uv = max(largest_uv, abs(measured_uv).max())
            if largest_uv and not 0.3 * self.range_uv < largest_uv < 1.15 * self.range_uv:
                self.range_uv = next((r for r in RANGES_UV if r >= largest_uv), RANGES_UV[-1])
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter, evidence = theme.smooth_painter(self), self._evidence
        if evidence and evidence.responses and self.shared:
            self._paint_shared(painter, evidence.responses)
            return
        rows, columns = self._page.shape
        width, height = self.width() / columns, self.height() / rows
        leader = np.argmax(evidence.scores) if evidence and np.ptp(evidence.scores) else None
        for i, key in enumerate(self._page.keys):
            cell = QRectF(key.column * width, key.row * height, width, height)
            cell.adjust(3, 3, -3, -3)
            edge = QPen(QColor(theme.LINE))
            if evidence and i == leader:
                edge = QPen(QColor(theme.GOOD if evidence.selected == i else theme.TEXT), 1.5)
            painter.setPen(edge)
            painter.setBrush(QColor(theme.BACKGROUND))
            painter.drawRoundedRect(cell, 4, 4)
            if evidence and evidence.responses:
                self._paint_responses(painter, cell.adjusted(2, 2, -2, -2), evidence.responses, i)
            painter.setPen(QColor(theme.WARN if key.name == self._cue else theme.TEXT))
            painter.setFont(theme.font(14 if columns < 7 else 10, bold=True))
            name = f"{key.name}  cued" if key.name == self._cue else key.name
            painter.drawText(cell.adjusted(6, 3, 0, 0), Qt.AlignmentFlag.AlignLeft, name)

    def _paint_shared(self, painter: QPainter, responses: EvokedResponses) -> None:
        """Draw the one response of all keys, over a time grid of 50 ms."""
        cell, times_ms = QRectF(self.rect()).adjusted(3, 3, -3, -20), responses.times_ms
        painter.fillRect(cell, QColor(theme.BACKGROUND))
        painter.setFont(theme.font(10))
        painter.setPen(QColor(theme.DIM))
        for ms in range(50 * int(times_ms[0] // 50 + 1), int(times_ms[-1]) - 10, 50):
            x = cell.left() + float((ms - times_ms[0]) / np.ptp(times_ms)) * cell.width()
            painter.fillRect(QRectF(x, cell.top(), 1, cell.height()), QColor(theme.LINE))
            label = QRectF(x - 30, cell.bottom(), 60, 18)
            painter.drawText(label, Qt.AlignmentFlag.AlignCenter, f"{ms} ms")
        if responses.measured_uv is not None:
            legend = "dashed: the measured epochs of the last key, averaged"
            painter.drawText(cell.adjusted(6, 3, -6, 0), Qt.AlignmentFlag.AlignRight, legend)
        self._paint_responses(painter, cell, responses, 0)

    def _paint_responses(
        self, painter: QPainter, cell: QRectF, responses: EvokedResponses, key: int
    ) -> None:
        """Draw the waveforms of the key numbered `key` into `cell`, positive upwards.

        The windows in which the valley and the peak are sought are shaded, and a dot marks each.
        """
        times_ms, zero_y = responses.times_ms, cell.center().y()
        line_px = 2 if self.shared else 1

        def x_of(ms: Floats) -> Floats:
            return np.asarray(cell.left() + (ms - times_ms[0]) / np.ptp(times_ms) * cell.width())

        def y_of(uv: Floats) -> Floats:
            return np.asarray(zero_y - (uv / self.range_uv).clip(-1, 1) * cell.height() / 2)

        painter.fillRect(QRectF(cell.left(), zero_y, cell.width(), 1), QColor(theme.LINE))
        for kind, colour in ((1, theme.OFFSET), (0, theme.ONSET)):
            values_uv = responses.values_uv[key, kind]
            shade = QColor(colour)
            shade.setAlpha(28)
            top = cell.top() + kind * cell.height() / 2  # onset's windows above, offset's below
            for left, right in x_of(responses.windows_ms[kind]):
                painter.fillRect(QRectF(left, top, right - left, cell.height() / 2), shade)
            if np.isnan(values_uv).any():
                continue
            x, y = x_of(times_ms), y_of(values_uv)
            painter.strokePath(pg.arrayToQPath(x, y), QPen(QColor(colour), line_px))
            if responses.measured_uv is not None:
                measured = pg.arrayToQPath(x, y_of(responses.measured_uv[kind]))
                painter.strokePath(measured, QPen(QColor(colour), 1, Qt.PenStyle.DashLine))
            for (begin, end), sign in zip(responses.windows_ms[kind], (-1, 1), strict=False):
                inside = np.flatnonzero((times_ms >= begin) & (times_ms <= end))
                peak = inside[np.argmax(sign * values_uv[inside])]
                theme.draw_dot(painter, QPointF(x[peak], y[peak]), 2.5, colour)
