"""A bar per key, the threshold, and the count of wins in a row."""

import numpy as np
import pyqtgraph as pg

from fvep_speller.decoding.base import LOG_ODDS, Evidence
from fvep_speller.ui.monitor import theme

MOST_BARS = 25  # of a larger page, the best
FEWEST_BARS = 6  # however low the panel
BAR_PX = 12  # the least in which a key's name reads


class Scores(theme.Panel):
    def __init__(self, keys: tuple[str, ...]) -> None:
        self._plot = theme.still_plot()
        super().__init__("Score", self._plot)
        self._keys: tuple[str, ...] = ()
        self._named_px = 0
        self.streak = theme.label("", "state", elastic=True)
        layout = self.layout()
        assert layout is not None
        layout.addWidget(self.streak)
        self._bars = pg.BarGraphItem(x0=0, y=[0], height=0.7, width=0, pen=None)
        dashed = pg.mkPen(theme.WARN, dash=[4, 4])
        self._threshold = pg.InfiniteLine(pen=dashed)
        self._plot.addItem(self._bars)
        self._plot.addItem(self._threshold)
        self._plot.getAxis("bottom").setStyle(maxTickLevel=0)
        self.show_evidence(None, keys)

    def show_evidence(self, evidence: Evidence | None, keys: tuple[str, ...]) -> None:
        evidence = evidence or Evidence(np.zeros(len(keys)), "")
        bars = min(max(self._room_px() // BAR_PX, FEWEST_BARS), MOST_BARS)
        rows = np.sort(np.argsort(-evidence.scores, kind="stable")[:bars])
        scores, leader = evidence.scores[rows], int(np.argmax(evidence.scores[rows]))
        self._name_rows(tuple(keys[row] for row in rows), len(rows) < len(keys))
        brushes = ["#46566c"] * len(rows)
        brushes[leader] = theme.ONSET if evidence.selected is None else theme.GOOD
        # Log odds start far below zero, and their way up is what there is to watch.
        floor = -2 * (evidence.threshold or 0) if evidence.unit == LOG_ODDS else 0
        self._bars.setOpts(
            x0=floor, y=-np.arange(len(rows)), width=(scores - floor).clip(0), brushes=brushes
        )
        self._threshold.setVisible(evidence.threshold is not None)
        self._threshold.setValue(evidence.threshold or 0)
        reach = max(2 * (evidence.threshold or 0.5), evidence.scores.max())
        self._plot.setXRange(
            floor, np.ceil(reach) if reach <= 2 else 5 * np.ceil(reach / 5), padding=0.04
        )
        self.detail.setText(evidence.unit)
        text = ""
        if evidence.selected is not None:
            text = f"Typed {self._keys[leader]}"
        elif evidence.streak and evidence.streak[0]:
            text = f"{self._keys[leader]}: {evidence.streak[0]} in a row"
        if evidence.streak:
            wins, needed = evidence.streak
            text = f"{'●' * wins}{'○' * (needed - wins)}  {text}"
        self.streak.setText(text)

    def _room_px(self) -> int:
        return int(self._plot.getViewBox().height())

    def _name_rows(self, keys: tuple[str, ...], are_the_best: bool) -> None:
        if (keys, self._room_px()) != (self._keys, self._named_px):
            self._keys, self._named_px, axis = keys, self._room_px(), self._plot.getAxis("left")
            axis.setTicks([[(-i, key[:12]) for i, key in enumerate(keys)]])
            axis.setTickFont(theme.font(12 if self._room_px() >= 18 * len(keys) else 9))
            axis.setWidth(76 if are_the_best else 18 + 7 * min(max(map(len, keys)), 12))
            self._plot.setYRange(0.4 - len(keys), 0.6, padding=0)
