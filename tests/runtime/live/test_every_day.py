"""A session as its icon starts it, and a carer who changes the settings."""

import json
import subprocess
from contextlib import closing

import pytest

from fvep_speller.config.load import load_config
from fvep_speller.runtime.watchdog.locks import FileLocks, InUseError
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.reader import read_recording
from fvep_speller.ui.monitor import settings, waiting
from tests.support.commands import KEYBOARD, MONITOR, Subject
from tests.support.people import profile_of
from tests.support.waiting import wait_for


def test_it_waits_for_the_amplifier_and_takes_new_settings_without_losing_text(
    tmp_path, screen, home
):
    subject = Subject(
        tmp_path,
        profile_of(),
        layout="letters",
        decoder="sequential",
        monitor="plain",
        eeg={"wait_s": 1},
    )
    subject.config.write_text(f"# a comment\n{subject.config.read_text()}")
    screen.start_window_manager()
    with subject.run("start", "--yes") as speller:
        screen.window(waiting.TITLE)
        with subject.run("start") as second:
            screen.press("fvep-speller", "Return")
            assert second.status() == 1 and "running already" in second.stderr
        with subject.amplifier("--type=a"):
            wait_for(lambda: subject.unfinished == "a", "the first key")
            application = speller.application
            screen.press(MONITOR, "F2")
            screen.window(settings.TITLE)
            keys = "Tab 5 0 Tab Tab Tab Tab Tab ctrl+a t e a Tab Tab Tab Tab Return"
            subprocess.run(["xdotool", "key", *keys.split()], check=True)
            wait_for(lambda: "Brightness 50%" in speller.stderr, "the new settings")
            wait_for(lambda: subject.log.count("-> RUNNING") > 1, "the new keyboard")
            assert speller.application == application
            application.kill()
            screen.expect_no_windows()
            subprocess.run(["xdotool", "key", "Escape"], check=True)
            wait_for(
                lambda: "PAUSED on PAUSE" in subject.log, "the pause that no window could hear"
            )
            screen.window(KEYBOARD)
            screen.press(MONITOR, "space")
            subject.flickers_after("a")
            screen.close_window(MONITOR)
            assert speller.status() == 0
    config = load_config(subject.config)
    assert (config.phrases, config.display.brightness) == (("tea",), 0.5)
    assert subject.config.read_text().startswith("# a comment\n") and subject.unfinished == "a"
    assert '"tea"' in subject.files[-1].read_text("utf-8", "replace")


def test_a_reloaded_config_changes_paradigm_and_layout_in_the_same_processes(tmp_path, screen):
    subject = Subject(tmp_path, profile_of(), decoder="sequential")
    save_profile(profile_of(paradigm="cvep"), tmp_path / "codes.profile")
    screen.start_window_manager()
    with subject.run("--yes") as speller:
        with subject.amplifier("--type=1"):
            wait_for(lambda: subject.unfinished == "1", "the first key")
            processes = (speller.application, speller.stimulus)
            changed = {"paradigm": "cvep", "layout": "grid", "profile": "codes.profile"}
            subject.config.write_text(json.dumps(json.loads(subject.config.read_text()) | changed))
            screen.press(MONITOR, "F2")
            screen.window(settings.TITLE)
            subprocess.run(["xdotool", "key", "alt+r"], check=True)
            wait_for(lambda: len(subject.files) == 2, "the second recording")
            with closing(FileLocks()) as other, pytest.raises(InUseError):
                other.take([tmp_path / "codes.profile"])
        with subject.amplifier("--type=k"):
            wait_for(lambda: subject.unfinished.lower() == "1k", "a key of the new layout")
            assert (speller.application, speller.stimulus) == processes
            screen.close_window(MONITOR)
            assert speller.status() == 0
    assert read_recording(subject.files[-1]).settings["paradigm"] == "cvep"
