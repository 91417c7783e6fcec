"""A real D-Bus, on which this test plays the desktop's services."""

import os
import subprocess
import threading
from contextlib import closing, suppress

import pytest

from fvep_speller.adapters.output.awake import ALL, Awake
from tests.support.waiting import wait_for

pytest.importorskip("jeepney")


@pytest.fixture
def bus(tmp_path, monkeypatch):
    command = ["dbus-daemon", "--session", "--print-address", f"--address=unix:dir={tmp_path}"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as daemon:
        address = daemon.stdout.readline().strip()
        for name in ("SESSION", "SYSTEM"):
            monkeypatch.setenv(f"DBUS_{name}_BUS_ADDRESS", address)
        yield address
        daemon.terminate()


def test_the_holds_last_until_they_are_closed(bus):
    from jeepney import HeaderFields, message_bus, new_method_return
    from jeepney.io.blocking import open_dbus_connection

    calls, (lock, given) = [], os.pipe()
    os.set_blocking(lock, False)

    def serve():
        while len(calls) < 3:
            call = desktop.receive(timeout=20)
            if call.header.fields.get(HeaderFields.member) == "Inhibit":
                calls.append(call)
                answer = ("h", (given,)) if len(call.body) == 4 else ("u", (1,))
                desktop.send(new_method_return(call, *answer))
        os.close(given)

    def is_locked():
        with suppress(BlockingIOError):
            return os.read(lock, 1)
        return True

    with open_dbus_connection(bus, enable_fds=True) as desktop:
        for name in ("org.freedesktop.ScreenSaver", "org.freedesktop.login1"):
            desktop.send_and_get_reply(message_bus.RequestName(name))
        (server := threading.Thread(target=serve)).start()
        with closing(Awake()) as awake:
            server.join()
            asks = message_bus.NameHasOwner(calls[0].header.fields[HeaderFields.sender])
            assert awake.held == ALL
            assert [call.body[0] for call in calls[1:]] == ["idle:sleep", "handle-lid-switch"]
            assert is_locked() and desktop.send_and_get_reply(asks).body[0]
        wait_for(
            lambda: not (is_locked() or desktop.send_and_get_reply(asks).body[0]), "the release"
        )
    os.close(lock)


def test_without_a_desktop_nothing_is_held_and_nothing_fails():
    with closing(Awake()) as awake:
        assert awake.held == set()
