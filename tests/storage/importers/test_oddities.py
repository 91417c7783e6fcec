"""Misnamed files, older programs' tables, odd channel names, and files that hold no recording."""

import shutil

import mne
import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.core import electrodes
from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.sources import load_recording
from tests.storage.importers.test_tables import MUSE, UNIX_S, arrivals, eeg, plain, saved
from tests.support.files import (
    ALL,
    COUNT,
    EEG,
    EVENTS,
    NAMES,
    holds_the_truth,
    table_text,
    trigger,
    without,
    write_edf,
    write_xdf,
)
from tests.support.people import configured


def holds_the_eeg(path, rows, count, rate_hz):
    """For a file without events."""
    recording = load_recording(path, configured())
    assert recording.stream.rate_hz == rate_hz and not recording.markers
    np.testing.assert_allclose(recording.samples, EEG[rows, :count], atol=0.02)
    np.testing.assert_allclose((recording.stamps_s - recording.stamps_s[0]) * rate_hz, rows, atol=2)


@pytest.mark.parametrize("true", [".edf", ".bdf", ".xdf", ".csv"])
@pytest.mark.parametrize("named", [".edf", ".bdf", ".xdf", ".txt", ".rec"])
def test_a_format_is_told_by_its_content(tmp_path, true, named):
    path, more = tmp_path / f"a{true}", {"Trigger": trigger(3)}
    if true == ".csv":
        saved(tmp_path, plain())
    else:
        (write_xdf if true == ".xdf" else write_edf)(path, more=more)
    recording = holds_the_truth(path.rename(tmp_path / f"b{named}"))
    is_misnamed = named not in (true, ".rec") and (true, named) != (".csv", ".txt")
    assert any("despite its name" in note for note in recording.notes) == is_misnamed


@pytest.mark.parametrize(
    ("labels", "sites"),
    [
        (["EEG O1-Pz", "EEG CM-Pz", "EEG O2-Pz"], ["O1", "", "O2"]),
        (["EEG O1-Pz", "EEG X1-Pz", "EEG A1-Pz", "EEG A2-Pz"], ["O1", "", "", ""]),
        (["Ch1-O1", "Ch2-Oz", "EEG Pz-Ref", "1-O2"], ["O1", "Oz", "Pz", "O2"]),
        (["C3-P3", "P3-O1", "P4-O2"], ["C3", "P3-O1", "P4-O2"]),
    ],
)
def test_a_reference_is_no_channels_site(labels, sites):
    assert electrodes.sites(labels) == sites


def test_bipolar_channels_that_end_at_the_back_of_the_head_are_decoded(tmp_path):
    names = ("F3-C3", "C3-P3", "P3-O1", "P4-O2")
    recording = holds_the_truth(
        write_edf(tmp_path / "a.edf", names=names, more={"Trigger": trigger(3)}), names=names
    )
    assert {2, 3} <= set(electrodes.visual_channels(names))
    assert {"P3-O1", "P4-O2"} <= set(speller.to_raw(recording, configured()).ch_names)


def test_a_trigger_that_rests_at_minus_one_is_read_beside_an_empty_marker_stream(tmp_path):
    levels = trigger(3, resting=-1)
    holds_the_truth(write_xdf(tmp_path / "a.xdf", ("empty", 0, [], [""]), more={"TRG": levels}))


@pytest.mark.parametrize(("release", "rows"), [(3, ALL), (4, ALL), (4, without(600, 1112))])
@pytest.mark.parametrize("count", [4, 8, 16])
def test_the_older_openbci_guis_name_no_columns(tmp_path, release, rows, count):
    above = f"%OpenBCI Raw EEG Data\n%{f'Number of channels = {count}' * (release > 3)}\n"
    clock = [f"12:00:{i / 250:06.3f}" for i in ALL]
    cells = [ALL % 256, *EEG.T[:count], 0.0, 0.0, 0.0, clock]
    cells += [int(UNIX_S) * 1000 + 4 * ALL] * (release > 3)
    above += "%Sample Rate = 250.0 Hz\n"
    text = table_text([("", x) for x in cells], rows, above, ", ", has_names=False)
    holds_the_eeg(saved(tmp_path, text), rows, count, 250)


def test_brainflow_is_read_from_before_it_had_a_marker_column(tmp_path):
    cyton = [ALL % 256, *EEG.T[:8], *[0.5] * 13, arrivals(250)]
    text = table_text([("", x) for x in cyton], has_names=False)
    holds_the_eeg(saved(tmp_path, text), ALL, 8, 250)


def test_openvibe_joins_the_events_of_one_sample_with_colons(tmp_path):
    ids = [f"{code:.0f}:32779" if code else "" for code in trigger()]
    columns = [("Time:200Hz", ALL / 200), ("Epoch", ALL // 32), *eeg(), ("Event Id", ids)]
    text = table_text([*columns, ("Event Date", ""), ("Event Duration", "")])
    recording = load_recording(saved(tmp_path, text), configured())
    assert recording.stream.ch_names == NAMES
    found = [(round(time_s * 200), text) for time_s, text in recording.markers]
    assert found == [(at, text) for at, code in EVENTS for text in (str(code), "32779")]


@pytest.mark.parametrize("late", [1, 12, 205])
def test_muse_lsls_marker_column_may_have_no_name_and_begin_late(tmp_path, late):
    columns = [("timestamps", UNIX_S + ALL / 256), *eeg(MUSE), ("", trigger().astype(int))]
    lines = table_text(columns).splitlines()
    lines[:late] = [line.rpartition(",")[0] for line in lines[:late]]
    holds_the_truth(saved(tmp_path, "\n".join([*lines, ""])), names=MUSE, rate_hz=256)


@pytest.mark.parametrize(
    "above",
    [
        "daq_type,DSI\nsample_rate,200",
        "Original sampling rate,1000\nSampling rate,200",
        "Accelerometer sample rate: 100\nEEG sample rate: 0.2 kHz",
    ],
)
def test_settings_above_the_names_give_the_rate(tmp_path, above):
    text = table_text([*eeg(), ("TRG", trigger(6))], above=f"{above}\n")
    holds_the_truth(saved(tmp_path, text))
    holds_the_truth(saved(tmp_path, f"fs: 1,000 Hz\n{text[len(above) + 1 :]}"), rate_hz=1000)
    with pytest.raises(SpellerError, match=r"eeg\.rate_hz"):
        load_recording(saved(tmp_path, f"Sample rate: 500\n{text}"), configured())


@pytest.mark.parametrize("counter", ["Counter", "Time"])
@pytest.mark.parametrize(("name", "unit_s"), [("Time Step", 1e-3), ("dt (s)", 1), ("times", 1e-3)])
def test_a_counter_and_a_column_of_intervals_give_the_time(tmp_path, counter, name, unit_s):
    jitter = np.diff(np.random.default_rng(0).uniform(-0.4, 0.4, COUNT + 1))
    intervals = ((1 + jitter) / 200 / unit_s).round(6)
    columns, rows = (
        [(counter, ALL), (name, intervals), *eeg(), ("stim", trigger())],
        without(600, 640),
    )
    holds_the_truth(saved(tmp_path, table_text(columns, rows)), rows)
    # Here the counter runs on unbroken, and one long interval shows the pause.
    intervals[900] += 300 / 200 / unit_s
    columns[0], rows = (counter, ALL - 300 * (ALL >= 900)), without(600, 900)
    recording = load_recording(saved(tmp_path, table_text(columns, rows)), configured())
    np.testing.assert_allclose(recording.stamps_s * 200, rows, atol=2)


@pytest.mark.parametrize(
    "first", [("timestamp", ALL + 1 - 300 * (ALL >= 900)), ("reaction_time", 0.4 * (ALL % 99 == 0))]
)
def test_of_several_columns_of_times_the_real_clock_counts(tmp_path, first):
    text = table_text([first, *eeg(), ("lsl_time", 5000 + ALL / 200)], rows := without(600, 900))
    holds_the_eeg(saved(tmp_path, text), rows, 4, 200)


@pytest.mark.parametrize("error", ["#DIV/0!", "#N/A", "#WERT!"])
def test_a_spreadsheets_error_in_the_first_time_cell_costs_nothing(tmp_path, error):
    names, first, rest = plain().split("\n", 2)
    holds_the_truth(saved(tmp_path, f"{names}\n{error},{first.partition(',')[2]}\n{rest}"))


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("orientation", ["VECTORIZED", "MULTIPLEXED"])
def test_brainvision_in_text_has_a_row_for_each_channel_or_sample(tmp_path, orientation, decimal):
    is_named = orientation == "VECTORIZED"
    header = [
        "Brain Vision Data Exchange Header File Version 2.0", "[Common Infos]", "DataFile=a.dat",
        "MarkerFile=a.vmrk", "DataFormat=ASCII", f"DataOrientation={orientation}",
        "NumberOfChannels=4", "SamplingInterval=5000", "[ASCII Infos]", f"DecimalSymbol={decimal}",
        f"SkipColumns={int(is_named)}", "[Channel Infos]",
        *(f"Ch{i}={name},,,uV" for i, name in enumerate(NAMES, 1)),
    ]  # fmt: skip
    marks = ["Brain Vision Data Exchange Marker File, Version 2.0", "[Marker Infos]"]
    marks += [f"Mk{i}=Stimulus,S{x:>3},{at + 1},1,0" for i, (at, x) in enumerate(EVENTS, 1)]
    rows = [[name, *x] for name, x in zip(NAMES, EEG.T, strict=False)] if is_named else EEG[:, :4]
    samples = [" ".join(map(str, row)).replace(".", decimal) for row in rows]
    for suffix, lines in (("vhdr", header), ("vmrk", marks), ("dat", samples)):
        (tmp_path / f"a.{suffix}").write_text("\n".join([*lines, ""]))
    holds_the_truth(tmp_path / "a.vhdr", text="Stimulus/S  {}")


def test_a_file_of_epochs_is_called_so(tmp_path):
    epochs = mne.EpochsArray(np.ones((3, 4, 50)), mne.create_info(NAMES, 200, "eeg"), verbose=0)
    epochs.save(path := tmp_path / "a-epo.fif", verbose=0)
    for file in (path, shutil.copy(path, tmp_path / "b_raw.fif")):
        with pytest.raises(SpellerError, match=r"holds epochs.*give the recording"):
            load_recording(file, configured())
