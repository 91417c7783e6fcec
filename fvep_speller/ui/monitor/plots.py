"""A bar per key, the threshold, and the count of wins in a row.

A decoder's own plot: a spectrum, a template, an amplitude or a cursor.

Scrolling EEG.
"""

import numpy as np
import pyqtgraph as pg

from fvep_speller.core import electrodes
from fvep_speller.decoding.base import LOG_ODDS, Curves, Evidence
from fvep_speller.preprocessing.signal import RATE_HZ, Signal
from fvep_speller.runtime.live.dashboard import SHOWN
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


MOST_TRACES = 12
SPACINGS_UV = (20, 50, 100, 200, 500)


class Traces(theme.Panel):
    def __init__(self) -> None:
        self._plot = theme.still_plot()
        super().__init__("EEG", self._plot)
        self._plot.setXRange(-SHOWN / RATE_HZ, 0, padding=0.02)
        seconds = range(-SHOWN // RATE_HZ + 1, 1)
        self._plot.getAxis("bottom").setTicks([[(s, f"{s} s") for s in seconds]])
        self._curves = [pg.PlotCurveItem(pen=pen) for pen in ("#b4c2d4", theme.BAD)]
        for curve in self._curves:
            self._plot.addItem(curve)
        self._ch_names: tuple[str, ...] = ()
        self._rows: list[int] = []
        self._spacing_uv = SPACINGS_UV[1]

    def show_signal(self, signal: Signal, ch_names: tuple[str, ...]) -> None:
        if ch_names != self._ch_names:
            self._choose_rows(ch_names)
        eeg_uv, good = signal.eeg_uv[::2, self._rows], signal.good[::2, self._rows]
        wanted_uv = 7 * np.median(eeg_uv.std(axis=0))
        if not 0.3 * self._spacing_uv < wanted_uv < 1.2 * self._spacing_uv:
            self._spacing_uv = next((s for s in SPACINGS_UV if s >= wanted_uv), SPACINGS_UV[-1])
        y = (eeg_uv / self._spacing_uv).clip(-1.5, 1.5) - np.arange(len(self._rows))
        x = np.tile((2 * np.arange(len(y)) - len(signal.eeg_uv)) / RATE_HZ, len(self._rows))
        for curve, drawn in zip(self._curves, (good.copy(), ~good & (eeg_uv != 0)), strict=True):
            drawn[-1] = False
            curve.setData(x, y.T.ravel(), connect=drawn.T.ravel())
        some = f"{len(self._rows)} of {len(ch_names)} · " if len(ch_names) > len(self._rows) else ""
        self.detail.setText(f"{some}1–50 Hz · {self._spacing_uv} µV a row")

    def _choose_rows(self, ch_names: tuple[str, ...]) -> None:
        """The nearest to Oz, and the furthest, where blinks show."""
        order = sorted(
            range(len(ch_names)), key=lambda i: electrodes.angle_between(ch_names[i], "Oz")
        )
        self._ch_names = ch_names
        self._rows = order[: MOST_TRACES - 1] + order[MOST_TRACES - 1 :][-1:]
        ticks = [(-row, ch_names[i][:8]) for row, i in enumerate(self._rows)]
        self._plot.getAxis("left").setTicks([ticks])
        self._plot.setYRange(0.3 - len(self._rows), 0.7, padding=0)
