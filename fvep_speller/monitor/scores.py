"""A bar per key, the threshold, and the count of wins in a row."""

import numpy as np
import pyqtgraph as pg

from fvep_speller.decoders.base import LOG_ODDS, Evidence
from fvep_speller.monitor import theme


class Scores(theme.Panel):
    def __init__(self, keys: tuple[str, ...]) -> None:
        self._plot = theme.still_plot()
        super().__init__("Score", self._plot)
        self._keys = keys
        self.streak = theme.label("", "state", elastic=True)
        layout = self.layout()
        assert layout is not None
        layout.addWidget(self.streak)
        self._bars = pg.BarGraphItem(x0=0, y=-np.arange(len(keys)), height=0.7, width=0, pen=None)
        dashed = pg.mkPen(theme.WARN, dash=[4, 4])
        self._threshold = pg.InfiniteLine(pen=dashed)
        self._plot.addItem(self._bars)
        self._plot.addItem(self._threshold)
        axis = self._plot.getAxis("left")
        axis.setTicks([[(-i, key[:9]) for i, key in enumerate(keys)]])
        axis.setTickFont(theme.font(12 if len(keys) <= 20 else 9))
        self._plot.getAxis("bottom").setStyle(maxTickLevel=0)
        self._plot.setYRange(0.4 - len(keys), 0.6, padding=0)
        self.show_evidence(None)

    def show_evidence(self, evidence: Evidence | None) -> None:
        evidence = evidence or Evidence(np.zeros(len(self._keys)), "")
        leader = int(np.argmax(evidence.scores))
        brushes = ["#46566c"] * len(self._keys)
        brushes[leader] = theme.ONSET if evidence.selected is None else theme.GOOD
        # Log odds start far below zero, and their way up is what there is to watch.
        floor = -2 * (evidence.threshold or 0) if evidence.unit == LOG_ODDS else 0
        self._bars.setOpts(x0=floor, width=(evidence.scores - floor).clip(0), brushes=brushes)
        self._threshold.setVisible(evidence.threshold is not None)
        self._threshold.setValue(evidence.threshold or 0)
        reach = max(2 * (evidence.threshold or 5), evidence.scores.max())
        self._plot.setXRange(floor, 5 * np.ceil(reach / 5), padding=0.04)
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
