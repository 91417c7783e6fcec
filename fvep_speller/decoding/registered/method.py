"""Turns a user's registered functions into a `Method`, an entry of the decoder table.

`RegisteredModel` is what a profile (a person's saved calibration) stores for such a decoder: the
user's arrays, and the decoder's accuracy in calibration.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
from scipy.special import bdtrc, ndtri

from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import DecoderSetup, Evidence, Method, TrainingTrial
from fvep_speller.decoding.buffer import RingBuffer
from fvep_speller.decoding.model import Model
from fvep_speller.decoding.registered.functions import FOLDS, Arrays, CuedWindows, Scorer, window_of
from fvep_speller.decoding.shared.windowed import Windowed
from fvep_speller.preprocessing.signal import RATE_HZ, to_samples

STEP = to_samples(0.25)  # samples between two scorings
SLACK = to_samples(0.1)  # a trial may be this much shorter than a window, and still give one
_OWN = "own_"  # the prefix of the user's arrays in the profile's file


@dataclass(frozen=True)
class RegisteredModel(Model):
    """The arrays that a user's `fit` returned, and the result of their cross-validation."""

    KIND = "registered:"  # and then the decoder's name

    name: str
    arrays: Arrays
    right: int  # how many of the held-out `trials` were classified correctly
    trials: int
    chance: float  # the accuracy of always guessing the most frequent key
    window_s: float
    frequencies_hz: Floats  # of the keys; empty unless they flicker as sines

    @property
    def z_score(self) -> float:  # type: ignore[override]
        """The z score of the exact binomial test of the accuracy against `chance`."""
        as_good = bdtrc(self.right - 1, self.trials, self.chance) if self.right else 1.0
        return max(float(-ndtri(max(as_good, 1e-300))), 0.0)

    def to_arrays(self) -> dict[str, Any]:
        facts = {name: value for name, value in vars(self).items() if name != "arrays"}
        return facts | {_OWN + name: array for name, array in self.arrays.items()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> Self:
        own = {x.removeprefix(_OWN): np.asarray(a) for x, a in arrays.items() if x.startswith(_OWN)}
        return super().from_arrays({**arrays, "arrays": own})

    def covers(self, frequencies_hz: Sequence[float]) -> bool:
        """Return whether every key has kept its frequency: a classifier may know only numbers."""
        return bool(np.array_equal(self.frequencies_hz, frequencies_hz))

    def describe(self, ch_names: Sequence[str]) -> str:
        return (
            f"{self.name} gave the cued key its best score in {self.right} of {self.trials} "
            f"held-out trials, where guessing gives {self.chance:.0%}."
        )


class Trainer(Protocol):
    """Trains and scores a user's decoder: `Functions`, or a link to the process that has them."""

    def train(self, trials: Sequence[CuedWindows]) -> tuple[Arrays, int]: ...

    def scorer(self, arrays: Arrays | None) -> Scorer: ...


@dataclass(frozen=True)
class RegisteredSettings:
    """Empty, since a registered decoder has no config keys."""


def method_of(
    name: str,
    functions: Trainer,
    is_trained: bool,
    paradigms: Sequence[str],
    window_s: float,
    threshold: float | None,
) -> Method:
    """Return the table entry for a decoder that scores windows of `window_s` with `functions`.

    If `is_trained`, the entry fits and stores a model. With a `threshold`, a key is typed only once
    its score reaches that.
    """
    length = to_samples(window_s)

    def fit(trials: Sequence[TrainingTrial], ch_names: Sequence[str], _: object) -> RegisteredModel:
        cut = [x for trial in trials if (x := _windows_in(trial, ch_names, length)).windows]
        counts = Counter(trial.key for trial in cut if trial.key is not None)
        if counts.total() < FOLDS:
            cued = (x for x in trials if x.gazed is not None and not x.is_flash)
            longest = max((x.end - x.begin for x in cued), default=0)
            raise SpellerError(
                f"Decoder {name} needs {FOLDS} clean, cued keys of {window_s:g} s, and there are "
                f"{counts.total()}; the longest lasts {longest / RATE_HZ:.1f} s. Register it with "
                "a shorter window_s, or calibrate again."
            )
        arrays, right = functions.train(cut)
        chance = max(counts.values()) / counts.total()
        hz = np.array(trials[0].frequencies_hz, float)
        return RegisteredModel(name, arrays, right, counts.total(), chance, float(window_s), hz)

    def build(
        settings: RegisteredSettings, model: RegisteredModel | None, setup: DecoderSetup
    ) -> Windowed:
        if model and model.window_s != window_s:
            raise SpellerError(
                f"Decoder {name} was calibrated with a window_s of {model.window_s:g}, and now has "
                f"{window_s:g}: register it as it was, or calibrate again."
            )
        score = functions.scorer(model.arrays if model else None)

        def scorer(buffer: RingBuffer, begin: int, now: int) -> Evidence | None:
            window = window_of(
                buffer.signal(begin, now), buffer.edges(begin, now), range(setup.keys),
                setup.ch_names, setup.frequencies_hz, buffer.start,
            )  # fmt: skip
            if window is None:
                return None
            return Evidence(score(window), "score", status="your own decoder")

        return Windowed(scorer, setup.keys, length, threshold, STEP, waits_until_full=is_trained)

    if not is_trained:
        return Method(tuple(paradigms), RegisteredSettings, None, None, build)
    return Method(
        tuple(paradigms), RegisteredSettings, RegisteredModel, fit, build, registered_as=name
    )


def _windows_in(trial: TrainingTrial, ch_names: Sequence[str], length: int) -> CuedWindows:
    """Cut a trial into adjacent windows of `length` samples.

    There are none for the single flash, or for a key of another page.
    """
    if trial.gazed is not None and trial.gazed not in trial.page_keys:
        return CuedWindows([], None)
    windows = (
        window_of(
            trial.signal.cut(begin, begin + length), trial.edges.between(begin, begin + length),
            trial.page_keys, ch_names, trial.frequencies_hz, trial.start,
        )
        for begin in range(trial.begin, trial.end + SLACK - length + 1, length)
    )  # fmt: skip
    key = None if trial.gazed is None else trial.page_keys.index(trial.gazed)
    return CuedWindows([window for window in windows if window], key)
