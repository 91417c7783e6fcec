"""Scrolling EEG."""

import numpy as np
import pyqtgraph as pg

from fvep_speller.core import electrodes
from fvep_speller.preprocessing.signal import RATE_HZ, Signal
from fvep_speller.runtime.live.dashboard import SHOWN
from fvep_speller.ui.monitor import theme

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
