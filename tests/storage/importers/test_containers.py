"""EDF, BDF, XDF, BrainVision, FIF, EEGLAB and BIDS, with the events of each."""

import gzip

import mne
import numpy as np
import pytest
from scipy.io import savemat

import fvep_speller as speller
from fvep_speller.core.errors import SpellerError
from fvep_speller.storage.importers.triggers import find_codes
from fvep_speller.storage.sources import load_recording
from tests.support.files import (
    ALL,
    COUNT,
    EEG,
    EVENTS,
    NAMES,
    holds_the_truth,
    trigger,
    without,
    write_edf,
    write_xdf,
)
from tests.support.people import configured

NOTES = [(sample, b"%d" % code) for sample, code in EVENTS]
SAMPLES, CODES = zip(*EVENTS, strict=True)


def skewed():
    """Bit 0 rises a sample early and falls a sample early."""
    levels = trigger(6).astype(int)
    return np.roll(levels, -1) & 1 | levels & ~1


@pytest.mark.parametrize(
    "levels",
    [
        trigger(),
        trigger(COUNT),
        trigger(4, resting=255),
        trigger(4, resting=-1),
        trigger(4) + 0xFF00,
        trigger(4) + 128,
        trigger(COUNT) + 0xFF00,
        trigger(4) * 1e-6,
        trigger(4) + 0.01 * np.sin(ALL),
        np.where(trigger(), trigger(), np.nan),
    ],
)
def test_a_trigger_channel_gives_its_codes_at_any_resting_level(levels):
    assert find_codes(levels, 200, "TRG", []) == [(at, str(code)) for at, code in EVENTS]


def test_high_codes_long_pulses_and_slow_bits_keep_their_meaning():
    def codes(*runs):
        return find_codes(np.repeat(*np.reshape(runs, (-1, 2)).T) * 1.0, 200, "TRG", [])

    assert codes(0, 9, 768, 5, 0, 90, 769, 5, 0, 90) == [(9, "768"), (104, "769")]
    assert codes(0, 9, 1, 200, 0, 9, 1, 200) == [(9, "1"), (218, "1")]
    assert codes(0, 90, 1, 2, 3, 9, 2, 2, 0, 90) == [(90, "3")]
    assert codes(255, 90, 0, 4, 255, 90) == [(90, "0")]


def test_bits_that_change_a_sample_apart_are_one_code_and_noise_is_none():
    assert find_codes(skewed() * 1.0, 200, "TRG", []) == [
        (at - code % 2, str(code)) for at, code in EVENTS
    ]
    assert find_codes(EEG[:, 0], 200, "TRG", notes := []) == [] and "too often" in notes[0]


@pytest.mark.parametrize("name", ["a.edf", "a.bdf"])
def test_a_pause_in_an_edf_file_keeps_events_on_their_samples(tmp_path, name):
    rows = without(600, 800)
    holds_the_truth(write_edf(tmp_path / name, rows, notes=NOTES), rows)
    holds_the_truth(write_edf(tmp_path / name, rows, more={"Trigger": trigger(3)}, notes=[]), rows)


def test_an_edf_files_channels_give_events_and_lost_packets(tmp_path):
    rows = np.setdiff1d(ALL, np.r_[300:400, 600:700])
    more = {"COUNTER": ALL % 128, "MARKER": trigger(), "CQ_O1": trigger() + 4}
    recording = holds_the_truth(write_edf(tmp_path / "a.edf", rows, more=more), rows)
    assert configured().picks_of(recording.stream).ch_names == NAMES
    holds_the_truth(
        write_edf(tmp_path / "a.bdf", more={"Status": trigger(COUNT) - 2**23 + 2**16 * (ALL > 50)})
    )


def test_an_edf_file_without_units_cut_short_and_in_a_code_page(tmp_path):
    path = write_edf(
        tmp_path / "a.edf", notes=[*NOTES, (5, "Augen geöffnet".encode("cp1252"))], unit=""
    )
    path.write_bytes(path.read_bytes()[:-2000])
    recording = holds_the_truth(path, ALL[:1200])
    assert (
        recording.markers[0].text == "Augen geöffnet"
        and "last 2 s are missing" in recording.notes[-1]
    )
    np.testing.assert_allclose(
        speller.to_raw(recording).get_data().T * 1e6, EEG[:1200, :4], atol=0.02
    )


@pytest.mark.parametrize(
    "names",
    [
        [f"{x}{i}" for x in "ABCD" for i in range(1, 33)],
        [*(f"E{i}" for i in range(1, 33)), "Cz"],
        [f"C{i}" for i in range(1, 9)],
        [f"P{i}" for i in range(1, 9)],
    ],
)
def test_a_makers_numbers_are_no_places(tmp_path, names):
    recording = load_recording(write_edf(tmp_path / "a.bdf", names=names), configured())
    assert speller.to_raw(recording).copy().pick("eeg").ch_names == names
    assert len(configured().picks_of(recording.stream).ch_names) == min(len(names), 64)
    placed = configured(eeg={"labels": {"7": "Oz"}})
    assert set(placed.picks_of(recording.stream).ch_names) - {"Cz"} == {"Oz"}
    assert speller.to_raw(recording, placed).get_channel_types() == ["eeg"] * len(names)


def test_xdf_gives_the_markers_of_every_kind_of_stream(tmp_path):
    path, task = tmp_path / "a.xdf", ("task", 0, SAMPLES, [str(code) for code in CODES])
    holds_the_truth(write_xdf(path, ("keys", 0, ALL[::50], ["space"] * 32), task))
    holds_the_truth(write_xdf(path, ("task", 0, SAMPLES, CODES)))
    holds_the_truth(write_xdf(path, ("task", 200, ALL, trigger(5))))
    holds_the_truth(write_xdf(path, ("task", 200, ALL, [f"{x:g}" for x in trigger(5)])))
    holds_the_truth(write_xdf(path, ("task", 200, SAMPLES, CODES)))
    holds_the_truth(write_xdf(path, more={"TRG": trigger(5)}))
    holds_the_truth(write_xdf(path, task, more={"TRG": trigger(5)}))
    holds_the_truth(write_xdf(path, task, unit_s=1e-3))
    write_xdf(path, ("keys", 0, [700], ["1"]), task)
    recording = load_recording(path, configured(events={"task/1": "start"}))
    assert [x.text for x in recording.markers] == ["3", "start", "keys/1", "2", "7"]
    assert "Several streams send 1" in recording.notes[0]


@pytest.mark.parametrize("name", ["a.xdfz", "a.xdf.gz", "b.xdf"])
def test_a_packed_file_is_read_as_far_as_it_goes(tmp_path, name):
    content = gzip.compress(write_xdf(tmp_path / "a.xdf", more={"TRG": trigger()}).read_bytes())
    (tmp_path / name).write_bytes(content)
    assert holds_the_truth(tmp_path / name).name == name
    (tmp_path / name).write_bytes(content[:-30])
    assert "cut short" in holds_the_truth(tmp_path / name).notes[0]


def test_a_renamed_brainvision_set_with_a_pause(tmp_path):
    rows = without(600, 900)
    (tmp_path / "new.vhdr").write_text(
        "Brain Vision Data Exchange Header File Version 1.0\n[Common Infos]\nDataFile=old.eeg\n"
        "MarkerFile=old.vmrk\nDataFormat=BINARY\nDataOrientation=MULTIPLEXED\nNumberOfChannels=4\n"
        "SamplingInterval=5000\n[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32\n[Channel Infos]\n"
        + "".join(f"Ch{i}={name},,1\n" for i, name in enumerate(NAMES, 1))
    )
    EEG[rows, :4].astype("<f4").tofile(tmp_path / "new.eeg")
    marks = [
        "New Segment,,1,1,0,20240101120000000000",
        "New Segment,,601,1,0,20240101120004500000",
        "Comment,Tür\\1 auf,2,1,0",
    ]
    marks += [f"Stimulus,S  {code},{np.searchsorted(rows, at) + 1},1,0" for at, code in EVENTS]
    (tmp_path / "new.vmrk").write_text(
        "".join(f"Mk{i}={x}\n" for i, x in enumerate(marks, 1)), "cp1252"
    )
    recording = holds_the_truth(tmp_path / "new.vhdr", rows, text="Stimulus/S  {}")
    assert (
        recording.markers[0].text == "Tür, auf"
        and "in the place of 'old.eeg'" in recording.notes[0]
    )
    assert (
        load_recording(tmp_path / "new.vhdr", configured(events={"3": "start"})).markers[1].text
        == "start"
    )
    EEG[rows[:800], :4].astype("<f4").tofile(tmp_path / "new.eeg")
    assert "cut short" in load_recording(tmp_path / "new.vhdr", configured()).notes[-1]


def test_eeglab_with_a_stretch_cut_out_and_its_samples_cut_short(tmp_path):
    rows = without(600, 700)
    events = [(str(code), np.searchsorted(rows, at) + 1.0, 0.0) for at, code in EVENTS]
    fields = {
        "nbchan": 4,
        "trials": 1,
        "pnts": len(rows),
        "srate": 200.0,
        "xmin": 0.0,
        "data": "a.fdt",
    }
    fields["chanlocs"] = np.array([(name,) for name in NAMES], [("labels", "O")])
    fields["event"] = np.array(
        [*events, ("boundary", 600.5, 100.0)], [(x, "O") for x in ("type", "latency", "duration")]
    )
    savemat(tmp_path / "a.set", fields)
    EEG[rows, :4].astype("<f4").tofile(tmp_path / "a.fdt")
    holds_the_truth(tmp_path / "a.set", rows)
    EEG[rows[:-100], :4].astype("<f4").tofile(tmp_path / "a.fdt")
    assert "last 0.5 s" in holds_the_truth(tmp_path / "a.set", rows[:-100]).notes[0]


def test_eeglab_of_matlab_7_3(tmp_path):
    import h5py

    def put(group, name, value):
        is_text = isinstance(value, str)
        data = (
            np.frombuffer(value.encode("utf-16-le"), "u2")[None]
            if is_text
            else np.atleast_2d(value) * 1.0
        )
        group[name] = data.T
        group[name].attrs["MATLAB_class"] = np.bytes_("char" if is_text else "double")
        return group[name].ref

    lists = {"chanlocs": {"labels": NAMES}, "event": {"type": CODES, "latency": np.add(SAMPLES, 1)}}
    with h5py.File(path := tmp_path / "a.set", "w", userblock_size=512) as file:
        for name, value in {
            "nbchan": 4,
            "trials": 1,
            "pnts": COUNT,
            "srate": 200,
            "xmin": 0,
            "data": EEG[:, :4].T,
        }.items():
            put(file, name, value)
        pool = file.create_group("#refs#")
        for name, fields in lists.items():
            file.create_group(name).attrs["MATLAB_class"] = np.bytes_("struct")
            for field, values in fields.items():
                links = [[put(pool, f"{field}{i}", x)] for i, x in enumerate(values)]
                file[name].create_dataset(field, data=links, dtype=h5py.ref_dtype)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    holds_the_truth(path)


def test_fif_that_was_stored_in_microvolts_and_cut_short(tmp_path):
    info = mne.create_info([*NAMES, "STI 014"], 200, ["eeg"] * 4 + ["stim"])
    raw = mne.io.RawArray([*EEG.T[:4], trigger(COUNT)], info, first_samp=77, verbose="error")
    raw.save(path := tmp_path / "a_raw.fif", verbose="error")
    path.write_bytes(path.read_bytes()[:-1000])
    recording = load_recording(path, configured())
    assert [(round(200 * t), x) for t, x in recording.markers] == [(at, str(x)) for at, x in EVENTS]
    assert "cut short" in recording.notes[0]
    np.testing.assert_allclose(
        speller.to_raw(recording).get_data(NAMES).T * 1e6, EEG[:1400, :4], atol=0.02
    )


@pytest.mark.parametrize(
    ("names", "row", "text"),
    [
        ("onset\tduration\ttrial_type\tvalue", "{s}\tn/a\tn/a\t{code}", "{}"),
        ("value\tonset\tduration", "{code}.0\t{s}\t0", "{}"),
        ("onset\tduration\ttrial_type\tvalue", "{s}\t0\tstimulus\t{code}", "stimulus/{}"),
        ("onset\tduration\ttrial_type\tsample", 'n/a\t0\t"a\t{code}"\t{at}', "a\t{}"),
        ("onset\tduration\tevent_type", "{s}\t1e-1\té{code}", "é{}"),
    ],
)
def test_every_shape_of_the_bids_table_of_events(tmp_path, names, row, text):
    (folder := tmp_path / "sub-1" / "eeg").mkdir(parents=True)
    path = write_edf(folder / "sub-1_task-a_run-1_eeg.edf")
    lines = [names, *(row.format(s=at / 200, at=at, code=code) for at, code in EVENTS), ""]
    (tmp_path / "task-b_events.tsv").write_text("onset\tduration\n1\t0")
    (tmp_path / "task-a_events.tsv").write_text("\r\n".join(lines), "utf-8-sig")
    holds_the_truth(path, text=text)
    (tmp_path / "task-a_events.tsv").unlink()
    (folder / "sub-1_task-a_run-1_events.tsv").write_text("\n".join(lines), "cp1252")
    holds_the_truth(path, text=text)


def test_a_file_that_unpacks_without_end_is_refused(tmp_path):
    (tmp_path / "a.xdfz").write_bytes(gzip.compress(b"XDF:" + bytes(40_000_000)))
    with pytest.raises(SpellerError, match="far more than EEG"):
        load_recording(tmp_path / "a.xdfz", configured())
