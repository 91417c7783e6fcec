from dataclasses import replace

import numpy as np
import pytest

from fvep_speller.core.errors import SpellerError
from fvep_speller.storage import profiles
from tests.support.people import KEYS, copying, profile_of, typed


@pytest.fixture
def path(tmp_path):
    profiles.save_profile(profile_of(), tmp_path / "s01.profile")
    return tmp_path / "s01.profile"


def test_a_saved_profile_types_as_before(path):
    loaded = profiles.load_profile(path)
    assert replace(loaded, models={}) == replace(profile_of(), models={})
    assert typed(copying(), loaded) == KEYS


def test_the_previous_profile_is_kept(path):
    profiles.save_profile(replace(profile_of(), subject="new"), path)
    assert profiles.load_profile(path).subject == "new"
    assert profiles.load_profile(profiles.previous_path(path)).subject == "subject"
    assert len(list(path.parent.iterdir())) == 2


@pytest.mark.parametrize(
    "spoil", [lambda b: b"", lambda b: b[:-40], lambda b: b[:300] + bytes(50) + b[350:]]
)
def test_a_damaged_profile_is_refused_by_name(path, spoil):
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(SpellerError, match=r"s01\.profile is damaged"):
        profiles.load_profile(path)


def test_a_newer_profile_is_refused_by_name(path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(profiles, "FORMAT_VERSION", 99)
        profiles.save_profile(profile_of(), path)
    with pytest.raises(SpellerError, match=r"s01\.profile is in format 99"):
        profiles.load_profile(path)


def test_a_pickle_is_not_loaded(path):
    with path.open("wb") as file:
        np.savez(file, facts=np.array([{}], object))
    with pytest.raises(SpellerError, match="damaged"):
        profiles.load_profile(path)


def test_learning_never_displaces_the_last_cued_profile(tmp_path):
    path = tmp_path / "s.profile"
    profiles.save_profile(profile_of(), path)
    for _ in range(3):
        profiles.save_profile(replace(profile_of(), self_taught=True), path)
    assert not profiles.load_profile(tmp_path / "s.profile.previous").self_taught
