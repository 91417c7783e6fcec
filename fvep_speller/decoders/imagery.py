"""Penny 2000's cursor: autoregressive features and Bayesian logistic regression.

The part of the paper that we have does not give the features' form. Here they are the model's power
in the mu and beta bands, at and behind C3 and C4; on real data its raw coefficients did worse.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from annotated_types import Interval
from scipy import stats

from fvep_speller import electrodes
from fvep_speller.arrays import Bools, Floats
from fvep_speller.conditioning.signal import RATE_HZ, Signal, to_samples
from fvep_speller.decoders.base import LOG_ODDS, Curves, Evidence, Lesson, Rig
from fvep_speller.decoders.lessons import RIGHT, working_channels
from fvep_speller.decoders.past import Past
from fvep_speller.dsp.autoregression import ar_spectrum
from fvep_speller.dsp.logistic import fit_logistic, moderated_log_odds
from fvep_speller.errors import SpellerError

SITES = (("CP3", "CP4"), ("C3", "C4"))
REACH_RAD, RING_RAD = 0.4, 0.5  # for a stand-in electrode; for those that make the reference
ORDER, BANDS_HZ = 12, (np.arange(8, 13, 0.5), np.arange(13, 26, 0.5))
SETTLE, SHORTEST, WINDOW = to_samples(0.5), to_samples(2.0), to_samples(3.0)
SMOOTHING_S = 0.5
SHOWN = 40


@dataclass(frozen=True)
class Settings:
    # `left` is the left hand, or the imagined hand; `right` is the right hand, rest or sums.
    tasks: Literal["hands", "rest", "arithmetic"] = "hands"
    confidence: Annotated[float, Interval(ge=0.55, le=0.9999)] = 0.7


@dataclass(frozen=True)
class ImageryModel:
    derivations: Floats  # (channels, sites), a left site and its right one in turn
    lateral: bool  # the features are left minus right, as two hands call for
    means: Floats
    spreads: Floats
    weights: Floats
    covariance: Floats  # of the weights
    accuracy: float  # each trial left out in turn
    clarity: float  # of the difference between the tasks, as a z score
    LEAST_CLARITY: ClassVar[float] = 1.28

    @property
    def needed(self) -> Bools:
        return np.asarray(abs(self.derivations).sum(axis=1) > 0)

    def describe(self, labels: Sequence[str]) -> str:
        return (
            f"The two tasks were told apart in {self.accuracy:.0%} of held-out trials, where "
            "chance is 50%. Many people stay at chance with imagery, however well they try."
        )


def _derivations(labels: Sequence[str], working: Sequence[bool]) -> Floats:
    """Each site less the mean of the motor channels, if there are enough of those."""
    angles = {
        site: np.array(
            [
                electrodes.angle_between(x, site) if ok else np.inf
                for x, ok in zip(labels, working, strict=True)
            ]
        )
        for pair in SITES
        for site in pair
    }
    pairs = dict.fromkeys(
        tuple(int(np.argmin(angles[site])) for site in pair)
        for pair in SITES
        if all(angles[site].min() <= REACH_RAD for site in pair)
    )
    if not pairs:
        raise SpellerError(
            "imagery needs working electrodes at or just behind C3 and C4: place them, and name "
            "them under eeg.labels if the amplifier does not."
        )
    ring = np.min(list(angles.values()), axis=0) <= RING_RAD
    reference = ring / ring.sum() * (ring.sum() >= 6)
    return np.asarray(np.eye(len(labels))[:, np.ravel(list(pairs))] - reference[:, None])


def check(labels: Sequence[str]) -> str:
    _derivations(labels, [True] * len(labels))
    return ""


def _features(signal: Signal, derivations: Floats, lateral: bool) -> Floats | None:
    usable = signal.usable(abs(derivations).sum(axis=1) > 0)
    if len(usable) < RATE_HZ // 2 or usable.mean() < 0.9:
        return None
    traces_uv = (signal.eeg_uv @ derivations * usable[:, None])[::2].T
    powers = np.log(
        [[ar_spectrum(x, ORDER, hz, RATE_HZ / 2).mean() for hz in BANDS_HZ] for x in traces_uv]
    )
    return np.ravel(powers[0::2] - powers[1::2] if lateral else powers)


def _clarity(features: Floats, is_right: Bools) -> float:
    """Hotelling's test, by way of the regression of the task on the features."""
    design, count = np.column_stack([features, np.ones(len(features))]), features.shape[1]
    residuals = is_right - design @ np.linalg.lstsq(design, is_right, rcond=None)[0]
    explained = 1 - residuals.var() / is_right.var()
    chance = stats.beta.sf(explained, count / 2, max(len(features) - count - 1, 1) / 2)
    return float(stats.norm.isf(np.clip(chance, 1e-30, 0.5)))


def fit(lessons: Sequence[Lesson], labels: Sequence[str], settings: Settings) -> ImageryModel:
    derivations = _derivations(labels, working_channels(lessons, labels, visual=False).tolist())
    lateral, rows, sides = settings.tasks == "hands", [], []
    for x in (x for x in lessons if x.gazed is not None):
        window = x.signal.cut(x.begin + SETTLE, min(x.end, x.begin + SETTLE + WINDOW))
        if (found := _features(window, derivations, lateral)) is not None:
            rows.append(found)
            sides.append(x.gazed == RIGHT)
    if min(sides.count(True), sides.count(False)) < 5:
        raise SpellerError("imagery needs five clean trials of each task: calibrate again.")
    raw, is_right = np.array(rows), np.array(sides)
    means = (raw[is_right].mean(axis=0) + raw[~is_right].mean(axis=0)) / 2
    spreads = raw.std(axis=0) + 1e-9
    features = (raw - means) / spreads
    held_out = np.zeros(len(raw))
    for i in range(len(raw)):
        weights = fit_logistic(np.delete(features, i, axis=0), np.delete(is_right, i))[0]
        held_out[i] = features[i] @ weights
    return ImageryModel(
        derivations, lateral, means, spreads, *fit_logistic(features, is_right),
        float(np.mean((held_out > 0) == is_right)), _clarity(features, is_right),
    )  # fmt: skip


class Imagery:
    step = to_samples(0.2)

    def __init__(self, settings: Settings, model: ImageryModel, rig: Rig) -> None:
        if model.lateral != (settings.tasks == "hands"):
            raise SpellerError("The profile was made with other `tasks`: calibrate again.")
        self._model = model
        self._threshold = float(np.log(settings.confidence / (1 - settings.confidence)))
        self._shown: deque[float] = deque(maxlen=SHOWN)
        self._since, self._cursor = 0, 0.0

    def restart(self, since: int, prior: Floats, dear: Bools) -> None:
        self._since, self._cursor = since, 0.0

    def observe(self, past: Past, now: int) -> None:
        """Each step looks back over its own window."""

    def decide(self, past: Past, now: int) -> Evidence:
        begin = max(self._since + SETTLE, now - WINDOW)
        odds = self._log_odds(past, begin, now) if now - begin >= SHORTEST // 2 else 0.0
        self._cursor += (odds - self._cursor) * self.step / RATE_HZ / SMOOTHING_S
        self._shown.append(self._cursor)
        sure = now - begin >= SHORTEST and abs(self._cursor) >= self._threshold and odds != 0
        times_s = (np.arange(len(self._shown)) - len(self._shown)) * self.step / RATE_HZ
        limit = np.full(len(times_s), self._threshold)
        lines = {"cursor": np.array(self._shown), "right": limit, "left": -limit}
        return Evidence(
            np.array([-self._cursor, self._cursor]),
            LOG_ODDS,
            int(self._cursor > 0) if sure else None,
            self._threshold,
            status=f"{len(self._model.weights)} features",
            curves=Curves("Cursor", times_s, "s", lines, LOG_ODDS),
            feedback=0.5 * self._cursor / self._threshold,
        )

    def score(self, past: Past, begin: int, now: int, epochs: int | None) -> Floats:
        odds = self._log_odds(past, min(begin + SETTLE, now), now)
        return np.array([-odds, odds])

    def learned(self) -> None:
        """It keeps to its calibration."""

    def _log_odds(self, past: Past, begin: int, end: int) -> float:
        model = self._model
        if (found := _features(past.signal(begin, end), model.derivations, model.lateral)) is None:
            return 0.0
        return moderated_log_odds(
            (found - model.means) / model.spreads, model.weights, model.covariance
        )
