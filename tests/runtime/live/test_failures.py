"""Real processes die or stand still in the middle of a line."""

import signal
import sys

import psutil
import pylsl
import pytest

from fvep_speller.adapters.acquisition.network import SETTINGS
from fvep_speller.storage.reader import read_recording
from tests.support.commands import COMMAND, KEYBOARD, Running, Subject, ended
from tests.support.people import profile_of
from tests.support.waiting import wait_for

pytestmark = pytest.mark.usefixtures("screen")
NOTING = "import sys; print(sys.argv[2], file=open(sys.argv[1], 'a'))"


def test_a_line_is_finished_through_a_dead_window_a_stall_and_a_dead_application(tmp_path):
    calls = tmp_path / "calls"
    subject = Subject(
        tmp_path,
        profile_of(),
        decoder="sequential",
        layout=[["ж", "ю", "я", "щ"], ["help", "backspace", "enter"]],
        alarm={"command": [sys.executable, "-c", NOTING, str(calls)]},
    )
    with subject.amplifier("--type=<help>жюящ<enter>"), subject.run("--yes", "--once") as speller:
        subject.flickers_after("ж")
        speller.stimulus.kill()
        markers = subject.flickers_after("жю")
        application, stalled_s = speller.application, pylsl.local_clock()
        application.suspend()
        wait_for(lambda: "stop" in [marker.text for marker in markers.pull()], "the stop", 4)
        application.resume()
        subject.flickers_after("жюя")
        stimulus = speller.stimulus
        stimulus.suspend()
        application.kill()
        assert (speller.status(), speller.stdout) == (0, "жюящ\n")
        assert ended(stimulus) and "alarm that nobody cleared" in speller.stderr
    assert calls.read_text() == "start\n"
    assert read_recording(subject.files[0]).stamps_s[-1] > stalled_s
    assert "status -9" in subject.log and "held up" in subject.log
    assert not set("жюящ") & set(subject.log)


def test_esc_holds_through_a_hang_and_the_alarm_sounds_while_nothing_starts(
    tmp_path, screen, monkeypatch
):
    calls, settings = tmp_path / "calls", tmp_path / "lsl.cfg"
    settings.write_text(SETTINGS["machine"])
    monkeypatch.setenv("LSLAPICFG", str(settings))
    subject = Subject(
        tmp_path, profile_of(), alarm={"command": [sys.executable, "-c", NOTING, str(calls)]}
    )
    impatient = (
        "from fvep_speller.core import heartbeat; heartbeat.PROGRAM_S = 1;"
        "from fvep_speller.runtime.watchdog import core; core.RETRY_S = 0;"
        "from fvep_speller import main; raise SystemExit(main())"
    )
    with (
        subject.amplifier("--response=0"),
        Running(
            "--config", subject.config, "--yes", command=[COMMAND[0], "-c", impatient]
        ) as speller,
    ):
        subject.flickers_after("")
        speller.application.suspend()
        screen.press(KEYBOARD, "Escape")
        # The application refuses to use LSL without this file, and so cannot start.
        away = settings.rename(tmp_path / "away")
        speller.says("LSLAPICFG names")
        assert calls.read_text() == "start\n"
        away.rename(settings)
        wait_for(lambda: "-> PAUSED" in subject.log and subject.log.count("untimed") == 2, "pause")
        wait_for(lambda: screen.shows_alarm(KEYBOARD), "the bar")
        screen.press(KEYBOARD, "space")
        wait_for(lambda: calls.read_text() == "start\nend\n", "the alarm's end")
        speller.process.send_signal(signal.SIGINT)
        assert speller.status() == 0
    assert "stopped answering" in subject.log and subject.log.count("-> RUNNING") == 1


def test_ctrl_c_while_it_looks_for_the_amplifier_is_an_interruption(tmp_path):
    subject = Subject(tmp_path, eeg={"wait_s": 300})
    with subject.run() as speller:
        wait_for(lambda: subject.log, "the application")
        children = speller.process.children(recursive=True)
        speller.process.send_signal(signal.SIGINT)
        assert speller.status() == 1
        said = [line for line in speller.stderr.splitlines() if "loudspeaker" not in line]
        assert said == ["fvep-speller: interrupted."]
    assert not psutil.wait_procs([x for x in children if not ended(x)], 5)[1]
