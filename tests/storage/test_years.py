"""What years do to the files: their size, a clock that goes back, power cuts, and damage."""

import io
import shutil
import tracemalloc
import zipfile
from dataclasses import replace
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.marker_array import MarkerArray
from fvep_speller.core.markers import Marker
from fvep_speller.session.usage import Usage
from fvep_speller.storage import profiles
from fvep_speller.storage.bids import export_bids
from fvep_speller.storage.encodings import without_zeros
from fvep_speller.storage.keyboard_files import TextFiles
from fvep_speller.storage.pruning import GB, RecordingPruner
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.recorder import write_recording
from fvep_speller.storage.usage_file import UsageFile
from tests.support.people import configured, copying, profile_of


def peak_bytes(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_loading_and_export_stay_within_twice_the_samples(tmp_path):
    part, config = copying(), configured()
    samples = np.tile(part.samples.astype("float32"), (1_500_000 // len(part.samples), 1))
    stamps_s = np.arange(len(samples)) / part.stream.rate_hz
    found = [Marker(time_s, f"on/{i % 40}") for i, time_s in enumerate(stamps_s[::6].tolist())]
    whole = replace(part, samples=samples, stamps_s=stamps_s, markers=found)
    path = write_recording(whole, tmp_path / "a.xdf", config)
    loaded, peak = peak_bytes(lambda: read_recording(path))
    assert peak < 2 * samples.nbytes and isinstance(loaded.markers, MarkerArray)
    assert loaded.markers == found and loaded.markers[5:7] == found[5:7]
    np.testing.assert_array_equal(loaded.samples, samples)

    export_bids(part, config, tmp_path / "first")  # its imports do not count
    loaded = replace(loaded, markers=found[::50])
    header, peak = peak_bytes(lambda: export_bids(loaded, config, tmp_path / "bids"))
    assert peak < 0.6 * samples.nbytes
    again = speller.load_recording(header)
    np.testing.assert_allclose(again.samples[::999], samples[::999], rtol=1e-5, atol=1e-3)
    assert [x.text for x in again.markers] == [x.text for x in loaded.markers]


def test_pruning_goes_by_the_order_of_recording_and_counts_no_copy_task(tmp_path):
    config = configured(keep_typing_gb=0.025).beside(tmp_path)
    config.recordings.mkdir()
    years = (2019, 2027, 2028, 2001, 2002)  # the first is from before there was a list
    paths = [config.recordings / f"subject-{year}0101-120000-typing.xdf" for year in years]
    for path in paths:
        path.write_bytes(bytes(10**7) + b"\x01\x05cue/a" * ("2001" in path.name))
        if path != paths[0]:
            RecordingPruner(config).add(path)
    assert RecordingPruner(config).prune([]) == paths[:2]
    paths[-1].write_bytes(bytes(3 * 10**7))
    assert RecordingPruner(config).prune([paths[-1]]) == [paths[2]]


@pytest.mark.parametrize(
    ("free_gb", "limit_gb", "said"),
    [
        (40, None, ""),
        (25, None, "in 25 days"),
        (25, 20, ""),
        (15, 20, "in 15 days"),
        (1, 1, "full"),
    ],
)
def test_a_filling_disk_is_told_weeks_ahead(tmp_path, monkeypatch, free_gb, limit_gb, said):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free_gb * GB))
    warning = RecordingPruner(configured(keep_typing_gb=limit_gb).beside(tmp_path)).space_warning(
        GB
    )
    assert said in warning and bool(said) == bool(warning)


def test_zeros_that_a_power_cut_leaves_are_dropped_and_the_rest_is_kept(tmp_path):
    files = TextFiles(tmp_path, "a")
    files.keep("très bi")
    (draft,) = tmp_path.iterdir()
    draft.write_bytes(draft.read_bytes() + "è".encode()[:1] + bytes(500))
    files._finished.write_bytes(
        b"2027-01-01 10:00:00  first\n2027-01-01 10:0" + bytes(4096)
        + b"2027-01-02 09:00:00  second\n2027-01-02 09:01:00  thi" + bytes(99)
    )  # fmt: skip
    assert (files.restore(), files.finished()) == ("très bi", ["first", "second", "thi"])


@pytest.mark.parametrize("first", [b"my le", b"my l"])
def test_several_runs_of_zeros_are_not_taken_for_utf_16(first):
    assert without_zeros(first + bytes(300) + b"g hurts" + bytes(100)) == f"{first.decode()}g hurts"


def test_the_day_counts_of_before_there_were_more_columns_are_added_to(tmp_path):
    file, day = UsageFile(tmp_path, "a"), date(2027, 1, 1)
    file.path.write_text(
        "day,keys,corrections,messages,words,seconds,calls\n2027-01-01,9,1,2,3,4,0"
    )
    file.add(day, Usage(1, checks=1))
    assert file.load() == {day: Usage(10, 1, 2, 3, 4.0, checks=1)}


@pytest.mark.parametrize(
    ("rows", "days"),
    [
        (["02.01.2027;1200;1;2;3;4,5;0", "13.01.2027;1200;1;2;3;4,5;0"], [2, 13]),
        (['1/2/2027,"1,200",1,2,3,4.5,0', '1/13/2027,"1,200",1,2,3,4.5,0'], [2, 13]),
        (["02/01/2027\t1200\t1\t2\t3\t4.5", "13/01/2027\t1200\t1\t2\t3\t4.5"], [2, 13]),
        (["02/01/2027,1200,1,2,3,4.5,0", "2027-01-13,1200,1,2,3,4.5,0"], [13]),
        (["2027-01-02,1200,1,2,3,nan,0", "2027-01-13;1.200;1;2;3;4,5;0"], []),
    ],
)
def test_day_counts_that_a_spreadsheet_saved_are_read_or_else_told_of(tmp_path, rows, days):
    (file := UsageFile(tmp_path, "a")).path.write_text("\n".join(["Day;Keys", *rows]))
    assert file.load() == {date(2027, 1, day): Usage(1200, 1, 2, 3, 4.5) for day in days}
    assert file.warning()[:1] == ("", "1", "2")[2 - len(days)]


def test_the_last_good_profile_serves_and_is_not_lost_to_the_next_calibration(tmp_path):
    path, profile = tmp_path / "a.profile", profile_of()
    for _ in range(2):
        profiles.save_profile(profile, path)
    path.write_bytes(bytes(999))
    found, note = profiles.last_good_profile(path)
    assert found.verdict == profile.verdict and "a.profile.previous is used" in note
    profiles.save_profile(profile, path)
    assert profiles.load_profile(profiles.previous_path(path)).verdict == profile.verdict
    assert (tmp_path / "a.profile.damaged").read_bytes() == bytes(999)
    for damaged in (path, profiles.previous_path(path)):
        damaged.write_bytes(b"")
    with pytest.raises(SpellerError, match=r"a\.profile is damaged.*calibrate"):
        profiles.last_good_profile(path)


def test_a_huge_profile_or_array_is_refused_unread(tmp_path):
    with (huge := tmp_path / "a.profile").open("wb") as file:
        file.truncate(3 * GB)
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    np.lib.format.write_array_header_1_0(array := io.BytesIO(), header)
    with zipfile.ZipFile(shaped := tmp_path / "b.profile", "w") as archive:
        archive.writestr("facts.npy", array.getvalue())
    for path in (huge, shaped):
        with pytest.raises(SpellerError, match=r"over 500 MB.*calibrate"):
            profiles.load_profile(path)
