"""Real sessions with nobody there: killed processes, a power cut, and a start at log-in."""

import json
import signal
import socket
import sys
from contextlib import suppress

import pylsl
import pytest

from fvep_speller.storage.reader import read_recording
from fvep_speller.ui.monitor import alarm_dialog, waiting
from tests.runtime.live.test_sessions import OWN_DECODER
from tests.support.commands import COMMAND, KEYBOARD, MONITOR, Running, Subject, ended
from tests.support.people import profile_of
from tests.support.waiting import wait_for

NOTING = "import sys; print(sys.argv[2], file=open(sys.argv[1], 'a'))"


class Alone(Subject):
    """A subject whose alarm command notes its last word."""

    def __init__(self, folder, alarm=(), **settings):
        command = [sys.executable, "-c", NOTING, str(folder / "calls")]
        alarm = {"command": command, **dict(alarm)}
        super().__init__(folder, profile_of(), decoder="sequential", alarm=alarm, **settings)
        self.call, self.pause = (folder / "recordings" / f"s01-{x}" for x in ("call", "paused"))

    @property
    def calls(self):
        path = self.folder / "calls"
        return path.read_text().split() if path.exists() else []

    def expect_calls(self, words):
        wait_for(lambda: self.calls == words.split(), f"the calls '{words}'")


@pytest.fixture
def systemd(monkeypatch, tmp_path_factory):
    """Returns a function that gives the states which were sent since its last call."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as own:
        own.bind(path := str(tmp_path_factory.mktemp("run") / "notify"))
        own.setblocking(False)
        monkeypatch.setenv("NOTIFY_SOCKET", path)

        def states():
            found = []
            with suppress(BlockingIOError):
                while True:
                    found.append(own.recv(100).decode())
            return found

        yield states


def test_text_a_call_and_a_pause_outlast_a_killed_watchdog_and_then_a_power_cut(tmp_path, screen):
    subject = Alone(tmp_path, layout=[["a", "b"], ["help", "enter"]])
    with subject.run("--yes") as speller, subject.amplifier("--type=a<help>b<enter>a"):
        wait_for(lambda: subject.call.exists() and subject.unfinished, "the call")
        first = wait_for(lambda: speller.running("takeover"), "the reserve")[0]
        application, killed_s = speller.application, pylsl.local_clock()
        speller.process.kill()
        speller.says(f"process {first.pid} has taken over")
        subject.expect_calls("start start")
        wait_for(lambda: speller.stdout == "ab\n", "the rest of the line")
        subject.flickers_after("a")
        assert ended(application) and len(speller.running("takeover")) == 2
        with subject.run("calibrate") as second:
            assert second.status() == 1 and "running already" in second.stderr
        screen.press(KEYBOARD, "Escape")
        wait_for(subject.pause.exists, "the pause on the disk")
        speller.cut_power()
    recording = read_recording(subject.files[0])
    assert recording.stamps_s[-1] > killed_s - 1 and not recording.notes
    ran = subject.log.count("-> RUNNING")
    with subject.run("--yes") as speller:
        subject.expect_calls("start start start")
        screen.press(waiting.TITLE, "space")
        subject.expect_calls("start start start end")
        with subject.amplifier("--response=0"):
            wait_for(lambda: subject.log.count("-> PAUSED") == 2, "the pause")
            screen.window(KEYBOARD)
            screen.close_window(MONITOR)
            assert speller.status() == 0 and not speller.running("takeover")
    assert subject.log.count("-> RUNNING") == ran and subject.unfinished == "a"
    assert not subject.call.exists() and not subject.pause.exists()


def test_the_icon_calls_while_it_waits_and_as_a_service_only_a_carer_ends_it(
    tmp_path, screen, systemd
):
    subject = Alone(tmp_path, alarm={"no_signal_s": 1})
    with subject.run("start", "--yes") as speller:
        screen.window(waiting.TITLE)
        subject.expect_calls("start")
        assert systemd()[:2] == ["READY=1", "WATCHDOG=1"]
        screen.press(waiting.TITLE, "Escape")
        screen.press(waiting.TITLE, "space")
        subject.expect_calls("start end start")
        screen.press(waiting.TITLE, "s")
        subject.expect_calls("start end start end")
        systemd()
        for _ in range(5):  # they are half a second apart
            wait_for(systemd, "a sign of life", 10)
        assert len(subject.calls) == 4
        speller.process.terminate()
        assert speller.status() == 75 and "STOPPING=1" in systemd()
    subject.call.touch()
    with subject.run("start", "--yes") as speller:
        screen.close_window(waiting.TITLE)
        assert speller.status() == 0
    assert subject.calls[4:][-1] == "start" and subject.call.exists()


def test_a_mistake_in_the_config_calls_a_carer_and_is_tried_again(tmp_path, screen):
    subject = Alone(tmp_path, alarm={"unattended_s": 1})
    good = subject.config.read_text()
    subject.config.write_text(json.dumps(json.loads(good) | {"layuot": "letters"}))
    with subject.run("start", "--yes") as speller:
        screen.window(alarm_dialog.PROBLEM_TITLE)
        subject.expect_calls("start")
        assert "layuot" in speller.stderr and "layuot" not in subject.log
        subject.config.write_text(good)
        screen.window(waiting.TITLE)
        speller.process.send_signal(signal.SIGINT)
        assert speller.status() == 1
    assert subject.calls == ["start", "end"]


@pytest.mark.usefixtures("screen")
def test_a_watchdog_that_stands_still_is_replaced_by_one_that_rings_and_can_be_ended(tmp_path):
    subject = Alone(tmp_path, alarm={"no_signal_s": "never"})
    # With a registered decoder the watchdog is the child of the process that was started.
    script = [COMMAND[0], "-c", OWN_DECODER]
    with Running("start", "--config", subject.config, command=script) as speller:
        wait_for(lambda: subject.log, "the application")
        (watchdog,) = speller.running("watchdog.decoders")
        killed = wait_for(lambda: speller.running("takeover"), "the reserve")[0]
        killed.kill()
        wait_for(lambda: ended(killed), "its end")
        reserve = wait_for(lambda: speller.running("takeover"), "another reserve")[0]
        wait_for(lambda: reserve.num_threads() > 3, "it to read")
        watchdog.suspend()
        subject.expect_calls("start")
        speller.says("another has taken over")
        reserve.terminate()
        wait_for(lambda: not speller.processes, "every process to end", 30)
    assert subject.calls == ["start"]
