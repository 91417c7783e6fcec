"""What a release wrote, every later version must open. Never rewrite these files; add a folder."""

from pathlib import Path

import pytest

import fvep_speller as speller
from fvep_speller.config.load import config_from
from fvep_speller.storage.draft import Draft

FIRST = Path(__file__).with_name("1.0")
CALIBRATED_FOR = {
    "ica": ["ica", "sequential", "lee2006", "lee2008", "sutter"],
    "bin2009": ["bin2009"],
    "fbcca": ["fbcca", "spectrum", "lockin"],
    "level": ["level"],
    "saccade": ["saccade"],
    "imagery": ["imagery"],
}


@pytest.mark.parametrize("name", CALIBRATED_FOR)
def test_a_recording_and_its_profile_still_decode(name):
    recording = speller.load_recording(FIRST / f"{name}.xdf")
    assert not recording.notes and config_from(recording.settings, name).decoder.name == name
    profile = speller.load_profile(FIRST / f"{name}.profile")
    for decoder in CALIBRATED_FOR[name]:
        config = speller.load_config(FIRST / f"{name}.yaml", decoder=decoder)
        trials = speller.evaluate(recording, config, profile, [5])["trials"]
        assert [t["by_window"]["5"] for t in trials] == [t["cue"] for t in trials] != []


def test_the_profile_inside_a_recording_opens():
    assert speller.load_recording(FIRST / "fbcca.xdf").profile.labels == ("Oz", "O1", "O2")


def test_the_config_the_layout_and_the_persons_words_open():
    config = speller.load_config(FIRST / "everything.yaml")
    assert config.keyboard.spell("good morning é") == ["morning", "é"]
    assert (config.decoder.settings.error_rate, config.display.colour) == (0.001, "#ffe080")
    draft = Draft(config.recordings, config.subject)
    assert (draft.finished(), draft.restore()) == (["call zbyszek"], "my leg h")
