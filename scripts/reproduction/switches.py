"""`saccade` and `imagery` on real people, at work and at rest (Schalk et al. 2004).

A target shows left or right for 4 s, and that fist is imagined. The pauses between targets are the
rest. There was no eye tracker: that the eyes jump to the target is inferred from F7 and F8. Both
decoders were designed on these five people, and `MOST_FALSE` was settled with all five in view.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import product
from typing import Any
from unittest.mock import patch

import numpy as np
from pyriemann.estimation import Covariances
from pyriemann.spatialfilters import CSP
from scipy.special import expit
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

import fvep_speller as speller
from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import training_set
from fvep_speller.decoding.switch import jump, saccade
from fvep_speller.paradigms.switch import SACCADE_S, SACCADE_WAIT_S
from fvep_speller.preprocessing.dsp.filters import zero_phase
from reproduction import data
from reproduction.results import Rows, percent

PEOPLE, RUNS, TRIAL_S = range(1, 6), (4, 8, 12), 3.9
MOTOR = ["FC3", "FC4", "C5", "C3", "C1", "C2", "C4", "C6", "CP3", "CP4"]
SIDES = {"T1": "left", "T2": "right"}
MOST_FALSE = 0.7  # commands a minute as a rest begins: the aim is under 1, and this leaves a margin
_CONFIDENCE = saccade.SaccadeSettings().confidence


@dataclass(frozen=True)
class AnalysisInput:
    settings: dict[str, Any]
    window_s: float  # of a forced choice
    rests_s: list[tuple[float, float]]  # within each pause of 4 s between two targets
    lasts_s: float  # what such a span stands for in a session


# The eyes come back in the first second of a pause. A session waits between two of its windows.
_STILL_S, _WINDOW_EVERY_S = [(1.5, 2.7), (2.8, 4.0)], SACCADE_S + float(np.mean(SACCADE_WAIT_S))
_IMAGERY = {"eeg": {"channels": MOTOR}, "decoder": "imagery"}
_PAPER = _IMAGERY | {"decoder": {"name": "imagery", "features": "autoregressive"}}
CASES = {
    "`saccade`": AnalysisInput({"decoder": "saccade"}, 1, _STILL_S, _WINDOW_EVERY_S),
    "`imagery`": AnalysisInput(_IMAGERY, 3.5, [(0, TRIAL_S)], TRIAL_S),
    "`imagery`, autoregressive": AnalysisInput(_PAPER, 3.5, [(0, TRIAL_S)], TRIAL_S),
}


def switches() -> Rows:
    """Schalk et al. 2004. Of each person's three runs, two calibrate and one tests, in turn."""
    data.files("background", "S00[1-5]R*.edf", len(PEOPLE) * len(RUNS))
    tests = [(person, run) for person in PEOPLE for run in RUNS]
    yield [
        "Decoder", f"Usable calibrations of {len(tests)}", "Best command", "Right", "Wrong",
        "False a minute, first half of the rest", "Second half",
    ]  # fmt: skip
    for name, case in CASES.items():
        rows = np.array([_left_out(case, *test) for test in tests])
        usable = rows[rows[:, 0] > 0]
        for title, count, part in (
            (name, len(usable), rows),
            ("The usable ones alone", "", usable),
        ):
            *shares, early, late = part.mean(axis=0)[1:]
            yield [title, str(count), *map(percent, shares), f"{early:.2f}", f"{late:.2f}"]
    for name, peer in (("LDA on F7-F8", _eye_lda), ("CSP and LDA", _csp_lda)):
        yield [name, "", percent(np.mean([peer(*test) for test in tests])), "", "", "", ""]


def saccade_constants() -> Rows:
    """Four constants of `saccade`, chosen on four people of Schalk et al. and tried on the fifth.

    Of the choices that keep to `MOST_FALSE`, the best has most right commands, with and without a
    rest before them.
    """
    data.files("background", "S00[1-5]R*.edf", len(PEOPLE) * len(RUNS))
    tests = [[_components(person, run) for run in RUNS] for person in PEOPLE]
    tried, rows = [], []
    for temper, stray in product((0.25, 0.35, 0.5), (0.03, 0.1)):
        with patch.multiple(jump, TEMPER=temper, STRAY=stray):
            scored = [[_scored(*test) for test in own] for own in tests]
        for changes in product((0.03, 0.06, 0.1, 0.2), (0.002, 0.02, 0.05)):
            tried.append((temper, stray, *changes))
            rows.append([[_work_and_rest(changes, *test) for test in own] for own in scored])
    found = np.mean(rows, axis=2)  # (choices, people, figures)

    def best(people: Sequence[int]) -> int:
        right, _, later, false = found[:, people].mean(axis=1).T
        return int(np.argmax(np.where(false <= MOST_FALSE, right + later, -false)))

    def cells(figures: Floats) -> list[str]:
        return [*map(percent, figures[:3]), f"{figures[3]:.2f}"]

    yield [
        "Tested on", "TEMPER, STRAY, STOPS, BEGINS", "Right", "Wrong", "Right after a rest",
        "False a minute as a rest begins",
    ]  # fmt: skip
    everyone = list(range(len(PEOPLE)))
    chosen = [best(everyone[:i] + everyone[i + 1 :]) for i in everyone]
    for i, choice in enumerate(chosen):
        yield [f"Person {PEOPLE[i]}, left out", str(tried[choice]), *cells(found[choice, i])]
    yield ["Their mean", "", *cells(found[chosen, everyone].mean(axis=0))]
    shipped = tried.index((jump.TEMPER, jump.STRAY, saccade.STOPS, saccade.BEGINS))
    for title, choice in (("All five, chosen on them", best(everyone)), ("As shipped", shipped)):
        yield [title, str(tried[choice]), *cells(found[choice].mean(axis=0))]


def _components(person: int, run: int) -> tuple[saccade.SaccadeModel, Floats, list[int], Floats]:
    """The other runs' model; this run's component under commands, their sides, and at rest."""
    others = [_trials(person, r) for r in RUNS if r != run]
    # As in `switches`, calibration has the second of each pause's two spans.
    taught = [x for cued, rests, _ in others for x in cued + rests[1::2]]
    cued, rests, ch_names = _trials(person, run)
    model = saccade.fit(taught, ch_names, None)
    working, resting = (
        np.array([saccade.epoch_of(x.signal, x.begin, x.end) @ model.weights for x in trials])
        for trials in (cued, rests)
    )
    return model, working, [x.gazed for x in cued], resting


@lru_cache(len(RUNS))
def _trials(
    person: int, run: int
) -> tuple[list[TrainingTrial], list[TrainingTrial], Sequence[str]]:
    config = speller.load_config(paradigm="switch", decoder="saccade")
    training = training_set([_run(person, run, True, _STILL_S)], config.condition)
    cued = [x for x in training.trials if x.gazed is not None]
    return cued, [x for x in training.trials if x.gazed is None], training.ch_names


def _scored(
    model: saccade.SaccadeModel, working: Floats, sides: list[int], resting: Floats
) -> tuple[list[Floats], list[int], list[Floats]]:
    work, rest = ([model.log_likelihoods(x) for x in traces] for traces in (working, resting))
    return work, sides, rest


def _work_and_rest(
    changes: tuple[float, float], work: list[Floats], sides: list[int], rest: list[Floats]
) -> list[float]:
    """Right and wrong commands; right ones after a rest; and false ones a minute as a rest begins.

    The rest is half a run's, and begins at each pause in turn.
    """
    half, commands = len(rest) // 2, partial(_commands, changes)
    at_once, later = commands(work), commands(rest + work)[len(rest) :]
    false = [commands((rest + rest)[first : first + half]) >= 0 for first in range(0, 2 * half, 2)]
    wrong = (at_once >= 0) & (at_once != sides)
    shares = [at_once == sides, wrong, later == sides]
    return [*np.mean(shares, axis=1), np.mean(false) * 60 / _WINDOW_EVERY_S]


def _commands(changes: tuple[float, float], log_likelihoods: Sequence[Floats]) -> Ints:
    """The command in each of a series of windows, or -1 for none."""
    detector, commands = saccade.ControlStateDetector(*changes), []
    for logs in log_likelihoods:
        chances = expit(detector.log_odds(logs))
        commands.append(chances.argmax() if chances.max() >= _CONFIDENCE else -1)
        detector.add(logs)
    return np.array(commands)


def _eye_lda(person: int, run: int) -> float:
    """The peer of `saccade`: shrinkage LDA on the first second of the horizontal EOG."""
    training, test = _split(person, run, ["F7", "F8"], (1, 12), (0, 1))
    (x, y), (unseen, truth) = (((e[:, 0] - e[:, 1])[:, ::8], s) for e, s in (training, test))
    return LinearDiscriminantAnalysis("lsqr", shrinkage="auto").fit(x, y).score(unseen, truth)


def _csp_lda(person: int, run: int) -> float:
    """The peer of `imagery`: pyRiemann's common spatial patterns, from 8 to 30 Hz."""
    training, test = _split(person, run, MOTOR, (8, 30), (0.5, 3.5))
    pipeline = make_pipeline(Covariances("oas"), CSP(4), LinearDiscriminantAnalysis())
    return pipeline.fit(*training).score(*test)


def _split(
    person: int, run: int, ch_names: list[str], band_hz: tuple[int, int], window_s: Sequence[float]
) -> list[tuple[Floats, list[str]]]:
    """(trials, channels, samples) and their sides: of the other runs, and then of this one."""
    config = speller.load_config(paradigm="switch", decoder="saccade", eeg={"channels": ch_names})
    epochs, sides = [[], []], [[], []]
    for each in RUNS:
        recording = _run(person, each, True)
        rate_hz, columns = recording.stream.rate_hz, config.picks_of(recording.stream).columns
        passed = zero_phase(recording.samples[:, list(columns)], rate_hz, *band_hz)
        rows = np.arange(*(round(s * rate_hz) for s in window_s))
        for span in recording.spans:
            epochs[each == run].append(
                passed[np.searchsorted(recording.stamps_s, span.begin_s) + rows].T
            )
            sides[each == run].append(span.cue)
    return [(np.array(x), y) for x, y in zip(epochs, sides, strict=True)]


def _left_out(case: AnalysisInput, person: int, run: int) -> list[float]:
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
    recording = speller.load_recording(data.files("background", f"S00{person}R{run:02d}.edf")[0])
    markers = []
    for at, code in recording.markers[1:]:  # the filters settle in the first pause
        for begin, end in [(0, TRIAL_S)] * has_targets if code in SIDES else rests_s:
            cue = Marker(at + begin - 1e-3, f"cue/{SIDES.get(code, 'none')}")
            markers += [cue, Marker(at + begin, "start"), Marker(at + end, "stop")]
    return replace(recording, markers=markers)
