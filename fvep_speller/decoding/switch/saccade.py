"""`saccade`: a switch from one jump of the eyes, left or right, in the second after `start`.

Fast ICA with a reference (FICAR; Funase et al.) gives the spatial filter w whose component follows
the calibrated left-minus-right waveform h. For an epoch X (samples, channels) the feature is the
matched filter hᵀ X w, at the best of seven lags. Under left, right and still eyes the feature has a
Student's t distribution each. With frontal electrodes the component is mostly EOG, and not EEG.

One window of a weak responder cannot tell a command from chance, but a series of windows can:
someone *at work* (using the switch) gives a command in most of them, and someone at rest in none.
`ControlStateDetector` follows which of the two is the case.

A *switch* is a BCI with two commands, `left` and `right`, that drives a scanning keyboard. `start`
is the marker that is sent when the dots at the sides light up.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from annotated_types import Interval
from scipy.special import logsumexp

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import LOG_ODDS, Curves, DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared.training import LEFT, stratified_folds, welch_t, working_channels
from fvep_speller.preprocessing.dsp.filters import zero_phase
from fvep_speller.preprocessing.dsp.ica import ficar
from fvep_speller.preprocessing.dsp.spatial import over_channels
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

WINDOW_S = 1.0
WINDOW, STRIDE, LOW_PASS_HZ = to_samples(WINDOW_S), 5, 12.0  # epochs keep every fifth sample
# FICAR's regularisation, and how near its component must stay to the reference. Thirty trials
# cannot fit 64 weights freely, and unconstrained kurtosis converges on the blinks.
SHRINKAGE, CLOSENESS = 0.7, 0.98
FOLDS = 10
JITTER = 3  # lags tried to either side, in strides, since the reaction time varies
FREEDOM = 6  # the degrees of freedom of Student's t; blinks give the feature long tails
# The least distance from the midpoint to either side's mean, in standard deviations. Below it, one
# saccade in nine looks like the opposite one.
USABLE = 1.2
LEAST_GOOD = 0.8  # the share of a window that must be good, weighted by the spatial filter

AT_FIRST = 0.99  # the initial probability that the person is at work
STOPS, BEGINS = 0.01, 0.002  # the probabilities per window of going to rest, and back to work
PAUSES = 0.02  # the share of windows at work that have no command


class ControlStateDetector:
    """A hidden Markov model of whether the person is using the switch (at work) or resting.

    `chance` is the probability that they are at work in the next window.
    """

    def __init__(self) -> None:
        self.chance = AT_FIRST

    def log_odds(self, log_likelihoods: Floats) -> Floats:
        """Return the log odds of left and of right, each against all else, shape (2,).

        `log_likelihoods` (3,) are those of left, right and neither.
        """
        each = self.chance * (1 - PAUSES) / 2
        logs = log_likelihoods + np.log([each, each, 1 - 2 * each])
        return np.array([logs[i] - logsumexp(np.delete(logs, i)) for i in (0, 1)])

    def add(self, log_likelihoods: Floats) -> None:
        """Update `chance` from a finished window's log likelihoods of left, right and neither."""
        left, right, neither = np.exp(log_likelihoods - log_likelihoods.max())
        working = self.chance * ((1 - PAUSES) * (left + right) / 2 + PAUSES * neither)
        working /= working + (1 - self.chance) * neither
        self.chance = float(working * (1 - STOPS) + (1 - working) * BEGINS)


@dataclass(frozen=True)
class SaccadeSettings:
    """The config keys of `saccade`. `confidence` is the posterior that a command must reach."""

    confidence: Annotated[float, Interval(ge=0.5, le=0.9999)] = 0.6


@dataclass(frozen=True)
class SaccadeModel(Model):
    """The model of `saccade`: a spatial filter, a waveform, and the feature's distributions."""

    KIND = "SaccadeModel"
    STORED_AS: ClassVar = {"pattern": "field", "z_score": "clarity"}

    weights: Floats  # (channels,) the spatial filter
    pattern: Floats  # (channels,) the component's scalp map; NaN where a channel did not work
    waveform: Floats  # (samples,) the component's left-minus-right average, with unit norm
    means: Floats  # (3,) the feature's means in held-out data: left, right, still eyes
    spreads: Floats  # (3,) its standard deviations
    z_score: float  # standard errors between left and right in held-out data
    still_odds: float = 0.0  # unused; only a profile of format 1 sets it

    @property
    def least_z(self) -> float:
        return 1.65

    @property
    def is_usable(self) -> bool:
        return bool(self.means[0] - self.means[1] >= 2 * USABLE * self.spreads[0])

    def describe(self, ch_names: Sequence[str]) -> str:
        order = np.argsort(-np.nan_to_num(abs(self.pattern)))[:3]
        return (
            f"Left and right differ by {max(self.z_score, 0):.1f} standard errors in held-out "
            f"data, most at {', '.join(ch_names[i] for i in order)}."
        )


def check(ch_names: Sequence[str]) -> str:
    """Return a warning if the montage lacks F7 or F8, and otherwise an empty string."""
    if {"F7", "F8"} <= set(ch_names):
        return ""
    return "There is no F7 and F8, where a saccade shows best."


def _epoch(signal: Signal, begin: int, end: int) -> Floats:
    """Return the second from `begin`, low-passed and decimated, as (samples, channels).

    Samples that are not good, or that lie at or after `end`, are set to 0 before filtering.
    """
    part = signal.cut(begin, min(end, begin + WINDOW)).cut(begin, begin + WINDOW)
    return zero_phase(part.eeg_uv * part.good, RATE_HZ, None, LOW_PASS_HZ)[::STRIDE]


def _match(traces: Floats, waveform: Floats) -> Floats:
    """Return the matched filter's output (...) for `traces` (..., samples), at the best lag."""
    matches = traces @ np.array([np.roll(waveform, k) for k in range(-JITTER, JITTER + 1)]).T
    return np.take_along_axis(matches, abs(matches).argmax(axis=-1)[..., None], -1)[..., 0]


def _fit_filter(epochs: Floats, is_left: Bools) -> tuple[Floats, Floats]:
    """Return the spatial filter and the unit waveform for `epochs` (trials, samples, channels).

    FICAR's reference is the main time course of the partly whitened left-minus-right average.
    """
    difference = epochs[is_left].mean(axis=0) - epochs[~is_left].mean(axis=0)
    samples = epochs.reshape(-1, epochs.shape[2])
    variances, axes = np.linalg.eigh(samples.T @ samples)
    softened = difference @ axes / np.sqrt(abs(variances) + SHRINKAGE * variances.mean() + 1e-12)
    shape = np.linalg.svd(softened, full_matrices=False)[0][:, 0]
    reference = np.outer(np.where(is_left, 1, -1), shape).ravel()
    weights = ficar(samples, reference, SHRINKAGE, CLOSENESS)
    waveform = difference @ weights
    return weights, waveform / max(float(np.linalg.norm(waveform)), 1e-12)


def fit(trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object) -> SaccadeModel:
    """Fit the filter and the waveform, and the feature's distributions from ten held-out folds."""
    working = working_channels(trials, ch_names, visual=False)
    cued = [x for x in trials if x.gazed is not None]
    is_left = np.array([x.gazed == LEFT for x in cued])
    if min(is_left.sum(), (~is_left).sum()) < 5:
        raise SpellerError("saccade needs five trials each of left and right: calibrate again.")
    epochs = np.array([_epoch(x.signal, x.begin, x.end)[:, working] for x in cued])
    # Without trials of rest, the end of a long trial shows the eyes holding still.
    still = [(x, x.begin) for x in trials if x.gazed is None]
    if len(still) < 5:
        still += [(x, x.end - WINDOW) for x in cued if x.end - x.begin >= 3 * WINDOW]
    matches, fold_of = np.zeros(len(cued)), stratified_folds(is_left, FOLDS)
    for fold in range(FOLDS):
        weights, waveform = _fit_filter(epochs[fold_of != fold], is_left[fold_of != fold])
        matches[fold_of == fold] = _match(epochs[fold_of == fold] @ weights, waveform)
    weights, waveform = _fit_filter(epochs, is_left)
    still_epochs = (_epoch(x.signal, at, x.end)[:, working] for x, at in still)
    idle = np.array([_match(epoch @ weights, waveform) for epoch in still_epochs])
    sides = (matches[is_left], matches[~is_left])
    spread = max(float(np.sqrt(np.mean([side.var(ddof=1) for side in sides]))), 1e-6)
    idle_spread = float(np.sqrt(np.mean(idle**2))) if len(idle) >= 5 else spread
    samples = epochs.reshape(-1, epochs.shape[2])
    return SaccadeModel(
        over_channels(weights, working, 0.0),
        over_channels(samples.T @ (samples @ weights) / len(samples), working, np.nan),
        waveform,
        np.array([sides[0].mean(), sides[1].mean(), 0.0]),
        np.array([spread, spread, max(idle_spread, spread)]),  # a few windows miss the tails
        welch_t(sides[1], sides[0]),
    )


class Saccade:
    """The `saccade` decoder. Its scores are the log odds of left and of right."""

    step = to_samples(0.1)

    def __init__(self, settings: SaccadeSettings, model: SaccadeModel, setup: DecoderSetup) -> None:
        self._model = model
        self._threshold = float(np.log(settings.confidence / (1 - settings.confidence)))
        self._since, self._control_state = 0, ControlStateDetector()
        self._answered: float | None = None  # the last `start` whose window is over

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Begin the one-second window at `since`. Ignores `prior` and `costly`."""
        self._since = since

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: the eyes may move freely between two windows."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Score the window. Select once per `start` at most: a later saccade is the way back."""
        model, end = self._model, min(now, self._since + WINDOW)
        signal = buffer.signal(self._since, end)
        trace = _epoch(signal, self._since, end) @ model.weights
        distances = (_match(trace, model.waveform) - model.means) / model.spreads
        logs = -(FREEDOM + 1) / 2 * np.log1p(distances**2 / FREEDOM) - np.log(model.spreads)
        scores = self._control_state.log_odds(logs)
        if due := self._answered != buffer.start and now - self._since >= WINDOW:
            self._answered = buffer.start
        share = signal.good.mean(axis=0) @ abs(model.weights) / max(abs(model.weights).sum(), 1e-12)
        counts = due and share >= LEAST_GOOD
        sure = counts and scores.max() >= self._threshold
        if counts:
            self._control_state.add(logs)
        lines = {
            "component": trace,
            "left": model.waveform * model.means[0],
            "right": model.waveform * model.means[1],
        }
        return Evidence(
            scores,
            LOG_ODDS,
            int(np.argmax(scores)) if sure else None,
            self._threshold,
            maps={"Component": model.pattern},
            status=f"FICAR · at work with a chance of {self._control_state.chance:.0%}",
            curves=Curves("Saccade", np.arange(len(trace)) * STRIDE / RATE_HZ, "s", lines, ""),
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return (x, -x), where x is the feature less the midpoint of left's and right's means."""
        model = self._model
        trace = _epoch(buffer.signal(begin, now), begin, now) @ model.weights
        match = float(_match(trace, model.waveform))
        leftward = match - model.means[:2].mean() if match else match  # 0 without usable EEG
        return np.array([leftward, -leftward])

    def learned(self) -> None:
        """Return None: this decoder does not learn from its selections."""
