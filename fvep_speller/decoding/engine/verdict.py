"""The result of a calibration in plain words."""

from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.profile import CrossValidationScore
from fvep_speller.decoding.engine.training import TrainingSet
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.registered.method import RegisteredModel
from fvep_speller.decoding.table import METHODS

ENOUGH_S = 60.0  # a live calibration has more, unless it ends early on a clear response
GOOD_SHARE, WORTH_A_TRY = 0.8, 0.2  # of held-out trials that are right


def is_borne_out(model: Model | None) -> bool:
    """Whether held-out data show its response. A decoder that has no model needs none."""
    return model is None or bool(model.z_score >= model.least_z)


def is_withheld(models: dict[str, Model], condition: Condition) -> bool:
    """A decoder that a person may depend on needs its own kind of response. The papers' do not."""
    method = condition.method
    return method.is_asynchronous and not is_borne_out(method.model_in(models))


def is_responsive(models: dict[str, Model]) -> bool:
    return any(map(is_borne_out, models.values()))


def would_serve(models: dict[str, Model], condition: Condition) -> str:
    """Advice for a calibration that found a response, but not one for the config's decoder."""
    able = [
        name
        for name in condition.rivals
        if METHODS[name].is_asynchronous
        and (model := METHODS[name].model_in(models))
        and is_borne_out(model)
    ]
    advice = condition.paradigm.advice
    if able:
        advice = f"{able[0]} would do better: set `decoder: {able[0]}`."
        advice += condition.paradigm.recalibration_note(able[0])
    return (
        f"The calibration does not bear {condition.decoder.name} out, so it types nothing. {advice}"
    )


def in_words(
    models: dict[str, Model],
    forecasts: dict[str, CrossValidationScore],
    training: TrainingSet,
    condition: Condition,
) -> str:
    """The first line is the verdict itself; the others give the details."""
    paradigm = condition.paradigm
    advice = paradigm.advice
    if too_short := _too_short(training):
        advice = f"{too_short} Record a longer one, or give several recordings together."
    if too_short and not is_responsive(models):
        lines = [
            "The calibration is too short to show a response, so this profile will type nothing."
        ]
        return "\n".join([*lines, advice, *training.notes])
    if not is_responsive(models):
        cause = paradigm.no_response
        details = [
            model.describe(training.ch_names)
            for model in models.values()
            if paradigm.mental_task or isinstance(model, RegisteredModel)
        ]
        return "\n".join(
            [f"{cause}, so this profile will type nothing.", advice, *details, *training.notes]
        )
    own = forecasts.get(condition.decoder.name)
    if is_withheld(models, condition):
        lines = [would_serve(models, condition)]
    elif paradigm.mental_task and not _can_use(models, own):
        lines = [
            f"This person cannot use {paradigm.mental_task} as things are: expect missed and wrong "
            "commands, and false ones at rest. Do not leave them to depend on it.",
            advice,
        ]
    elif (method := condition.method).registered_as:
        lines = [
            f"{condition.decoder.name} found a response."
            if is_borne_out(method.model_in(models))
            else f"{condition.decoder.name} is not shown to beat guessing: expect wrong keys."
        ]
    elif own is None:
        lines = ["A response was found, but there were too few cued keys to predict accuracy."]
    elif own.right >= GOOD_SHARE * own.trials:
        lines = [f"Good response. {_expectation(own, condition)}"]
    else:
        lines = [f"Weak response. {_expectation(own, condition)}", advice]
    lines += [model.describe(training.ch_names) for model in models.values()]
    lines += [
        f"{name}, on held-out data: {found.right} right, {found.wrong} wrong, "
        f"{found.trials - found.right - found.wrong} not typed in time; "
        f"{found.seconds + condition.gaze_shift_s:.1f} s a {condition.paradigm.unit}."
        for name, found in forecasts.items()
    ]
    if len(forecasts) > 1 and (best := recommended(forecasts, models)):
        lines.append(f"Recommended decoder: {best}.{condition.paradigm.recalibration_note(best)}")
    return "\n".join(lines + training.notes)


def _too_short(training: TrainingSet) -> str:
    """Empty if it is long enough that its length is not to blame."""
    if training.cued_s >= ENOUGH_S:
        return ""
    return (
        f"It has only {training.cued_s:.0f} s under a cue, and should have {ENOUGH_S:.0f} or more."
    )


def recommended(forecasts: dict[str, CrossValidationScore], models: dict[str, Model]) -> str | None:
    """The fastest that is silent at rest, with each wrong key counted against three right ones."""
    worth = {
        name: (found.right - 3 * found.wrong) / (found.seconds + 1)
        for name, found in forecasts.items()
        if METHODS[name].is_asynchronous
        and found.right > max(3 * found.wrong, WORTH_A_TRY * found.trials)
        and is_borne_out(METHODS[name].model_in(models))
    }
    return max(worth, key=lambda name: worth[name], default=None)


def _can_use(models: dict[str, Model], found: CrossValidationScore | None) -> bool:
    is_clear = all(model.is_usable for model in models.values())
    return is_clear and (found is None or found.right > 2 * found.wrong)


def _expectation(found: CrossValidationScore, condition: Condition) -> str:
    if found.right == 0:
        return "Expect it to type little or nothing."
    # Half a trial either way, since a dozen trials cannot promise 100%.
    share = (found.right + 0.5) / (found.trials + 1)
    return (
        f"Expect about {5 * round(20 * share)}% of {condition.paradigm.unit}s right at the first "
        f"try, at {found.seconds + condition.gaze_shift_s:.1f} s a {condition.paradigm.unit}."
    )
