from dataclasses import replace

import numpy as np
import pytest
import pyxdf

from fvep_speller.core.errors import SpellerError
from fvep_speller.core.markers import Marker
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.storage import xdf_format as xdf
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.recorder import write_recording
from tests.support.people import configured, copying, profile_of


@pytest.fixture
def path(tmp_path):
    recording = replace(copying(), profile=profile_of())
    return write_recording(recording, tmp_path / "a.xdf", configured(subject="Zoë & co"))


def test_everything_comes_back(path):
    read, written = read_recording(path), copying()
    np.testing.assert_array_equal(read.samples, written.samples)
    np.testing.assert_array_equal(read.stamps_s, written.stamps_s)
    assert (read.markers, read.stream, read.notes) == (written.markers, written.stream, [])
    assert read.settings["subject"] == "Zoë & co" and read.profile.verdict == profile_of().verdict


def test_pyxdf_opens_it_with_its_defaults(path):
    streams, _ = pyxdf.load_xdf(path)
    np.testing.assert_allclose(streams[0]["time_stamps"], copying().stamps_s, atol=1e-6)
    assert streams[1]["info"]["name"] == ["fvep-speller-markers"]


def test_no_recording_is_overwritten(path):
    before = path.read_bytes()
    assert write_recording(copying(keys="0"), path, configured()).name == "a-2.xdf"
    assert path.read_bytes() == before


@pytest.mark.parametrize("missing", [1, 3, 70, 333, 5001, 20002, 100_003, 200_004])
def test_a_cut_file_gives_what_is_intact_and_says_so(path, missing):
    path.write_bytes(path.read_bytes()[:-missing])
    read, written = read_recording(path), copying()
    assert len(read.samples) >= len(written.samples) - missing / 41 - 250
    np.testing.assert_array_equal(read.samples, written.samples[: len(read.samples)])
    assert "cut short" in read.notes[0]


@pytest.mark.parametrize("kept", [0, 3, 4, 50, 400, 3000])
def test_a_file_without_eeg_is_refused_by_name(path, kept):
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(SpellerError, match=r"a\.xdf"):
        read_recording(path)


def test_markers_of_another_run_in_the_file_are_left_out(path):
    other = StreamDescription("fvep-speller-markers", 0, ("",), ("",), ("",))
    stray = [Marker(copying().stamps_s[0] + 10, "stop")]
    with path.open("ab") as file:
        file.write(xdf.stream_header(9, other, "Markers", "str") + xdf.strings(9, stray))
    assert read_recording(path).markers == copying().markers
