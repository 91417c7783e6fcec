"""The two classifiers. Each describes its flicker to a live decoder, which does the rest."""

import warnings
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from fvep_speller.core.arrays import Floats, Ints
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.base import DecoderSetup, TrainingTrial
from fvep_speller.decoding.buffer import Edges, RingBuffer
from fvep_speller.decoding.engine.training import SHORTEST
from fvep_speller.decoding.table import METHODS
from fvep_speller.offline.classifiers import inputs
from fvep_speller.offline.classifiers.inputs import InputError
from fvep_speller.offline.classifiers.signals import USUAL_UV, filtered, signals_of, usual_size
from fvep_speller.preprocessing.signal import RATE_HZ

FEWEST_TRIALS = 4  # to fit; a model is cross-validated in as many folds
OTHER_UNIT = 100.0  # trials this many times larger or smaller than in `fit` are refused
LEAST_Z = 3.0  # of a response in held-out trials
NO_RESPONSE = (
    "No response to the flicker was found: check that y counts the keys from 0, that each trial "
    "begins with the flicker, and that the codes are sampled at `rate`."
)


class _Flicker(NamedTuple):
    """What the keys show in a trial: edges, or else sinusoids."""

    keys: int
    edges: Edges
    frequencies_hz: tuple[float, ...] = ()
    phases_rad: tuple[float, ...] = ()


class _DecoderClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """A classifier over the decoder of `METHODS` that `_DECODER` names."""

    _DECODER: ClassVar[str]
    rate: float
    window_s: float | None

    def _flicker(self, samples: int) -> _Flicker:
        """Check the parameters, and return the flicker of a trial of so many samples at `rate`."""
        raise NotImplementedError

    def _settings(self) -> Any:
        return METHODS[self._DECODER].settings()

    def fit(self, X: Any, y: ArrayLike) -> Self:
        """Fit the model to whole trials. Not every key needs one.

        It needs at least four trials of 0.5 s, and warns if it finds no response.

        Parameters
        ----------
        X : (trials, channels, samples), or MNE's `Epochs`
            Unfiltered EEG in any unit, from the start of the flicker. Of `Epochs`, the good EEG
            channels are read from time 0 on.
        y : (trials,)
            The number of the gazed key, from 0. `Epochs` need it too, since their event codes are
            not key numbers.
        """
        rate_hz = inputs.checked_rate(self.rate)
        raw = inputs.checked_trials(X, rate_hz)
        samples, count, channels = raw.samples.shape
        flicker, eeg = self._flicker(samples), filtered(raw.samples, rate_hz)
        keys = inputs.checked_labels(y, count, flicker.keys)
        found = f"X has {count} trials of {samples / rate_hz:.3g} s"
        if count < FEWEST_TRIALS or len(eeg) < SHORTEST:
            raise InputError(
                f"{found}: fit needs at least {FEWEST_TRIALS} of {SHORTEST / RATE_HZ:g} s or more."
            )
        scale = USUAL_UV / usual_size(eeg)
        trials = [
            TrainingTrial(
                signal, flicker.edges, 0, signal.end, int(key), False, flicker.frequencies_hz,
                flicker.phases_rad, page_keys=tuple(range(flicker.keys)),
            )
            for signal, key in zip(signals_of(eeg, scale), keys, strict=True)
        ]  # fmt: skip
        fit = METHODS[self._DECODER].fit
        assert fit is not None
        try:
            model = fit(trials, _numbered(channels), self._settings())
        except SpellerError as error:
            raise InputError(f"{found}, to which no model could be fitted. {error}") from None
        _check_covered(model, flicker)
        if model.z_score < LEAST_Z:
            warnings.warn(NO_RESPONSE, stacklevel=2)
        self._model, self._scale, self._channels = model, scale, channels
        self._ch_names = raw.ch_names
        return self

    @property
    def classes_(self) -> Ints:
        """The numbers of the keys, as the parameters now have them. Only a fitted one has it."""
        check_is_fitted(self)
        return np.arange(self._flicker(1).keys)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def decision_function(self, X: Any) -> Floats:
        """Return each key's log likelihood ratio against no response, shape (trials, keys).

        With two keys it is the second's less the first's, shape (trials,), as scikit-learn asks.
        """
        scores = self._scores(X)
        return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores

    def predict(self, X: Any) -> Ints:
        """Return the number of each trial's likeliest key, shape (trials,)."""
        return np.asarray(self._scores(X).argmax(axis=1))

    def predict_proba(self, X: Any) -> Floats:
        """Return each key's posterior, shape (trials, keys), if one was gazed at and any may be."""
        return np.asarray(softmax(self._scores(X), axis=1))

    def _scores(self, X: Any) -> Floats:
        check_is_fitted(self)
        rate_hz = inputs.checked_rate(self.rate)
        raw = inputs.checked_trials(X, rate_hz)
        self._check_channels(raw)
        window_s = inputs.checked_window(self.window_s, len(raw.samples) / rate_hz, rate_hz)
        samples = raw.samples[: round(window_s * rate_hz)]
        flicker, eeg = self._flicker(len(samples)), filtered(samples, rate_hz)
        if not 1 / OTHER_UNIT < (ratio := usual_size(eeg) * self._scale / USUAL_UV) < OTHER_UNIT:
            raise InputError(
                f"X is {ratio:.2g} times as large as in fit: give it in the same unit."
            )
        _check_covered(self._model, flicker)
        setup = DecoderSetup(
            _numbered(self._channels), flicker.keys, flicker.frequencies_hz, flicker.phases_rad,
            codes_repeat=not flicker.frequencies_hz,
        )  # fmt: skip
        decoder = METHODS[self._DECODER].build(self._settings(), self._model, setup)
        buffer, scores = RingBuffer(self._channels), []
        for edge in zip(*(values.tolist() for values in vars(flicker.edges).values()), strict=True):
            buffer.add_edge(*edge)
        for signal in signals_of(eeg, self._scale):
            buffer.add_signal(signal)  # in the place of the trial before
            scores.append(decoder.score(buffer, 0, signal.end, None))
        return np.array(scores)

    def _check_channels(self, raw: inputs.RawTrials) -> None:
        if (count := raw.samples.shape[2]) != self._channels:
            raise InputError(
                f"X has {count} channels, and had {self._channels} in fit: give the same ones."
            )
        if raw.ch_names and self._ch_names and raw.ch_names != self._ch_names:
            raise InputError(
                f"X has the channels {', '.join(raw.ch_names)}: give those of fit in their order, "
                f"{', '.join(self._ch_names)}."
            )


class CVEPClassifier(_DecoderClassifier):
    """Classifies c-VEP trials with the model of `sequential`: reconvolution in whitened noise.

    It learns the response to an onset and an offset, and so also tells codes that it was not fitted
    to. After `fit`, `set_params(codes=...)` gives it another keyboard.

    `X` is unfiltered EEG at 100 Hz or more, in any one unit. All channels are used, so pick those
    at the back of the head. Each trial is filtered and scored by itself: there is no dynamic
    stopping, no rest, and no learning from test trials. Unusable input, such as NaN or a flat
    channel, raises an error that is both a `ValueError` and a `SpellerError`.

    `y` counts keys from 0, and `classes_` has every key, trained or not. Wrappers such as
    `VotingClassifier` and `cross_val_predict` renumber `y`, so with them give only the keys that
    occur.

    Parameters
    ----------
    codes : (keys, samples)
        1 where a key is light and 0 where it is dark, at `rate`. The rows repeat.
    rate
        The sampling rate of the EEG and of `codes`, in Hz.
    window_s
        Predict from only the first seconds of each trial. None means all of it.
    follow_delay
        Allow for a response that comes earlier or later than in `fit`, as on another screen. Leave
        it off if the codes are shifts of one another.
    """

    _DECODER = "sequential"

    def __init__(
        self,
        codes: ArrayLike,
        rate: float,
        *,
        window_s: float | None = None,
        follow_delay: bool = False,
    ) -> None:
        self.codes, self.rate = codes, rate
        self.window_s, self.follow_delay = window_s, follow_delay

    def _settings(self) -> Any:
        return METHODS[self._DECODER].settings(follow_delay=bool(self.follow_delay))

    def _flicker(self, samples: int) -> _Flicker:
        codes = inputs.checked_codes(self.codes)
        shown = codes.T[np.arange(samples) % codes.shape[1]]
        at, key = np.nonzero(np.diff(shown, axis=0, prepend=False))  # every key is dark at first
        return _Flicker(len(codes), Edges(at * (RATE_HZ / self.rate), key, shown[at, key]))


class SSVEPClassifier(_DecoderClassifier):
    """Classifies SSVEP trials with the model of `trca`, whose templates keep the flicker's phase.

    So every trial must begin at the flicker's start. A key that it was not fitted to is told from
    the frequencies around its own.

    Keys may share a frequency if their phases differ. `fit` refuses a frequency that is far from
    every trained one.

    `X` is unfiltered EEG at 100 Hz or more, in any one unit. All channels are used, so pick those
    at the back of the head. Each trial is filtered and scored by itself: there is no dynamic
    stopping, no rest, and no learning from test trials. Unusable input, such as NaN or a flat
    channel, raises an error that is both a `ValueError` and a `SpellerError`.

    `y` counts keys from 0, and `classes_` has every key, trained or not. Wrappers such as
    `VotingClassifier` and `cross_val_predict` renumber `y`, so with them give only the keys that
    occur.

    Parameters
    ----------
    frequencies : (keys,)
        In Hz.
    rate
        The sampling rate of the EEG, in Hz.
    phases : (keys,)
        In radians: a key's light follows sin(2π f t + phase). None means 0 for all.
    window_s
        Predict from only the first seconds of each trial. None means all of it.
    """

    _DECODER = "trca"

    def __init__(
        self,
        frequencies: ArrayLike,
        rate: float,
        phases: ArrayLike | None = None,
        *,
        window_s: float | None = None,
    ) -> None:
        self.frequencies, self.rate, self.phases = frequencies, rate, phases
        self.window_s = window_s

    def _flicker(self, samples: int) -> _Flicker:
        hz, radians = inputs.checked_sinusoids(self.frequencies, self.phases)
        no_edges = Edges(np.empty(0), np.empty(0, int), np.empty(0, bool))
        return _Flicker(len(hz), no_edges, tuple(hz.tolist()), tuple(radians.tolist()))


def _check_covered(model: Any, flicker: _Flicker) -> None:
    if far := [hz for hz in flicker.frequencies_hz if not model.covers([hz])]:
        raise InputError(
            f"No trial is near enough to {far[0]:g} Hz to tell its response: add one of that "
            "key, or leave it out of frequencies."
        )


def _numbered(channels: int) -> tuple[str, ...]:
    """Return names that stand for no site, so that a decoder may use every channel."""
    return tuple(str(number) for number in range(1, channels + 1))
