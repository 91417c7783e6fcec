"""The SSVEP decoders on real recordings, from FVEP_DATA."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import fvep_speller as speller
from benchmarks.figure import Figure
from fvep_speller.markers import Marker

DATA = Path(os.environ.get("FVEP_DATA", "../shared/data"))
# Kalunga, Chevallier and Barthelemy 2016. A trial is the 4 s that begin 1 s after the spoken cue.
EXOSKELETON = {
    "layout": [["a", "b", "c"]],
    "frequencies": {"a": 13, "b": 17, "c": 21},
    "events": {
        code: [f"cue/{key}", "start +1", "stop +5"]
        for code, key in (("1", "none"), ("2", "a"), ("4", "b"), ("3", "c"))
    },
}
# Alexandre Barachant and the muse-lsl contributors.
MUSE = {
    "layout": [["a", "b"]],
    "frequencies": {"a": 30, "b": 20},
    "eeg": {"labels": {"Right AUX": "POz"}},
    "events": {"1": ["cue/a", "start", "stop +3"], "2": ["cue/b", "start", "stop +3"]},
}


def ssvep() -> Iterator[Figure]:
    """Each person's first session calibrates, and the second tests."""
    if not DATA.is_dir():
        print(f"skip  ssvep: set FVEP_DATA to the real recordings; there is no {DATA}")
        return
    files = sorted(DATA.glob("ssvep/*_raw.fif"))
    yield from _compare("ssvep", files, EXOSKELETON)
    yield from _compare("ssvep, sessions swapped", files[::-1], EXOSKELETON)
    yield from _compare("muse", sorted(DATA.glob("muse/*.csv")), MUSE)
    yield from _closed_eyes(sorted(DATA.glob("background/*R02.edf")))


def _compare(name: str, files: Sequence[Path], settings: dict[str, Any]) -> Iterator[Figure]:
    config = speller.load_config(paradigm="ssvep", **settings)
    recordings = [speller.load_recording(file, config) for file in files]
    profiles = [speller.calibrate(recording, config) for recording in recordings[::2]]
    cases = {decoder: ({"decoder": decoder}, profiles) for decoder in config.rivals}
    cases.pop("trca", None)  # these lights kept no phase to the events
    cases["fbcca uncalibrated"] = ({"calibration": "none"}, [None] * len(profiles))
    for case, (changes, used) in cases.items():
        own = speller.load_config(paradigm="ssvep", **settings, **changes)
        results = [
            speller.evaluate(r, own, p, [2]) for r, p in zip(recordings[1::2], used, strict=True)
        ]
        trials = [trial for result in results for trial in result["trials"]]
        shares = {
            "best key at 2 s": [t["by_window"]["2"] == t["cue"] for t in trials],
            "right": [t["selected"] == t["cue"] for t in trials],
            "wrong": [t["selected"] not in (None, t["cue"]) for t in trials],
        }
        for what, flags in shares.items():
            yield Figure(f"{name}, {case}, {what}, %", 100 * np.mean(flags))
        yield Figure(
            f"{name}, {case}, s a selection", np.mean([r["seconds_per_selection"] for r in results])
        )
        if minutes := sum(result["rest_minutes"] for result in results):
            yield Figure(
                f"{name}, {case}, false a minute",
                sum(r["false_selections"] for r in results) / minutes,
            )


def _closed_eyes(files: Sequence[Path]) -> Iterator[Figure]:
    """Strong alpha (Schalk et al. 2004), on the keypad's usual frequencies, uncalibrated."""
    config, false, minutes = speller.load_config(paradigm="ssvep", calibration="none"), 0, 0.0
    rest = [Marker(3, "cue/none"), Marker(4, "start"), Marker(59, "stop")]
    for file in files:
        result = speller.evaluate(replace(speller.load_recording(file), markers=rest), config)
        false, minutes = false + result["false_selections"], minutes + result["rest_minutes"]
    yield Figure(f"closed eyes, fbcca uncalibrated, false in {minutes:.1f} min", false)
