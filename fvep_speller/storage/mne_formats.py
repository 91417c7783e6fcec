"""EDF, BDF, BrainVision, FIF and EEGLAB files, read by MNE."""

import csv
import re
import warnings
from pathlib import Path
from typing import Any

import mne
import numpy as np

from fvep_speller.conditioning.channels import StreamDescription
from fvep_speller.engine.recording import Recording
from fvep_speller.errors import SpellerError
from fvep_speller.markers import Marker

TRIGGER_BITS = 0xFFFF  # BioSemi keeps its own status above these


def read_through_mne(path: Path) -> Recording:
    if path.name.endswith("-eve.fif"):
        raise SpellerError(f"{path} holds events and lacks the EEG: give the _raw.fif beside it.")
    try:
        with warnings.catch_warnings(action="ignore"), mne.use_log_level("error"):
            raw = mne.io.read_raw(path, preload=True)
            found = _bids_events(path) or _annotations(raw) + _triggers(raw, path)
    except Exception as error:  # MNE's readers raise all kinds
        cause = str(error).partition("\n")[0].rstrip(".") or type(error).__name__
        raise SpellerError(
            f"Cannot read {path} ({cause}): is it whole, with its other parts?"
        ) from None
    kinds = tuple(raw.get_channel_types())
    is_voltage = np.isin(kinds, ("eeg", "eog"))
    units = tuple("microvolts" if voltage else "" for voltage in is_voltage)
    stream = StreamDescription(path.stem, raw.info["sfreq"], tuple(raw.ch_names), kinds, units)
    samples = raw.get_data().T * np.where(is_voltage, 1e6, 1)
    return Recording(path.name, stream, samples, raw.times, found)


def _annotations(raw: Any) -> list[Marker]:
    return [
        Marker(
            float(note["onset"] - raw.first_time), str(note["description"]).removeprefix("Comment/")
        )
        for note in raw.annotations
    ]


def _triggers(raw: Any, path: Path) -> list[Marker]:
    beside = path.with_name(re.sub(r"[-_]raw\.fif$", "-eve.fif", path.name))
    if beside != path and beside.exists():
        events = mne.read_events(beside)
    elif channels := [raw.ch_names[i] for i in mne.pick_types(raw.info, stim=True)]:
        events = mne.find_events(raw, channels[0], shortest_event=1, mask=TRIGGER_BITS)
    else:
        return []
    return [Marker((at - raw.first_samp) / raw.info["sfreq"], str(code)) for at, _, code in events]


def _bids_events(path: Path) -> list[Marker]:
    """In a BIDS data set the names stand in a table beside the file."""
    table = path.with_name(f"{path.stem.removesuffix('_eeg')}_events.tsv")
    if not table.exists():
        return []
    with table.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [
        Marker(float(row["onset"]), row.get("trial_type") or row.get("value", "")) for row in rows
    ]
