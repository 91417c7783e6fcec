"""Loads two recordings, trains a decoder with MNE, and compares it with the built-in ones.

    python examples/own_decoder.py [CALIBRATION TYPING]

Without files it makes two with the virtual person.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import fvep_speller as speller


def compare(calibration_file: Path, typing_file: Path) -> None:
    calibration, typing = map(speller.load_recording, (calibration_file, typing_file))

    raw = speller.to_raw(calibration).filter(1, 30, verbose="error")
    onset = speller.to_epochs(raw, tmin=0.0, tmax=0.3, baseline=None)["onset"].average(picks="Oz")

    def score(window: speller.Window) -> list[float]:
        """How much of the mean onset response follows each key's onsets."""
        oz_uv = window.eeg_uv[:, window.ch_names.index("Oz")]
        wave = np.interp(np.arange(0, 0.3, 1 / window.rate_hz), onset.times, onset.data[0])
        likeness = np.correlate(oz_uv, wave / np.linalg.norm(wave), "valid")
        starts = (np.round(times_s * window.rate_hz).astype(int) for times_s in window.onsets_s)
        return [likeness[rows[rows < len(likeness)]].sum() for rows in starts]

    speller.register_decoder("mine", score, window_s=4.0)
    profile = speller.calibrate(calibration, speller.load_config())
    for name in ("mine", "ica", "sequential"):
        result = speller.evaluate(typing, speller.load_config(decoder=name), profile)
        print(f"{name}: {result['accuracy']:.0%} right, {result['itr_bits_per_min']:.0f} bits/min")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(name) for name in sys.argv[1:]]
        for task in () if files else ("calibration", "copy"):
            files.append(Path(folder, f"{task}.xdf"))
            speller.main(["simulate", "--channels=4", f"--task={task}", f"--output={files[-1]}"])
        compare(*files)
