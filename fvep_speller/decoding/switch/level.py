"""`level`: a switch from self-regulation of the SSVEP amplitude (Middendorf et al. 2000).

A lock-in amplifier measures the response to 13.25 Hz on O1-O2. The command is `right` when the
amplitude stays above the upper threshold for 75% of half a second, and `left` when it stays below
the lower one.

A *switch* is a BCI with these two commands, which drive a scanning keyboard.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

import numpy as np
from annotated_types import Interval

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import Curves, DecoderSetup, Evidence, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.training import LEFT, RIGHT, welch_t, working_channels
from fvep_speller.paradigms.switch import LIGHT_HZ
from fvep_speller.preprocessing.dsp.filters import lock_in
from fvep_speller.preprocessing.signal import RATE_HZ, Signal, to_samples

WINDOW = to_samples(1.0)  # of the lock-in amplifier; the paper does not give it
STEP = to_samples(0.06)
SHOWN = 150  # steps in the plot in the operator's window


@dataclass(frozen=True)
class LevelSettings:
    """The config keys of `level`.

    - `feedback`: `proportional` shows the amplitude as a bar, and `discrete` only which threshold
      it has passed.
    - `hold_s`, `share`: a command needs the amplitude beyond a threshold for `share` of `hold_s`.
    - `lower_uv`, `upper_uv`: the thresholds of `left` and `right`, in the place of calibration's.
    """

    feedback: Literal["proportional", "discrete"] = "proportional"
    hold_s: Annotated[float, Interval(ge=0.2, le=5)] = 0.5
    share: Annotated[float, Interval(ge=0.5, le=1)] = 0.75  # of `hold_s`, beyond a threshold
    lower_uv: Annotated[float, Interval(gt=0)] | None = None  # None: as calibration chose
    upper_uv: Annotated[float, Interval(gt=0)] | None = None

    def __post_init__(self) -> None:
        if self.lower_uv and self.upper_uv and self.lower_uv >= self.upper_uv:
            raise ValueError("lower_uv should be less than upper_uv")


@dataclass(frozen=True)
class LevelModel(bipolar.BipolarModel):
    """The model of `level`: a derivation, and two thresholds on its SSVEP amplitude."""

    KIND = "LevelModel"
    STORED_AS: ClassVar = {"z_score": "clarity"}

    weights: Floats  # (channels,)
    lower_uv: float
    upper_uv: float
    z_score: float = 0.0  # standard errors between the trials of raising and of lowering

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"Thresholds on {bipolar.name_of(self.weights, ch_names)}: {self.lower_uv:.2f} and "
            f"{self.upper_uv:.2f} µV. Raising and lowering differ by {max(self.z_score, 0):.0f} "
            "standard errors; control takes training."
        )


def amplitude_uv(signal: Signal, weights: Floats) -> float:
    """Return the derivation's amplitude at 13.25 Hz, or NaN without usable EEG."""
    trace_uv = bipolar.trace_of(signal, weights)
    return np.nan if trace_uv is None else float(lock_in(trace_uv, [LIGHT_HZ], RATE_HZ)[0])


def fit(trials: Sequence[TrainingTrial], ch_names: Sequence[str], settings: object) -> LevelModel:
    """Set each threshold halfway from its command's median to rest's 5th or 95th percentile."""
    weights = bipolar.o1_minus_o2(ch_names, working_channels(trials, ch_names))
    by_cue: dict[int | None, list[Floats]] = {LEFT: [], RIGHT: [], None: []}
    for x in trials:
        ends = range(x.begin + WINDOW, x.end + 1, 4 * STEP)
        found = np.array([amplitude_uv(x.signal.cut(end - WINDOW, end), weights) for end in ends])
        if len(found := found[np.isfinite(found)]):
            by_cue[x.gazed].append(found)
    if min(len(by_cue[LEFT]), len(by_cue[RIGHT])) < 3:
        raise SpellerError("level needs three trials each of left and right: calibrate again.")
    low_uv, high_uv = (float(np.median(np.concatenate(by_cue[side]))) for side in (LEFT, RIGHT))
    at_rest = np.concatenate(by_cue[None]) if by_cue[None] else [(low_uv + high_uv) / 2]
    rest_uv = np.percentile(at_rest, [5, 95])
    lower_uv, upper_uv = (low_uv + rest_uv[0]) / 2, (high_uv + rest_uv[1]) / 2
    means = [np.array([trial.mean() for trial in by_cue[side]]) for side in (LEFT, RIGHT)]
    upper_uv = max(upper_uv, 1.1 * lower_uv)
    return LevelModel(weights, float(lower_uv), float(upper_uv), welch_t(*means))


class Level:
    """The `level` decoder. Its scores are the shares of `hold_s` spent beyond each threshold."""

    step = STEP

    def __init__(self, settings: LevelSettings, model: LevelModel, setup: DecoderSetup) -> None:
        self._settings, self._weights = settings, model.weights
        self._name = bipolar.name_of(model.weights, setup.ch_names)
        self._lower_uv = settings.lower_uv or model.lower_uv
        self._upper_uv = max(settings.upper_uv or model.upper_uv, 1.01 * self._lower_uv)
        self._held: deque[int] = deque(maxlen=round(settings.hold_s * RATE_HZ / STEP))
        self._shown: deque[float] = deque(maxlen=SHOWN)
        self._lit_since: int | None = None

    def restart(self, since: int, prior: Floats, costly: Bools) -> None:
        """Forget the time spent beyond each threshold. Ignores `prior` and `costly`."""
        self._held.clear()
        self._lit_since = since if self._lit_since is None else self._lit_since

    def observe(self, buffer: RingBuffer, now: int) -> None:
        """Note that the light is off, so that the low amplitude is not taken for `left`."""
        self._lit_since = None

    def decide(self, buffer: RingBuffer, now: int) -> Evidence:
        """Select a command once the amplitude was beyond its threshold for `share` of `hold_s`."""
        size_uv = amplitude_uv(buffer.signal(now - WINDOW, now), self._weights)
        if self._lit_since is None or now - self._lit_since < WINDOW:
            size_uv = np.nan
        level = float(np.nan_to_num(self._level(size_uv)))
        side = int(np.sign(level)) if abs(level) >= 0.5 else 0
        self._held.append(side)
        self._shown.append(size_uv)
        shares = np.array([self._held.count(-1), self._held.count(1)]) / (self._held.maxlen or 1)
        held = len(self._held) == self._held.maxlen and shares.max() >= self._settings.share
        times_s = (np.arange(len(self._shown)) - len(self._shown)) * STEP / RATE_HZ
        lines = {
            f"{self._name} at {LIGHT_HZ} Hz": np.array(self._shown),
            "upper": np.full(len(times_s), self._upper_uv),
            "lower": np.full(len(times_s), self._lower_uv),
        }
        return Evidence(
            shares,
            "share of the time held",
            int(np.argmax(shares)) if held else None,
            self._settings.share,
            status=self._name,
            curves=Curves("Amplitude", times_s, "s", lines, "µV"),
            feedback=level if self._settings.feedback == "proportional" else float(side),
        )

    def score(self, buffer: RingBuffer, begin: int, now: int, epochs: int | None) -> Floats:
        """Return (-level, level) for left and right, with the thresholds at a level of ±0.5."""
        level = self._level(amplitude_uv(buffer.signal(begin, now), self._weights))
        return np.asarray(np.nan_to_num([-level, level]))

    def learned(self) -> None:
        """Return None: this decoder does not learn from its selections."""

    def _level(self, size_uv: float) -> float:
        """Rescale an amplitude so that the lower threshold is -0.5 and the upper is 0.5."""
        return (size_uv - self._lower_uv) / (self._upper_uv - self._lower_uv) - 0.5
