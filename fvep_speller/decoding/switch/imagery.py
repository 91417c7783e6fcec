"""`imagery`: a motor imagery switch, with the smoothed cursor of Penny et al. 2000.

The features are the mu and beta covariances C (channels, channels) in the Riemannian tangent space
at their mean G: the upper triangle of log(G^-½ C G^-½) (Barachant et al. 2012). Or they are band
powers of an autoregressive model; the part of Penny's paper that we have does not give their
form, and on real data band powers beat raw coefficients. Bayesian logistic regression gives the
log odds of one task against the other and against rest.

A *switch* is a BCI with two commands, `left` and `right`, that drives a scanning keyboard.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import Curves, DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.shared.training import RIGHT, stratified_folds, welch_t, working_channels
from fvep_speller.decoding.switch import motor
from fvep_speller.preprocessing.dsp.regression import fit_logistic, moderated_log_odds
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

# The time skipped at the start, the least EEG that can give a command, and the most that is read.
SETTLE, SHORTEST, WINDOW = to_samples(0.5), to_samples(2.0), to_samples(3.0)
LEAD_IN = to_samples(1.0)  # the EEG just before a trial; three of these stand in for a rest trial
FEWEST_TRIALS, FOLDS = 5, 5  # the least trials of each task; the cross-validation's folds
REST_SPREADS = 2.5  # the threshold, in standard deviations above the mean of held-out rest
CONFIDENCE = 0.7  # the default of `confidence` if rest was not calibrated
USABLE = 0.7  # the held-out accuracy from which a person can rely on the switch
SMOOTHING_S = 0.5  # the cursor's time constant
LEAST_REACH = 0.8  # the cursor begins to move at least this far below the threshold, in log odds
SHOWN, UNIT = 40, "thresholds"  # the steps in the operator's plot, and the cursor's unit


@dataclass(frozen=True)
class ImagerySettings:
    """The config keys of `imagery`.

    - `tasks`: the two hands, or an imagined hand against rest or against arithmetic.
    - `confidence`: the probability that a command must reach. It can only raise the threshold that
      calibration set from rest. With `tasks: rest` there is no rest to measure, and it is 0.7 by
      default.
    - `features`: covariances in tangent space, or band powers of an autoregressive model.
    """

    # `left` is the left hand, or the imagined hand; `right` is the right hand, rest or arithmetic.
    tasks: Literal["hands", "rest", "arithmetic"] = "hands"
    confidence: Annotated[float, Interval(ge=0.55, le=0.9999)] | None = None
    features: Literal["tangent", "autoregressive"] = "tangent"  # takes effect at calibration


@dataclass(frozen=True)
class ImageryModel(Model):
    """The model of `imagery`: classifiers of left against right, and of each against rest."""

    KIND = "ImageryModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    derivations: Floats  # (channels, traces); for band powers a left site and its right one in turn
    lateral: bool  # the features are left minus right, as two hands call for
    means: Floats  # (features,) with `spreads`, they standardise the features
    spreads: Floats
    weights: Floats  # (features,) of the logistic regression of right against left
    covariance: Floats  # (features, features) the weights' posterior covariance
    accuracy: float  # in held-out data
    z_score: float  # standard errors between the two tasks in held-out data
    # A profile of format 1 has none of the following fields.
    # The tangent space's reference points, (bands, traces, traces); empty for band powers.
    references: Floats = field(default_factory=lambda: np.empty(0))
    # Each task's classifier against rest, (tasks, features + 1): the weights and then a bias.
    gates: Floats = field(default_factory=lambda: np.empty(0))
    rest_limit: float = -np.inf  # the `strength` that rest seldom passes

    @property
    def least_z(self) -> float:
        """2, since held-out scores scatter more than Welch's t allows; 1.28 for old profiles."""
        return 2.0 if self.gates.size or self.references.size else 1.28

    @property
    def needed(self) -> Bools:
        return np.asarray(abs(self.derivations).sum(axis=1) > 0)

    @property
    def is_usable(self) -> bool:
        return self.accuracy >= USABLE

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"The two tasks were told apart in {self.accuracy:.0%} of held-out trials, where "
            "chance is 50% and luck can give 70%. Many people stay at chance with imagery, however "
            "well they try."
        )

    def features(self, traces_uv: Floats) -> Floats:
        """Return the feature vector (features,) of `traces_uv` (samples, traces)."""
        if self.references.size:
            return motor.tangent(motor.covariances(traces_uv), self.references)
        return motor.band_powers(traces_uv, self.lateral)

    def log_odds(self, features: Floats) -> float:
        """Return the log odds of right against left."""
        scaled = (features - self.means) / self.spreads
        return moderated_log_odds(scaled, self.weights, self.covariance)

    def strength(self, features: Floats) -> float:
        """Return the log odds of the likelier task, against the other task or rest."""
        odds = self.log_odds(features)
        if not self.gates.size:
            return abs(odds)
        gate = self.gates[int(odds > 0)] @ np.r_[(features - self.means) / self.spreads, 1]
        return float(-np.logaddexp(-gate, -abs(odds)))


def check(ch_names: Sequence[str]) -> str:
    """Raise SpellerError if the montage has no electrodes near C3 and C4."""
    motor.site_derivations(ch_names, [True] * len(ch_names))
    return ""


def _trial_traces(trial: TrainingTrial, derivations: Floats) -> Floats | None:
    """Return up to 3 s of a trial's traces, (samples, traces), or None if they are unusable."""
    begin = trial.begin + SETTLE
    return motor.traces_of(trial.signal.cut(begin, min(trial.end, begin + WINDOW)), derivations)


def _rest_traces(trials: Sequence[TrainingTrial], derivations: Floats) -> list[Floats]:
    """Return the rest trials' traces. If they are too few, join the seconds before other trials."""
    found = (_trial_traces(x, derivations) for x in trials if x.gazed is None)
    if len(rests := [x for x in found if x is not None]) >= FEWEST_TRIALS:
        return rests
    windows = (x.signal.cut(x.begin - LEAD_IN, x.begin) for x in trials)
    leads = [x for window in windows if (x := motor.traces_of(window, derivations)) is not None]
    return [np.vstack([x - x[0] for x in leads[i : i + 3]]) for i in range(len(leads) - 2)]


def _trained(blank: ImageryModel, raw: Floats, is_right: Bools, rests: Floats) -> ImageryModel:
    """Return `blank` with its classifiers fitted.

    Parameters
    ----------
    raw : (trials, features)
        The task trials' features, not yet standardised.
    is_right : (trials,)
    rests : (rest trials, features)
        If there are none, the model gets no classifiers against rest.
    """
    means = (raw[is_right].mean(axis=0) + raw[~is_right].mean(axis=0)) / 2
    spreads = raw.std(axis=0) + 1e-9
    if blank.references.size:  # the tangent space's axes share one scale
        spreads = np.full(len(spreads), spreads.mean())
    features, resting, gates = (raw - means) / spreads, (rests - means) / spreads, []
    for side in (False, True) if len(rests) else ():
        own = features[is_right == side]
        middle = (own.mean(axis=0) + resting.mean(axis=0)) / 2
        both = np.vstack([own, resting]) - middle
        weights = fit_logistic(both, np.arange(len(both)) < len(own))[0]
        gates.append(np.r_[weights, -weights @ middle])
    weights, covariance = fit_logistic(features, is_right)
    return replace(
        blank, means=means, spreads=spreads, weights=weights, covariance=covariance,
        gates=np.array(gates),
    )  # fmt: skip


def fit(
    trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: ImagerySettings
) -> ImageryModel:
    """Fit the classifiers, and cross-validate their accuracy and the threshold against rest."""
    working = working_channels(trials, ch_names, visual=False).tolist()
    is_tangent = settings.features == "tangent"
    derive = motor.motor_channels if is_tangent else motor.site_derivations
    derivations = derive(ch_names, working)
    traces, sides, empty = [], [], np.empty(0)
    for x in trials:
        if x.gazed is not None and (found := _trial_traces(x, derivations)) is not None:
            traces.append(found)
            sides.append(x.gazed == RIGHT)
    if min(sides.count(True), sides.count(False)) < FEWEST_TRIALS:
        raise SpellerError("imagery needs five clean trials of each task: calibrate again.")
    blank = ImageryModel(derivations, settings.tasks == "hands", empty, empty, empty, empty, 0, 0)
    if is_tangent:
        references = motor.mean_covariances(np.array([motor.covariances(x) for x in traces]))
        blank = replace(blank, references=references)
    raw, is_right = np.array([blank.features(x) for x in traces]), np.array(sides)
    # Where `right` is itself rest, nothing can tell it from rest.
    resting = _rest_traces(trials, derivations) if settings.tasks != "rest" else []
    rests = np.array([blank.features(x) for x in resting]).reshape(-1, raw.shape[1])
    if len(rests) < FEWEST_TRIALS:
        rests = rests[:0]
    fold_of = stratified_folds(is_right, FOLDS)
    rest_fold_of = np.arange(len(rests)) * FOLDS // max(len(rests), 1)
    odds, idle = np.zeros(len(raw)), []
    for fold in range(FOLDS):
        kept = fold_of != fold
        model = _trained(blank, raw[kept], is_right[kept], rests[rest_fold_of != fold])
        odds[~kept] = [model.log_odds(x) for x in raw[~kept]]
        idle += [model.strength(x) for x in rests[rest_fold_of == fold]]
    return replace(
        _trained(blank, raw, is_right, rests),
        accuracy=float(np.mean((odds > 0) == is_right)),
        z_score=welch_t(odds[~is_right], odds[is_right]),
        rest_limit=float(np.mean(idle) + REST_SPREADS * np.std(idle)) if idle else -np.inf,
    )


class Imagery:
    """The `imagery` decoder. It smooths the evidence into a cursor, and selects at -1 or 1."""

    step = to_samples(0.2)

    def __init__(self, settings: ImagerySettings, model: ImageryModel, setup: DecoderSetup) -> None:
        if model.lateral != (settings.tasks == "hands"):
            raise SpellerError("The profile was made with other `tasks`: calibrate again.")
        self._model = model
        confidence = settings.confidence or (0.5 if model.gates.size else CONFIDENCE)
        self._threshold = max(float(np.log(confidence / (1 - confidence))), model.rest_limit)
        self._shown: deque[float] = deque(maxlen=SHOWN)
        self.restart(0, np.empty(0), np.empty(0, bool))

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Put the cursor back to 0 at sample `since`. Ignores `prior` and `costly`."""
        self._since, self._cursor = since, 0.0

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Do nothing: each step reads its own window from the buffer."""

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Move the cursor toward a target that is ±1 when the strength equals the threshold."""
        model, begin, target = self._model, max(self._since + SETTLE, now - WINDOW), 0.0
        found = self._features(buffer, begin, now) if now - begin >= SHORTEST // 2 else None
        if found is not None:
            reach = max(self._threshold, LEAST_REACH)
            target = max(1 + (model.strength(found) - self._threshold) / reach, 0)
            target *= np.sign(model.log_odds(found))
        self._cursor += (target - self._cursor) * self.step / RATE_HZ / SMOOTHING_S
        self._shown.append(self._cursor)
        sure = now - begin >= SHORTEST and abs(self._cursor) >= 1 and target != 0
        times_s = (np.arange(len(self._shown)) - len(self._shown)) * self.step / RATE_HZ
        limit = np.ones(len(times_s))
        lines = {"cursor": np.array(self._shown), "right": limit, "left": -limit}
        return Evidence(
            np.array([-self._cursor, self._cursor]),
            UNIT,
            int(self._cursor > 0) if sure else None,
            1.0,
            status=f"{len(model.weights)} features",
            curves=Curves("Cursor", times_s, "s", lines, UNIT),
            feedback=0.5 * self._cursor,
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return the log odds of left and of right, (2,), unsmoothed; 0 without usable EEG."""
        found = self._features(buffer, min(begin + SETTLE, now), now)
        odds = 0.0 if found is None else self._model.log_odds(found)
        return np.array([-odds, odds])

    def learned(self) -> None:
        """Return None: this decoder does not learn from its selections."""

    def _features(self, buffer: RingBuffer, begin: int, end: int) -> Floats | None:
        traces_uv = motor.traces_of(buffer.signal(begin, end), self._model.derivations)
        return None if traces_uv is None else self._model.features(traces_uv)
