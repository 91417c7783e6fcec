"""The alarm's own command, with real processes."""

import json
import sys

import pytest

from fvep_speller.adapters.output.alarm import Annunciator, objection
from tests.support.people import configured
from tests.support.waiting import wait_for

NOTING = "import sys, os, json; print(json.dumps([*sys.argv[2:], os.environ['FVEP_ALARM_CAUSE']]), "
NOTING += "file=open(sys.argv[1], 'a'))"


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


def test_an_alarm_that_sounds_already_goes_to_the_routes_once_they_are_known(bell, web, tmp_path):
    bell.set("help")
    command = [sys.executable, "-c", NOTING, str(tmp_path / "calls")]
    for _ in range(2):  # each new application connects
        bell.connect(**configured(alarm={"command": command, "notify": web.url}).alarm.routes)
    wait_for(lambda: web.texts and calls(tmp_path / "calls"), "both routes")
    bell.close()
    assert (web.texts, calls(tmp_path / "calls")) == (["help"], [["start", "help"]])
