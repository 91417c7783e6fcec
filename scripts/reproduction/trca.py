"""`trca` and `fbcca` on `letters`: a simulated response on real background EEG.

The response's size is our own choice, so this shows that the method runs on a whole keyboard, and
not how well a person would do.
"""

from dataclasses import replace
from functools import cache

import mne
import numpy as np
from scipy.signal import resample_poly

import fvep_speller as speller
from fvep_speller.core.arrays import Floats
from fvep_speller.decoding.engine.calibration import calibrate
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.simulation.person import Traits
from fvep_speller.offline.simulation.recordings import calibration_recording, record
from fvep_speller.offline.simulation.sources import SITES
from fvep_speller.paradigms.base import CueStep
from reproduction import data
from reproduction.results import Result, Rows, ours, typing

PEOPLE, TRIALS, TRIAL_S, REST_S, CHANNELS = 5, 16, 5.0, 50.0, 8
LATER_MS = 25


def whole_keyboard() -> Rows:
    """A simulated response on `letters`, added to the unscaled EEG of Schalk et al. 2004."""
    settings = {"paradigm": "ssvep", "code": "jfpm", "layout": "letters", "language_model": "none"}
    config = speller.load_config(decoder="trca", **settings)
    results = dict[str, list[list[Result]]]()
    for person in range(1, PEOPLE + 1):
        traits = Traits(channels=CHANNELS, noise_uv=1e-3, seed=person)
        keys = np.random.default_rng(person).choice(config.targets, TRIALS)
        steps, rest = [CueStep(str(key), 1, TRIAL_S) for key in keys], [CueStep("none", 1, REST_S)]
        cued = _on(calibration_recording(config, traits), person, 4)
        profile = calibrate([cued], config.condition, compare=False)
        tests = [
            _on(record(config, traits, steps), person, 8),
            _on(record(config, replace(traits, delay_ms=LATER_MS), steps), person, 8),
            _on(record(config, traits, rest), person, 12),
            _on(record(config, traits, rest), person, 2),
        ]
        for name in ("trca", "fbcca"):
            own = speller.load_config(decoder=name, **settings)
            results.setdefault(name, []).append([ours(test, own, profile) for test in tests])
    yield [
        "Decoder", "Right", "Wrong", "Bits/min", f"With {LATER_MS} ms more delay: right", "Wrong",
        f"False keys in {PEOPLE * REST_S / 60:.0f} min, open eyes", "Closed eyes",
    ]  # fmt: skip
    for name, people in results.items():
        usual, later, *rests = zip(*people, strict=True)
        right, wrong, _, bits = typing(usual)
        false = [str(sum(x.false for x in rest)) for rest in rests]
        yield [f"`{name}`", right, wrong, bits, *typing(later)[:2], *false]


def _on(recording: Recording, person: int, run: int) -> Recording:
    background, count = _background(person, run), len(recording.samples)
    padded = np.pad(background, ((0, max(count - len(background), 0)), (0, 0)), "reflect")
    return replace(recording, samples=recording.samples + padded[:count])


@cache
def _background(person: int, run: int) -> Floats:
    """One person has no recording with closed eyes, and borrows another's."""
    files = data.files("background", f"S00[1-{person}]R{run:02d}.edf")
    raw = mne.io.read_raw_edf(files[-1], verbose="error")
    raw.rename_channels(lambda name: name.strip(".").lower())
    eeg_uv = 1e6 * raw.get_data([site.lower() for site in SITES[:CHANNELS]]).T[:-160]
    return np.asarray(resample_poly(eeg_uv, 25, 16))
