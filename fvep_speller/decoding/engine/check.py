"""The check: a short recalibration that tests a profile on a few cued keys.

It measures today's delay and size of the response, and returns either the updated profile or the
likeliest cause of the failure, such as a loose electrode.

A *profile* holds one person's calibrated models. The response's *size* is its amplitude, where 1 is
that at calibration.

It takes the match of `shared.mismatch` for the cued keys. It passes at 9 standard errors, or after
ten keys at 4.5 with 30% of the calibrated size. `ica` needs half of that size, and so do the
papers' decoders, along the old pattern.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvep_speller.core.arrays import Bools
from fvep_speller.decoding.base import Drift
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.fitting import fit_eyes
from fvep_speller.decoding.engine.profile import Profile, edge_model
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import training_set
from fvep_speller.decoding.eyes.survey import NOT_APART, is_usable
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.recheck import Recheck, recheck
from fvep_speller.decoding.shared.training import working_channels
from fvep_speller.preprocessing.channels import join_names

# The z scores at which a response counts as found, and as clear. Over all delays, Gaussian noise
# reaches the first once in some 3000 checks.
FOUND_Z, CLEAR_Z = 4.5, 9.0
# The least size of the response that passes, where the calibrated size is 1:
LEAST_SIZE = 0.3  # if the response is found but not clear
LEAST_KEPT_SIZE = 0.5  # if the decoder cannot adapt to a new size
BETTER_FIT = 1.2  # what was learned is dropped if the cued calibration fits this many times better
NOISY, QUIET = 2.5, 0.25  # limits of a channel's background amplitude, relative to the model's
# The cues under which the gaze was on another key, from which the check fails, if the response to
# the cued keys is not clear, and if it is.
MOST_MISSES = (2, 3)
MISSED = "The gaze does not reach the marked keys: check the screen's place, or use large keys."


@dataclass(frozen=True)
class CheckResult:
    """The outcome of a check."""

    profile: Profile | None  # to go on with; None if the check failed
    text: str  # today's delay and size, or the cause of the failure
    drift: Drift | None = None  # if a response was found
    is_clear: bool = False  # more cued keys would add nothing
    is_from_cued: bool = False  # it went back to the cued calibration, and dropped what was learned


def check(
    recordings: Sequence[Recording], condition: Condition, own: Profile, cued: Profile
) -> CheckResult:
    """Test the profile in force, `own`, on cued recordings, and adapt it to today's response.

    `cued` is the profile as it was calibrated, before any learning. It takes the place of `own` if
    it fits clearly better. Raises SpellerError if no occipital electrode works.
    """
    training, eyes, _ = fit_eyes(training_set(recordings, condition, own), condition, own)
    trials = [trial for trial in training.trials if trial.gazed is not None]
    working = working_channels(trials, training.ch_names)
    model, base = edge_model(own), edge_model(cued)
    assert model is not None
    lacking = model.channels & ~working
    if (lacking == model.channels).all():
        return CheckResult(None, _no_signal(own.ch_names, lacking))
    found, profile = recheck(model, trials, working), own
    if base and base.seconds != model.seconds and np.array_equal(base.channels, model.channels):
        other = recheck(base, trials, working)
        if other.fit > max(BETTER_FIT * found.fit, FOUND_Z):
            found, profile = other, cued
    method = condition.method
    adapts = bool(method.learns or method.adapt) and found.model is not None
    size = profile.size * (found.size if adapts else found.kept_size)
    today = Drift(found.shift_ms, max(size, 0)) if found.z_score >= FOUND_Z else None
    is_enough = found.z_score >= CLEAR_Z or (found.z_score >= FOUND_Z and size >= LEAST_SIZE)
    misses = 0 if eyes else found.misses  # the fit of large targets has weighed each look
    if misses >= MOST_MISSES[found.z_score >= CLEAR_Z]:
        return CheckResult(None, MISSED, today)
    if not is_enough or (not (adapts and method.learns) and size < LEAST_KEPT_SIZE):
        return CheckResult(None, _cause(found, size, own.ch_names, lacking), today)
    if eyes and not is_usable(eyes):
        return CheckResult(None, f"{NOT_APART}: check that the screen is before the eyes.", today)
    learned = replace(profile, shift_ms=found.shift_ms, eyes=eyes or own.eyes)
    if adapts and found.model:
        models = profile.models | {EdgeModel.KIND: found.model}
        if method.adapt and (kept := method.model_in(models)):
            models[kept.KIND] = method.adapt(kept, trials, found.shift_ms)
        learned = replace(learned, models=models, size=size, self_taught=True)
    text = f"{today}; {str(eyes).removesuffix('.')}" if eyes else str(today)
    is_clear = found.z_score >= CLEAR_Z and not misses
    return CheckResult(learned, text, today, is_clear, profile is not own)


def _cause(found: Recheck, size: float, ch_names: Sequence[str], lacking: Bools) -> str:
    """Return the likeliest cause of a failed check, with advice. `lacking` marks dead channels."""
    noisy, quiet, used = found.noise > NOISY, found.noise < QUIET, np.isfinite(found.noise).sum()
    if lacking.any():
        return _no_signal(ch_names, lacking)
    if used > 2 and noisy.sum() > 0.7 * used:
        return "Every electrode is far noisier than it was: check the reference and the ground."
    if used > 2 and quiet.sum() > 0.7 * used:
        return "Every electrode is far quieter than EEG: check that the cap is on."
    if noisy.any():
        return f"{_channels_give(ch_names, noisy)} far more noise than before: check the contact."
    if quiet.any():
        return f"{_channels_give(ch_names, quiet)} far less signal than before: check the contact."
    if found.z_score >= FOUND_Z > found.fit:
        return "The response is at other electrodes: put the cap as it was, or calibrate again."
    if found.z_score >= FOUND_Z:
        return (
            f"Only {max(size, 0):.0%} of the calibrated response is left: put the cap as it was, "
            "check the screen and the glasses, or calibrate again."
        )
    return (
        "No response to the flashes was found: check that the cap is on and in its place, and "
        "that the person is awake and can see the screen. After a change of screen or "
        "amplifier, calibrate again."
    )


def _no_signal(ch_names: Sequence[str], lacking: Bools) -> str:
    return f"{_channels_give(ch_names, lacking)} no usable signal: reseat the cap."


def _channels_give(ch_names: Sequence[str], chosen: Bools) -> str:
    """Return the start of a sentence about the chosen channels, such as "Oz gives"."""
    names = [label for label, is_chosen in zip(ch_names, chosen, strict=True) if is_chosen]
    return f"{join_names(names)} {'gives' if len(names) == 1 else 'give'}"
