"""`trca` and `fbcca` on `letters`: a simulated response on real background EEG."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import mne
import numpy as np
from scipy.signal import resample_poly

import fvep_speller as speller
from benchmarks.figure import Figure
from benchmarks.real import DATA
from fvep_speller.arrays import Floats
from fvep_speller.engine.recording import Recording
from fvep_speller.session.steps import Step
from fvep_speller.simulation.background import SITES
from fvep_speller.simulation.person import Traits
from fvep_speller.simulation.recordings import calibration_recording, record

PEOPLE, TRIALS, TRIAL_S, REST_S, CHANNELS = 5, 16, 5.0, 50.0, 8
LATER_MS = 25


def whole_keyboard() -> Iterator[Figure]:
    """The background is that of Schalk et al. 2004, unscaled. Cues are given, as in a study."""
    if not DATA.is_dir():
        print(f"skip  trca: set FVEP_DATA to the real recordings; there is no {DATA}")
        return
    settings = {"paradigm": "ssvep", "code": "jfpm", "layout": "letters", "language_model": "none"}
    config, results = speller.load_config(decoder="trca", **settings), dict[str, list[dict]]()
    for person in range(1, PEOPLE + 1):
        traits = Traits(channels=CHANNELS, noise_uv=1e-3, seed=person)
        keys = np.random.default_rng(person).choice(config.targets, TRIALS)
        steps, rest = [Step(str(key), 1, TRIAL_S) for key in keys], [Step("none", 1, REST_S)]
        cued = _on(calibration_recording(config, traits), person, 4)
        profile = speller.calibrate(cued, config)
        tests = {
            "": _on(record(config, traits, steps), person, 8),
            f", {LATER_MS} ms later": _on(
                record(config, replace(traits, delay_ms=LATER_MS), steps), person, 8
            ),
            ", open eyes": _on(record(config, traits, rest), person, 12),
            ", closed eyes": _on(record(config, traits, rest), person, 2),
        }
        for name in ("trca", "fbcca"):
            own = speller.load_config(decoder=name, **settings)
            for case, test in tests.items():
                results.setdefault(name + case, []).append(speller.evaluate(test, own, profile))
    for name, runs in results.items():
        if trials := [trial for run in runs for trial in run["trials"]]:
            wrong = np.mean([t["selected"] not in (None, t["cue"]) for t in trials])
            yield Figure(f"{name}, right, %", 100 * np.mean([run["accuracy"] for run in runs]))
            yield Figure(f"{name}, wrong, %", 100 * wrong, at_most=3 if "trca" in name else 100)
            yield Figure(f"{name}, bits/min", np.mean([run["itr_bits_per_min"] for run in runs]))
        else:
            minutes = sum(run["rest_minutes"] for run in runs)
            false = sum(run["false_selections"] for run in runs)
            yield Figure(f"{name}, false keys in {minutes:.1f} min", false)


def _on(recording: Recording, person: int, run: int) -> Recording:
    background, count = _background(person, run), len(recording.samples)
    padded = np.pad(background, ((0, max(count - len(background), 0)), (0, 0)), "reflect")
    return replace(recording, samples=recording.samples + padded[:count])


@cache
def _background(person: int, run: int) -> Floats:
    """One person has no recording with closed eyes, and borrows another's."""
    files = sorted(DATA.glob(f"background/S00[1-{person}]R{run:02d}.edf"))
    raw = mne.io.read_raw_edf(files[-1], verbose="error")
    raw.rename_channels(lambda name: name.strip(".").lower())
    eeg_uv = 1e6 * raw.get_data([site.lower() for site in SITES[:CHANNELS]]).T[:-160]
    return np.asarray(resample_poly(eeg_uv, 25, 16))
