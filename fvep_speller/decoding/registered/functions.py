"""Calls the functions of a user's registered decoder, and checks what they return.

`Window` is the EEG and flicker that those functions are given, in calibration and in use alike.
`Functions` runs in the user's own process.

A *profile* is the file that holds one person's calibration. A *page* is a set of keys that are
shown together.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.buffer import Edges
from fvep_speller.preprocessing.signal import RATE_HZ, Signal

LEAST_GOOD = 0.9  # the share of a window that must be good, in at least one channel
FOLDS = 4  # of the cross-validation
MOST_BYTES = 50e6  # of a model's arrays, since the profile is copied into every recording


@dataclass(frozen=True)
class Window:
    """A stretch of EEG with the flicker that was shown in it, and no cue.

    Times are in seconds from the first sample. Keys are numbered row by row on their page.

    Attributes
    ----------
    eeg_uv : (samples, channels)
        Microvolts, filtered to 1-50 Hz.
    good : (samples, channels)
        False where a sample was lost or its electrode was unusable.
    rate_hz
        Always 250, whatever the amplifier's.
    labels, ch_names
        Both are the channels' names.
    onsets_s, offsets_s
        One array for each key: when it turned ON, and OFF. They are empty in `ssvep`.
    frequencies_hz
        One for each key in `ssvep`; else empty.
    start_s
        When the flicker began, which is time zero of its codes and sines. It is 0 or less.
    """

    eeg_uv: Floats
    good: Bools
    rate_hz: float
    labels: tuple[str, ...]
    onsets_s: tuple[Floats, ...]
    offsets_s: tuple[Floats, ...]
    frequencies_hz: tuple[float, ...]
    start_s: float = 0.0

    @property
    def ch_names(self) -> tuple[str, ...]:
        """The channels' names, under MNE's word for them."""
        return self.labels


def window_of(
    signal: Signal,
    edges: Edges,
    keys: Sequence[int | None],
    ch_names: Sequence[str],
    frequencies_hz: tuple[float, ...],
    start: float,
) -> Window | None:
    """Return `signal` and its flicker as a `Window`, or None if no channel is usable.

    `keys` lists the page's keys by their numbers in `edges`. `start` is the sample at which the
    flicker began.
    """
    if not len(signal.good) or signal.good.mean(axis=0).max() < LEAST_GOOD:
        return None
    onsets_s, offsets_s = (
        tuple((own.at[own.key == key] - signal.begin) / RATE_HZ for key in keys)
        for own in (edges.where(edges.is_onset), edges.where(~edges.is_onset))
    )
    return Window(
        signal.eeg_uv.copy(), signal.good.copy(), RATE_HZ, tuple(ch_names), onsets_s, offsets_s,
        frequencies_hz, min((start - signal.begin) / RATE_HZ, 0.0),
    )  # fmt: skip


Arrays = dict[str, NDArray[Any]]
Fit = Callable[[list[Window], list[int | None]], Mapping[str, ArrayLike]]
Scorer = Callable[[Window], Floats]


class CuedWindows(NamedTuple):
    """The windows of one training trial, and the key that was cued in it."""

    windows: list[Window]
    key: int | None  # None at rest


class Functions:
    """A user's `score`, `fit` and `build` functions, as given to `register_decoder`."""

    def __init__(
        self,
        name: str,
        score: Callable[..., ArrayLike],
        fit: Fit | None = None,
        build: Callable[[Arrays], Any] | None = None,
    ) -> None:
        self._name, self._score, self._fit, self._build = name, score, fit, build
        self._built: tuple[Arrays, Scorer] | None = None

    def train(self, trials: Sequence[CuedWindows]) -> tuple[Arrays, int]:
        """Return the arrays fitted to all trials, and how many held-out cued keys were right."""
        cued, right = [trial for trial in trials if trial.key is not None], 0
        for held in filter(None, (cued[fold::FOLDS] for fold in range(FOLDS))):
            kept = [trial for trial in trials if not any(trial is x for x in held)]
            score = self._new_scorer(self._fit_arrays(kept))
            totals = [np.sum([score(window) for window in x.windows], axis=0) for x in held]
            right += sum(
                bool(np.ptp(total)) and int(np.argmax(total)) == trial.key
                for total, trial in zip(totals, held, strict=True)
            )
        return self._fit_arrays(trials), right

    def scorer(self, arrays: Arrays | None) -> Scorer:
        """Return a function that scores a window with `arrays`; None is for an untrained decoder.

        The last one is cached, since each new recording asks for it and `build` may be slow.
        """
        if arrays is None:
            return lambda window: self._checked(self._score(window), window)
        if self._built is None or not _are_equal(self._built[0], arrays):
            self._built = (arrays, self._new_scorer(arrays))
        return self._built[1]

    def _new_scorer(self, arrays: Arrays) -> Scorer:
        model = {name: array.copy() for name, array in arrays.items()}  # protects the profile's
        with self._reporting_errors("build"):
            model = self._build(model) if self._build else model

        def score(window: Window) -> Floats:
            seconds = len(window.eeg_uv) / window.rate_hz
            with self._reporting_errors("score", f" on a window of {seconds:g} s"):
                return self._checked(self._score(window, model), window)

        return score

    def _fit_arrays(self, trials: Sequence[CuedWindows]) -> Arrays:
        """Call the user's `fit`, and check that a profile can store its result."""
        assert self._fit is not None
        windows = [window for trial in trials for window in trial.windows]
        with self._reporting_errors("fit"):
            found = self._fit(windows, [trial.key for trial in trials for _ in trial.windows])
            if not isinstance(found, Mapping) or not all(str(x).isidentifier() for x in found):
                raise SpellerError(
                    f"`fit` of decoder {self._name} must return a dict from plain names to arrays, "
                    'as in {"weights": weights}.'
                )
            arrays = {str(name): np.array(value) for name, value in found.items()}
        if objects := [name for name, array in arrays.items() if array.dtype.hasobject]:
            raise SpellerError(
                f"`fit` of decoder {self._name} returned objects under {', '.join(objects)}, and a "
                "profile holds no pickles: return arrays, and make the objects in `build`."
            )
        if (size := sum(array.nbytes for array in arrays.values())) > MOST_BYTES:
            raise SpellerError(
                f"`fit` of decoder {self._name} returned {size / 1e6:.0f} MB, and a profile takes "
                f"{MOST_BYTES / 1e6:.0f}: downsample, or return weights in the place of data."
            )
        return arrays

    def _checked(self, scores: ArrayLike, window: Window) -> Floats:
        """Return the scores as finite floats. Raise SpellerError unless there is one per key."""
        found, keys = np.asarray(scores, float), len(window.onsets_s)
        if found.shape != (keys,):
            raise SpellerError(
                f"The decoder's function gave scores of shape {found.shape}: return one number for "
                f"each of the {keys} keys."
            )
        return np.asarray(np.nan_to_num(found))

    @contextlib.contextmanager
    def _reporting_errors(self, function: str, when: str = "") -> Iterator[None]:
        """Turn an exception in the user's `function` into a SpellerError that names it.

        The other decoders then still get their calibration.
        """
        try:
            yield
        except SpellerError:
            raise
        except Exception as error:
            raise SpellerError(
                f"`{function}` of decoder {self._name} raised {error!r}{when}."
            ) from error


def _are_equal(first: Arrays, second: Arrays) -> bool:
    """Return whether both have the same names, and arrays of the same shapes and bytes."""
    return first.keys() == second.keys() and all(
        first[name].shape == second[name].shape and first[name].tobytes() == second[name].tobytes()
        for name in first
    )
