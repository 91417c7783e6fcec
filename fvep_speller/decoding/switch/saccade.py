"""`saccade`: a switch from one jump of the eyes, left or right, in the second after `start`.

A spatial filter gives the component that follows the jump, and `JumpModel` its likelihood under
left, right and rest. With frontal electrodes the component is mostly EOG, and not EEG.

One window of a weak responder cannot tell a command from chance, but a series of windows can:
someone *at work* (using the switch) gives a command in most of them, and someone at rest in none.
`ControlStateDetector` follows which of the two is the case.

A *switch* is a BCI with two commands, `left` and `right`, that drives a scanning keyboard. `start`
is the marker that is sent when the dots at the sides light up.

Eyes at rest jump too, so one that is too early, too late or too large counts for less. A hidden
Markov model follows whether the person is at work or at rest: it expects a rest to begin in one
window of five, and work in one of twenty.

So a faint command counts only after others, and the first after a rest may be missed. Funase's
occipital spike and its lead of 10 ms need 1000 Hz and a measured saccade onset, and have been
tested only in simulation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated, ClassVar

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import LOG_ODDS, Curves, DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared.training import LEFT, stratified_folds, welch_t, working_channels
from fvep_speller.decoding.switch.jump import STRIDE, WINDOW, JumpModel, as_epoch, fit_jump
from fvep_speller.preprocessing.dsp.spatial import over_channels
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

FOLDS = 10
# For a profile of release 1.0 or 1.1: the lags tried to either side, in strides; the degrees of
# freedom of its feature's Student's t; and STOPS and BEGINS, which its weaker evidence needs lower.
JITTER, FREEDOM, EARLIER_CHANGES = 3, 6, (0.01, 0.002)
# The least distance from the midpoint to either side's mean, in standard deviations. Below it, one
# saccade in nine looks like the opposite one.
USABLE = 1.2
LEAST_GOOD = 0.8  # the share of a window that must be good, weighted by the spatial filter

STOPS, BEGINS = 0.2, 0.05  # the probabilities per window of going to rest, and back to work
PAUSES = 0.02  # the share of windows at work that have no command


class ControlStateDetector:
    """A hidden Markov model of whether the person is using the switch (at work) or resting.

    `chance` is the probability that they are at work in the next window. At first it is as after a
    sure command.
    """

    def __init__(self, stops: float = STOPS, begins: float = BEGINS) -> None:
        self._stops, self._begins, self.chance = stops, begins, 1 - stops

    def log_odds(self, log_likelihoods: Floats) -> Floats:
        """Return the log odds of left and of right, each against all else, shape (2,).

        `log_likelihoods` (3,) are those of left, right and neither.
        """
        each = self.chance * (1 - PAUSES) / 2
        logs = log_likelihoods + np.log([each, each, 1 - 2 * each])
        return np.asarray(logs[:2] - np.logaddexp(logs[1::-1], logs[2]))

    def add(self, log_likelihoods: Floats) -> None:
        """Update `chance` from a finished window's log likelihoods of left, right and neither."""
        left, right, neither = np.exp(log_likelihoods - log_likelihoods.max())
        working = self.chance * ((1 - PAUSES) * (left + right) / 2 + PAUSES * neither)
        working /= working + (1 - self.chance) * neither
        self.chance = float(working * (1 - self._stops) + (1 - working) * self._begins)


@dataclass(frozen=True)
class SaccadeSettings:
    """The config keys of `saccade`. `confidence` is the posterior that a command must reach."""

    confidence: Annotated[float, Interval(ge=0.5, le=0.9999)] = 0.6


@dataclass(frozen=True)
class SaccadeModel(Model):
    """The model of `saccade`: a spatial filter, and a `JumpModel` of its component.

    The *feature* is the output of a matched filter, positive for left. A profile of release 1.0 or
    1.1 has no `JumpModel`, and is decoded by the distributions of its own feature.
    """

    KIND = "SaccadeModel"
    STORED_AS: ClassVar = {"pattern": "field", "z_score": "clarity"}

    weights: Floats  # (channels,) the spatial filter
    pattern: Floats  # (channels,) the component's scalp map; NaN where a channel did not work
    waveform: Floats  # (samples,) the component's left-minus-right average, with unit norm
    means: Floats  # (3,) the feature's means in held-out data: left, right, still eyes
    spreads: Floats  # (3,) its standard deviations
    z_score: float  # standard errors between left and right in held-out data
    still_odds: float = 0.0  # unused; only a profile of format 1 sets it
    # The fields of a `JumpModel`.
    waveforms: Floats = field(default_factory=lambda: np.empty(0))
    latency_prior: Floats = field(default_factory=lambda: np.empty(0))
    whitening_filter: Floats = field(default_factory=lambda: np.empty(0))

    @property
    def _jump(self) -> JumpModel:
        return JumpModel(self.waveforms, self.latency_prior, self.whitening_filter)

    def leftward(self, trace: Floats) -> float:
        """Return the feature of one epoch's component (samples,); 0 without usable EEG."""
        if self.waveforms.size:
            return self._jump.leftward(trace)
        match = _match(trace, self.waveform)
        return float(match - self.means[:2].mean()) if match else 0.0

    def log_likelihoods(self, trace: Floats) -> Floats:
        """Return those of left, right and rest, shape (3,), for one epoch's component."""
        if self.waveforms.size:
            return self._jump.log_likelihoods(trace)
        distances = (_match(trace, self.waveform) - self.means) / self.spreads
        logs = -(FREEDOM + 1) / 2 * np.log1p(distances**2 / FREEDOM)
        return np.asarray(logs - np.log(self.spreads))

    @property
    def changes(self) -> tuple[float, float]:
        """The probabilities per window of going to rest, and back to work."""
        return (STOPS, BEGINS) if self.waveforms.size else EARLIER_CHANGES

    @property
    def leftward_jump(self) -> Floats:
        """The component (samples,) that a command `left` is expected to give."""
        return self._jump.mean_waveform if self.waveforms.size else self.waveform * self.means[0]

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


def epoch_of(signal: Signal, begin: int, end: int) -> Floats:
    """Return the second from `begin`, low-passed and decimated, as (samples, channels).

    Samples that are not good, or that lie at or after `end`, are set to 0 before filtering.
    """
    part = signal.cut(begin, min(end, begin + WINDOW)).cut(begin, begin + WINDOW)
    return as_epoch(part.eeg_uv * part.good)


def _match(trace: Floats, waveform: Floats) -> float:
    """Return the matched filter's output for `trace` (samples,), at the best of seven lags."""
    return float(max((trace @ np.roll(waveform, k) for k in range(-JITTER, JITTER + 1)), key=abs))


def fit(trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object) -> SaccadeModel:
    """Fit the filter and the jump, and the feature's distributions from ten held-out folds."""
    working = working_channels(trials, ch_names, visual=False)
    cued = [x for x in trials if x.gazed is not None]
    is_left = np.array([x.gazed == LEFT for x in cued])
    if min(is_left.sum(), (~is_left).sum()) < 5:
        raise SpellerError("saccade needs five trials each of left and right: calibrate again.")
    epochs = np.array([epoch_of(x.signal, x.begin, x.end)[:, working] for x in cued])
    # Without trials of rest, the end of a long trial shows the eyes holding still.
    still = [(x, x.begin) for x in trials if x.gazed is None]
    if len(still) < 5:
        still += [(x, x.end - WINDOW) for x in cued if x.end - x.begin >= 3 * WINDOW]
    idle = np.array([epoch_of(x.signal, at, x.end)[:, working] for x, at in still])
    idle = idle.reshape(-1, *epochs.shape[1:])
    names = [name for name, works in zip(ch_names, working, strict=True) if works]
    matches, fold_of = np.zeros(len(cued)), stratified_folds(is_left, FOLDS)
    for held in (fold_of == fold for fold in range(FOLDS)):
        weights, jump = fit_jump(epochs[~held], is_left[~held], idle, names)
        matches[held] = [jump.leftward(trace) for trace in epochs[held] @ weights]
    weights, jump = fit_jump(epochs, is_left, idle, names)
    sides = (matches[is_left], matches[~is_left])
    spread = max(float(np.sqrt(np.mean([side.var(ddof=1) for side in sides]))), 1e-6)
    samples = epochs.reshape(-1, epochs.shape[2])
    return SaccadeModel(
        over_channels(weights, working, 0.0),
        over_channels(samples.T @ (samples @ weights) / len(samples), working, np.nan),
        jump.mean_waveform / max(float(np.linalg.norm(jump.mean_waveform)), 1e-12),
        np.array([sides[0].mean(), sides[1].mean(), 0.0]),
        np.full(3, spread),
        welch_t(sides[1], sides[0]),
        **vars(jump),
    )


class Saccade:
    """The `saccade` decoder. Its scores are the log odds of left and of right."""

    step = to_samples(0.1)

    def __init__(self, settings: SaccadeSettings, model: SaccadeModel, setup: DecoderSetup) -> None:
        self._model = model
        self._threshold = float(np.log(settings.confidence / (1 - settings.confidence)))
        self._since, self._control_state = 0, ControlStateDetector(*model.changes)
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
        trace = epoch_of(signal, self._since, end) @ model.weights
        logs = model.log_likelihoods(trace)
        scores = self._control_state.log_odds(logs)
        if due := self._answered != buffer.start and now - self._since >= WINDOW:
            self._answered = buffer.start
        share = signal.good.mean(axis=0) @ abs(model.weights) / max(abs(model.weights).sum(), 1e-12)
        counts = due and share >= LEAST_GOOD
        sure = counts and scores.max() >= self._threshold
        if counts:
            self._control_state.add(logs)
        lines = {"component": trace, "left": model.leftward_jump, "right": -model.leftward_jump}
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
        """Return (x, -x), where x is the feature."""
        model = self._model
        leftward = model.leftward(epoch_of(buffer.signal(begin, now), begin, now) @ model.weights)
        return np.array([leftward, -leftward])

    def learned(self) -> None:
        """Return None: this decoder does not learn from its selections."""
