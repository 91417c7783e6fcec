"""Judges a calibration: whether it found a response, which decoder to use, and what to say.

`forecasts` are the decoders' cross-validation results. A decoder is *withheld* if it may not type
because its own model found no response. A *switch* is a two-command BCI.
"""

from typing import NamedTuple

from scipy.special import betaincinv

from fvep_speller.core.placement import EyeFit
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.profile import CrossValidationScore
from fvep_speller.decoding.engine.training import TrainingSet
from fvep_speller.decoding.eyes.survey import NOT_APART, is_usable
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.registered.method import RegisteredModel
from fvep_speller.decoding.table import METHODS

# With less cued EEG, a poor result is blamed on the length. A live calibration has more, unless it
# ends early on a clear response.
ENOUGH_S = 60.0
# The held-out accuracy for "Good response", and the one that a recommended decoder must exceed.
GOOD_ACCURACY, LEAST_ACCURACY = 0.8, 0.2
# When the response to a flash usually peaks, and the latest peak that a decoder can wholly follow.
USUAL_PEAK_MS, LATE_PEAK_MS = (70, 160), 430
GOOD_EVIDENCE_S = 4.0  # the same for large targets, as the time that the EEG takes to show a look


class BestKeys(NamedTuple):
    """How often the cued key scored best in held-out stretches, by the seconds that were used."""

    right: dict[float, int]
    trials: int
    keys: float  # that there were to choose from


def is_significant(model: Model | None) -> bool:
    """Return whether held-out data show the model's response. True where no model is needed."""
    return model is None or bool(model.z_score >= model.least_z)


def is_withheld(models: dict[str, Model], condition: Condition) -> bool:
    """Return whether the config's decoder must not type, for lack of its own kind of response.

    This applies only to asynchronous decoders, on which a person may depend, and not to those that
    reproduce a paper.
    """
    method = condition.method
    return method.is_asynchronous and not is_significant(method.model_in(models))


def is_responsive(models: dict[str, Model]) -> bool:
    """Return whether any of the models shows a response."""
    return any(map(is_significant, models.values()))


def advice_for_withheld(models: dict[str, Model], condition: Condition) -> str:
    """Return advice for a calibration that found a response, but none for the config's decoder."""
    able = [
        name
        for name in condition.compatible_decoders
        if METHODS[name].is_asynchronous
        and (model := METHODS[name].model_in(models))
        and is_significant(model)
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
    eyes: EyeFit | None = None,
    best_keys: BestKeys | None = None,
) -> str:
    """Return the result of a calibration as text: the verdict on the first line, then details."""
    paradigm, is_short = condition.paradigm, training.cued_s < ENOUGH_S
    advice = paradigm.advice
    if is_short:
        advice = (
            f"It has only {training.cued_s:.0f} s under a cue, and should have {ENOUGH_S:.0f} or "
            "more. Record a longer one, or give several recordings together."
        )
    if not is_responsive(models):
        cause = (
            "The calibration is too short to show a response" if is_short else paradigm.no_response
        )
        details = [
            model.describe(training.ch_names)
            for model in models.values()
            if not is_short and (paradigm.mental_task or isinstance(model, RegisteredModel))
        ]
        lines = [f"{cause}, so this profile will type nothing.", advice, *details]
        lines += [*_accuracy(best_keys), *_delay(models, condition)]
        return "\n".join(lines + training.notes)
    own = forecasts.get(condition.decoder.name)
    if is_withheld(models, condition):
        lines = [advice_for_withheld(models, condition)]
    elif paradigm.mental_task and not _can_use(models, own):
        lines = [
            f"This person cannot use {paradigm.mental_task} as things are: expect missed and wrong "
            "commands, and false ones at rest. Do not leave them to depend on it.",
            advice,
        ]
    elif (method := condition.method).registered_as:
        lines = [
            f"{condition.decoder.name} found a response."
            if is_significant(method.model_in(models))
            else f"{condition.decoder.name} is not shown to beat guessing: expect wrong keys."
        ]
    elif eyes and not is_usable(eyes):
        lines = [
            f"{NOT_APART}, so the person cannot type or call by gaze.",
            "Put the screen straight before the eyes and calibrate again, or use a switch.",
        ]
    elif eyes:
        fitted = f"{len(eyes.sizes)} targets suit these eyes."
        is_good = eyes.evidence_s <= GOOD_EVIDENCE_S
        lines = [f"{'Good' if is_good else 'Weak'} response. {fitted}", f"Fitted: {eyes}"]
        lines += [] if is_good else [advice]
    elif own is None:
        lines = ["A response was found, but there were too few cued keys to predict accuracy."]
    elif own.right >= GOOD_ACCURACY * own.trials:
        lines = [f"Good response. {_expectation(own, condition)}"]
    else:
        lines = [f"Weak response. {_expectation(own, condition)}", advice]
    lines += [*_accuracy(best_keys), *_delay(models, condition)]
    lines += [model.describe(training.ch_names) for model in models.values()]
    lines += [
        f"{name}, on held-out data: {score.right} right, {score.wrong} wrong, "
        f"{score.trials - score.right - score.wrong} not typed in time; "
        f"{score.seconds + condition.gaze_shift_s:.1f} s a {paradigm.unit}."
        for name, score in forecasts.items()
    ]
    if len(forecasts) > 1 and (best := recommended(forecasts, models)):
        lines.append(f"Recommended decoder: {best}.{paradigm.recalibration_note(best)}")
    return "\n".join(lines + training.notes)


def recommended(forecasts: dict[str, CrossValidationScore], models: dict[str, Model]) -> str | None:
    """Return the name of the fastest decoder that is silent at rest, or None if none will do.

    Each wrong key counts against three right ones.
    """
    worth = {
        name: (score.right - 3 * score.wrong) / (score.seconds + 1)
        for name, score in forecasts.items()
        if METHODS[name].is_asynchronous
        and score.right > max(3 * score.wrong, LEAST_ACCURACY * score.trials)
        and is_significant(METHODS[name].model_in(models))
    }
    return max(worth, key=lambda name: worth[name], default=None)


def _can_use(models: dict[str, Model], score: CrossValidationScore | None) -> bool:
    """Return whether a switch works: its models are usable, and over 2 in 3 selections right."""
    is_clear = all(model.is_usable for model in models.values())
    return is_clear and (score is None or score.right > 2 * score.wrong)


def _expectation(score: CrossValidationScore, condition: Condition) -> str:
    """Return a sentence on the accuracy and speed to expect."""
    if score.right == 0:
        return "Expect it to type little or nothing."
    # Half a trial either way, since a dozen trials cannot promise 100%.
    share = (score.right + 0.5) / (score.trials + 1)
    unit = condition.paradigm.unit
    return (
        f"Expect about {5 * round(20 * share)}% of {unit}s right at the first try "
        f"({_interval(score.right, score.trials)}, from {score.trials} trials), at "
        f"{score.seconds + condition.gaze_shift_s:.1f} s a {unit}."
    )


def _interval(right: int, trials: int) -> str:
    """Return Clopper and Pearson's 95% interval for a share, in words."""
    low = betaincinv(right, trials - right + 1, 0.025) if right else 0.0
    high = betaincinv(right + 1, trials - right, 0.975) if right < trials else 1.0
    return f"95% interval {100 * low:.0f} to {high:.0%}"


def _accuracy(best: BestKeys | None) -> list[str]:
    """Return a sentence on the best key's accuracy against time, if that was tested."""
    if best is None:
        return []
    shares = [f"{right / best.trials:.0%} at {s:.2g} s" for s, right in best.right.items()]
    interval = _interval(list(best.right.values())[-1], best.trials)
    return [
        f"Best key in {best.trials} held-out trials: {', '.join(shares)} ({interval}); chance is "
        f"{1 / best.keys:.0%}."
    ]


def _delay(models: dict[str, Model], condition: Condition) -> list[str]:
    """Return a sentence on the time from a flash's marker to the peak of its response."""
    if condition.paradigm.mental_task:
        return []
    model = models.get(EdgeModel.KIND)
    if not (isinstance(model, EdgeModel) and is_significant(model)):
        why = (
            "no response was found in time" if condition.paradigm.has_edges else "sinusoids hide it"
        )
        return [f"Delay: not known, as {why}. `fvep-speller doctor --person` measures it."]
    (soonest, latest), peak_ms = USUAL_PEAK_MS, model.peak_ms
    text = f"Delay: the response peaks {peak_ms:.0f} ms after the marker"
    text += f"; {soonest} to {latest} is usual."
    if peak_ms > latest + 40:
        text += f" So the screen and the amplifier add some {round(peak_ms - 120, -1):.0f} ms."
    if peak_ms > LATE_PEAK_MS:
        text += " That is too long: use cables, and turn off the screen's picture processing."
    return [text]
