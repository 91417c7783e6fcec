import os

import pytest

from fvep_speller.adapters.stimulus.triggers import TriggerPort
from fvep_speller.offline.analysis.checkup import Grade
from fvep_speller.ui.preparation import port_checks
from tests.support.people import configured


@pytest.fixture
def terminal():
    ours, theirs = os.openpty()
    yield ours, os.ttyname(theirs)
    os.close(theirs)


def test_each_flip_sends_one_code_and_an_unplugged_port_is_told_once(terminal):
    (ours, name), told = terminal, []
    port = TriggerPort(name, 115200, ["a", "b"], told.append)
    port.reopen()
    flips = [
        ["cue/b"], [], ["start", "onset/b", "onset/a"], ["offset/a"], ["offset/b"],
        ["stop", "select/b", "cue/a"], [], [], [],
    ]  # fmt: skip
    recorded = [text for texts in flips for text in port.send(texts)]
    sent = b""
    while len(sent) < 9:
        sent += os.read(ours, 100)
    assert list(sent) == [33, 0, 1, 0, 4, 2, 145, 32, 0]
    assert recorded == [f"trigger/{code}" for code in sent if code]
    os.close(ours)
    assert port.send(["start"]) == port.send(["stop"]) == []
    port.reopen()
    assert len(told) == 1 and "plug the adapter in" in told[0]


def test_doctor_reads_the_dongles_latency_and_tries_the_port(tmp_path, monkeypatch):
    monkeypatch.setattr(port_checks, "USB_SERIAL", tmp_path)
    (file := tmp_path / "ttyUSB7" / "latency_timer").parent.mkdir()
    board = {"name": "cyton", "serial_port": str(tmp_path / "dev" / "ttyUSB7")}
    config = configured(eeg={"board": board}, serial_triggers={"port": str(tmp_path / "none")})
    for latency, grade in (("16\n", Grade.NOTE), ("1\n", Grade.OK)):
        file.write_text(latency)
        assert [x.grade for x in port_checks.check_ports(config)] == [grade, Grade.FAIL]
