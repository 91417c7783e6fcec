"""From cued recordings to a profile."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from fvep_speller.conditioning.signal import RATE_HZ
from fvep_speller.config.model import Config
from fvep_speller.decoders.base import Lesson, Rig
from fvep_speller.decoders.table import METHODS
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
    if not any(recording.spans for recording in recordings):
        raise SpellerError(recordings[0].lack_of_spans)
    course = gather_lessons(recordings, config)
    cued_s = sum(x.end - x.begin for x in course.lessons if x.gazed is not None) / RATE_HZ
    if cued_s < LEAST_CUED_S:
        raise SpellerError(
            f"Only {cued_s:.0f} s of live EEG under a cued, flickering key in "
            f"{', '.join(recording.name for recording in recordings)}, and {LEAST_CUED_S:.0f} s "
            "are the least: use the recording of a whole calibration, or calibrate again."
        )
    names = config.rivals
    models = _fit(course.lessons, course.labels, names)
    tried = names if compare else [config.decoder.name]
    tests = [(_fit(seen, course.labels, tried), unseen) for seen, unseen in folds(course.lessons)]
    forecasts = {}
    for name in tried if tests else []:
        method, settings = METHODS[name], config.with_decoder(name).decoder.settings
        makers = [(partial(method.build, settings, method.model_in(m)), x) for m, x in tests]
        forecasts[name] = forecast(makers, Rig(course.labels, 0))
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
        models = _fit(course.lessons, course.labels, [config.decoder.name])
    except SpellerError:
        return False
    return any(model.clarity >= CLEAR for model in models.values())


def _fit(lessons: Sequence[Lesson], labels: Sequence[str], names: list[str]) -> dict[str, Any]:
    methods = [METHODS[name] for name in names]
    fitters = {m.model.__name__: m.fit for m in methods if m.model and m.fit}
    return {kind: fitter(lessons, labels) for kind, fitter in fitters.items()}
