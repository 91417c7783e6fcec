"""LSL's scope, between two network namespaces of the test's own that have no route out."""

import os
import shutil
import subprocess
import sys
import uuid

import pytest

from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.core.errors import UsageError
from tests.support.commands import COMMAND, Running
from tests.support.waiting import wait_for

FIND = """
import sys
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.acquisition.amplifier import Finder
set_scope(sys.argv[1])
print(Finder().wait_for(None, float(sys.argv[2])).stream.ch_names[0])
"""


def ip(line):
    return subprocess.run(["ip", *line.split()], check=True, capture_output=True, text=True).stdout


@pytest.fixture
def hosts(monkeypatch):
    names = [f"fvep-{uuid.uuid4().hex[:8]}" for _ in range(2)]
    if not shutil.which("ip") or os.geteuid():
        pytest.skip("making network namespaces needs root and iproute2")
    try:
        try:
            for name in names:
                ip(f"netns add {name}")
            ip(f"link add wire netns {names[0]} type veth peer name wire netns {names[1]}")
        except subprocess.CalledProcessError as error:
            pytest.skip(f"cannot make network namespaces: {error.stderr}")
        for number, name in enumerate(names, 1):
            ip(f"-n {name} link set wire addrgenmode none")  # no IPv6 chatter to be counted
            ip(f"-n {name} address add 192.0.2.{number}/24 dev wire")
            for line in ("link set lo up", "link set wire up", "route add default dev wire"):
                ip(f"-n {name} {line}")
        monkeypatch.delenv("LSLAPICFG", raising=False)
        yield [["ip", "netns", "exec", name] for name in names]
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name], capture_output=True)


def find(host, scope, seconds):
    command = [*host, sys.executable, "-c", FIND, scope, str(seconds)]
    return subprocess.run(command, capture_output=True, text=True)


def test_machine_scope_finds_this_machine_and_sends_nothing_out(hosts):
    with Running("simulate", command=[*hosts[0], *COMMAND]):
        assert find(hosts[0], "machine", 30).stdout == "Oz\n"
    counter = [*hosts[0], "cat", "/sys/class/net/wire/statistics/tx_packets"]
    assert int(subprocess.check_output(counter)) == 0


def test_only_lab_scope_finds_an_amplifier_on_another_computer(hosts, tmp_path):
    (config := tmp_path / "lab.yaml").write_text("lsl: {scope: lab}")
    with Running("simulate", "--config", config, command=[*hosts[0], *COMMAND]):
        assert find(hosts[1], "lab", 30).stdout == "Oz\n"
        assert "set lsl.scope to lab" in find(hosts[1], "machine", 1).stderr


def test_a_missing_lsl_config_is_refused(monkeypatch, tmp_path):
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "none.cfg"))
    with pytest.raises(UsageError, match="LSLAPICFG"):
        set_scope("machine")


def test_a_labs_own_settings_hold_under_lab_scope_alone(hosts, tmp_path, monkeypatch):
    (tmp_path / "lsl_api.cfg").write_text("[lab]\nSessionID = ours\nKnownPeers = {192.0.2.1}\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LSLAPICFG", str(tmp_path / "lsl_api.cfg"))
    with Running("simulate", command=[*hosts[0], *COMMAND]):
        monkeypatch.delenv("LSLAPICFG")
        assert find(hosts[1], "lab", 30).stdout == "Oz\n"
        assert "No EEG stream" in find(hosts[1], "machine", 1).stderr


FOLLOW = """
import time
from fvep_speller.adapters.acquisition.network import set_scope
set_scope("lab")
from fvep_speller.adapters.acquisition.amplifier import Finder
from fvep_speller.runtime.live.amplifier import LiveAmplifier
from fvep_speller.offline.simulation.ports import CarriedValues
finder = Finder(0)
link, source = LiveAmplifier(finder, finder.wait_for(None, 30), CarriedValues()), None
while True:
    if link.pull() and link.source is not source:
        source = link.source
        print("samples", flush=True)
    time.sleep(0.01)
"""


def test_the_amplifier_is_taken_again_when_its_network_is_back(hosts, tmp_path):
    """The address changes, as after a Wi-Fi outage, so the old connection stays silent for good."""
    (config := tmp_path / "lab.yaml").write_text("lsl: {scope: lab}")
    with (
        Running("simulate", "--config", config, command=[*hosts[0], *COMMAND]),
        Running(command=[*hosts[1], sys.executable, "-c", FOLLOW]) as follower,
    ):
        wait_for(lambda: follower.stdout, "the first connection")
        for line in ("address flush dev wire", "address add 192.0.2.9/24 dev wire"):
            ip(f"-n {hosts[0][-1]} {line}")
        ip(f"-n {hosts[0][-1]} route replace default dev wire")
        wait_for(lambda: follower.stdout.count("samples") == 2, "the second", 30)
