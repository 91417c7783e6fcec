"""What a decoder will reach for this person: it types on calibration data that it has not seen.

A cued stretch is too short to be a trial. So held-out stretches are joined end to end, with the
keys renumbered to make the gazed one the same throughout, and a trial begins at each join.
Without edges that cannot be done, and each stretch is a trial by itself.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fvep_speller.core import markers
from fvep_speller.decoding.base import Decoder, DecoderSetup, TrainingTrial
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.profile import Forecast
from fvep_speller.decoding.engine.selector import Selector
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

FOLDS = 3
TRIAL_S = 12.0
MOST_TRIALS = 8  # per fold
_LEAD_IN = to_samples(10)


def folds(trials: Sequence[TrainingTrial]) -> list[tuple[list[TrainingTrial], list[TrainingTrial]]]:
    """Pairs of trials to fit to and cued keys to test on."""
    cued = [i for i, x in enumerate(trials) if x.gazed is not None and not x.is_flash]
    if len(cued) < FOLDS:
        return []
    return [
        ([x for i, x in enumerate(trials) if i not in held], [trials[i] for i in held])
        for held in (cued[fold::FOLDS] for fold in range(FOLDS))
    ]


def forecast(
    tests: Sequence[tuple[Callable[[DecoderSetup], Decoder], list[TrainingTrial]]],
    setup: DecoderSetup,
) -> Forecast:
    """Each test is a maker of a decoder, and trials that it has not seen."""
    outcomes = [
        _trial(make, setup, trials[first:] + trials[:first])
        if len(trials[0].edges.at)
        else _lone_trial(make(setup), setup, trials[first])
        for make, trials in tests
        for first in range(min(len(trials), MOST_TRIALS))
    ]
    typed = [key for key, _ in outcomes if key is not None]
    right = typed.count("0")
    seconds = float(np.mean([seconds for _, seconds in outcomes]))
    return Forecast(len(outcomes), right, len(typed) - right, seconds)


def _lone_trial(
    decoder: Decoder, setup: DecoderSetup, trial: TrainingTrial
) -> tuple[str | None, float]:
    names = ["0" if key == trial.gazed else str(key + 1) for key in range(setup.keys)]
    selector = Selector(decoder, {"": names}, len(setup.ch_names), TRIAL_S)
    selector.add_marker(markers.Marker((trial.start or trial.begin) / RATE_HZ, markers.START))
    signal = trial.signal.cut(trial.signal.begin, trial.end)
    for event in selector.add_signal(signal) + selector.flush():
        if isinstance(event, Selected):
            return event.key, event.time_s - trial.begin / RATE_HZ
    return None, (trial.end - trial.begin) / RATE_HZ


def _trial(
    make: Callable[[DecoderSetup], Decoder], setup: DecoderSetup, trials: list[TrainingTrial]
) -> tuple[str | None, float]:
    keys = max(2, *(len(np.unique(trial.edges.key)) for trial in trials))
    channels = trials[0].signal.eeg_uv.shape[1]
    selector = Selector(
        make(replace(setup, keys=keys)), {"": [str(key) for key in range(keys)]}, channels, TRIAL_S
    )
    # The last trial stands in for the background that a session would have seen by now.
    last = trials[-1]
    lead_in = last.signal.cut(max(last.begin, last.end - _LEAD_IN), last.end)
    selector.add_signal(replace(lead_in, begin=lead_in.begin - lead_in.end))
    selector.add_marker(markers.Marker(0.0, markers.START))
    now = 0
    for trial in trials:
        end = min(trial.end, trial.begin + to_samples(TRIAL_S) - now)
        edges = trial.edges.between(trial.begin if now else trial.signal.begin, end)
        order = sorted(set(edges.key), key=lambda key: key != trial.gazed)
        for at, key, is_onset in zip(edges.at, edges.key, edges.is_onset, strict=True):
            text = markers.tag(markers.ONSET if is_onset else markers.OFFSET, str(order.index(key)))
            selector.add_marker(markers.Marker((at - trial.begin + now) / RATE_HZ, text))
        for begin in range(trial.begin, end, RATE_HZ):
            piece: Signal = replace(trial.signal.cut(begin, min(begin + RATE_HZ, end)), begin=now)
            now = piece.end
            for event in selector.add_signal(piece) + selector.flush():
                if isinstance(event, Selected):
                    return event.key, event.time_s
    return None, now / RATE_HZ
