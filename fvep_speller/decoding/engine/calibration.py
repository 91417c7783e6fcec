"""From cued recordings to a profile."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.engine import verdict
from fvep_speller.decoding.engine.forecast import folds, forecast
from fvep_speller.decoding.engine.profile import Forecast, Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.setup import setup_of
from fvep_speller.decoding.engine.training import TrainingSet, training_set
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.table import METHODS

LEAST_CUED_S = 15.0
# Standard errors in held-out data. A decoder that goes on learning soon makes up the difference.
CLEAR, CLEAR_TO_LEARN = 18.0, 11.0


def calibrate(recordings: Sequence[Recording], config: Config, compare: bool = True) -> Profile:
    """Fit every decoder of the paradigm, and try each on data that it was not fitted to.

    Without `compare`, only the config's own decoder is tried.
    """
    if not any(recording.spans for recording in recordings):
        raise SpellerError(recordings[0].lack_of_spans)
    if len({recording.as_shown(config).layout == config.layout for recording in recordings}) == 1:
        config = recordings[0].as_shown(config)
    training = training_set(recordings, config)
    if training.cued_s < LEAST_CUED_S:
        raise SpellerError(
            f"The calibration is too short. Only {training.cued_s:.0f} s of live EEG under a cue "
            f"in {', '.join(recording.name for recording in recordings)}, and {LEAST_CUED_S:.0f} s "
            "are the least: use the recording of a whole calibration, "
            "check `paradigm` and `layout`, or calibrate again."
        )
    models = _fit(training.trials, training.ch_names, config, config.rivals)
    names = config.rivals if compare else [config.decoder.name]
    # A forecast renumbers the keys, which a classifier of key numbers could not follow.
    tried = [name for name in names if not METHODS[name].registered_as]
    forecasts, last = {}, recordings[-1]
    with suppress(SpellerError):  # too few trials to leave some out
        forecasts = _forecasts(training, config, tried)
    return Profile(
        config.subject,
        config.paradigm,
        training.ch_names,
        training.microvolts_per_unit,
        models,
        verdict.is_responsive(models),
        forecasts,
        verdict.in_words(models, forecasts, training, config),
        setup=setup_of(last.stream, (last.settings or {}).get("display"), last.facts.get("screen")),
    )


def is_clear(recordings: Sequence[Recording], config: Config) -> bool:
    """Whether these show the response so well that a longer calibration would add little."""
    if METHODS[config.decoder.name].registered_as:
        return False
    training = training_set(recordings, config)
    try:
        models = _fit(training.trials, training.ch_names, config, [config.decoder.name])
    except SpellerError:
        return False
    learns = config.has_edges and getattr(config.decoder.settings, "learn", False)
    return any(model.z_score >= (CLEAR_TO_LEARN if learns else CLEAR) for model in models.values())


def _forecasts(training: TrainingSet, config: Config, names: list[str]) -> dict[str, Forecast]:
    tests = [
        (_fit(seen, training.ch_names, config, names), x) for seen, x in folds(training.trials)
    ]
    found = {}
    for name in names if tests else []:
        method, settings = METHODS[name], config.with_decoder(name).decoder.settings
        if method.model is None or all(method.model_in(models) for models, _ in tests):
            makers = [(partial(method.build, settings, method.model_in(m)), x) for m, x in tests]
            setup = config.setup_for(
                training.ch_names, len(config.frequencies_hz or config.targets)
            )
            found[name] = forecast(makers, setup)
    return found


def _fit(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], config: Config, names: list[str]
) -> dict[str, Model]:
    """A model that this data cannot give is left out, unless the config's decoder needs it."""
    models: dict[str, Model] = {}
    for name in sorted(names, key=lambda name: name != config.decoder.name):
        method = METHODS[name]
        if method.fit and method.kind not in models:
            try:
                settings = config.with_decoder(name).decoder.settings
                models[method.kind] = method.fit(trials, ch_names, settings)
            except SpellerError:
                if name == config.decoder.name:
                    raise
    return models
