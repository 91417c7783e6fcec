"""The whole application: real windows, real LSL, and the virtual person in another process."""

import json

import pytest

from fvep_speller.storage.profiles import load_profile
from fvep_speller.storage.reader import read_recording
from tests.support.commands import COMMAND, KEYBOARD, MONITOR, Running, Subject, ended
from tests.support.people import profile_of
from tests.support.waiting import wait_for

pytestmark = pytest.mark.usefixtures("screen")


def test_a_line_is_typed_and_its_recording_gives_the_same_selections(tmp_path):
    subject = Subject(tmp_path, profile_of())
    with subject.amplifier("--type=9B8E"), subject.run("--yes", "--once") as speller:
        assert (speller.status(), speller.stdout) == (0, "8\n")
    live = [marker for marker in subject.markers() if marker.text.startswith("select/")]
    (tmp_path / "s01.profile").unlink()
    with subject.run("evaluate", *subject.files, "--json", "--as-recorded") as again:
        assert again.status() == 0
        selections = json.loads(again.stdout)["selections"]
    assert [f"select/{s['key']}" for s in selections] == [marker.text for marker in live]
    assert all(0 < m.time_s - s["time_s"] < 1 for m, s in zip(live, selections, strict=True))
    assert (tmp_path / "recordings" / "s01-lines.txt").read_text().endswith("  8\n")
    with subject.run("replay", *subject.files, "--speed=30", "--once") as replay:
        assert (replay.status(), replay.stdout) == (0, "8\n")


def test_without_a_profile_it_calibrates_first_and_then_scores_a_copy(tmp_path):
    subject = Subject(tmp_path)
    # The guided calibration in a quarter of its time.
    brief = (
        "from fvep_speller.cli.main import main; from fvep_speller.session import steps;"
        "steps.FLASH_BLOCKS, steps.FLASH_BLOCK_S, steps.CUED_KEYS = 1, 5, 4;"
        "steps.REST_S, steps.READ_S = 1, 0; raise SystemExit(main())"
    )
    arguments = ("--config", subject.config, "--yes", "--once", "--copy=5")
    with (
        subject.amplifier("--delay-ms=150"),
        Running(*arguments, command=[COMMAND[0], "-c", brief]) as speller,
    ):
        assert (speller.status(), speller.stdout) == (0, "5\n")
        assert "Copied: 1 of 1 right" in speller.stderr
    assert [path.stem.split("-")[-1] for path in subject.files] == ["calibration", "typing"]
    model = load_profile(tmp_path / "s01.profile").models["PeakModel"]
    assert model.delay_ms == pytest.approx(155, abs=15)


def test_nothing_flickers_before_the_warning_is_accepted(tmp_path, screen):
    subject = Subject(tmp_path, profile_of())
    with subject.amplifier(), subject.run() as speller:
        speller.says("untimed")
        assert "epilepsy" in speller.stderr
        wait_for(lambda: len(read_recording(subject.files[0]).samples) > 2500, "ten seconds of EEG")
        assert subject.markers() == []
        screen.press(KEYBOARD, "space")
        wait_for(lambda: subject.unfinished, "the first key")
        stimulus = speller.stimulus
        screen.close_window(KEYBOARD)
        assert speller.status() == 0 and ended(stimulus)


def test_closing_the_monitor_ends_both_processes(tmp_path, screen):
    subject = Subject(tmp_path, profile_of())
    with subject.amplifier("--response=0"), subject.run("--yes") as speller:
        speller.says("untimed")
        wait_for(lambda: "start" in [m.text for m in subject.markers()], "the flicker")
        stimulus = speller.stimulus
        screen.close_window(MONITOR)
        assert speller.status() == 0 and ended(stimulus)
    assert subject.markers()[-1].text == "stop"


def test_without_calibration_it_learns_while_typing_and_saves_a_profile(tmp_path):
    subject = Subject(tmp_path, paradigm="cvep", calibration="none")
    with subject.amplifier("--type=1357E"), subject.run("--yes", "--once") as speller:
        assert (speller.status(), speller.stdout) == (0, "1357\n")
    assert "EdgeModel" in load_profile(tmp_path / "s01.profile").models


def test_the_demo_needs_no_file():
    with Running(
        "demo", "--yes", "--once", "--copy=7", "--paradigm=cvep", "--code=m-sequence"
    ) as demo:
        assert (demo.status(), demo.stdout) == (0, "7\n")
