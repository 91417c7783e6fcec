"""Measures, in cued trials on large targets, the response to each target and when the gaze moved.

A response's *size* is its amplitude, where 1 is the model's. *Rows* are samples at 125 Hz.

The time to move is the change point, after a cue, from the old target's response to the new one's.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fvep_speller.core.arrays import Floats
from fvep_speller.core.placement import Placement
from fvep_speller.decoding.base import TrainingTrial
from fvep_speller.decoding.buffer import Edges
from fvep_speller.decoding.reconvolution.matched_filter import MatchedFilter, predictions
from fvep_speller.decoding.reconvolution.model import EdgeModel
from fvep_speller.decoding.reconvolution.response import WHITE_LAGS
from fvep_speller.decoding.shared.background import HZ, STRIDE, LaggedEeg, filter_for, whiten
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

LONGEST_MOVE_S = 2.0  # from a cue until the gaze is on its target
SHORT_LEAD = to_samples(0.5)  # only flicker that begins this soon after its cue shows the move
USUAL_MOVE_S = 0.3  # of sound eyes; our guess
SLOWNESS = (1.0, 5.0)


@dataclass(frozen=True)
class Look:
    """What one trial shows."""

    placement: Placement
    target: int  # the number of the cued one
    sizes: Floats  # (targets,) of the response to each
    variances: Floats  # (targets,) of those sizes, in the model's noise
    energy_per_s: float  # of the whitened response to one target, at size 1
    # For each row from the cue on, (2, rows, targets): prediction × whitened EEG, and prediction².
    # The rows are moved back by the response's latency. None if the flicker began too late.
    course: Floats | None


def looks_in(trials: Sequence[TrainingTrial], model: EdgeModel, shift_ms: float) -> list[Look]:
    """Return a look for each trial, all of which must have a placement."""
    whitening_filter = filter_for(model.moments)
    kernel = model.gain * model.response.whitened(whitening_filter)
    power = np.sum(kernel**2, axis=1).reshape(-1, WHITE_LAGS)[:2].sum(axis=0)
    latency = model.delay + power @ np.arange(WHITE_LAGS) / max(power.sum(), 1e-12)
    latency = round(latency + shift_ms * HZ / 1000)
    looks = []
    for trial in trials:
        assert trial.placement
        count, first = len(trial.placement.patches), round(max(trial.cued_at, trial.signal.begin))
        lagged = LaggedEeg.of(trial.signal, first, trial.end, model.channels)
        residuals, weights = whiten(lagged, whitening_filter)
        edges = _by_target(trial).later(shift_ms * RATE_HZ / 1000)
        expected, places = predictions(lagged, edges, count, model.delay, kernel, np.zeros(1, int))
        is_settled = np.arange(len(weights)) >= (trial.begin - first) / STRIDE
        matched = MatchedFilter(expected, places, residuals, weights * is_settled)
        inverse = np.linalg.inv(matched.overlap(0) + 1e-3 * np.eye(count))
        course = None
        if trial.start - trial.cued_at < SHORT_LEAD:
            products = [np.einsum("rkc,rc->rk", expected, residuals), np.sum(expected**2, axis=2)]
            rows = np.arange(round(LONGEST_MOVE_S * HZ)) + latency
            rows = rows - round((first - trial.cued_at) / STRIDE)
            is_known = (rows >= 0) & (rows < len(weights))
            course = (np.array(products) * weights[:, None]).take(rows, axis=1, mode="clip")
            course *= is_known[:, None]
        energy_per_s = float(matched.energy.mean()) * HZ / max(int(is_settled.sum()), 1)
        sizes, variances = inverse @ matched.match[0], np.diag(inverse)
        looks.append(Look(trial.placement, trial.target, sizes, variances, energy_per_s, course))
    return looks


def slowness_of(looks: Sequence[Look], expected: Sequence[Floats], usual: float = 1.0) -> float:
    """Return how many times longer than sound eyes the gaze takes to follow a cue.

    That moment is a change point: before it the EEG has the `expected` sizes of the look before,
    and after it those of this one. Little evidence leaves the result near `usual`.
    """
    times_s = (np.arange(round(LONGEST_MOVE_S * HZ)) + 1) / HZ
    log_odds = -0.5 * (np.log(times_s / (usual * USUAL_MOVE_S)) / 0.5) ** 2
    for i, look in enumerate(looks[1:], 1):
        if look.course is not None and look.placement == looks[i - 1].placement:
            (match, energy), before, after = look.course, expected[i - 1], expected[i]
            gains = match @ (before - after) - energy @ (before**2 - after**2) / 2
            log_odds += np.cumsum(gains) / 2  # halved, since the moment differs from trial to trial
    chances = np.exp(log_odds - log_odds.max())
    return float(np.clip(chances @ times_s / chances.sum() / USUAL_MOVE_S, *SLOWNESS))


def _by_target(trial: TrainingTrial) -> Edges:
    """Return the edges of the trial's targets, numbered as in its placement."""
    edges, numbers = trial.edges, np.full(len(trial.edges.key), -1)
    for target, key in enumerate(trial.page_keys):
        numbers[edges.key == key] = target
    return Edges(edges.at, numbers, edges.is_onset).where(numbers >= 0)
