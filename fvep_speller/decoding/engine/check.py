"""From a few cued keys to the profile to go on with, or to the reason why there is none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.core.arrays import Bools
from fvep_speller.decoding.base import Drift
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.profile import Profile, edge_model
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import training_set
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.recheck import Recheck, recheck
from fvep_speller.decoding.shared.training import working_channels
from fvep_speller.preprocessing.channels import listed

# In standard errors. Over all delays, Gaussian noise reaches the first once in some 3000 checks.
FOUND, CLEAR = 4.5, 9.0
LEAST_SIZE = 0.3  # of a response that is found and not clear
LEAST_KEPT_SIZE = 0.5  # where the decoder cannot take in a new size
BETTER = 1.2  # the calibration must fit so much better for all that was learned to be dropped
LOUD, FAINT = 2.5, 0.25  # a channel's amplitude against what it was


@dataclass(frozen=True)
class CheckResult:
    profile: Profile | None  # None if it failed
    text: str  # today's delay and size, or the cause of the failure
    drift: Drift | None = None  # if a response was found
    is_clear: bool = False  # more keys would add nothing
    is_from_cued: bool = False


def check(
    recordings: Sequence[Recording], condition: Condition, own: Profile, cued: Profile
) -> CheckResult:
    """`own` is the profile in force. Raises SpellerError if no occipital electrode works."""
    training = training_set(recordings, condition, own)
    trials = [trial for trial in training.trials if trial.gazed is not None]
    working = working_channels(trials, training.ch_names)
    model, first = edge_model(own), edge_model(cued)
    assert model is not None
    lacking = model.channels & ~working
    if (lacking == model.channels).all():
        return CheckResult(
            None, f"{_named(own.ch_names, lacking)} no usable signal: reseat the cap."
        )
    found, profile = recheck(model, trials, working), own
    if first and first.seconds != model.seconds and np.array_equal(first.channels, model.channels):
        other = recheck(first, trials, working)
        found, profile = (
            (other, cued) if other.fit > max(BETTER * found.fit, FOUND) else (found, own)
        )
    method = condition.method
    adapts = bool(method.learns or method.adapt) and found.model is not None
    size = profile.size * (found.size if adapts else found.kept_size)
    today = Drift(found.shift_ms, max(size, 0)) if found.z_score >= FOUND else None
    is_enough = found.z_score >= CLEAR or (found.z_score >= FOUND and size >= LEAST_SIZE)
    if not is_enough or (not (adapts and method.learns) and size < LEAST_KEPT_SIZE):
        return CheckResult(None, _cause(found, size, own.ch_names, lacking), today)
    learned = replace(profile, shift_ms=found.shift_ms)
    if adapts and found.model:
        models = profile.models | {EdgeModel.KIND: found.model}
        if method.adapt and (kept := method.model_in(models)):
            models[kept.KIND] = method.adapt(kept, trials, found.shift_ms)
        learned = replace(learned, models=models, size=size, self_taught=True)
    return CheckResult(learned, str(today), today, found.z_score >= CLEAR, profile is not own)


def _cause(found: Recheck, size: float, ch_names: Sequence[str], lacking: Bools) -> str:
    loud, faint, used = found.noise > LOUD, found.noise < FAINT, np.isfinite(found.noise).sum()
    if lacking.any():
        return f"{_named(ch_names, lacking)} no usable signal: reseat the cap."
    if used > 2 and loud.sum() > 0.7 * used:
        return "Every electrode is far noisier than it was: check the reference and the ground."
    if used > 2 and faint.sum() > 0.7 * used:
        return "Every electrode is far quieter than EEG: check that the cap is on."
    if loud.any():
        return f"{_named(ch_names, loud)} far more noise than before: check the contact."
    if faint.any():
        return f"{_named(ch_names, faint)} far less signal than before: check the contact."
    if found.z_score >= FOUND > found.fit:
        return "The response is at other electrodes: put the cap as it was, or calibrate again."
    if found.z_score >= FOUND:
        return (
            f"Only {max(size, 0):.0%} of the calibrated response is left: put the cap as it was, "
            "check the screen and the glasses, or calibrate again."
        )
    return (
        "No response to the flashes was found: check that the cap is on and in its place, and "
        "that the person is awake and can see the screen. After a change of screen or "
        "amplifier, calibrate again."
    )


def _named(ch_names: Sequence[str], chosen: Bools) -> str:
    names = [label for label, is_chosen in zip(ch_names, chosen, strict=True) if is_chosen]
    return f"{listed(names)} {'gives' if len(names) == 1 else 'give'}"
