"""Draws the large targets that were fitted to the person's eyes, for the monitor and the wizard."""

from PyQt5.QtCore import QRectF, Qt
from PyQt5.QtGui import QColor, QPaintEvent, QPen
from PyQt5.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from fvep_speller.core.placement import Box, EyeFit
from fvep_speller.offline.analysis.eye_fit import STILL_DEG, confused_pairs, findings
from fvep_speller.ui.monitor import theme

LEGEND = "green: reach · %: response · orange: confused"
REACH, PATCH = "#1b4530", "#2a6f9e"  # their fills


class FitPicture(QWidget):
    """The screen, the reach of the gaze, and each patch with its number and response size."""

    def __init__(self) -> None:
        super().__init__()
        self.eyes: EyeFit | None = None
        self._screen = Box(0, 0, 16, 9)
        self.setMinimumSize(160, 70)

    def show_fit(self, eyes: EyeFit | None, screen: Box) -> None:
        if (eyes, screen) != (self.eyes, self._screen):
            self.eyes, self._screen = eyes, screen
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter, eyes = theme.smooth_painter(self), self.eyes
        painter.setPen(QColor(theme.DIM))
        painter.setBrush(QColor("black"))
        painter.drawRect(self._rect(self._screen))
        if eyes is None:
            return
        width, height = (max(x, STILL_DEG / 2) for x in eyes.reach[2:])
        painter.setPen(QColor(theme.GOOD))
        painter.setBrush(QColor(REACH))
        painter.drawRect(self._rect(eyes.reach._replace(width=width, height=height)))
        patches = [self._rect(patch) for patch in eyes.placement.patches]
        for (a, b), chance in confused_pairs(eyes).items():
            painter.setPen(QPen(QColor(theme.OFFSET), 2 + 10 * chance))
            painter.drawLine(patches[a].center(), patches[b].center())
        painter.setPen(QColor(theme.TEXT))
        is_column = len({patch.x for patch in eyes.placement.patches}) == 1
        for i, patch in enumerate(patches):
            painter.fillRect(patch, QColor(PATCH))
            painter.setFont(theme.font(11, bold=True))
            painter.drawText(patch.adjusted(-9, -9, 9, 9), Qt.AlignmentFlag.AlignCenter, f"{i + 1}")
            label = QRectF(patch.center().x() - 18, patch.top() - 13, 36, 13)
            if is_column:  # which has no room between its patches
                label.moveTo(patch.right(), patch.center().y() - 6)
            painter.setFont(theme.font(10))
            painter.drawText(label, Qt.AlignmentFlag.AlignCenter, f"{eyes.sizes[i][i]:.0%}")

    def _rect(self, box: Box) -> QRectF:
        """Return a box of the screen, which is drawn as large as fits, in pixels."""
        screen = self._screen
        scale = min((self.width() - 2) / screen.width, (self.height() - 2) / screen.height)
        left, _, _, top = box.sides
        x, y = self.width() / 2 + scale * left, self.height() / 2 - scale * top
        return QRectF(x, y, scale * box.width, scale * box.height)


class FitPanel(theme.Panel):
    """The picture of a fit, and beside it what was found in words."""

    def __init__(self) -> None:
        self.picture, self.words, both = FitPicture(), theme.paragraph("", "findings"), QWidget()
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        row = QHBoxLayout(both)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.picture, 1)
        row.addWidget(self.words, 1)
        super().__init__("Fitted to the eyes", both)
        self.detail.setText(LEGEND)
        self.hide()

    def hasHeightForWidth(self) -> bool:
        return False  # or its wrapped text would take height from the panels around it

    def show_fit(self, eyes: EyeFit | None, screen: Box) -> None:
        """Show a fit, or hide the panel if there is none."""
        self.setVisible(eyes is not None)
        self.picture.show_fit(eyes, screen)
        self.words.setText("\n".join(findings(eyes, screen)) if eyes else "")
