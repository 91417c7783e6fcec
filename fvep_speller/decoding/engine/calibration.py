"""From cued recordings to a profile.

What a decoder will reach for this person: it types on calibration data that it has not seen.

A cued stretch is too short to be a trial. So held-out stretches are joined end to end, with the
keys renumbered to make the gazed one the same throughout, and a trial begins at each join.
Without edges that cannot be done, and each stretch is a trial by itself.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.targets import Targets
from fvep_speller.decoding.base import Decoder, DecoderSetup, TrainingTrial
from fvep_speller.decoding.engine import verdict
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.profile import CrossValidationScore, Profile, setup_of
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.selector import Selector
from fvep_speller.decoding.engine.training import TrainingSet, training_set
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.table import METHODS
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

LEAST_CUED_S = 15.0
# Standard errors in held-out data. A decoder that goes on learning soon makes up the difference.
CLEAR, CLEAR_TO_LEARN = 18.0, 11.0


def calibrate(
    recordings: Sequence[Recording], condition: Condition, compare: bool = True
) -> Profile:
    """Fit every decoder of the paradigm, and try each on data that it was not fitted to.

    Without `compare`, only the config's own decoder is tried.
    """
    if not any(recording.spans for recording in recordings):
        raise SpellerError(recordings[0].lack_of_spans)
    training = training_set(recordings, condition)
    if training.cued_s < LEAST_CUED_S:
        raise SpellerError(
            f"The calibration is too short. Only {training.cued_s:.0f} s of live EEG under a cue "
            f"in {', '.join(recording.name for recording in recordings)}, and {LEAST_CUED_S:.0f} s "
            "are the least: use the recording of a whole calibration, "
            "check `paradigm` and `layout`, or calibrate again."
        )
    models = _fit(training.trials, training.ch_names, condition, condition.rivals)
    names = condition.rivals if compare else [condition.decoder.name]
    # A forecast renumbers the keys, which a classifier of key numbers could not follow.
    tried = [name for name in names if not METHODS[name].registered_as]
    forecasts, last = {}, recordings[-1]
    with suppress(SpellerError):  # too few trials to leave some out
        forecasts = _forecasts(training, condition, tried)
    return Profile(
        condition.subject,
        condition.paradigm.name,
        training.ch_names,
        training.microvolts_per_unit,
        models,
        verdict.is_responsive(models),
        forecasts,
        verdict.in_words(models, forecasts, training, condition),
        setup=setup_of(last.stream, (last.settings or {}).get("display"), last.facts.get("screen")),
    )


def is_clear(recordings: Sequence[Recording], condition: Condition) -> bool:
    """Whether these show the response so well that a longer calibration would add little."""
    if condition.method.registered_as:
        return False
    training = training_set(recordings, condition)
    try:
        models = _fit(training.trials, training.ch_names, condition, [condition.decoder.name])
    except SpellerError:
        return False
    learns = condition.paradigm.has_edges and getattr(condition.decoder.settings, "learn", False)
    return any(model.z_score >= (CLEAR_TO_LEARN if learns else CLEAR) for model in models.values())


def _forecasts(
    training: TrainingSet, condition: Condition, names: list[str]
) -> dict[str, CrossValidationScore]:
    tests = [
        (_fit(seen, training.ch_names, condition, names), x) for seen, x in folds(training.trials)
    ]
    found = {}
    for name in names if tests else []:
        method, settings = METHODS[name], condition.decoder.changed_to(name).settings
        if method.model is None or all(method.model_in(models) for models, _ in tests):
            makers = [(partial(method.build, settings, method.model_in(m)), x) for m, x in tests]
            setup = condition.setup_for(
                training.ch_names,
                len(condition.paradigm.frequencies_hz or condition.targets.home.names),
            )
            found[name] = forecast(makers, setup)
    return found


def _fit(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], condition: Condition, names: list[str]
) -> dict[str, Model]:
    """A model that this data cannot give is left out, unless the config's decoder needs it."""
    models: dict[str, Model] = {}
    for name in sorted(names, key=lambda name: name != condition.decoder.name):
        method = METHODS[name]
        if method.fit and method.kind not in models:
            try:
                settings = condition.decoder.changed_to(name).settings
                models[method.kind] = method.fit(trials, ch_names, settings)
            except SpellerError:
                if name == condition.decoder.name:
                    raise
    return models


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
) -> CrossValidationScore:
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
    return CrossValidationScore(len(outcomes), right, len(typed) - right, seconds)


def _lone_trial(
    decoder: Decoder, setup: DecoderSetup, trial: TrainingTrial
) -> tuple[str | None, float]:
    names = ["0" if key == trial.gazed else str(key + 1) for key in range(setup.keys)]
    selector = Selector(decoder, Targets.named(names), len(setup.ch_names), TRIAL_S)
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
        make(replace(setup, keys=keys)), Targets.named([*map(str, range(keys))]), channels, TRIAL_S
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
