"""The colours, style sheets and small widgets that the monitor and the wizard share."""

import pyqtgraph as pg
from PyQt5.QtCore import QLocale, QPointF, Qt
from PyQt5.QtGui import QColor, QFont, QPainter, QValidator
from PyQt5.QtWidgets import (
    QDoubleSpinBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from fvep_speller.ui.monitor.words import CarerLabel

BACKGROUND, PANEL, LINE = "#0f1319", "#181e27", "#2c3542"
TEXT, DIM = "#e3e8ef", "#8d99a9"
ONSET, OFFSET = "#56b4f5", "#f58d56"  # of the responses to a key's turning on and turning off
GOOD, WARN, BAD = "#3ecf7a", "#f5c042", "#f2605c"

STYLE = f"""
QWidget {{ background: {BACKGROUND}; color: {TEXT}; font-size: 13px; }}
QFrame#panel {{ background: {PANEL}; border: 1px solid {LINE}; border-radius: 6px; }}
QFrame#panel QWidget {{ background: {PANEL}; border: none; }}
QLabel#title {{ color: {DIM}; font-size: 11px; font-weight: bold; }}
QLabel#dim {{ color: {DIM}; font-size: 11px; }}
QLabel#state {{ font-size: 17px; font-weight: bold; }}
QLabel#findings {{ font-size: 13px; }}
QLabel#figure {{ font-size: 21px; font-weight: bold; }}
QLabel#typed {{ font-size: 28px; }}
QLabel#badge {{ background: {WARN}; color: {BACKGROUND}; font-weight: bold; font-size: 11px;
    border-radius: 4px; padding: 3px 8px; }}
QLabel#banner {{ background: #3a3012; color: #ffe9a8; border-radius: 6px; padding: 7px 10px; }}
QPlainTextEdit {{ color: {DIM}; font-size: 11px; }}
QComboBox {{ min-height: 27px; min-width: 90px; }}
QPushButton {{ background: #263040; border: 1px solid #3a475a; border-radius: 5px;
    padding: 6px 16px; }}
QMenu {{ border: 1px solid #3a475a; }}
QMenu::item {{ padding: 8px 20px; }}
QMenu::item:selected {{ background: #1f5c8a; }}
QMenu::item:disabled {{ color: #566172; }}
QPushButton:hover {{ background: #33415a; }}
QPushButton:disabled {{ background: {PANEL}; color: #566172; border-color: {LINE}; }}
QPushButton:checked {{ background: #1f5c8a; color: white; border-color: {ONSET}; }}
QPushButton#start:enabled {{ background: #1f7a48; border-color: {GOOD}; }}
QPushButton#alarm {{ background: #c62828; color: white; font-size: 22px; font-weight: bold; }}
QSlider::groove:horizontal {{ height: 6px; background: #3a475a; border-radius: 3px; }}
QSlider::handle:horizontal {{ width: 14px; margin: -5px 0; background: {ONSET};
    border-radius: 7px; }}
QScrollBar:vertical {{ width: 8px; }}
QScrollBar::handle:vertical {{ background: {LINE}; border-radius: 4px; min-height: 16px; }}
QScrollBar::add-line, QScrollBar::sub-line, QScrollBar::add-page, QScrollBar::sub-page {{
    height: 0; background: none; }}
QLabel#advice {{ font-size: 26px; font-weight: bold; border-radius: 8px; padding: 14px; }}
"""
# Added to `STYLE` in a narrow window.
NARROW = "QPushButton { padding: 6px 8px; } QLabel#findings { font-size: 11px; }"
# For the windows that a carer fills in.
FORM_STYLE = f"""{STYLE}
QWidget, QPlainTextEdit {{ color: {TEXT}; font-size: 16px; }}
QLabel#heading {{ font-size: 24px; font-weight: bold; }}
QLabel#dim {{ font-size: 14px; }}
QLabel#advice {{ font-size: 19px; }}
QLabel#problem {{ color: {BAD}; }}
QLineEdit, QPlainTextEdit, QListWidget, QComboBox, QAbstractSpinBox {{ background: {PANEL};
    border: 1px solid #3a475a; border-radius: 4px; padding: 4px; }}
QComboBox:disabled, QListWidget:disabled, QPlainTextEdit:disabled, QAbstractSpinBox:disabled {{
    color: #566172; border-color: {LINE}; }}
QHeaderView::section {{ background: {PANEL}; color: {DIM}; border: none; padding: 6px; }}
QListWidget::item {{ padding: 6px; }}
QListWidget::item:selected {{ background: #1f5c8a; }}
QPushButton:default:enabled {{ background: #1f7a48; border-color: {GOOD}; }}
QCheckBox, QRadioButton {{ spacing: 10px; padding: 4px 0; }}
QCheckBox::indicator, QRadioButton::indicator {{ width: 16px; height: 16px;
    border: 2px solid {DIM}; }}
QRadioButton::indicator {{ border-radius: 10px; }}
QCheckBox::indicator:checked, QRadioButton::indicator:checked {{ background: {GOOD}; }}
"""


def label(text: str = "", role: str = "", elastic: bool = False) -> QLabel:
    """Return a label that never reads its text as markup, since it may show names or typed text.

    `role` selects a rule of the style sheet, such as "dim". An `elastic` label is cut off where it
    would otherwise widen the window.
    """
    widget = QLabel(text) if role == "typed" else CarerLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setObjectName(role)
    if elastic:
        widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return widget


class Hint(CarerLabel):
    """A line of dim text that takes only the room that is left. Its tooltip has all of it."""

    def __init__(self) -> None:
        super().__init__("")
        self.setObjectName("dim")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def paintEvent(self, _: object) -> None:
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideRight, self.width()
        )
        shown = shown if 2 * len(shown) >= len(self.text()) else "ⓘ"
        QPainter(self).drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


def paragraph(text: str = "", role: str = "") -> QLabel:
    """Return a label that wraps its text."""
    widget = label(text, role)
    widget.setWordWrap(True)
    return widget


class _DecimalSpinBox(QDoubleSpinBox):
    """A spin box that accepts a decimal comma as well as a point."""

    def validate(self, text: str | None, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate((text or "").replace(",", "."), position)


def number(low: float, high: float, step: float, unit: str, value: float) -> QDoubleSpinBox:
    """Return a box for entering a number. A value out of range becomes the nearest limit."""
    box = _DecimalSpinBox()
    box.setLocale(QLocale.c())
    box.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
    box.setDecimals(0 if step >= 1 else 2)
    box.setRange(low, high)
    box.setSingleStep(step)
    box.setSuffix(f" {unit}")
    box.setValue(value)
    box.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
    box.setMaximumWidth(140)
    return box


class AdviceBanner(CarerLabel):
    """A large banner with one sentence for the carer: green if all is well, and amber if not."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("advice")
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)

    def show_advice(self, text: str, is_good: bool) -> None:
        background, colour = ("#143524", "#b9f3d2") if is_good else ("#3a3012", "#ffe9a8")
        colours = f"background: {background}; color: {colour}"
        if colours != self.styleSheet():
            self.setStyleSheet(colours)
        self.setText(text)


class Panel(QFrame):
    """A frame around widgets, with a `title` at its top left and a `detail` at its top right."""

    def __init__(self, title: str, *contents: QWidget) -> None:
        super().__init__()
        self.setObjectName("panel")
        self.title = label(title.upper(), "title")
        self.detail = label("", "dim", elastic=True)
        self.detail.setAlignment(Qt.AlignmentFlag.AlignRight)
        head, column = QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(self.title)
        head.addWidget(self.detail, 1)
        column.setContentsMargins(10, 7, 10, 8)
        column.setSpacing(4)
        column.addLayout(head)
        for content in contents:
            column.addWidget(content, 1)


def static_plot() -> pg.PlotWidget:
    """Return a plot with fixed axes, which the mouse cannot pan or zoom."""
    plot = pg.PlotWidget(background=PANEL, enableMenu=False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.disableAutoRange()
    for side in ("left", "bottom"):
        plot.getAxis(side).setPen(LINE)
        plot.getAxis(side).setTextPen(DIM)
        plot.getAxis(side).setTickFont(font(10))
    return plot


def font(pixels: int, bold: bool = False) -> QFont:
    result = QFont()
    result.setPixelSize(pixels)
    result.setBold(bold)
    return result


def smooth_painter(widget: QWidget) -> QPainter:
    """Return an antialiasing painter for the widget."""
    painter = QPainter(widget)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    return painter


def draw_dot(painter: QPainter, centre: QPointF, radius: float, colour: str) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawEllipse(centre, radius, radius)
