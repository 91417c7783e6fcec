"""The virtual person's steady-state response, mu rhythm and saccades, at sizes of our own."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.offline.simulation.background import ShapedNoise, pattern
from fvep_speller.offline.simulation.gaze import Gaze

LATENCY_S = 0.1
STEADY_UV, STEADY_PEAK_HZ, SECOND_HARMONIC = 2.5, 14.0, 0.4
ONE_SIDED = {"left": 0.1, "right": 2.4}  # of `level`'s usual difference between the hemispheres
MU_UV, MU_LEFT_OVER = 7.0, 0.35  # and what imagery leaves of it
SACCADE_UV, SACCADE_S, REACTION_S = 70.0, 0.05, (0.17, 0.27)
SPIKE_UV, SPIKE_WIDTH_S, SPIKE_LEAD_S = 25.0, 0.003, 0.010  # Funase: about 10 ms before the eyes


class SteadyState:
    """Two sources, one of them to the right, so that O1-O2 carries the response too."""

    def __init__(self, ch_names: Sequence[str], delay_s: float) -> None:
        self._patterns = np.array([pattern(ch_names, "Oz", 0.6), pattern(ch_names, "PO8", 0.45)])
        self._delay_s = delay_s + LATENCY_S
        self._table: dict[str, tuple[float, float]] = {}  # each key's frequency and phase
        self._flickers: list[tuple[float, float, dict[str, tuple[float, float]]]] = []

    def see(self, marker: Marker) -> None:
        if (kind := markers.split(marker.text)[0]) == markers.FREQUENCIES:
            self._table = {key: (hz, 0.0) for key, hz in markers.table_in(marker.text).items()}
        elif kind == markers.PHASES:
            phases = markers.table_in(marker.text)
            self._table = {key: (hz, phases.get(key, 0)) for key, (hz, _) in self._table.items()}
        elif marker.text == markers.START:
            self._flickers = [*self._flickers[-1:], (marker.time_s, np.inf, self._table)]
            self._table = {}
        elif marker.text == markers.STOP and self._flickers:
            begin_s, _, table = self._flickers.pop()
            self._flickers.append((begin_s, marker.time_s, table))

    def __call__(self, times_s: Floats, gaze: Gaze) -> Floats:
        sources = np.zeros((len(times_s), 2))
        for begin_s, end_s, table in self._flickers:
            since_s = times_s - begin_s - self._delay_s
            lit = (since_s >= 0) & (since_s < end_s - begin_s)
            for key, (hz, phase_rad) in table.items() if lit.any() else ():
                sizes = (
                    (1.0, ONE_SIDED.get(gaze.target, 1.0))
                    if gaze.switch
                    else (gaze.visibility(times_s[-1], key),) * 2
                )
                if not any(sizes):
                    continue
                phases = 2 * np.pi * hz * since_s[:, None] + phase_rad - (0, 1.0)
                waves = np.sin(phases) + SECOND_HARMONIC * np.sin(2 * phases)
                sources += (
                    waves
                    * lit[:, None]
                    * sizes
                    * STEADY_UV
                    / (1 + np.log2(hz / STEADY_PEAK_HZ) ** 2)
                )
        return np.asarray(sources @ self._patterns)


class Mu:
    """Imagining a hand quietens the rhythm over the other side of the head."""

    def __init__(self, ch_names: Sequence[str], rate_hz: float, seed: int) -> None:
        band = signal.butter(2, (9.5, 12.5), "bandpass", fs=rate_hz, output="sos")
        self._noise = ShapedNoise(band, 2, rate_hz, seed)
        self._patterns = np.array([pattern(ch_names, site, 0.45) for site in ("C4", "C3")])

    def __call__(self, times_s: Floats, gaze: Gaze, response: float) -> Floats:
        left_over = [
            MU_LEFT_OVER**response if gaze.target == side else 1 for side in markers.COMMANDS
        ]
        return np.asarray(MU_UV * self._noise(len(times_s)) * left_over @ self._patterns)


class Saccades:
    """The eyes' own voltage near F7 and F8, and before it a spike at the back of the head."""

    def __init__(self, ch_names: Sequence[str], seed: int) -> None:
        self._rng = np.random.default_rng([seed, 4])
        self._eye_pattern = pattern(ch_names, "F8", 0.6) - pattern(ch_names, "F7", 0.6)
        self._spike_patterns = {-1: pattern(ch_names, "O1", 0.5), 1: pattern(ch_names, "O2", 0.5)}
        self._jumps: list[tuple[float, int]] = []  # when, and 1 for rightwards
        self._away = 0

    def see(self, marker: Marker, gaze: Gaze) -> None:
        at_s = marker.time_s + self._rng.uniform(*REACTION_S)
        if marker.text == markers.START and gaze.target in markers.COMMANDS:
            self._away = 2 * markers.COMMANDS.index(gaze.target) - 1
            self._jumps = [*self._jumps[-2:], (at_s, self._away)]
        elif marker.text == markers.STOP and self._away:
            self._jumps.append((at_s, -self._away))
            self._away = 0

    def __call__(self, times_s: Floats) -> Floats:
        eeg_uv = np.zeros((len(times_s), len(self._eye_pattern)))
        for at_s, sign in self._jumps:
            turned = np.sin(np.pi / 2 * ((times_s - at_s) / SACCADE_S).clip(0, 1)) ** 2
            spike = np.exp(
                -0.5 * np.minimum(((times_s - at_s + SPIKE_LEAD_S) / SPIKE_WIDTH_S) ** 2, 99)
            )
            eeg_uv += np.outer(SACCADE_UV * sign * turned, self._eye_pattern)
            eeg_uv -= np.outer(SPIKE_UV * spike, self._spike_patterns[sign])
        return eeg_uv
