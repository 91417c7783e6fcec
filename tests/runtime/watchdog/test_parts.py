"""The watchdog's console, log file and alarm, each with a real process or file."""

import json
import subprocess
import sys

import pytest

from fvep_speller.adapters.output.alarm import Annunciator, objection
from fvep_speller.runtime.watchdog.output import LogFile
from tests.support.people import configured
from tests.support.waiting import wait_for

UNREAD = """
import sys
from fvep_speller.runtime.watchdog.output import Console
console = Console(sys.stderr, most_waiting=10)
for _ in range(10_000):
    console.print("x" * 1000)
console.close()
print("done")
"""
NOTING = "import sys, os, json; print(json.dumps([*sys.argv[2:], os.environ['FVEP_ALARM_CAUSE']]), "
NOTING += "file=open(sys.argv[1], 'a'))"


def test_a_console_that_nobody_reads_holds_up_neither_the_program_nor_its_end():
    command = [sys.executable, "-c", UNREAD]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.wait(30) == 0 and process.stdout.read().strip() == b"done"


def test_the_watchdog_imports_nothing_large():
    modules = "fvep_speller.ui.cli.main, fvep_speller.runtime.watchdog.core"
    code = f"import sys, {modules}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pylsl", "pydantic", "ctypes"} & set(loaded)


def test_the_log_rotates_and_outlives_a_folder_that_it_cannot_make(tmp_path, monkeypatch):
    monkeypatch.setattr("fvep_speller.runtime.watchdog.output.MOST_BYTES", 500)
    (tmp_path / "file").touch()
    for folder in ("file", "new"):
        file = LogFile()
        file.add("100% early")
        file.open(tmp_path / folder / "s.log")
        for number in range(12):
            file.add(f"{number:100}")
        file.close(10)
    assert "100% early" in (tmp_path / "new" / "s.log.3").read_text()
    assert len(list((tmp_path / "new").iterdir())) == 4


@pytest.fixture
def bell(monkeypatch):
    monkeypatch.setattr("fvep_speller.adapters.output.alarm.play", lambda *_, **__: True)
    told = []
    bell = Annunciator(told.append)
    bell.told = told
    yield bell
    bell.close()


def calls(path):
    return [json.loads(line) for line in path.read_text().splitlines()] if path.exists() else []


def test_the_command_runs_once_at_each_end_of_an_alarm_and_without_a_shell(bell, tmp_path):
    bell.connect([sys.executable, "-c", NOTING, str(tmp_path / "calls"), "$HOME; room 4"])
    for cause in ("help", "help", ""):
        bell.set(cause)
    wait_for(lambda: len(calls(tmp_path / "calls")) == 2, "both calls")
    assert calls(tmp_path / "calls") == [["$HOME; room 4", x, "help"] for x in ("start", "end")]


def test_a_command_that_hangs_blocks_nothing_and_is_ended(bell, monkeypatch):
    monkeypatch.setattr("fvep_speller.adapters.output.alarm.TIMEOUT_S", 0.5)
    bell.connect([sys.executable, "-c", "input = __import__('time').sleep(600)"])
    bell.set("help")
    bell.set("")
    wait_for(lambda: len(bell.told) == 2, "both to be ended")
    assert "was ended" in bell.told[0]


def test_a_call_that_fails_is_made_again_while_the_alarm_lasts(bell, monkeypatch, tmp_path):
    monkeypatch.setattr("fvep_speller.adapters.output.alarm.RETRY_S", 0.01)
    bell.connect([str(tmp_path / "missing")])
    bell.set("help")
    wait_for(lambda: len(bell.told) >= 3, "three tries")
    assert "alarm.command" in objection([str(tmp_path / "missing")])


def test_a_command_may_be_one_line_and_is_found_from_the_config(tmp_path):
    alarm = configured(alarm={"command": r'bin/call "room 4" C:\x #1'}).beside(tmp_path).alarm
    assert alarm.command == (str(tmp_path / "bin" / "call"), "room 4", r"C:\x", "#1")
    assert configured(alarm={"command": ["curl", "a,b"]}).alarm.command == ("curl", "a,b")
