"""`saccade` and `imagery` on real people, at work and at rest (Schalk et al. 2004)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

import fvep_speller as speller
from benchmarks.figure import Figure
from benchmarks.real import DATA
from fvep_speller.engine.recording import Recording
from fvep_speller.markers import Marker
from fvep_speller.session.steps import SACCADE_S, SACCADE_WAIT_S

PEOPLE, RUNS, TRIAL_S = range(1, 6), (4, 8, 12), 3.9
MOTOR = ["FC3", "FC4", "C5", "C3", "C1", "C2", "C4", "C6", "CP3", "CP4"]
COLUMNS = "best, right, wrong, false early, false late"
SIDES = {"T1": "left", "T2": "right"}


@dataclass(frozen=True)
class Case:
    settings: dict[str, Any]
    window_s: float  # of a forced choice
    rests_s: list[tuple[float, float]]  # within each pause of 4 s between two targets
    lasts_s: float  # what such a span stands for in a session


# The eyes come back in the first second of a pause. A session waits between two of its windows.
_STILL_S, _WINDOW_EVERY_S = [(1.5, 2.7), (2.8, 4.0)], SACCADE_S + float(np.mean(SACCADE_WAIT_S))
_IMAGERY = {"eeg": {"channels": MOTOR}, "decoder": "imagery"}
_PAPER = _IMAGERY | {"decoder": {"name": "imagery", "features": "autoregressive"}}
CASES = {
    "saccade": Case({"decoder": "saccade"}, 1, _STILL_S, _WINDOW_EVERY_S),
    "imagery": Case(_IMAGERY, 3.5, [(0, TRIAL_S)], TRIAL_S),
    "imagery, autoregressive": Case(_PAPER, 3.5, [(0, TRIAL_S)], TRIAL_S),
}


def switches() -> Iterator[Figure]:
    """Of each person's three runs, two calibrate and one tests, each in turn."""
    if not DATA.is_dir():
        print(f"skip  switches: set FVEP_DATA to the real recordings; there is no {DATA}")
        return
    for name, case in CASES.items():
        rows = np.array([[_left_out(case, person, run) for run in RUNS] for person in PEOPLE])
        for person, row in zip(PEOPLE, rows.mean(axis=1), strict=True):
            print(f"      {name}, person {person}: usable, {COLUMNS}", row.round(2))
        usable = rows[rows[..., 0] > 0]
        yield Figure(f"{name}, calibrations of {rows[..., 0].size} that can be used", len(usable))
        for whom, part in (("all", rows.reshape(-1, 6)), ("those", usable)):
            _, best, right, wrong, early, late = part.mean(axis=0)
            for what, share in (("best command", best), ("right", right), ("wrong", wrong)):
                yield Figure(f"{name}, {whom}, {what}, %", 100 * share)
            yield Figure(f"{name}, {whom}, false a minute, first half of the rest", early)
            yield Figure(f"{name}, {whom}, false a minute, second half", late, at_most=1)


def _left_out(case: Case, person: int, run: int) -> list[float]:
    config = speller.load_config(paradigm="switch", **case.settings)
    runs = [_run(person, r, True, case.rests_s[-1:]) for r in RUNS if r != run]
    profile = speller.calibrate(runs, config)
    trials = speller.evaluate(_run(person, run, True), config, profile, [case.window_s])["trials"]
    rest = _run(person, run, False, case.rests_s)
    false_s = [x["time_s"] for x in speller.evaluate(rest, config, profile)["selections"]]
    early = np.less(false_s, rest.spans[len(rest.spans) // 2].begin_s)
    minutes = len(rest.spans) / 2 * case.lasts_s / 60
    return [
        profile.responsive and all(model.is_usable for model in profile.models.values()),
        np.mean([next(iter(t["by_window"].values())) == t["cue"] for t in trials]),
        np.mean([t["selected"] == t["cue"] for t in trials]),
        np.mean([t["selected"] not in (None, t["cue"]) for t in trials]),
        early.sum() / minutes,
        (~early).sum() / minutes,
    ]


def _run(
    person: int, run: int, has_targets: bool, rests_s: Sequence[tuple[float, float]] = ()
) -> Recording:
    recording = speller.load_recording(DATA / f"background/S00{person}R{run:02d}.edf")
    markers = []
    for at, code in recording.markers[1:]:  # the filters settle in the first pause
        for begin, end in [(0, TRIAL_S)] * has_targets if code in SIDES else rests_s:
            cue = Marker(at + begin - 1e-3, f"cue/{SIDES.get(code, 'none')}")
            markers += [cue, Marker(at + begin, "start"), Marker(at + end, "stop")]
    return replace(recording, markers=markers)
