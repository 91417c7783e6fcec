import os
from pathlib import Path

import mne
import mne_bids
import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.storage.bids import export_bids
from fvep_speller.storage.sources import load_recording, translated
from tests.support.people import KEYS, configured, copying, profile_of, typed

DATA = Path(os.environ.get("FVEP_DATA", Path(__file__).parents[3] / "shared" / "data"))
real = pytest.mark.skipif(not DATA.is_dir(), reason="set FVEP_DATA to the real recordings")


def test_the_table_of_events_gives_markers_with_their_delays():
    table = configured(events={"s1": ["cue/5", "start +1", "stop +4.5"], "2": []}).events
    found = [Marker(10, "Stimulus/S  1"), Marker(11.5, "2"), Marker(12, "onset/5")]
    assert translated(found, table) == [
        (10, "cue/5"),
        (11, "start"),
        (12, "onset/5"),
        (14.5, "stop"),
    ]


def test_bids_holds_the_samples_and_markers_and_decodes_alike(tmp_path):
    recording = copying()
    awkward = [Marker(1004, 'words/{"word1":"a,b\\t"}'), Marker(1004, "onset/我")]
    both = type(recording)(**vars(recording) | {"markers": sorted(recording.markers + awkward)})
    header = export_bids(recording, configured(subject="José 1"), tmp_path)
    second = export_bids(both, configured(subject="José 1"), tmp_path)
    assert second.name == "sub-Jose1_task-fvep_run-02_eeg.vhdr"
    raw = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(second), verbose="error")
    np.testing.assert_allclose(raw.get_data().T * 1e6, recording.samples, atol=0.01)
    assert sorted(raw.annotations.description) == sorted(m.text for m in both.markers)
    assert typed(load_recording(header, configured()), profile_of()) == KEYS


def test_lost_samples_keep_their_place_in_raw_and_fif_comes_back(tmp_path):
    whole = copying()
    kept = np.r_[:3000, 3050 : len(whole.samples)]
    holed = type(whole)(
        **vars(whole) | {"samples": whole.samples[kept], "stamps_s": whole.stamps_s[kept]}
    )
    raw = speller.to_raw(holed)
    np.testing.assert_allclose(raw.get_data()[0, 3100:] * 1e6, whole.samples[3100:, 0], atol=1e-3)
    assert "BAD_lost" in raw.annotations.description
    evoked = speller.to_epochs(raw)["onset/gazed"].average()
    assert evoked.copy().pick("Oz").get_peak(tmin=0.05, tmax=0.2)[1] == pytest.approx(
        0.128, abs=0.01
    )
    assert len(speller.to_epochs(raw, gazed_only=False)) > 10 * evoked.nave
    raw.save(tmp_path / "a_raw.fif", verbose="error")
    assert typed(load_recording(tmp_path / "a_raw.fif", configured()), profile_of()) == KEYS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_muse_file_survives_a_spreadsheet(tmp_path, encoding):
    rows = ["timestamps;TP9;Right AUX;Marker0", "10,000;1,5;2;0", "10,004;3;4;2", "10,008;5"]
    (tmp_path / "m.CSV").write_text("\r\n".join(rows), encoding)
    recording = load_recording(tmp_path / "m.CSV", configured())
    assert recording.samples.tolist() == [[1.5, 2], [3, 4]] and "1 damaged" in recording.notes[0]
    assert [marker.text for marker in recording.markers] == ["2"]


@pytest.mark.parametrize(
    "name", ["a.edf", "a.bdf", "a.vhdr", "a.set", "a.fif", "a.csv", "a.txt", "a.npz"]
)
def test_a_file_that_is_not_what_it_is_called_is_refused_by_name(tmp_path, name):
    (tmp_path / name).write_bytes(np.random.default_rng(0).bytes(3000))
    with pytest.raises(SpellerError, match=name):
        load_recording(tmp_path / name, configured())


@real
@pytest.mark.parametrize(
    ("name", "shape", "event"),
    [
        ("background/S001R04.edf", (20000, 64), "T1"),
        ("formats/test.bdf", (2048, 73), None),
        ("formats/test.vhdr", (7900, 32), "Stimulus/S253"),
        ("formats/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", (None, 8), None),
        ("eog/eeglab_data.set", (30504, 32), "square"),
        ("ssvep/subject01-1_raw.fif", (None, 8), "4"),
        ("muse/data_2017-09-14-21.20.04.csv", (None, 5), "2"),
    ],
)
def test_real_files_open_and_become_raw(name, shape, event):
    recording = load_recording(DATA / name, configured())
    assert recording.samples.shape == (shape[0] or len(recording.samples), shape[1])
    assert event is None or event in {marker.text for marker in recording.markers}
    assert isinstance(speller.to_raw(recording), mne.io.BaseRaw)
