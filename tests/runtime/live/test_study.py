"""A study's sitting, with the real windows and LSL."""

import json
import os

import pytest

from fvep_speller.storage.reader import read_recording
from fvep_speller.ui.cli.main import main
from fvep_speller.ui.monitor.study import TITLE
from tests.support.commands import KEYBOARD, Running, Subject
from tests.support.studies import journal_of, study_file
from tests.support.waiting import wait_for


def test_a_sitting_is_killed_halfway_and_resumes(tmp_path, screen, capsys):
    ours, theirs = os.openpty()
    os.set_blocking(ours, False)
    subject = Subject(tmp_path, light_sensor={"channel": "AUX"})
    settings = json.loads(subject.config.read_text()) | {
        "serial_triggers": {"port": os.ttyname(theirs)}
    }
    # Only the first condition has a calibration, which saves half a minute.
    sines = {"paradigm": "ssvep", "decoder": "fbcca", "calibration": "none"}
    conditions = {"flash": {}, "sines": sines | {"display": {"brightness": 0.5}}}
    path = study_file(
        tmp_path, {"conditions": conditions, "tasks": [{"task": "copy", "text": "123"}]}, **settings
    )
    command = ("study", path, "--subject", "p1", "--yes")

    def done():
        return [(x["condition"], x["block"]) for x in journal_of(tmp_path, "p1") if "kind" in x]

    def rate(key):
        screen.window(TITLE)
        for name in (key, "Return"):
            screen.press(TITLE, name)

    with subject.amplifier("--delay-ms=20"):
        with Running(*command) as first:
            wait_for(done, "the calibration", 120)
            inlet = subject.listen()
            wait_for(lambda: "start" in [x.text for x in inlet.pull()], "the copy's flicker")
            first.cut_power()
        with Running(*command) as second:
            wait_for(lambda: ("flash", "copy") in done(), "the copy", 90)
            rate("6")
            wait_for(lambda: ("sines", "copy") in done(), "the second condition", 90)
            second.application.kill()
            second.says("1 of 5 blocks are left")
            screen.window(KEYBOARD)
            rate("2")
            assert second.status() == 0 and "p1 has finished" in second.stderr
    assert [x["ratings"] for x in journal_of(tmp_path, "p1") if "ratings" in x] == [
        {"comfort": 6}, {"comfort": 2}
    ]  # fmt: skip
    cut, whole = sorted(tmp_path.glob("results/p1/*flash-copy.xdf"))
    capsys.readouterr()
    assert main(["evaluate", str(whole), "--as-recorded", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["accuracy"] == 1 and cut.exists()
    delays_ms = [x["delay_ms"] for x in result["recordings"][0]["lights"]]
    assert delays_ms == pytest.approx([20] * 3, abs=8)
    texts = [marker.text for marker in read_recording(whole).markers]
    assert {"trigger/1", "trigger/32", "trigger/144"} <= set(texts)
    assert {1, 2, 3, 4, 32, 144} <= set(os.read(ours, 4096))
    os.close(ours)
    os.close(theirs)
