"""What the watchdog keeps on disk or watches by itself: flags, locks and the battery."""

import errno
import os
import subprocess
import sys
import threading
from contextlib import closing

import psutil
import pytest

from fvep_speller import main
from fvep_speller.core.heartbeat import HELP, Heartbeat, OutageCause
from fvep_speller.runtime.watchdog import battery, flags, locks
from fvep_speller.runtime.watchdog.alarm import HeldAlarm
from fvep_speller.runtime.watchdog.channel import Configuration
from fvep_speller.runtime.watchdog.locks import FileLocks, InUseError
from tests.support.waiting import wait_for

NOTING = "import sys; print(sys.argv[2], file=open(sys.argv[1], 'a'))"


@pytest.fixture
def alarm(tmp_path, monkeypatch):
    """The real alarm, on a computer that has no program to play a sound."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(flags, "RETRY_S", 0.01)
    told = []
    files = flags.FlagFiles(told.append)
    files.open(person := tmp_path / "recordings" / "s01")
    held = HeldAlarm(Heartbeat(), files, told.append)
    command = [sys.executable, "-c", NOTING, str(tmp_path / "calls")]
    held.told, held.given = told, Configuration(person, (60, 120), {"command": command})
    held.is_kept = lambda: flags.is_flagged(person, flags.CALL)
    yield held
    files.close(5)
    held.close()


def test_a_call_rings_while_the_disk_hangs_and_nothing_replaces_it(alarm, tmp_path, monkeypatch):
    answers, write = threading.Event(), flags._write
    monkeypatch.setattr(flags, "_write", lambda *given: answers.wait(60) and write(*given))
    alarm.configure(alarm.given)
    alarm.sound(HELP)
    alarm.sound(OutageCause.SIGNAL.value)
    wait_for((tmp_path / "calls").exists, "the command")
    assert alarm.cause == HELP and not alarm.is_kept()
    answers.set()
    wait_for(alarm.is_kept, "the file")
    alarm.clear()
    wait_for(lambda: not alarm.is_kept(), "its removal")


def test_a_call_that_the_disk_refused_is_kept_once_it_can_be(alarm, tmp_path):
    (tmp_path / "recordings").touch()
    alarm.sound(HELP)
    wait_for(lambda: any("would not outlast" in text for text in alarm.told), "the warning")
    (tmp_path / "recordings").unlink()
    wait_for(alarm.is_kept, "the file")
    assert sum("would not outlast" in text for text in alarm.told) == 1


def test_an_alarm_from_before_the_config_was_read_reaches_the_command_once(alarm, tmp_path):
    alarm.sound(OutageCause.PROGRAM.value)
    alarm.configure(alarm.given)
    alarm.configure(alarm.given)
    alarm.clear()
    calls = tmp_path / "calls"
    wait_for(lambda: calls.exists() and "end" in calls.read_text(), "the end")
    assert calls.read_text().split() == ["start", "end"]


@pytest.mark.skipif(sys.platform != "linux", reason="it plays Linux's files")
def test_a_low_battery_warns_then_calls_and_calls_again(alarm, tmp_path, monkeypatch):
    (folder := tmp_path / "supply" / "BAT0").mkdir(parents=True)
    monkeypatch.setattr(psutil._pslinux, "POWER_SUPPLY_PATH", str(folder.parent))

    def passes(seconds):
        alarm.take_proof(None)
        return alarm.advance(seconds)

    def charge(percent, status):
        for name, value in {"capacity": percent, "status": status}.items():
            (folder / "new").write_text(f"{value}\n")
            (folder / "new").replace(folder / name)

    monkeypatch.setattr(battery, "READ_S", 0)
    charge(25, "Discharging")
    wait_for(lambda: passes(1) or alarm.battery.warning, "the warning")
    assert not alarm.cause and alarm.battery.warning in alarm.told
    charge(14, "Discharging")
    wait_for(lambda: passes(1), "the call")
    assert alarm.cause == battery.BATTERY
    alarm.clear()
    assert [passes(1) for _ in range(300)] == [False] * 299 + [True]
    charge(14, "Charging")
    wait_for(lambda: passes(1) or not alarm.battery.warning, "the warning's end")
    alarm.clear()
    assert not any(passes(1) for _ in range(400))


def test_files_are_locked_by_any_name_all_or_none_and_until_the_process_dies(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path)
    code = "import sys, pathlib; from fvep_speller.runtime.watchdog.locks import FileLocks;"
    code += "(held := FileLocks()).take([pathlib.Path(sys.argv[1])]); print(flush=True); input()"
    command, pipe = [sys.executable, "-c", code, tmp_path / "s01"], subprocess.PIPE
    with closing(FileLocks()) as ours, closing(FileLocks()) as third:
        with subprocess.Popen(command, stdin=pipe, stdout=pipe) as other:
            other.stdout.readline()
            with pytest.raises(InUseError, match="running already"):
                ours.take([tmp_path / "a.profile", tmp_path / "link" / "s01"])
            third.take([tmp_path / "a.profile", tmp_path / "s02"])
            other.kill()
        ours.take([tmp_path / "s01"])
        ours.take([tmp_path / "link" / "s01"])
        with pytest.raises(InUseError):
            third.take([tmp_path / "s01"])


@pytest.mark.parametrize("fault", ["full", "hung"])
def test_a_disk_that_cannot_be_locked_keeps_nobody_from_typing(tmp_path, monkeypatch, fault):
    over = threading.Event()

    def refuse(*_, **__):
        over.wait(60 if fault == "hung" else 0)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(locks, "DISK_WAIT_S", 0.5)
    monkeypatch.setattr(os, "open", refuse)
    with closing(FileLocks()) as held:
        held.take([tmp_path / "s01"])
        over.set()
        assert held.paths == {tmp_path / "s01"} and not list(tmp_path.iterdir())


def test_a_calibration_from_recordings_leaves_a_running_sessions_profile_alone(tmp_path, capsys):
    (config := tmp_path / "other.yaml").write_text("{subject: s02, profile: s01.profile}")
    with closing(FileLocks()) as session:
        session.take([tmp_path / "s01.profile"])
        assert main(["calibrate", "--config", str(config), "--from", "any.xdf"]) == 1
    assert "running already" in capsys.readouterr().err
