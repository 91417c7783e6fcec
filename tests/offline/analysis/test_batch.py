from pathlib import Path

import pytest

import fvep_speller as speller
from fvep_speller.offline.analysis.batch import load_input

RELEASED = Path(__file__).parents[2] / "released" / "1.2"


@pytest.mark.parametrize(("subject", "is_told"), [("trca", False), ("t-rca", False), ("x", True)])
def test_a_bids_file_of_somebody_without_a_profile_says_whose_is_used(subject, is_told, tmp_path):
    assert speller.main(["export", str(RELEASED / "trca.xdf"), "--bids", str(tmp_path)]) == 0
    profile = RELEASED / "trca.profile" if not is_told else tmp_path / "mine.profile"
    if is_told:
        profile.write_bytes((RELEASED / "trca.profile").read_bytes())
    config = speller.load_config(RELEASED / "trca.yaml", subject=subject, profile=profile)
    notes = load_input(next(tmp_path.rglob("*.vhdr")), config, False).recording.notes
    assert any("who has no profile here" in note for note in notes) == is_told


def test_as_recorded_says_that_the_file_holds_no_profile():
    with pytest.raises(speller.SpellerError, match="holds no profile: leave out --as-recorded"):
        load_input(RELEASED / "trca.xdf", speller.load_config(), True)
