"""Convert a recording to MNE's `Raw` and `Epochs`, for the Python API and the BIDS export."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.errors import SpellerError
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.storage.even_grid import EvenGrid


def as_raw(recording: Recording, config: Config) -> Any:
    """Return the recording as an unfiltered `mne.io.RawArray` in volts, with markers annotated."""
    grid = EvenGrid(recording, config)
    raw, events = first_samples(grid, grid.length), [*grid.markers(), grid.losses()]
    annotations = mne.Annotations(
        np.concatenate([x.onsets_s for x in events]),
        np.concatenate([x.durations_s for x in events]),
        [text for x in events for text in x.texts],
    )
    return raw.set_annotations(annotations, verbose="error")


def first_samples(grid: EvenGrid, count: int) -> Any:
    """Return up to so many samples as an `mne.io.RawArray`, without annotations."""
    data, done = np.empty((len(grid.names), min(count, grid.length))), 0
    for block in grid.blocks():
        data[:, done : done + len(block)] = block[: data.shape[1] - done].T
        if (done := done + len(block)) >= count:
            break
    raw = mne.io.RawArray(
        data, mne.create_info(grid.names, grid.rate_hz, grid.kinds), verbose="error"
    )
    raw.info["bads"] = grid.bads
    return raw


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
