"""Calibration: fits decoders to cued recordings, cross-validates them, and returns a profile.

Cross-validation predicts how well each decoder will type for this person, by letting it type on
calibration data that it was not fitted to. One cued stretch is too short to be a test trial. So
held-out stretches are joined end to end, with the keys renumbered to make the gazed one the same
throughout, and a trial begins at each join. That needs onset and offset markers (edges). In a
paradigm without them, each stretch is a trial by itself.

A *profile* holds one person's fitted models. A *stretch* is one period of flicker under one cue,
and is held in a `TrainingTrial`. A *test trial* is one attempt to select a key. The `Condition`
holds the settings that decoding needs. Positions are sample indices at `RATE_HZ`, unless a name
ends in `_s`.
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
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.engine import verdict
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.core import as_waker
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.decoding.engine.fitting import fit_eyes
from fvep_speller.decoding.engine.profile import CrossValidationScore, Profile, setup_of
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.selector import Selector
from fvep_speller.decoding.engine.training import TrainingSet, training_set
from fvep_speller.decoding.eyes.survey import is_usable
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.table import METHODS
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

LEAST_CUED_S = 15.0  # a calibration with less EEG under a cue is refused
# A calibration may end early at this `Model.z_score`: the response's size in held-out trials, in
# standard errors above zero. It is lower for a decoder that goes on learning while the person
# types, which soon makes up the difference.
CLEAR_Z, CLEAR_Z_IF_LEARNING = 18.0, 11.0
FOLDS = 3  # of the cross-validation
TRIAL_S = 12.0  # the time limit of a test trial
WINDOWS_S = (1.0, 2.0)  # for the best key's accuracy, besides the whole stretch
MOST_TRIALS = 8  # test trials per fold
_LEAD_IN = to_samples(10)  # samples: the most EEG that a decoder sees before a test trial
_CUED = "0"  # the name of the cued key in every test trial

Build = Callable[[DecoderSetup], Decoder]
Outcome = tuple[str | None, float]  # the key that a test trial typed, if any, and its seconds


def calibrate(
    recordings: Sequence[Recording], condition: Condition, compare: bool = True
) -> Profile:
    """Fit every decoder that shares this calibration, cross-validate them, and return the profile.

    Without `compare`, only the config's own decoder is cross-validated. Raises SpellerError if
    there is too little cued EEG, or if that decoder cannot be fitted.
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
    training, eyes, _ = fit_eyes(training, condition)
    # The decoder that watches the wake key needs its model, even if it cannot read every key.
    fitted = [*condition.compatible_decoders, as_waker(condition).decoder.name]
    models = _fit(training.trials, training.ch_names, condition, fitted)
    names = condition.compatible_decoders if compare else [condition.decoder.name]
    # `registered_as` marks a user's own trained decoder. Those are left out: cross-validation
    # renumbers the keys, which a classifier of key numbers could not follow.
    tried = [name for name in names if not METHODS[name].registered_as]
    forecasts, last, best_keys = dict[str, CrossValidationScore](), recordings[-1], None
    if not eyes:  # the fit of large targets has its own forecast
        with suppress(SpellerError):  # too few trials to leave some out
            forecasts, best_keys = _cross_validate(training, condition, tried)
    return Profile(
        condition.subject,
        condition.paradigm.name,
        training.ch_names,
        training.microvolts_per_unit,
        models,
        verdict.is_responsive(models),
        forecasts,
        verdict.in_words(models, forecasts, training, condition, eyes, best_keys),
        eyes=eyes if eyes and is_usable(eyes) and verdict.is_responsive(models) else None,
        setup=setup_of(
            last.stream,
            (last.settings or {}).get("display"),
            last.facts.get("screen"),
            last.flicker or condition.paradigm.title,
        ),
    )


def is_clear(recordings: Sequence[Recording], condition: Condition) -> bool:
    """Return whether the response is so clear that a longer calibration would add little."""
    if condition.method.registered_as:  # a user's own trained decoder never ends it early
        return False
    training = training_set(recordings, condition)
    try:
        models = _fit(training.trials, training.ch_names, condition, [condition.decoder.name])
    except SpellerError:
        return False
    learns = condition.paradigm.has_edges and getattr(condition.decoder.settings, "learn", False)
    least_z = CLEAR_Z_IF_LEARNING if learns else CLEAR_Z
    hz = condition.paradigm.frequencies_hz
    return any(model.z_score >= least_z and model.covers(hz) for model in models.values())


def _fit(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], condition: Condition, names: list[str]
) -> dict[str, Model]:
    """Fit the models of the named decoders, and return them by kind.

    A model that cannot be fitted is left out, unless the config's decoder needs it: that raises.
    """
    models: dict[str, Model] = {}
    # The config's decoder goes first, so a model that several share is fitted with its settings.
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


def _cross_validate(
    training: TrainingSet, condition: Condition, names: list[str]
) -> tuple[dict[str, CrossValidationScore], verdict.BestKeys | None]:
    """Return the score of each decoder that can be fitted in every fold, and the config's curve."""
    trials = training.trials
    cued = [i for i, x in enumerate(trials) if x.gazed is not None and not x.is_flash]
    if len(cued) < FOLDS:
        return {}, None
    folds = []  # the models that were fitted in each, and its held-out trials
    for held in (cued[fold::FOLDS] for fold in range(FOLDS)):
        seen = [x for i, x in enumerate(trials) if i not in held]
        folds.append((_fit(seen, training.ch_names, condition, names), [trials[i] for i in held]))
    # One key for each frequency, or else those of the first (home) page.
    keys = len(condition.paradigm.frequencies_hz or condition.targets.home.names)
    scores, best_keys = {}, None
    for name in names:
        method, settings = METHODS[name], condition.decoder.changed_to(name).settings
        if method.model is None or all(method.model_in(models) for models, _ in folds):
            tests = [(partial(method.build, settings, method.model_in(m)), x) for m, x in folds]
            scores[name] = _score(tests, setup := condition.setup_for(training.ch_names, keys))
            if name == condition.decoder.name:
                best_keys = _best_keys(tests, setup)
    return scores, best_keys


def _best_keys(
    tests: Sequence[tuple[Build, list[TrainingTrial]]], setup: DecoderSetup
) -> verdict.BestKeys:
    """Count how often the cued key scores best in the first seconds of a held-out stretch."""
    held = [(build, trial) for build, trials in tests for trial in trials[:MOST_TRIALS]]
    shortest_s = min(trial.end - trial.begin for _, trial in held) / RATE_HZ
    right = dict.fromkeys([*(s for s in WINDOWS_S if s < 0.9 * shortest_s), shortest_s], 0)
    counts = []
    for build, trial in held:
        edges = trial.edges.between(trial.signal.begin, trial.end)
        shown, numbers = np.unique(edges.key, return_inverse=True)
        counts.append(keys := max(len(shown), 2) if len(shown) else setup.keys)
        gazed = int(np.searchsorted(shown, trial.gazed or 0)) if len(shown) else trial.gazed
        buffer = RingBuffer(trial.signal.eeg_uv.shape[1])
        buffer.start = trial.start or trial.begin
        for at, key, is_onset in zip(edges.at, numbers, edges.is_onset, strict=True):
            buffer.add_edge(at, key, is_onset)
        decoder = build(replace(setup, keys=keys))
        for seconds in right:
            end = trial.begin + to_samples(seconds)
            buffer.add_signal(trial.signal.cut(buffer.end or trial.signal.begin, end))
            scores = decoder.score(buffer, trial.begin, end, None)
            right[seconds] += bool(np.ptp(scores) and np.argmax(scores) == gazed)
    return verdict.BestKeys(right, len(held), float(np.mean(counts)))


def _score(
    tests: Sequence[tuple[Build, list[TrainingTrial]]], setup: DecoderSetup
) -> CrossValidationScore:
    """Score one decoder. Each test has a function that builds it, and trials it has not seen."""
    # Each test trial begins with another stretch: the list is rotated to start at `first`.
    outcomes = [
        _joined_trial(build, setup, trials[first:] + trials[:first])
        if len(trials[0].edges.at)
        else _single_trial(build(setup), setup, trials[first])
        for build, trials in tests
        for first in range(min(len(trials), MOST_TRIALS))
    ]
    typed = [key for key, _ in outcomes if key is not None]
    right = typed.count(_CUED)
    seconds = float(np.mean([seconds for _, seconds in outcomes]))
    return CrossValidationScore(len(outcomes), right, len(typed) - right, seconds)


def _single_trial(decoder: Decoder, setup: DecoderSetup, trial: TrainingTrial) -> Outcome:
    """Run a decoder on one held-out stretch, up to its first selection."""
    names = [_CUED if key == trial.gazed else str(key + 1) for key in range(setup.keys)]
    selector = Selector(decoder, Targets.named(names), len(setup.ch_names), TRIAL_S)
    # Three sample indices: `start` is when the flicker began (fractional; 0 if not given), `begin`
    # is the stretch's first sample, and `signal.begin` is earlier by a margin of EEG.
    selector.add_marker(markers.Marker((trial.start or trial.begin) / RATE_HZ, markers.START))
    signal = trial.signal.cut(trial.signal.begin, trial.end)
    for event in selector.add_signal(signal) + selector.flush():
        if isinstance(event, Selected):
            return event.key, event.time_s - trial.begin / RATE_HZ
    return None, (trial.end - trial.begin) / RATE_HZ


def _joined_trial(build: Build, setup: DecoderSetup, trials: list[TrainingTrial]) -> Outcome:
    """Run a decoder on held-out stretches joined end to end, until it selects or time is up."""
    keys = max(2, *(len(np.unique(trial.edges.key)) for trial in trials))
    channels = trials[0].signal.eeg_uv.shape[1]
    targets = Targets.named([str(key) for key in range(keys)])
    selector = Selector(build(replace(setup, keys=keys)), targets, channels, TRIAL_S)
    # The last trial stands in for the background that a session would have seen by now.
    last = trials[-1]
    lead_in = last.signal.cut(max(last.begin, last.end - _LEAD_IN), last.end)
    # The test trial has its own time axis, which starts at 0. The lead-in is moved to end there.
    selector.add_signal(replace(lead_in, begin=lead_in.begin - lead_in.end))
    selector.add_marker(markers.Marker(0.0, markers.START))
    now = 0  # samples of the test trial so far; a stretch's `begin` is moved to here
    for trial in trials:
        end = min(trial.end, trial.begin + to_samples(TRIAL_S) - now)  # cut at the time limit
        # Only the first stretch (`now` is 0) brings the edges of the margin before its `begin`.
        edges = trial.edges.between(trial.begin if now else trial.signal.begin, end)
        # The gazed key sorts first, and so is renamed "0", which is `_CUED`.
        order = sorted(set(edges.key), key=lambda key: key != trial.gazed)
        for at, key, is_onset in zip(edges.at, edges.key, edges.is_onset, strict=True):
            text = markers.tag(markers.ONSET if is_onset else markers.OFFSET, str(order.index(key)))
            selector.add_marker(markers.Marker((at - trial.begin + now) / RATE_HZ, text))
        for begin in range(trial.begin, end, RATE_HZ):  # one second at a time
            piece = replace(trial.signal.cut(begin, min(begin + RATE_HZ, end)), begin=now)
            now = piece.end
            for event in selector.add_signal(piece) + selector.flush():
                if isinstance(event, Selected):
                    return event.key, event.time_s
    return None, now / RATE_HZ
