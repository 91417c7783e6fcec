"""The whole application: real windows, real LSL, and the virtual person in another process."""

import json
from pathlib import Path

import pytest

from fvep_speller.storage.reader import read_recording
from tests.support.commands import COMMAND, KEYBOARD, MONITOR, Running, Subject, ended
from tests.support.people import profile_of
from tests.support.waiting import wait_for

pytestmark = pytest.mark.usefixtures("screen")


def test_a_line_is_typed_and_its_recording_gives_the_same_selections(tmp_path):
    subject = Subject(tmp_path, profile_of())
    with subject.amplifier("--type=8E"), subject.run("--yes", "--once") as speller:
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


def test_nothing_flickers_before_the_warning_is_accepted(tmp_path, screen):
    subject = Subject(tmp_path, profile_of(), decoder="sequential")
    with subject.amplifier(), subject.run() as speller:
        speller.says("untimed")
        assert "epilepsy" in speller.stderr
        wait_for(lambda: len(read_recording(subject.files[0]).samples) > 1500, "six seconds of EEG")
        assert subject.markers() == []
        screen.press(KEYBOARD, "space")
        wait_for(lambda: subject.unfinished, "the first key")
        stimulus = speller.stimulus
        screen.close_window(MONITOR)
        assert speller.status() == 0 and ended(stimulus)
    assert [marker.text for marker in subject.markers() if "/" not in marker.text][-1] != "start"


OWN_DECODER = """
import sys, threading, numpy as np, fvep_speller as speller
lock, windows = threading.Lock(), []  # neither can be handed to another process

def score(window):
    with lock:
        windows.append(window)
    oz = window.eeg_uv[:, window.labels.index("Oz")]
    rows = (np.round((times_s + 0.128) * window.rate_hz).astype(int) for times_s in window.onsets_s)
    return [oz[own[own < len(oz)]].sum() for own in rows]

speller.register_decoder("mine", score, window_s=2.0, threshold=30)
status = speller.main(sys.argv[1:])
print(status, len(windows) > 3)
"""


def test_a_script_types_live_with_its_own_decoder(tmp_path):
    subject = Subject(tmp_path, layout=[["a", {"says": "yes"}]], decoder="mine")
    (plain := tmp_path / "plain.yaml").write_text("layout: [[a, {says: yes}]]")
    person = (
        "simulate",
        "--config",
        plain,
        "--name",
        subject.stream,
        "--response=4",
        "--type=<yes>",
    )
    script = [COMMAND[0], "-c", OWN_DECODER]
    with (
        Running(*person),
        Running("--config", subject.config, "--yes", "--once", command=script) as speller,
    ):
        assert (speller.status(), speller.stdout) == (0, "yes\n0 True\n")


def test_the_alarm_outlives_a_script_whose_decoder_crashes(tmp_path, screen):
    calls = tmp_path / "calls"
    alarm = {"command": [COMMAND[0], "-c", f"open({str(calls)!r}, 'w')"]}
    subject = Subject(tmp_path, decoder="mine", alarm=alarm)
    crashing = OWN_DECODER.replace("windows.append(window)", "__import__('os')._exit(9)")
    script = [COMMAND[0], "-c", crashing]
    with (
        Running("simulate", "--name", subject.stream),
        Running("--config", subject.config, "--yes", command=script) as speller,
    ):
        watchdog = wait_for(speller.process.children, "the watchdog")[0]
        try:
            assert speller.status() == 9
            wait_for(calls.exists, "the alarm", 90)
            screen.close_window(MONITOR)
            wait_for(lambda: ended(watchdog), "the end")
        finally:
            if not ended(watchdog):
                watchdog.kill()
    assert "the program had a fault" in subject.log


def test_the_pyriemann_example_is_trained_and_types_live():
    script = [COMMAND[0], Path(__file__).parents[3] / "examples" / "pyriemann_decoder.py"]
    arguments = ("demo", "--decoder=xdawn", "--response=2", "--yes", "--once", "--copy=7")
    with Running(*arguments, command=script) as demo:
        assert (demo.status(), demo.stdout) == (0, "7\n")


def test_the_demo_needs_no_file():
    with Running(
        "demo", "--yes", "--once", "--copy=7", "--paradigm=cvep", "--code=m-sequence"
    ) as demo:
        assert (demo.status(), demo.stdout) == (0, "7\n")


def test_a_recorded_person_calibrates_and_types_and_their_files_say_what_was_real(
    tmp_path, real_eeg
):
    with Running("demo", "--recorded", "--yes", "--once", "--recordings", tmp_path) as demo:
        assert (demo.status(300), demo.stdout) == (0, "my leg hurts\n")
        assert "The eyes and the order of its pieces are simulated" in demo.stderr
    calibration, typing = (
        read_recording(next(tmp_path.glob(f"*-{x}.xdf"))) for x in ("calibration", "typing")
    )
    assert calibration.facts["origin"] == typing.facts["origin"] == "recorded"
