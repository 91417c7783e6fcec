"""Convert a recording to MNE's `Raw` and `Epochs`, for the Python API and the BIDS export."""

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

LOST = "BAD_lost"  # the annotation over lost samples
LONGEST_GAP_S = 10.0  # a longer gap is shortened to this, and the markers move with it


def as_raw(recording: Recording, config: Config) -> Any:
    """Return the recording as an unfiltered `mne.io.RawArray` in volts, with markers annotated.

    Each lost sample repeats the one before it, under a `BAD_lost` annotation. The measured sampling
    rate replaces the declared one if they differ by more than 1%.
    """
    stream, rate_hz = recording.stream, recording.stream.rate_hz
    picks = pick_channels(
        stream, config.eeg.channels, config.eeg.labels, False, None, config.light_sensor.channel
    )
    front_end = FrontEnd(stream, picks, config.eeg.microvolts_per_unit)
    for _, samples, stamps_s in recording.chunks(2.0):  # until the samples' unit is known
        if front_end.scale is None:
            front_end.feed(samples, stamps_s)
    clock = SampleClock(rate_hz)
    runs = clock.fit_whole(recording.stamps_s)
    if abs(clock.period_s * rate_hz - 1) > 0.01:
        rate_hz = round(1 / clock.period_s, 2)
    times_s = np.concatenate([run.times_s for run in runs])
    repeats = np.ones(len(times_s), int)  # the sample before a gap is repeated to fill it
    starts = np.cumsum([0] + [len(run.times_s) for run in runs[:-1]])
    lost = np.array([run.lost for run in runs[1:]], int)
    # However many gaps there are, the filling stays within ten times the EEG.
    most = min(LONGEST_GAP_S * rate_hz, 10 * len(times_s) / max(int(np.count_nonzero(lost)), 1))
    np.add.at(repeats, starts[1:] - 1, np.minimum(lost, round(most)))
    positions = np.cumsum(repeats) - repeats  # of the recorded samples within the filled data

    names = column_names(stream)
    kinds = ["eog" if i in picks.eog_columns else "misc" for i in range(len(names))]
    for label, column in zip(picks.ch_names, picks.columns, strict=True):
        if column is not None:
            names[column], kinds[column] = label, "eeg"
    names = [name if names.count(name) == 1 else f"{name}-{i}" for i, name in enumerate(names, 1)]
    scales = np.where(np.array(kinds) == "misc", 1.0, 1e-6 * (front_end.scale or 1.0))
    is_finite = np.isfinite(recording.samples)
    data = np.repeat(_forward_fill(recording.samples, is_finite), repeats, axis=0) * scales
    raw = mne.io.RawArray(data.T, mne.create_info(names, rate_hz, kinds), verbose="error")

    # A channel that is mostly missing is bad as a whole, and spoils no stretch of the others.
    is_eeg = np.array(kinds) == "eeg"
    is_bad = is_eeg & (
        is_finite.mean(axis=0) < 0.5 * is_finite[:, is_eeg].mean(axis=0).max() + 1e-12
    )
    is_bad |= np.isin(stream.ch_names, recording.bad_channels)
    raw.info["bads"] = [name for name, bad in zip(names, is_bad, strict=True) if bad]
    is_lost = np.ones(len(data), bool)
    is_lost[positions] = ~is_finite[:, is_eeg & ~is_bad].all(axis=1)
    begins, ends = np.flatnonzero(np.diff(is_lost, prepend=False, append=False)).reshape(-1, 2).T

    inside = [m for m in recording.markers if times_s[0] - 0.5 / rate_hz <= m.time_s <= times_s[-1]]
    marker_times_s = [marker.time_s for marker in inside]
    onsets_s = np.interp(marker_times_s, np.maximum.accumulate(times_s), positions / rate_hz)
    durations_s = [recording.durations_s.get(marker, 0.0) for marker in inside]
    annotations = mne.Annotations(
        np.r_[onsets_s, begins / rate_hz],
        np.r_[durations_s, (ends - begins) / rate_hz],
        [marker.text for marker in inside] + [LOST] * len(begins),
    )
    return raw.set_annotations(annotations, verbose="error")


def _forward_fill(samples: Floats, is_finite: Bools) -> Floats:
    """Replace each missing value in (samples, channels) by its channel's last finite value.

    A zero would make a step as large as the electrode's offset.
    """
    if is_finite.all():
        return samples
    rows = np.where(is_finite, np.arange(len(samples))[:, None], np.argmax(is_finite, axis=0))
    filled = np.take_along_axis(samples, np.maximum.accumulate(rows, axis=0), axis=0)
    return np.where(np.isfinite(filled), filled, np.nan)


def as_epochs(
    raw: Any, window_s: Sequence[float], gazed_only: bool, options: dict[str, Any]
) -> Any:
    """Return `mne.Epochs` around each onset and offset marker of `raw`.

    An event's name ends in `gazed` if its key was cued and else in `other`, as in `onset/5/gazed`.
    `window_s` is (tmin, tmax), and `options` are passed on to `mne.Epochs`.
    """
    annotations = raw.annotations
    rows, names, cue = [], dict[str, int](), None
    for onset_s, text in zip(annotations.onset, map(str, annotations.description), strict=True):
        kind, key = markers.split(text)
        if kind in (markers.CUE, markers.FREE):
            cue = key
        elif kind in (markers.ONSET, markers.OFFSET) and (key == cue or not gazed_only):
            name = f"{text}/{'gazed' if key == cue else 'other'}"
            number = names.setdefault(name, len(names) + 1)
            rows.append((round(onset_s * raw.info["sfreq"]), 0, number))
    if not rows:
        raise SpellerError("There is no onset or offset marker of a cued key to cut epochs around.")
    events = np.array(sorted(rows))
    samples, order = events[:, 0].copy(), np.arange(len(events))
    # Keys often change in the same frame, and MNE wants one event a sample, also in a saved file.
    # So simultaneous events get successive sample numbers, but are cut at their true samples.
    events[:, 0] = np.maximum.accumulate(samples - order) + order
    options = {"preload": True, "verbose": "error"} | options
    if (events[:, 0] == samples).all():
        return mne.Epochs(raw, events, names, *window_s, **options)
    epochs = mne.Epochs(raw, events, names, *window_s, **options | {"preload": False})
    apart = dict(zip(epochs.selection, events[epochs.selection, 0], strict=True))
    epochs.events[:, 0] = samples[epochs.selection]
    with mne.use_log_level(options["verbose"]):
        epochs.load_data()
    epochs.events[:, 0] = [apart[number] for number in epochs.selection]
    return epochs
