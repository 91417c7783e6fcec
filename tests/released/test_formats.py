"""What a release wrote, every later version must open. Never rewrite these files; add a folder."""

import shutil
from pathlib import Path

import pytest

import fvep_speller as speller
from tests.released.bystander import Bystander
from tests.support.commands import Running

FIRST = Path(__file__).with_name("1.0")
NO_PROFILE = {"decoder": "sequential", "calibration": "none", "profile": FIRST / "none"}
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
    assert not recording.notes and speller.load_config(**recording.settings).decoder.name == name
    profile = speller.load_profile(FIRST / f"{name}.profile")
    for decoder in CALIBRATED_FOR[name]:
        config = speller.load_config(FIRST / f"{name}.yaml", decoder=decoder)
        trials = speller.evaluate(recording, config, profile, [5])["trials"]
        assert [t["by_window"]["5"] for t in trials] == [t["cue"] for t in trials] != []


def test_the_profile_inside_a_recording_opens():
    assert speller.load_recording(FIRST / "fbcca.xdf").profile.labels == ("Oz", "O1", "O2")


def test_the_layout_and_the_persons_words_open(tmp_path):
    config = speller.load_config(FIRST / "everything.yaml")
    assert speller.Keyboard(config).spell("good morning é") == ["morning", "é"]
    for name in ("Zoe-lines.txt", "Zoe-unfinished.txt"):
        shutil.copy(FIRST / name, tmp_path)
    config = speller.load_config(subject="Zoe", layout="letters", recordings=tmp_path, **NO_PROFILE)
    assert len(speller.Keyboard(config).spell("call zbyszek")) <= 4
    speller.simulate_session(config, person := Bystander(), 6)
    assert person.view.line == "my leg h"


LETTERS = FIRST.with_name("1.0-letters")


def test_a_letters_session_replays_with_the_text_that_it_printed(screen):
    arguments = ("--config", LETTERS / "letters.yaml", "--speed=100", "--once")
    with Running("replay", LETTERS / "letters.xdf", *arguments) as replay:
        assert (replay.status(), replay.stdout) == (0, (LETTERS / "printed.txt").read_text())


def test_as_recorded_it_is_decoded_with_the_defaults_of_its_day():
    recording = speller.load_recording(LETTERS / "letters.xdf")
    selections = speller.evaluate(recording, speller.load_config(**recording.settings))[
        "selections"
    ]
    live = [marker.text for marker in recording.markers if marker.text.startswith("select/")]
    assert [f"select/{selection['key']}" for selection in selections] == live
