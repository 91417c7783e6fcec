"""A limit on the size of files makes the system refuse writes, as a full disk does."""

import tracemalloc
from contextlib import contextmanager

import numpy as np
import pytest

from fvep_speller.core.errors import SpellerError
from fvep_speller.preprocessing.remap import ClockMap
from fvep_speller.storage.keyboard_files import TextFiles
from fvep_speller.storage.profiles import load_profile, save_profile
from fvep_speller.storage.reader import read_recording
from fvep_speller.storage.recorder import Recorder
from tests.support.people import configured, copying, profile_of

resource = pytest.importorskip("resource")


@contextmanager
def room_for(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_the_recording_stays_readable_and_catches_up_when_there_is_room(tmp_path):
    whole = copying()
    recorder = Recorder(tmp_path / "a.xdf", whole.stream, "float32", configured())
    with room_for(100_000):
        for _, samples, stamps_s in whole.chunks(0.25):
            recorder.add_eeg(samples, stamps_s, ClockMap())
            recorder.flush()
    assert recorder.failure and len(read_recording(recorder.path).samples) > 95_000 / 41 - 250
    recorder.close()
    assert recorder.failure is None
    np.testing.assert_array_equal(read_recording(recorder.path).samples, whole.samples)


def test_a_full_disk_leaves_no_empty_file_and_a_flush_does_not_copy_the_backlog(tmp_path):
    whole = copying()
    recorder = Recorder(tmp_path / "a.xdf", whole.stream, "float32", configured())
    with room_for(0):
        for _, samples, stamps_s in list(whole.chunks(0.25)) * 20:
            recorder.add_eeg(samples, stamps_s, ClockMap())
        tracemalloc.start()
        recorder.flush()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        recorder.close()
    assert peak < whole.samples.nbytes and recorder.failure and not list(tmp_path.iterdir())


def test_a_profile_that_cannot_be_written_leaves_the_old_one(tmp_path):
    save_profile(profile := profile_of(), path := tmp_path / "a.profile")
    with room_for(1000), pytest.raises(SpellerError, match="free some space"):
        save_profile(profile, path)
    assert load_profile(path).verdict == profile.verdict and len(list(tmp_path.iterdir())) == 1


def test_the_text_is_kept_in_place_when_no_new_file_can_be_made(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    TextFiles(tmp_path, "a").keep("héllo")
    monkeypatch.setattr("fvep_speller.storage.keyboard_files.replace_atomically", refuse)
    TextFiles(tmp_path, "a").keep("hél ")
    assert TextFiles(tmp_path, "a").restore() == "hél "
