"""Room keys, against a stand-in for Home Assistant and real programs."""

import sys

import pytest

from fvep_speller.adapters.output import room
from fvep_speller.config.room import RoomKey, RoomSection
from fvep_speller.session.room import FAILED
from tests.support.home_assistant import TOKEN, HomeAssistant


@pytest.mark.parametrize(
    ("token", "service", "entity", "told", "problem"),
    [
        (TOKEN, "light.toggle", "light.bed", "on", ""),
        (TOKEN, "light.turn_off", "light.bed", "off", ""),
        (TOKEN, "cover.toggle", "cover.door", room.SENT, "has not changed"),
        (TOKEN, "light.toggle", "light.typo", FAILED, "does not know the entity"),
        (TOKEN, "light.toggle", "light.gone", FAILED, "cannot reach the device"),
        (TOKEN, "light.dance", "light.bed", FAILED, "does not know the service"),
        ("old", "light.toggle", "light.bed", FAILED, "refuses the token"),
    ],
)
def test_the_devices_state_says_whether_a_service_worked(
    tmp_path, monkeypatch, token, service, entity, told, problem
):
    monkeypatch.setattr(room, "STATE_S", 0.1)
    (file := tmp_path / "token").write_text(f"{token}\r\n", "utf-16")
    with HomeAssistant() as server:
        section = RoomSection(url=f"{server.url}/", token_file=file)
        outcome = room.operate(section, RoomKey(label="a", service=service, entity=entity))
    assert outcome.told == told and problem in outcome.problem and token not in outcome.problem
    assert bool(problem) == bool(outcome.problem)


@pytest.mark.parametrize(
    ("command", "told", "problem"),
    [
        (
            [sys.executable, "-c", "import sys; sys.exit(sys.argv[1] != '$HOME')", "$HOME"],
            "done",
            "",
        ),
        ([sys.executable, "-c", "exit(3)"], FAILED, "status 3"),
        (["./no-such-program"], FAILED, "cannot be started"),
    ],
)
def test_a_program_runs_without_a_shell_and_its_status_is_told(command, told, problem):
    outcome = room.operate(RoomSection(), RoomKey(label="a", command=command))
    assert outcome.told == told and problem in outcome.problem
