"""The sources of a virtual person's EEG, other than the responses to single flashes.

`Background` has nothing to do with the screen: 1/f activity, alpha, blinks, muscle and mains hum.
`SteadyState`, `MuRhythm` and `Saccades` depend on the task, at sizes of our own choosing. Each
source is called with consecutive sample times, shape (samples,), and returns microvolts, shape
(samples, channels).
"""

from collections.abc import Sequence

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

from fvep_speller.core import electrodes, markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.offline.simulation.gaze import Gaze

# Electrodes, in the order in which a lab with few electrodes would add them.
SITES = [
    "Oz", "O1", "O2", "POz", "PO7", "PO8", "Pz", "Cz", "Fp1", "Fp2", "P3", "P4", "Fz",
    "C3", "C4", "Iz", "PO3", "PO4", "P7", "P8", "T7", "T8", "F3", "F4", "F7", "F8",
    "CPz", "CP3", "CP4", "FCz", "FC3", "FC4", "TP7", "TP8", "FT7", "FT8", "AF3", "AF4", "P1",
    "P2", "P5", "P6", "CP1", "CP2", "CP5", "CP6", "C1", "C2", "C5", "C6", "FC1", "FC2",
    "FC5", "FC6", "F1", "F2", "F5", "F6", "AFz", "AF7", "AF8", "Fpz", "P9", "P10",
]  # fmt: skip
BLINK_UV, BLINK_S, BLINK_EVERY_S = 130.0, 0.3, 5.0  # peak, duration and mean interval
HUM_UV, HUM_HZ = 6.0, 50.0
CLENCH_UV = 60.0  # muscle noise while the jaw is clenched
ALPHA_SHARE, SENSOR_SHARE = 0.25, 0.02  # of the background's power at Oz
CLOSED_ALPHA_GAIN = 4.0  # on alpha's amplitude while the eyes are closed
LATENCY_S = 0.1  # of the SSVEP
# The SSVEP's amplitude, the frequency where it is largest, and its harmonic's relative amplitude.
STEADY_UV, STEADY_PEAK_HZ, SECOND_HARMONIC = 2.5, 14.0, 0.4
# The `level` switch: each command scales the usual difference between the hemispheres by this.
ONE_SIDED = {"left": 0.1, "right": 2.4}
MU_UV, MU_LEFT_OVER = 7.0, 0.35  # mu's amplitude, and the share of it that imagery leaves
# A saccade's EOG step and duration, and the range of its reaction time.
SACCADE_UV, SACCADE_S, REACTION_S = 70.0, 0.05, (0.17, 0.27)
SPIKE_UV, SPIKE_WIDTH_S, SPIKE_LEAD_S = 25.0, 0.003, 0.010  # Funase: about 10 ms before the eyes


def pattern(ch_names: Sequence[str], centre: str, width_rad: float, cap_deg: float = 0.0) -> Floats:
    """Return each electrode's gain for a source under the site `centre`, shape (channels,).

    The gain is (1 + (angle / width_rad)^2)^-1.5, for the angle between electrode and source.
    `cap_deg` turns the cap about the vertical axis.
    """
    angles = np.array([electrodes.angle_between(label, centre) for label in ch_names])
    if cap_deg:
        turn = Rotation.from_euler("z", cap_deg, degrees=True)
        places = turn.apply([electrodes.position(label) for label in ch_names])
        angles = np.arccos(np.clip(places @ np.array(electrodes.position(centre)), -1, 1))
    return np.asarray(1 / (1 + (angles / width_rad) ** 2) ** 1.5)


class ShapedNoise:
    """Independent columns of filtered white noise, each with an RMS of 1 from 1 to 50 Hz.

    `sections` is the filter, as SciPy's second-order sections.
    """

    def __init__(self, sections: Floats, columns: int, rate_hz: float, seed: int) -> None:
        self._rng = np.random.default_rng(seed)
        self._sections, self._state = sections, np.zeros((len(sections), 2, columns))
        hz, gain = signal.sosfreqz(sections, 8192, fs=rate_hz)
        self._scale = float(np.mean(abs(gain) ** 2 * ((hz >= 1) & (hz <= 50)))) ** -0.5
        self(round(2 * rate_hz))  # let the filter settle

    def __call__(self, count: int) -> Floats:
        """Return the next `count` samples, shape (count, columns)."""
        white = self._rng.standard_normal((count, self._state.shape[2]))
        shaped, self._state = signal.sosfilt(self._sections, white, axis=0, zi=self._state)
        return np.asarray(shaped * self._scale)


class Background:
    """Ongoing EEG with an RMS of about `size_uv`, plus blinks and mains hum.

    Set `eyes_closed` for more alpha and no blinks, and `clenching` for muscle noise.
    """

    def __init__(self, ch_names: Sequence[str], rate_hz: float, size_uv: float, seed: int) -> None:
        self.eyes_closed = self.clenching = False
        self._rng = np.random.default_rng(seed)
        self._size_uv = size_uv
        seeds = self._rng.integers(2**32, size=2).tolist()
        # Poles and zeros in turn, an octave and a half apart, make power fall as 1/f.
        poles_hz = 0.4 * 8.0 ** np.arange(3)
        roots = [np.exp(-2 * np.pi * hz / rate_hz) for hz in (poles_hz * 8**0.5, poles_hz)]
        self._pink = ShapedNoise(signal.zpk2sos(*roots, 1), len(SITES), rate_hz, seeds[0])
        mixing = np.array([pattern(ch_names, site, 0.55) for site in SITES])
        self._mixing = mixing / np.linalg.norm(mixing, axis=0)
        alpha = signal.butter(2, (9, 11.5), "bandpass", fs=rate_hz, output="sos")
        self._alpha = ShapedNoise(alpha, 2, rate_hz, seeds[1])
        self._alpha_pattern = np.array([pattern(ch_names, site, 0.9) for site in ("PO3", "PO4")])
        self._blink_pattern = pattern(ch_names, "Fpz", 0.8)
        self._muscle_pattern = pattern(ch_names, "T7", 1.2) + pattern(ch_names, "T8", 1.2)
        self._hum_uv = HUM_UV * self._rng.uniform(0.5, 1.5, len(ch_names))
        self._blink_s: float | None = None

    def __call__(self, times_s: Floats) -> Floats:
        """Return the next samples in microvolts, shape (samples, channels)."""
        count, channels = len(times_s), len(self._hum_uv)
        alpha_gain = ALPHA_SHARE**0.5 * (CLOSED_ALPHA_GAIN if self.eyes_closed else 1)
        eeg = (1 - ALPHA_SHARE - SENSOR_SHARE) ** 0.5 * self._pink(count) @ self._mixing
        eeg += alpha_gain * self._alpha(count) @ self._alpha_pattern
        eeg += SENSOR_SHARE**0.5 * self._rng.standard_normal((count, channels))
        eeg = eeg * self._size_uv + np.outer(np.sin(2 * np.pi * HUM_HZ * times_s), self._hum_uv)
        if self.clenching:
            eeg += CLENCH_UV * self._muscle_pattern * self._rng.standard_normal((count, channels))
        return np.asarray(eeg + np.outer(self._blinks(times_s), self._blink_pattern))

    def _blinks(self, times_s: Floats) -> Floats:
        """Return the blinks' waveform at Fpz in microvolts, shape (samples,)."""
        wave = np.zeros(len(times_s))
        if self._blink_s is None:
            self._blink_s = float(times_s[0]) + self._rng.exponential(BLINK_EVERY_S)
        while True:
            phase = ((times_s - self._blink_s) / BLINK_S).clip(0, 1)
            if not self.eyes_closed:
                wave += BLINK_UV * np.sin(np.pi * phase) ** 2
            if phase[-1] < 1:
                return wave
            self._blink_s += BLINK_S + self._rng.exponential(BLINK_EVERY_S)


class SteadyState:
    """The SSVEP to sinusoidal flicker: each visible key's frequency and its second harmonic.

    It has two sources, under Oz and PO8, so that O1-O2 carries the response too.
    """

    def __init__(self, ch_names: Sequence[str], delay_s: float) -> None:
        self._patterns = np.array([pattern(ch_names, "Oz", 0.6), pattern(ch_names, "PO8", 0.45)])
        self._delay_s = delay_s + LATENCY_S
        self._table: dict[str, tuple[float, float]] = {}  # each key's frequency and phase
        # The last two periods of flicker: (start, end, table).
        self._flickers: list[tuple[float, float, dict[str, tuple[float, float]]]] = []

    def see(self, marker: Marker) -> None:
        """Note the keys' frequencies and phases, and when the flicker starts and stops."""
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
            if not lit.any():
                continue
            for key, (hz, phase_rad) in table.items():
                if gaze.mental_task:
                    sizes = (1.0, ONE_SIDED.get(gaze.target, 1.0))
                else:
                    sizes = (gaze.visibility(times_s[-1], key),) * 2
                if any(sizes):
                    phases = 2 * np.pi * hz * since_s[lit, None] + phase_rad - (0, 1.0)
                    waves = np.sin(phases) + SECOND_HARMONIC * np.sin(2 * phases)
                    attenuation = 1 + np.log2(hz / STEADY_PEAK_HZ) ** 2
                    sources[lit] += waves * sizes * STEADY_UV / attenuation
        return np.asarray(sources @ self._patterns)


class MuRhythm:
    """The mu rhythm at C3 and C4. Imagining a hand's movement weakens it on the other side."""

    def __init__(self, ch_names: Sequence[str], rate_hz: float, seed: int) -> None:
        band = signal.butter(2, (9.5, 12.5), "bandpass", fs=rate_hz, output="sos")
        self._noise = ShapedNoise(band, 2, rate_hz, seed)
        self._patterns = np.array([pattern(ch_names, site, 0.45) for site in ("C4", "C3")])

    def __call__(self, times_s: Floats, gaze: Gaze, response: float) -> Floats:
        left_over = [MU_LEFT_OVER**response if gaze.target == x else 1 for x in markers.COMMANDS]
        return np.asarray(MU_UV * self._noise(len(times_s)) * left_over @ self._patterns)


class Saccades:
    """The EOG of saccades near F7 and F8, each preceded by a spike at the back of the head."""

    def __init__(self, ch_names: Sequence[str], seed: int) -> None:
        self._rng = np.random.default_rng([seed, 4])
        self._eye_pattern = pattern(ch_names, "F8", 0.6) - pattern(ch_names, "F7", 0.6)
        self._spike_patterns = {-1: pattern(ch_names, "O1", 0.5), 1: pattern(ch_names, "O2", 0.5)}
        self._jumps: list[tuple[float, int]] = []  # (time, direction): 1 is right, -1 left
        self._away = 0  # the direction in which the eyes are turned; 0 is the centre

    def see(self, marker: Marker, gaze: Gaze) -> None:
        """Turn the eyes to the commanded side after `start`, and back after `stop`."""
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
            from_peak = (times_s - at_s + SPIKE_LEAD_S) / SPIKE_WIDTH_S
            spike = np.exp(-0.5 * np.minimum(from_peak**2, 99))
            eeg_uv += np.outer(SACCADE_UV * sign * turned, self._eye_pattern)
            eeg_uv -= np.outer(SPIKE_UV * spike, self._spike_patterns[sign])
        return eeg_uv
