"""Fits large targets to the eyes, from the recordings of a calibration or a check.

The response and the gaze depend on each other: a cued target may be out of reach. So the response
is first fitted as if the gaze had followed every cue, and then again with each trial weighed by the
size that the gaze's model expects of it.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.placement import EyeFit, Placement, screen_of
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.engine.condition import Condition
from fvep_speller.decoding.engine.profile import Profile, edge_model
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.engine.training import TrainingSet, training_set
from fvep_speller.decoding.eyes import grids
from fvep_speller.decoding.eyes.responses import looks_in
from fvep_speller.decoding.eyes.survey import Survey, is_probe, is_usable, usual_fit
from fvep_speller.decoding.reconvolution.model import fit_edges
from fvep_speller.decoding.reconvolution.recheck import recheck
from fvep_speller.decoding.shared.training import working_channels

FOUND_Z, CLEAR_Z = 4.5, 15.0  # of the response: to go on from the probes, and to end early
MOST_PROBE_TRIALS, MOST_TRIALS = 40, 80  # after which no further round begins
LEAST_SIZE = 0.45  # a trial whose expected response is smaller is not learned from


class Fitting(NamedTuple):
    """What the cued looks so far show."""

    training: TrainingSet  # the trials to learn the response from, with their sizes
    eyes: EyeFit | None  # None if no grid has been tried
    next_round: Placement | None  # None if the fit is complete


def eyes_of(profile: Profile | None, condition: Condition) -> EyeFit:
    """Return the person's large targets: the fitted ones, or else the usual."""
    return (profile and profile.eyes) or usual_fit(screen_of(condition.display))


def first_probe(condition: Condition) -> Placement:
    return grids.probe(False, 0, screen_of(condition.display), condition.paradigm.can_be_gentle)


def next_round(
    recordings: Sequence[Recording], condition: Condition, known: Profile | None = None
) -> Placement | None:
    """Return the targets to cue next; None if the fit is complete. See `fit_eyes`."""
    return fit_eyes(training_set(recordings, condition, known), condition, known).next_round


def fit_eyes(training: TrainingSet, condition: Condition, known: Profile | None = None) -> Fitting:
    """Fit the targets. A check gives the `known` profile, whose response is then only adapted."""
    trials = [trial for trial in training.trials if trial.placement]
    if len(trials) < 2:
        return Fitting(training, None, None)
    survey, z_score = _survey(trials, training, condition, known)
    largest = max(sizes[x.target] for x, sizes in zip(trials, survey.expected, strict=True))
    survey, z_score = _survey(trials, training, condition, known, _sized(trials, survey, largest))
    if (tried := survey.best_tried) is None:
        return Fitting(training, None, _next(survey, z_score, trials, None))
    eyes = survey.fit(tried)
    rest = [trial for trial in training.trials if not trial.placement]
    # A check measures today's size, so it keeps to the targets that will be used.
    used = [x for x in _sized(trials, survey, survey.own_size(tried)) if _is_of(x, eyes, known)]
    before = eyes_of(known, condition).placement if known else None
    holds = survey.shown == [before] == [eyes.placement] and is_usable(eyes)
    is_over = holds or (known is not None and z_score < FOUND_Z)
    if known and known.eyes and not any(map(is_probe, survey.shown)):  # a grid says little of them
        eyes = replace(eyes, reach=known.eyes.reach, scatter_deg=known.eyes.scatter_deg)
    following = None if is_over else _next(survey, z_score, trials, known)
    return Fitting(replace(training, trials=used + rest), eyes, following)


def _is_of(trial: TrainingTrial, eyes: EyeFit, known: Profile | None) -> bool:
    assert trial.placement
    return not known or trial.placement.patches[trial.target] in eyes.placement.patches


def _survey(
    trials: list[TrainingTrial],
    training: TrainingSet,
    condition: Condition,
    known: Profile | None,
    learned_from: list[TrainingTrial] | None = None,
) -> tuple[Survey, float]:
    """Return what the trials say of the gaze, and the z score of the response."""
    own, shift_ms, slowness = learned_from or trials, 0.0, 1.0
    if before := edge_model(known):
        working = working_channels(trials, training.ch_names) & before.channels
        if not working.any():
            raise SpellerError("No electrode gives a usable signal: reseat the cap.")
        found = recheck(before, own, working)
        model, z_score, shift_ms = (
            found.model or before.only(working),
            found.z_score,
            found.shift_ms,
        )
        slowness = eyes_of(known, condition).slowness
    else:
        model = fit_edges(own, training.ch_names, None)
        z_score = model.z_score
    screen, may_be_gentle = screen_of(condition.display), condition.paradigm.can_be_gentle
    return Survey(looks_in(trials, model, shift_ms), screen, may_be_gentle, slowness), z_score


def _sized(trials: list[TrainingTrial], survey: Survey, unit: float) -> list[TrainingTrial]:
    """Return the trials in which the gaze was near its cue, with sizes in this unit."""
    sizes = [
        float(x[trial.target]) / unit for trial, x in zip(trials, survey.expected, strict=True)
    ]
    least = min(LEAST_SIZE, sorted(sizes)[len(sizes) * 2 // 3])
    return [replace(x, size=size) for x, size in zip(trials, sizes, strict=True) if size >= least]


def _next(
    survey: Survey, z_score: float, trials: list[TrainingTrial], known: Profile | None
) -> Placement | None:
    """Return the next round's targets: probes until a response is found, and then grids."""
    probed = [x.placement for x in trials if x.placement and is_probe(x.placement)]
    has_row = bool(probed) and probed[-1].patches[0].y == probed[-1].patches[1].y
    if not has_row or (z_score < FOUND_Z and survey.best_tried is None):
        is_row = bool(probed) and not has_row
        return survey.probe(is_row) if len(probed) < MOST_PROBE_TRIALS or is_row else None
    if survey.best_tried is None and survey.steadiness_probe:
        return survey.steadiness_probe
    is_done = survey.to_try == survey.best_tried and (z_score >= CLEAR_Z or known is not None)
    return None if is_done or len(trials) >= MOST_TRIALS else survey.to_try
