"""What a release wrote, every later version must open. Never rewrite these files; add a folder."""

import csv
import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import fvep_speller as speller
from fvep_speller.storage.backup import restore_backup
from tests.released.bystander import Bystander
from tests.support.commands import Running

FIRST = Path(__file__).with_name("1.0")
NO_PROFILE = {"decoder": "sequential", "calibration": "none", "profile": FIRST / "none"}
SECOND, THIRD = FIRST.with_name("1.1"), FIRST.with_name("1.2")
TARGETS = [f"t{n}" for n in range(1, 9)]  # of large keys
ONE_DECODER = ("bin2009", "level", "saccade", "imagery")
CALIBRATED_FOR = {
    FIRST / "ica": ["ica", "sequential", "lee2006", "lee2008", "sutter"],
    FIRST / "fbcca": ["fbcca", "spectrum", "lockin"],
    SECOND / "trca": ["trca", "fbcca", "spectrum", "lockin"],
    THIRD / "trca": ["trca", "fbcca", "spectrum", "lockin"],
    THIRD / "saccade": ["saccade"],
} | {folder / name: [name] for folder in (FIRST, SECOND) for name in ONE_DECODER}


def short(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.parametrize("stem", CALIBRATED_FOR, ids=short)
def test_a_recording_and_its_profile_still_decode(stem):
    recording = speller.load_recording(f"{stem}.xdf")
    assert not recording.notes
    assert speller.load_config(**recording.settings).decoder.name == stem.name
    profile = speller.load_profile(f"{stem}.profile")
    for decoder in CALIBRATED_FOR[stem]:
        config = speller.load_config(f"{stem}.yaml", decoder=decoder)
        trials = speller.evaluate(recording, config, profile, [5])["trials"]
        assert [t["by_window"]["5"] for t in trials] == [t["cue"] for t in trials] != []


@pytest.mark.parametrize("path", sorted(FIRST.parent.glob("1.*/**/*.profile*")), ids=short)
def test_a_profile_is_written_back_whole_under_the_same_names(path, tmp_path):
    speller.save_profile(speller.load_profile(path), tmp_path / "again")
    with np.load(path) as before, np.load(tmp_path / "again") as after:
        for name in set(before) - {"facts"}:
            np.testing.assert_array_equal(after[name], before[name], name)
        then, now = (json.loads(str(file["facts"])) for file in (before, after))
    assert all(now[name] == then[name] for name in set(then) - {"format_version"})


def test_the_attributes_of_1_0_can_be_read_and_replaced():
    recording = speller.load_recording(FIRST / "ica.xdf")
    profile = speller.load_profile(FIRST / "ica.profile")
    for held in (recording.stream, profile):
        assert held.labels == held.ch_names
        assert dataclasses.replace(held, labels=("Oz",)).ch_names == ("Oz",)
    with np.load(FIRST / "ica.profile") as file:
        for name in set(file) - {"facts"}:
            kind, attribute = name.split(".")
            np.testing.assert_array_equal(getattr(profile.models[kind], attribute), file[name])


@pytest.mark.parametrize("path", sorted(FIRST.glob("*.profile")), ids=short)
def test_a_model_is_replaced_by_the_names_of_1_0(path):
    models = speller.load_profile(path).models
    with np.load(path) as file:
        for kind, attribute in (name.split(".") for name in set(file) - {"facts"}):
            changed = dataclasses.replace(models[kind], **{attribute: (value := object())})
            assert getattr(changed, attribute) is value


def test_a_day_of_1_1_replays_and_the_next_begins_where_it_ended(tmp_path):
    recording = speller.load_recording(SECOND / "Zoe.xdf")
    selections = speller.evaluate(recording, speller.load_config(**recording.settings))[
        "selections"
    ]
    assert [selection["key"] for selection in selections] == ["z", "q", "enter", "x"]
    for path in SECOND.glob("Zoe*"):
        shutil.copy(path, tmp_path)
    config = speller.load_config(tmp_path / "Zoe.yaml")
    keyboard = speller.Keyboard(config)
    for name in ("z", "backspace", "more", "mine"):
        keyboard.press(name)
    assert "saved2" in keyboard.prior and len(speller.Keyboard(config).spell("zq ")) <= 2
    speller.simulate_session(config, person := Bystander(), 6)
    learned = speller.load_profile(SECOND / "Zoe.profile.learned").models["EdgeModel"]
    today = speller.load_recording(next(tmp_path.glob("Zoe-*.xdf"))).profile.models["EdgeModel"]
    assert (person.view.line, today.seconds) == ("x", learned.seconds)


def test_a_day_of_1_2_replays_on_small_and_on_large_keys():
    small, large = map(speller.load_recording, sorted(THIRD.glob("person/*.xdf")))
    for recording in (small, large):
        result = speller.evaluate(recording, speller.load_config(**recording.settings))
        looks = [selection["key"] for selection in result["selections"]]
        texts = [marker.text for marker in recording.markers]
        typed = [text.removeprefix("select/") for text in texts if text.startswith("select/")]
        assert not recording.notes and typed
        assert looks == typed if recording is small else looks and set(looks) <= {*TARGETS}


@pytest.mark.parametrize("is_restored", [False, True])
def test_a_person_of_1_2_finds_their_keyboard_text_document_and_days(is_restored, tmp_path):
    if is_restored:
        file = restore_backup(THIRD / "backup.zip", tmp_path)
    else:
        file = shutil.copytree(THIRD / "person", tmp_path / "Zoe") / "Zoe.yaml"
    config, page = speller.load_config(file), tmp_path / "days.html"
    speller.simulate_session(config, person := Bystander(), 6)
    assert person.view.line == "xo" and person.view.groups
    documents = config.recordings / "Zoe-documents"
    assert [path.read_text("utf-8") for path in documents.glob("*.txt")] == ["hi"]
    assert len(speller.Keyboard(config).spell("zq ")) <= 2
    assert speller.main(["report", str(config.recordings), "--output", str(page)]) == 0
    assert "2027-01-01" in page.read_text("utf-8")


def test_the_boards_and_the_codes_of_1_2_open():
    keyboard = speller.Keyboard(speller.load_config(THIRD / "boards.yaml"))
    assert {"Tea, please.", "Grüße"} <= set(keyboard.labels.values())
    assert speller.load_config(THIRD / "codes.yaml").code == "file"


@pytest.mark.slow
def test_a_study_of_1_2_is_scored_from_its_journal(tmp_path):
    results, page = THIRD / "study" / "results", tmp_path / "report.html"
    assert speller.main(["report", str(results), "--output", str(page)]) == 0
    with (tmp_path / "report-files" / "conditions.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["condition"], float(row["accuracy"])) == ("gold", 1) and row["rating-comfort"]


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
