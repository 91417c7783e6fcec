"""A recording as MNE's `Raw` and `Epochs`."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.preprocessing.channels import column_names, pick_channels
from fvep_speller.preprocessing.clock import SampleClock
from fvep_speller.preprocessing.front_end import FrontEnd

LOST = "BAD_lost"
LONGEST_GAP_S = 10.0  # a longer one is shortened to this, and the markers move with it


def as_raw(recording: Recording, config: Config) -> Any:
    """Unfiltered, in volts. Lost samples repeat the one before them, under an annotation."""
    stream, rate_hz = recording.stream, recording.stream.rate_hz
    picks = pick_channels(stream, config.eeg.channels, config.eeg.labels, visual=False, most=None)
    front_end = FrontEnd(stream, picks, config.eeg.microvolts_per_unit)
    for _, samples, stamps_s in recording.chunks(2.0):
        if front_end.scale is None:
            front_end.feed(samples, stamps_s)
    clock = SampleClock(rate_hz)
    runs = clock.fit_whole(recording.stamps_s)
    if abs(clock.period_s * rate_hz - 1) > 0.01:
        rate_hz = round(1 / clock.period_s, 2)
    times_s = np.concatenate([run.times_s for run in runs])
    repeats = np.ones(len(times_s), int)
    starts = np.cumsum([0] + [len(run.times_s) for run in runs[:-1]])
    lost = np.array([run.lost for run in runs[1:]], int)
    # However many gaps there are, the filling stays within ten times the EEG.
    most = min(LONGEST_GAP_S * rate_hz, 10 * len(times_s) / max(int(np.count_nonzero(lost)), 1))
    np.add.at(repeats, starts[1:] - 1, np.minimum(lost, round(most)))
    places_s = (np.cumsum(repeats) - repeats) / rate_hz

    names = column_names(stream)
    kinds = ["eog" if i in picks.eog_columns else "misc" for i in range(len(names))]
    for label, column in zip(picks.ch_names, picks.columns, strict=True):
        if column is not None:
            names[column], kinds[column] = label, "eeg"
    names = [name if names.count(name) == 1 else f"{name}-{i}" for i, name in enumerate(names, 1)]
    scales = np.where(np.array(kinds) == "misc", 1.0, 1e-6 * (front_end.scale or 1.0))
    is_there = np.isfinite(recording.samples)
    data = np.repeat(_filled(recording.samples, is_there), repeats, axis=0) * scales
    raw = mne.io.RawArray(data.T, mne.create_info(names, rate_hz, kinds), verbose="error")

    # A channel that is mostly missing is bad as a whole, and spoils no stretch of the others.
    is_eeg = np.array(kinds) == "eeg"
    is_bad = is_eeg & (is_there.mean(axis=0) < 0.5 * is_there[:, is_eeg].mean(axis=0).max() + 1e-12)
    is_bad |= np.isin(stream.ch_names, recording.bad_channels)
    raw.info["bads"] = [name for name, bad in zip(names, is_bad, strict=True) if bad]
    is_lost = np.ones(len(data), bool)
    is_lost[np.cumsum(repeats) - repeats] = ~is_there[:, is_eeg & ~is_bad].all(axis=1)
    begins, ends = np.flatnonzero(np.diff(is_lost, prepend=False, append=False)).reshape(-1, 2).T

    inside = [m for m in recording.markers if times_s[0] - 0.5 / rate_hz <= m.time_s <= times_s[-1]]
    onsets_s = np.interp([m.time_s for m in inside], np.maximum.accumulate(times_s), places_s)
    return raw.set_annotations(
        mne.Annotations(
            np.r_[onsets_s, begins / rate_hz],
            np.r_[
                [recording.durations_s.get(marker, 0.0) for marker in inside],
                (ends - begins) / rate_hz,
            ],
            [marker.text for marker in inside] + [LOST] * len(begins),
        ),
        verbose="error",
    )


def _filled(samples: Floats, is_there: Bools) -> Floats:
    """With the last value, since a zero would be a step as large as the electrode's offset."""
    if is_there.all():
        return samples
    rows = np.where(is_there, np.arange(len(samples))[:, None], np.argmax(is_there, axis=0))
    filled = np.take_along_axis(samples, np.maximum.accumulate(rows, axis=0), axis=0)
    return np.where(np.isfinite(filled), filled, np.nan)


def as_epochs(
    raw: Any, window_s: Sequence[float], gazed_only: bool, options: dict[str, Any]
) -> Any:
    """Around every edge; each is tagged `gazed` or `other` by the cue, as in `onset/5/gazed`."""
    notes = raw.annotations
    rows, names, cue = [], dict[str, int](), None
    for onset_s, text in zip(notes.onset, map(str, notes.description), strict=True):
        kind, key = markers.split(text)
        if kind in (markers.CUE, markers.FREE):
            cue = key
        elif kind in (markers.ONSET, markers.OFFSET) and (key == cue or not gazed_only):
            number = names.setdefault(
                f"{text}/{'gazed' if key == cue else 'other'}", len(names) + 1
            )
            rows.append((round(onset_s * raw.info["sfreq"]), 0, number))
    if not rows:
        raise SpellerError("There is no onset or offset marker of a cued key to cut epochs around.")
    events = np.array(sorted(rows))
    samples, order = events[:, 0].copy(), np.arange(len(events))
    # Keys often change in the same frame, and MNE wants one event a sample, also in a saved file.
    # So the numbers in `events` are set apart, but only once the epochs are cut.
    events[:, 0] = np.maximum.accumulate(samples - order) + order
    if (events[:, 0] == samples).all():
        return mne.Epochs(
            raw, events, names, *window_s, **{"preload": True, "verbose": "error"} | options
        )
    epochs = mne.Epochs(
        raw, events, names, *window_s, **{"verbose": "error"} | options | {"preload": False}
    )
    apart = dict(zip(epochs.selection, events[epochs.selection, 0], strict=True))
    epochs.events[:, 0] = samples[epochs.selection]
    with mne.use_log_level(options.get("verbose", "error")):
        epochs.load_data()
    epochs.events[:, 0] = [apart[number] for number in epochs.selection]
    return epochs
