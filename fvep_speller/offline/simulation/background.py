"""EEG that has nothing to do with the screen: 1/f activity, alpha, blinks, muscle and mains hum."""

from collections.abc import Sequence

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation

from fvep_speller.core import electrodes
from fvep_speller.core.arrays import Floats

# In the order in which a lab with few electrodes would add them.
SITES = [
    "Oz", "O1", "O2", "POz", "PO7", "PO8", "Pz", "Cz", "Fp1", "Fp2", "P3", "P4", "Fz",
    "C3", "C4", "Iz", "PO3", "PO4", "P7", "P8", "T7", "T8", "F3", "F4", "F7", "F8",
    "CPz", "CP3", "CP4", "FCz", "FC3", "FC4", "TP7", "TP8", "FT7", "FT8", "AF3", "AF4", "P1",
    "P2", "P5", "P6", "CP1", "CP2", "CP5", "CP6", "C1", "C2", "C5", "C6", "FC1", "FC2",
    "FC5", "FC6", "F1", "F2", "F5", "F6", "AFz", "AF7", "AF8", "Fpz", "P9", "P10",
]  # fmt: skip
BLINK_UV, BLINK_S, BLINK_EVERY_S = 130.0, 0.3, 5.0
HUM_UV, HUM_HZ = 6.0, 50.0
CLENCH_UV = 60.0
# Shares of the background's power at Oz.
ALPHA_SHARE, SENSOR_SHARE = 0.25, 0.02
CLOSED_ALPHA_GAIN = 4.0


def pattern(ch_names: Sequence[str], centre: str, width_rad: float, cap_deg: float = 0.0) -> Floats:
    """How much of a source under `centre` each electrode picks up, with the cap turned so far."""
    angles = np.array([electrodes.angle_between(label, centre) for label in ch_names])
    if cap_deg:
        turn = Rotation.from_euler("z", cap_deg, degrees=True)
        places = turn.apply([electrodes.position(label) for label in ch_names])
        angles = np.arccos(np.clip(places @ np.array(electrodes.position(centre)), -1, 1))
    return np.asarray(1 / (1 + (angles / width_rad) ** 2) ** 1.5)


class ShapedNoise:
    """Independent columns of filtered noise, with an RMS of 1 from 1 to 50 Hz."""

    def __init__(self, sections: Floats, columns: int, rate_hz: float, seed: int) -> None:
        self._rng = np.random.default_rng(seed)
        self._sections, self._state = sections, np.zeros((len(sections), 2, columns))
        hz, gain = signal.sosfreqz(sections, 8192, fs=rate_hz)
        self._scale = float(np.mean(abs(gain) ** 2 * ((hz >= 1) & (hz <= 50)))) ** -0.5
        self(round(2 * rate_hz))

    def __call__(self, count: int) -> Floats:
        white = self._rng.standard_normal((count, self._state.shape[2]))
        shaped, self._state = signal.sosfilt(self._sections, white, axis=0, zi=self._state)
        return np.asarray(shaped * self._scale)


class Background:
    def __init__(self, ch_names: Sequence[str], rate_hz: float, size_uv: float, seed: int) -> None:
        self.eyes_closed = False
        self.clenching = False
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
        """The next samples, in microvolts."""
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
        wave = np.zeros(len(times_s))
        if self._blink_s is None:
            self._blink_s = float(times_s[0]) + self._rng.exponential(BLINK_EVERY_S)
        while True:
            phase = ((times_s - self._blink_s) / BLINK_S).clip(0, 1)
            wave += BLINK_UV * np.sin(np.pi * phase) ** 2 * (not self.eyes_closed)
            if phase[-1] < 1:
                return wave
            self._blink_s += BLINK_S + self._rng.exponential(BLINK_EVERY_S)
