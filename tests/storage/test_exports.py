"""What we write for others: MNE's objects, BIDS, and the findings of `doctor --from`."""

from dataclasses import replace

import mne
import mne_bids
import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.offline.analysis.checkup import check_stream
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.storage.bids import export_bids
from fvep_speller.storage.keyboard_files import TextFiles
from fvep_speller.storage.sources import load_recording
from tests.support.files import ALL, EEG, NAMES, trigger, without, write_edf
from tests.support.people import EASY, configured, copying

STREAM = StreamDescription("a", 200, NAMES, ("",) * 4, ("uV",) * 4)
TAKE = Recording("a", STREAM, EEG[:, :4] + 5000, ALL / 200, [Marker(1.0, "a")])


def test_distinct_subjects_stay_distinct(tmp_path):
    names = ["P1_11", "P11_1", "p111", "P1_11", "P111x2"]
    ch_names = [export_bids(TAKE, configured(subject=x), tmp_path).parts[-3] for x in names]
    assert ch_names == ["sub-P111", "sub-P111x2", "sub-p111x3", "sub-P111", "sub-P111x2x2"]


def test_a_files_own_subject_bad_channels_and_bad_stretches_are_handed_on(tmp_path):
    raw = speller.to_raw(TAKE).set_annotations(mne.Annotations(2, 3, "BAD_blink 2020-01-31"))
    raw.info["bads"] = ["O1"]
    raw.save(path := tmp_path / "sub-07_raw.fif", verbose="error")
    assert (
        speller.main(["export", str(path), "--shift-days=1", "--bids", str(tmp_path / "set")]) == 0
    )
    header = next(tmp_path.glob("set/sub-07/eeg/*.vhdr"))
    again = speller.to_raw(load_recording(header, configured()))
    assert again.info["bads"] == ["O1"] and list(again.annotations.duration) == [3]
    assert list(again.annotations.description) == ["BAD_blink 2020-02-01"]


def test_missing_data_is_marked_bad_and_is_no_zero(tmp_path):
    samples = TAKE.samples.copy()
    samples[400:420], samples[600:610, 1], samples[:, 3] = np.nan, np.nan, np.nan
    header = export_bids(replace(TAKE, samples=samples), configured(), tmp_path)
    raw = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(header), verbose="error")
    lost = [(x["onset"], x["duration"]) for x in raw.annotations if x["description"] == "BAD_lost"]
    assert lost == [(2.0, 0.1), (3.0, 0.05)] and raw.info["bads"] == ["POz"]
    assert raw.get_data(NAMES[:3]).min() > 4e-3 and np.isnan(raw.get_data("POz")).all()
    assert len(load_recording(header, configured()).samples) == len(samples) - 30


def test_every_epoch_lies_on_its_marker_and_can_be_saved(tmp_path):
    frames = range(200, 1000, 3)
    found = [Marker(at / 200, f"onset/{key}") for at in frames for key in "abcdef"]
    raw = speller.to_raw(replace(TAKE, markers=found))
    speller.to_epochs(raw, 0, 0.05, False, baseline=None).save(
        tmp_path / "a-epo.fif", "2GB", "double", verbose="error"
    )
    epochs = mne.read_epochs(tmp_path / "a-epo.fif", verbose="error")
    np.testing.assert_allclose(epochs["onset/f"].get_data()[:, :, 0] * 1e6, TAKE.samples[frames])


def test_the_photodiode_is_paired_with_the_marker_that_goes_with_the_light():
    flashes_s, samples = np.arange(1, 7, 0.7), TAKE.samples.copy()
    samples[:, 0] += 900 * (np.abs(ALL[:, None] / 200 - flashes_s - 0.248) < 0.15).any(axis=1)
    uneven_s = [0.2, *(flashes_s - np.random.default_rng(0).uniform(0.03, 0.2, len(flashes_s)))]
    named = {"trial": uneven_s, "2": flashes_s, "1": flashes_s - 0.1, "3": flashes_s + 0.33}
    found = sorted(Marker(t, name) for name, times_s in named.items() for t in times_s)
    text = " ".join(
        x.text
        for x in check_stream(replace(TAKE, samples=samples, markers=found), configured(), "1")
    )
    assert "follows the marker '2'" in text and "median 98 ms" in text and "onset/flash" in text


def test_doctor_shows_what_was_understood(tmp_path, capsys):
    path = write_edf(
        tmp_path / "a.edf",
        without(600, 800),
        more={"TRG": trigger()},
        notes=[(5, b"go"), (9, b"go")],
    )
    assert speller.main(["doctor", "--from", str(path)]) == 0
    printed = capsys.readouterr().out
    for words in (
        "1400 samples at 200 Hz",
        "4 EEG channels",
        "O1, Oz",
        "TRG",
        "1 s at 3.0 s",
        "'go' × 2",
        "'7' × 1",
    ):
        assert words in printed


@pytest.mark.slow
def test_a_calibration_that_is_too_short_says_so():
    config, faint = configured(decoder="sequential"), replace(EASY, response=0.05)
    verdict = speller.calibrate(copying(faint, "0287", 5.0), config).verdict
    assert verdict.startswith("The calibration is too short") and "electrodes" not in verdict
    with pytest.raises(speller.SpellerError, match="too short"):
        speller.calibrate(copying(keys="0", seconds=3.5), config)


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        ("utf-16", "Zoë"),
        ("utf-16-be", "Ваня"),
        ("cp1252", "Zoë"),
        ("cp1251", "Ваня"),
        ("utf-8-sig", "Zoë"),
    ],
)
def test_the_persons_lines_are_read_and_added_to_in_any_encoding(tmp_path, encoding, word):
    draft = TextFiles(tmp_path, "a", "cp1251" if word == "Ваня" else "cp1252")
    path = tmp_path / "a-lines.txt"
    path.write_bytes(f"2024-03-01 09:30:00  {word}\r\nmy own {word}".encode(encoding))
    (tmp_path / "a-unfinished.txt").write_bytes(f"so {word}".encode(encoding))
    draft.finish("né")
    with path.open("ab") as file:  # as release 1.0 would
        file.write("2024-03-02 09:30:00  où\n".encode())
    draft.finish("là")
    assert (draft.finished(), draft.restore()) == (
        [word, f"my own {word}", "né", "où", "là"],
        f"so {word}",
    )
