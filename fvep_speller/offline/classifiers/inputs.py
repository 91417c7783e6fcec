"""Checks what a classifier is given, and turns it into arrays."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fvep_speller.core.arrays import Bools, Floats, Ints
from fvep_speller.core.errors import UsageError
from fvep_speller.preprocessing.channels import RATE_LIMITS_HZ
from fvep_speller.preprocessing.front_end import BAND_HZ
from fvep_speller.preprocessing.quality import flat

SHORTEST_S = 0.1  # of a trial or a window


class InputError(UsageError, ValueError):
    """Data or a parameter that a classifier cannot use. scikit-learn expects a `ValueError`."""


class RawTrials(NamedTuple):
    """Unfiltered trials that begin at the start of the flicker."""

    samples: Floats  # (samples, trials, channels)
    ch_names: tuple[str, ...]  # empty for an array


def checked_rate(rate: object) -> float:
    low, high = RATE_LIMITS_HZ
    if not isinstance(rate, Real) or not low <= float(rate) <= high:
        raise InputError(f"rate is {rate!r}: give the sampling rate, from {low:g} to {high:g} Hz.")
    return float(rate)


def checked_window(window_s: object, trial_s: float, rate_hz: float) -> float:
    """Return the seconds of each trial to score. None means all of them."""
    if window_s is None:
        return trial_s
    if not isinstance(window_s, Real) or not SHORTEST_S <= float(window_s) <= trial_s + 1 / rate_hz:
        raise InputError(
            f"window_s is {window_s!r}: give None, or from {SHORTEST_S} s to the {trial_s:.3g} s "
            "that the trials last."
        )
    return float(window_s)


def checked_codes(codes: ArrayLike) -> Bools:
    values = _numbers(codes, "codes")
    if values.ndim != 2 or len(values) < 2 or not np.isin(values, (0, 1)).all():
        raise InputError(
            f"codes has the shape {values.shape}: give (keys, samples) of nothing but 0 and 1, at "
            "the EEG's rate, for two keys or more."
        )
    if len(still := np.flatnonzero((values == values[:, :1]).all(axis=1))):
        raise InputError(f"Row {still[0]} of codes never changes: give each key a row of 0 and 1.")
    _refuse_twins(values, "have the same code: give each a row of its own, as (keys, samples)")
    return values.astype(bool)


def checked_sinusoids(frequencies: ArrayLike, phases: ArrayLike | None) -> tuple[Floats, Floats]:
    """Return each key's frequency in Hz and its phase in radians."""
    hz, (low, high) = _numbers(frequencies, "frequencies"), BAND_HZ
    if hz.ndim != 1 or len(hz) < 2 or not ((low < hz) & (hz < high)).all():
        raise InputError(
            f"frequencies is {frequencies!r}: give one for each of two keys or more, between "
            f"{low:g} and {high:g} Hz."
        )
    radians = np.zeros(len(hz)) if phases is None else _numbers(phases, "phases")
    if radians.shape != hz.shape or not np.isfinite(radians).all():
        raise InputError(f"phases is {phases!r}: give {len(hz)} in radians, one for each key.")
    flickers = np.column_stack([hz, np.cos(radians), np.sin(radians)]).round(6)
    _refuse_twins(flickers, "flicker alike: give them different frequencies or phases")
    return hz, radians


def checked_labels(y: ArrayLike | None, trials: int, keys: int) -> Ints:
    wanted = f"each trial's key as a number from 0 to {keys - 1}"
    labels = np.asarray(y)
    if labels.shape != (trials,):
        found = "is missing" if y is None else f"has the shape {labels.shape}"
        raise InputError(f"y {found}, and X has {trials} trials: give {wanted}.")
    is_key = np.array([label in range(keys) for label in labels.tolist()])
    if not is_key.all():
        raise InputError(f"y holds {labels[~is_key].tolist()[0]!r}: give {wanted}.")
    return labels.astype(int)


def checked_trials(X: Any, rate_hz: float) -> RawTrials:
    """Read an array (trials, channels, samples), `Epochs`, or a list of either's trials."""
    # scikit-learn splits `Epochs` into a list of `Epochs`.
    parts = X if isinstance(X, list | tuple) else [X]
    ch_names: tuple[str, ...] = ()
    if parts and all(hasattr(part, "event_id") for part in parts):
        read = [_from_epochs(part, rate_hz) for part in parts]
        X, ch_names = [trial for trials, _ in read for trial in trials], read[0][1]
        if any(names != ch_names for _, names in read):
            raise InputError("The Epochs in X differ in their channels: pick the same in each.")
    eeg = _numbers(X, "X")
    if eeg.ndim != 3 or not eeg.size or eeg.shape[2] < max(SHORTEST_S * rate_hz, eeg.shape[1]):
        raise InputError(
            f"X has the shape {eeg.shape}: give (trials, channels, samples) in that order, with "
            f"{SHORTEST_S} s or more in each trial."
        )
    samples = np.ascontiguousarray(eeg.transpose(2, 0, 1))
    is_finite = np.asarray(np.isfinite(samples).all(axis=0))
    _refuse_channels(~is_finite, "has NaN or infinity", ch_names)
    is_flat = flat(samples.reshape(len(samples), -1)).reshape(eeg.shape[:2])
    _refuse_channels(is_flat, "is flat, or is no EEG,", ch_names)
    return RawTrials(samples, ch_names)


def _from_epochs(epochs: Any, rate_hz: float) -> tuple[Floats, tuple[str, ...]]:
    """Return the good EEG channels from time 0 on, (trials, channels, samples), and their names."""
    if not np.isclose(own_hz := epochs.info["sfreq"], rate_hz, rtol=1e-4):
        raise InputError(
            f"The Epochs are at {own_hz:g} Hz and rate is {rate_hz:g}: make them equal."
        )
    if epochs.tmin > 0.5 / rate_hz:
        raise InputError(
            f"The Epochs begin at {epochs.tmin:g} s: cut them with tmin=0, at the flicker's start."
        )
    kinds = zip(epochs.ch_names, epochs.get_channel_types(), strict=True)
    names = [name for name, kind in kinds if kind == "eeg" and name not in epochs.info["bads"]]
    if not names:
        raise InputError("The Epochs have no good EEG channel: see their set_channel_types.")
    eeg = epochs.get_data(picks=names, verbose="error")
    return eeg[..., epochs.times > -0.5 / rate_hz], tuple(names)


def _numbers(values: Any, name: str) -> Floats:
    try:
        return np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is no array of numbers: give one in which all rows have the same length."
        ) from None


def _refuse_twins(rows: Floats, fault: str) -> None:
    first_with: dict[bytes, int] = {}
    for key, row in enumerate(rows + 0.0):  # the sum turns -0 into 0
        if (first := first_with.setdefault(row.tobytes(), key)) != key:
            raise InputError(f"Keys {first} and {key} {fault}.")


def _refuse_channels(is_faulty: Bools, fault: str, ch_names: tuple[str, ...]) -> None:
    """Raise InputError for the channel that is faulty most often in (trials, channels), if any."""
    if is_faulty.any():
        channel = int(np.argmax(is_faulty.sum(axis=0)))
        trials = np.flatnonzero(is_faulty[:, channel])
        raise InputError(
            f"Channel {ch_names[channel] if ch_names else channel} of X {fault} in {len(trials)} "
            f"of {len(is_faulty)} trials, first in trial {trials[0]}: leave out that channel, or "
            "those trials."
        )
