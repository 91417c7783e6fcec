"""Draws the head from above, with a decoder's scalp maps or with each electrode's contact."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import QPointF, QRectF, Qt
from PyQt5.QtGui import QColor, QPainter, QPainterPath, QPaintEvent, QPen
from PyQt5.QtWidgets import QWidget

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Floats
from fvep_speller.preprocessing.quality import Contact, ContactState
from fvep_speller.ui.monitor import theme
from fvep_speller.ui.monitor.words import tr

STATE_COLOURS = {
    ContactState.GOOD: theme.GOOD,
    ContactState.HUM: theme.WARN,
    ContactState.NOISY: theme.OFFSET,
    ContactState.FLAT: theme.DIM,
    ContactState.RAILED: theme.BAD,
    ContactState.MISSING: "#a37be0",
}
_IN_WORDS = {ContactState.RAILED: "no contact"}  # where a state's own name is jargon
_HEAD_RADIUS = 1.08  # the radius of the head's outline, in units in which the inion is at 1
_PIXELS = 48  # along each side of a scalp map's image
_COLOUR_MAP = np.array([(60, 130, 235), (28, 34, 44), (245, 85, 65)])  # RGB at -1, 0 and 1
_CAPTION_PX = 16


def _draw_outline(painter: QPainter, box: QRectF) -> None:
    """Draw the head's circle and its nose."""
    painter.setPen(QPen(QColor(theme.DIM), 1.2))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(box)
    x, y, nose = box.center().x(), box.top(), box.width() / 16
    painter.drawLine(QPointF(x - nose, y), QPointF(x, y - nose))
    painter.drawLine(QPointF(x + nose, y), QPointF(x, y - nose))


def _to_pixels(box: QRectF, place: Sequence[float]) -> QPointF:
    """Convert a position on the head, from `electrodes.map_position`, to pixels in `box`."""
    return box.center() + QPointF(place[0], -place[1]) * (box.width() / 2 / _HEAD_RADIUS)


def _head_box(cell: QRectF) -> QRectF:
    """Return the square in `cell` that the head's circle fills, with room above for the nose."""
    size = min(cell.width(), cell.height()) * 0.88
    return QRectF(cell.center().x() - size / 2, cell.center().y() - size * 0.47, size, size)


def _pattern_colours(places: Floats, values: Floats) -> Floats:
    """Interpolate a scalp map with Gaussian weights, and colour it.

    A pixel at distances d from the electrodes is sum(w * values) / (sum(w) + 0.02), with
    w = exp(-d² / 0.06). The 0.02 fades the map far from the electrodes, where nothing was measured.

    Parameters
    ----------
    places : shape (channels, 2)
        The electrodes' positions seen from above, with the inion at (0, -1).
    values : shape (channels,)
        In any unit, since the map is scaled to its largest absolute value.

    Returns
    -------
    image : shape (_PIXELS, _PIXELS, 3)
        RGB from 0 to 255, with the nose at the top.
    """
    axis = np.linspace(-_HEAD_RADIUS, _HEAD_RADIUS, _PIXELS)
    grid = np.stack(np.meshgrid(axis, -axis), axis=-1)
    squared = np.sum((grid[:, :, None] - places) ** 2, axis=-1)
    weights = np.exp(-squared / 0.06) + 1e-12
    pattern = weights @ values / (weights.sum(axis=-1) + 0.02)
    pattern /= max(abs(pattern).max(), 1e-12)
    return np.stack([np.interp(pattern, (-1, 0, 1), channel) for channel in _COLOUR_MAP.T], axis=-1)


class PatternMaps(QWidget):
    """A row of scalp maps: the spatial patterns of a decoder's template and components."""

    def __init__(self) -> None:
        super().__init__()
        self._ch_names: Sequence[str] = ()
        self._maps: dict[str, Floats] = {}

    def show_maps(self, ch_names: Sequence[str], maps: dict[str, Floats]) -> None:
        """Show maps by their captions. Each has shape (channels,), with NaN for unused channels."""
        self._ch_names = ch_names
        self._maps = {name: values for name, values in maps.items() if len(values) == len(ch_names)}
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter = theme.smooth_painter(self)
        painter.setFont(theme.font(11))
        painter.setPen(QColor(theme.DIM))
        positions = [electrodes.map_position(x) for x in electrodes.sites(self._ch_names)]
        known = {i: position for i, position in enumerate(positions) if position}
        if not self._maps or not known:
            text = "Needs channels with 10-20 names" if self._maps else "None yet"
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, text)
            return
        width = self.width() / max(len(self._maps), 2)
        for column, (name, values) in enumerate(self._maps.items()):
            cell = QRectF(column * width, 0, width, self.height() - _CAPTION_PX)
            box = _head_box(cell)
            used = [i for i in known if np.isfinite(values[i])]
            places = np.array([known[i] for i in used]).reshape(-1, 2)
            pixels = np.full((_PIXELS, _PIXELS, 4), 255, np.uint8)
            pixels[..., :3] = _pattern_colours(places, values[used])[..., ::-1]  # Qt takes BGRA
            head = QPainterPath()
            head.addEllipse(box)
            painter.setClipPath(head)
            painter.drawImage(box, pg.makeQImage(pixels, transpose=False))
            painter.setClipping(False)
            _draw_outline(painter, box)
            for place in places:
                painter.drawPoint(_to_pixels(box, place))
            caption = QRectF(cell.left(), box.bottom() + 2, width, _CAPTION_PX)
            painter.drawText(caption, Qt.AlignmentFlag.AlignCenter, name)


class ContactMap(QWidget):
    """A head with a dot for each electrode, coloured by its contact, and a legend.

    Channels with no known 10-20 position are placed on a grid.
    """

    def __init__(self, text_px: int = 11) -> None:
        super().__init__()
        self._text_px = text_px
        self._channels: list[tuple[str, Contact]] = []

    def show_contacts(self, ch_names: Sequence[str], contacts: Sequence[Contact]) -> None:
        self._channels = list(zip(ch_names, contacts, strict=False))
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        painter = theme.smooth_painter(self)
        cell = QRectF(0, 0, min(self.height(), 0.62 * self.width()), self.height())
        box, count = _head_box(cell), len(self._channels)
        _draw_outline(painter, box)
        radius = box.width() / (21 if count <= 40 else 28)
        sites = electrodes.sites([name for name, _ in self._channels])
        side = int(np.ceil(count**0.5))
        painter.setFont(theme.font(max(int(0.72 * radius), 1), bold=True))
        for i, (name, contact) in enumerate(self._channels):
            on_grid = (1.3 * (i % side + 0.5) / side - 0.65, 0.65 - 1.3 * (i // side + 0.5) / side)
            centre = _to_pixels(box, electrodes.map_position(sites[i]) or on_grid)
            theme.draw_dot(painter, centre, radius, STATE_COLOURS[contact.state])
            if radius >= 9:
                painter.setPen(QColor(theme.BACKGROUND))
                spot = QRectF(centre.x() - 30, centre.y() - 10, 60, 20)
                painter.drawText(spot, Qt.AlignmentFlag.AlignCenter, name[:4])
        row_px = min(1.65 * self._text_px, (self.height() - 4) / len(STATE_COLOURS))
        row = QRectF(cell.right() + 6, 4, self.width() - cell.right(), row_px)
        self._paint_legend(painter, row)

    def _paint_legend(self, painter: QPainter, row: QRectF) -> None:
        painter.setFont(theme.font(self._text_px))
        for state, colour in STATE_COLOURS.items():
            names = [name for name, contact in self._channels if contact.state is state]
            theme.draw_dot(painter, QPointF(row.left() + 5, row.center().y()), 4, colour)
            painter.setPen(QColor(theme.TEXT if names else theme.DIM))
            found = " ".join(names) if names and state is not ContactState.GOOD else len(names)
            room = row.adjusted(15, 0, -8, 0)
            text = painter.fontMetrics().elidedText(
                f"{tr(_IN_WORDS.get(state, state))}: {found}",
                Qt.TextElideMode.ElideRight,
                int(room.width()),
            )
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)
            row.translate(0, row.height())
