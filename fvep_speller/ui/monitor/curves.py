"""A decoder's own plot: a spectrum, a template, an amplitude or a cursor."""

import numpy as np
import pyqtgraph as pg

from fvep_speller.decoding.base import Curves
from fvep_speller.ui.monitor import theme

COLOURS = (theme.ONSET, theme.OFFSET, theme.GOOD)
COLOUR_NAMES = ("blue", "orange", "green")


class CurvesPanel(theme.Panel):
    def __init__(self) -> None:
        self._plot = theme.still_plot()
        super().__init__("", self._plot)
        self._marks = self._plot.plot(pen=pg.mkPen(theme.DIM, dash=[2, 5]), connect="pairs")
        self._lines = [self._plot.plot(pen=colour, connect="finite") for colour in COLOURS]
        self._reach = (0.0, 0.0)

    def show_curves(self, curves: Curves) -> None:
        self.title.setText(curves.title.upper())
        self.detail.setText(
            " · ".join(map(": ".join, zip(COLOUR_NAMES, curves.lines, strict=False)))
        )
        values = list(curves.lines.values())
        for i, line in enumerate(self._lines):
            line.setData(*((curves.x, values[i]) if i < len(values) else ([], [])))
        # The range widens at once and narrows slowly, so that it does not jump with every step.
        known = np.nan_to_num(np.r_[0, 1e-6, *values])
        low, high = min(known.min(), 0.95 * self._reach[0]), max(known.max(), 0.95 * self._reach[1])
        self._reach = (low, high)
        self._marks.setData(np.repeat(curves.marks, 2), np.tile([low, high], len(curves.marks)))
        self._plot.setRange(
            xRange=(curves.x[0], curves.x[-1] + 1e-6), yRange=(low, high), padding=0.03
        )
        for side, unit in (("bottom", curves.x_unit), ("left", curves.y_unit)):
            axis = self._plot.getAxis(side)
            if axis.labelText != unit:
                axis.enableAutoSIPrefix(False)
                axis.setLabel(unit)
