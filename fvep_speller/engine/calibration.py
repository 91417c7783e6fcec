"""From cued recordings to a profile."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fvep_speller.conditioning.signal import RATE_HZ
from fvep_speller.config.model import Config
from fvep_speller.decoders.base import Lesson
from fvep_speller.decoders.table import METHODS, decoders_of
from fvep_speller.engine import verdict
from fvep_speller.engine.forecast import folds, forecast
from fvep_speller.engine.lessons import gather_lessons
from fvep_speller.engine.profile import Profile
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError

LEAST_CUED_S = 15.0
CLEAR = 18.0  # standard errors in held-out data


def calibrate(recordings: Sequence[Recording], config: Config, compare: bool = True) -> Profile:
    """Fit every decoder of the paradigm, and try each on data that it was not fitted to.

    Without `compare`, only the config's own decoder is tried.
    """
    course = gather_lessons(recordings, config)
    cued_s = sum(x.end - x.begin for x in course.lessons if x.gazed is not None) / RATE_HZ
    if cued_s < LEAST_CUED_S:
        raise SpellerError(
            f"Only {cued_s:.0f} s of live EEG under a cued, flickering key in "
            f"{', '.join(recording.name for recording in recordings)}, and {LEAST_CUED_S:.0f} s "
            "are the least: use the recording of a whole calibration, or calibrate again."
        )
    names = decoders_of(config.paradigm)
    models = _fit(course.lessons, course.labels, names)
    tried = names if compare else [config.decoder.name]
    tests = [(_fit(seen, course.labels, tried), unseen) for seen, unseen in folds(course.lessons)]
    forecasts = {}
    for name in tried if tests else []:
        method, settings = METHODS[name], config.with_decoder(name).decoder.settings
        kind = method.model.__name__
        forecasts[name] = forecast(
            [(partial(method.build, settings, m[kind], course.labels), x) for m, x in tests]
        )
    return Profile(
        config.subject,
        config.paradigm,
        course.labels,
        course.microvolts_per_unit,
        models,
        verdict.is_responsive(models),
        forecasts,
        verdict.in_words(models, forecasts, course, config),
    )


def is_clear(recordings: Sequence[Recording], config: Config) -> bool:
    """Whether these show the response so well that a longer calibration would add little."""
    course = gather_lessons(recordings, config)
    try:
        models = _fit(course.lessons, course.labels, decoders_of(config.paradigm))
    except SpellerError:
        return False
    return any(model.clarity >= CLEAR for model in models.values())


def _fit(lessons: Sequence[Lesson], labels: Sequence[str], names: list[str]) -> dict[str, Any]:
    fitters = {METHODS[name].model.__name__: METHODS[name].fit for name in names}
    return {kind: fitter(lessons, labels) for kind, fitter in fitters.items()}
