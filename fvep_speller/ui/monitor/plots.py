"""The monitor's three plots: the keys' scores, a decoder's own curves, and the scrolling EEG."""

import numpy as np
import pyqtgraph as pg
from PyQt5.QtCore import Qt
from PyQt5.QtGui import QFontMetrics

from fvep_speller.core import electrodes
from fvep_speller.core.placement import MOST_TARGETS
from fvep_speller.core.targets import Targets
from fvep_speller.decoding.base import LOG_ODDS, Curves, Evidence
from fvep_speller.preprocessing.signal import RATE_HZ, Signal
from fvep_speller.runtime.live.dashboard import SHOWN, View
from fvep_speller.ui.monitor import theme

MAX_BARS = 25  # a page with more keys shows those with the best scores
MIN_BARS = 3  # shown even if the panel is too low for them
BAR_PX = 12  # the least height of a bar at which its key's name is legible
COLOURS = {"blue": theme.ONSET, "orange": theme.OFFSET, "green": theme.GOOD}  # of the curves
UNDER_TEXT = ("#1f5c8a", "#1f7a48")  # the leading and the selected bar, dark enough to write on
MAX_TRACES = 12
SPACINGS_UV = (20, 50, 100, 200, 500)  # the choices of distance between two EEG traces


def score_labels(view: View, targets: Targets) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the name of each scored target and, for large targets, the keys that each held."""
    if not targets.are_placed:
        return tuple(
            x.name if len(x.name) == 1 else view.words.get(x.name) or x.caption or x.label or x.name
            for x in targets.page(view.page).targets
        ), ()
    groups = view.scored_groups if view.evidence else view.groups
    fitted = len(view.eyes.sizes) if view.eyes else MOST_TARGETS
    count = len(view.evidence.scores) if view.evidence else len(groups) or fitted
    numbers = tuple(str(i + 1) for i in range(count))
    return numbers, groups if len(groups) == count else ("",) * count


class ScoresPanel(theme.Panel):
    """A bar for each key's score, with the threshold and the best key's count of wins in a row."""

    def __init__(self, keys: tuple[str, ...]) -> None:
        self._plot = theme.static_plot()
        super().__init__("Score", self._plot)
        self._keys: tuple[str, ...] = ()
        self._labelled_px = 0
        self.streak = theme.label("", "state", elastic=True)
        layout = self.layout()
        assert layout is not None
        layout.addWidget(self.streak)
        self._bars = pg.BarGraphItem(x0=0, y=[0], height=0.7, width=0, pen=None)
        self._threshold = pg.InfiniteLine(pen=pg.mkPen(theme.WARN, dash=[4, 4]))
        self._plot.addItem(self._bars)
        self._plot.addItem(self._threshold)
        self._plot.getAxis("bottom").setStyle(maxTickLevel=0)
        self.groups = [pg.TextItem(color=theme.TEXT, anchor=(0, 0.5)) for _ in range(MOST_TARGETS)]
        for text in self.groups:
            self._plot.addItem(text)
        self.show_evidence(None, keys)

    def show_evidence(
        self, evidence: Evidence | None, keys: tuple[str, ...], groups: tuple[str, ...] = ()
    ) -> None:
        """Show the scores, which are labelled by `keys`. Without evidence, all are zero.

        `groups` are the texts of large targets, which are written along their bars.
        """
        evidence = evidence or Evidence(np.zeros(len(keys)), "")
        bars = min(max(self._height_px() // BAR_PX, MIN_BARS, len(groups)), MAX_BARS)
        rows = np.sort(np.argsort(-evidence.scores, kind="stable")[:bars])
        scores, leader = evidence.scores[rows], int(np.argmax(evidence.scores[rows]))
        self._label_bars(tuple(keys[row] for row in rows), len(rows) < len(keys))
        brushes = ["#46566c"] * len(rows)
        leading, selected = UNDER_TEXT if groups else (theme.ONSET, theme.GOOD)
        brushes[leader] = leading if evidence.selected is None else selected
        # Log odds start far below zero, so their bars begin there to show them rising.
        floor = -2 * (evidence.threshold or 0) if evidence.unit == LOG_ODDS else 0
        self._bars.setOpts(
            x0=floor, y=-np.arange(len(rows)), width=(scores - floor).clip(0), brushes=brushes
        )
        self._threshold.setVisible(evidence.threshold is not None)
        self._threshold.setValue(evidence.threshold or 0)
        reach = max(2 * (evidence.threshold or 0.5), evidence.scores.max())
        x_max = np.ceil(reach) if reach <= 2 else 5 * np.ceil(reach / 5)
        self._plot.setXRange(floor, x_max, padding=0.04)
        self.detail.setText(evidence.unit)
        self._write_groups(groups, floor)
        text = ""
        if evidence.selected is not None and groups:
            text = f"Looked at {self._keys[leader]}  {groups[leader]}"
        elif evidence.selected is not None:
            text = f"Typed {self._keys[leader]}"
        elif evidence.streak and evidence.streak[0]:
            text = f"{self._keys[leader]}: {evidence.streak[0]} in a row"
        if evidence.streak:
            wins, needed = evidence.streak
            text = f"{'●' * wins}{'○' * (needed - wins)}  {text}"
        self.streak.setText(text)

    def _write_groups(self, groups: tuple[str, ...], x: float) -> None:
        font = theme.font(12 if self._height_px() >= 14 * len(groups) else 9)
        metrics, room_px = QFontMetrics(font), int(self._plot.getViewBox().width()) - 20
        for row, item in enumerate(self.groups):
            text = groups[row] if row < len(groups) else ""
            item.setText(metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, max(room_px, 200)))
            item.setFont(font)
            item.setPos(x, -row)

    def _height_px(self) -> int:
        return int(self._plot.getViewBox().height())

    def _label_bars(self, keys: tuple[str, ...], is_subset: bool) -> None:
        """Label the bars, if the keys or the plot's height have changed.

        If only the best keys are shown, they change often, so the axis then has a fixed width.
        """
        height_px, axis = self._height_px(), self._plot.getAxis("left")
        if (keys, height_px) != (self._keys, self._labelled_px):
            self._keys, self._labelled_px = keys, height_px
            axis.setTicks([[(-i, key[:12]) for i, key in enumerate(keys)]])
            axis.setTickFont(theme.font(12 if self._height_px() >= 18 * len(keys) else 9))
            axis.setWidth(76 if is_subset else 18 + 7 * min(max(map(len, keys)), 12))
            self._plot.setYRange(0.4 - len(keys), 0.6, padding=0)


class CurvesPanel(theme.Panel):
    """Up to three curves from a decoder: a spectrum, a template, an amplitude or a cursor."""

    def __init__(self) -> None:
        self._plot = theme.static_plot()
        super().__init__("", self._plot)
        self._marks = self._plot.plot(pen=pg.mkPen(theme.DIM, dash=[2, 5]), connect="pairs")
        self._lines = [self._plot.plot(pen=pen, connect="finite") for pen in COLOURS.values()]
        self._y_range = (0.0, 0.0)

    def show_curves(self, curves: Curves) -> None:
        self.title.setText(curves.title.upper())
        legend = [f"{colour}: {name}" for colour, name in zip(COLOURS, curves.lines, strict=False)]
        self.detail.setText(" · ".join(legend))
        values = list(curves.lines.values())
        for i, line in enumerate(self._lines):
            line.setData(*((curves.x, values[i]) if i < len(values) else ([], [])))
        # The range widens at once and narrows slowly, so that it does not jump with every step.
        known = np.nan_to_num(np.r_[0, 1e-6, *values])
        low = min(known.min(), 0.95 * self._y_range[0])
        high = max(known.max(), 0.95 * self._y_range[1])
        self._y_range = (low, high)
        self._marks.setData(np.repeat(curves.marks, 2), np.tile([low, high], len(curves.marks)))
        x_range = (curves.x[0], curves.x[-1] + 1e-6)
        self._plot.setRange(xRange=x_range, yRange=(low, high), padding=0.03)
        for side, unit in (("bottom", curves.x_unit), ("left", curves.y_unit)):
            axis = self._plot.getAxis(side)
            if axis.labelText != unit:
                axis.enableAutoSIPrefix(False)
                axis.setLabel(unit)


class TracesPanel(theme.Panel):
    """The last seconds of filtered EEG, one row a channel, with unusable stretches in red."""

    def __init__(self) -> None:
        self._plot = theme.static_plot()
        super().__init__("EEG", self._plot)
        self._plot.setXRange(-SHOWN / RATE_HZ, 0, padding=0.02)
        seconds = range(-SHOWN // RATE_HZ + 1, 1)
        self._plot.getAxis("bottom").setTicks([[(s, f"{s} s") for s in seconds]])
        self._curves = [pg.PlotCurveItem(pen=pen) for pen in ("#b4c2d4", theme.BAD)]
        for curve in self._curves:
            self._plot.addItem(curve)
        self._ch_names: tuple[str, ...] = ()
        self._picks: list[int] = []
        self._spacing_uv = SPACINGS_UV[1]

    def show_signal(self, signal: Signal, ch_names: tuple[str, ...]) -> None:
        """Draw every second sample, and rescale if the traces are too large or too small."""
        if ch_names != self._ch_names:
            self._pick_channels(ch_names)
        eeg_uv, good = signal.eeg_uv[::2, self._picks], signal.good[::2, self._picks]
        wanted_uv = 7 * np.median(eeg_uv.std(axis=0))
        if not 0.3 * self._spacing_uv < wanted_uv < 1.2 * self._spacing_uv:
            self._spacing_uv = next((s for s in SPACINGS_UV if s >= wanted_uv), SPACINGS_UV[-1])
        y = (eeg_uv / self._spacing_uv).clip(-1.5, 1.5) - np.arange(len(self._picks))
        x = np.tile((2 * np.arange(len(y)) - len(signal.eeg_uv)) / RATE_HZ, len(self._picks))
        # All channels are joined into one curve a colour, which breaks after each channel's end.
        for curve, drawn in zip(self._curves, (good.copy(), ~good & (eeg_uv != 0)), strict=True):
            drawn[-1] = False
            curve.setData(x, y.T.ravel(), connect=drawn.T.ravel())
        shown, total = len(self._picks), len(ch_names)
        some = f"{shown} of {total} · " if shown < total else ""
        self.detail.setText(f"{some}1–50 Hz · {self._spacing_uv} µV a row")

    def _pick_channels(self, ch_names: tuple[str, ...]) -> None:
        """Choose the channels nearest to Oz, and the furthest one, in which blinks show."""
        angles = [electrodes.angle_between(name, "Oz") for name in ch_names]
        order = np.argsort(angles, kind="stable").tolist()
        self._ch_names = ch_names
        self._picks = order if len(order) <= MAX_TRACES else [*order[: MAX_TRACES - 1], order[-1]]
        ticks = [(-row, ch_names[i][:8]) for row, i in enumerate(self._picks)]
        self._plot.getAxis("left").setTicks([ticks])
        self._plot.setYRange(0.3 - len(self._picks), 0.7, padding=0)
