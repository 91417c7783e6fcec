"""The SSVEP decoders beside CCA and filter-bank CCA, on real recordings.

The constants of `fbcca` were chosen on Kalunga's five people, in the first order of sessions, and
its range of response sizes with both orders in view. The peers use up to three harmonics below 48
Hz, which leaves a filter bank little to gain. The Muse has no O1 or O2, so `lockin` reads POz.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import fvep_speller as speller
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.calibration import calibrate
from reproduction import data, results
from reproduction.cca import cca
from reproduction.plots import accuracy_against_time
from reproduction.results import TYPING, Result, Rows, best_at, false_per_min, ours, typing

WINDOWS_S = (0.5, 1.0, 1.5, 2.0, 3.0)
PEERS = {"CCA": 1, "Filter-bank CCA": 3}  # their bands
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


def ssvep() -> Rows:
    """Kalunga et al. 2016, with each session in turn to calibrate; and one person's Muse."""
    files = data.files("ssvep", "*_raw.fif", 2)
    sets = {
        "Five people": _compared(files, EXOSKELETON),
        "Sessions swapped": _compared(files[::-1], EXOSKELETON),
        "Muse": _compared(data.files("muse", "*.csv", 2), MUSE),
    }
    yield ["Data", "Decoder", "Best key at 2 s", *TYPING[:3], "False a minute"]
    for title, decoders in sets.items():
        for i, (name, found) in enumerate(decoders.items()):
            typed = [""] * 3 if name in PEERS else typing(found)[:3]
            yield [title * (i == 0), name, best_at(found, 2.0), *typed, false_per_min(found)]
    shown = ("`fbcca`", "`fbcca`, uncalibrated", *PEERS)
    panels = {t: {x.replace("`", ""): sets[t][x] for x in shown} for t in ("Five people", "Muse")}
    results.save(accuracy_against_time(panels, WINDOWS_S), "accuracy-ssvep.png")


def _compared(files: Sequence[Path], settings: dict[str, Any]) -> dict[str, list[Result]]:
    """Of each pair of files, the first calibrates and the second tests."""
    config = speller.load_config(paradigm="ssvep", **settings)
    recordings = [speller.load_recording(file, config) for file in files]
    tests, profiles = (
        recordings[1::2],
        [calibrate([x], config.condition, False) for x in recordings[::2]],
    )
    cases = {
        "`fbcca`": ({}, profiles),
        "`fbcca`, uncalibrated": ({"calibration": "none"}, [None] * len(profiles)),
        "`spectrum`": ({"decoder": "spectrum"}, profiles),
        "`lockin`": ({"decoder": "lockin"}, profiles),
    }  # not `trca`, since these lights kept no phase to the events
    found = {}
    for name, (changes, used) in cases.items():
        own = speller.load_config(paradigm="ssvep", **settings, **changes)
        found[name] = [ours(x, own, p, WINDOWS_S) for x, p in zip(tests, used, strict=True)]
    return found | {
        name: [cca(x, config, WINDOWS_S, n) for x in tests] for name, n in PEERS.items()
    }


def closed_eyes() -> Rows:
    """Strong alpha (Schalk et al. 2004), on the keypad's usual frequencies."""
    config = speller.load_config(paradigm="ssvep", calibration="none")
    rest = [Marker(3, "cue/none"), Marker(4, "start"), Marker(59, "stop")]
    found = [
        ours(replace(speller.load_recording(file), markers=rest), config, None)
        for file in data.files("background", "*R02.edf")
    ]
    minutes, false = sum(x.rest_minutes for x in found), sum(x.false for x in found)
    yield ["Decoder", "Minutes", "False keys"]
    yield ["`fbcca`, uncalibrated", f"{minutes:.1f}", str(false)]
