"""How the watchdog ends when there is no application to end for it."""

import json
import pickle
import signal
import sys

import pytest

from fvep_speller import main
from fvep_speller.core.heartbeat import HELP
from fvep_speller.core.processes import UNSAVED
from fvep_speller.runtime.watchdog import core
from fvep_speller.runtime.watchdog.channel import Configuration
from tests.adapters.output.test_alarm import NOTING


@pytest.mark.parametrize(
    ("name", "cause", "words"),
    [
        ("SIGINT", "a fault", ["start", "end"]),
        ("SIGTERM", "a fault", ["start"]),
        ("SIGINT", HELP, ["start"]),
    ],
)
def test_only_a_person_calls_the_alarm_off_and_unsaved_text_is_printed(
    tmp_path, monkeypatch, capsys, name, cause, words
):
    command = [sys.executable, "-c", NOTING, str(tmp_path / "calls")]

    class Dying:
        pid = None

        def __init__(self, start):
            self.messages = [
                ("configure", Configuration(tmp_path / "s", (60, 120), {"command": command})),
                ("running", 5),
                ("alarm", cause),
                ("carry", (UNSAVED, pickle.dumps(([(0, "turn me")], "my le")))),
                None,
            ]

        def tell(self, kind, content=None):
            pass

        def receive(self, timeout_s):
            return self.messages.pop(0)

        def received(self):
            return self.messages

        def end(self, hangs):
            signal.raise_signal(getattr(signal, name))
            return -9

    monkeypatch.setattr(core, "Application", Dying)
    monkeypatch.setattr("fvep_speller.adapters.output.alarm.play", lambda *_, **__: True)
    assert main(["--config", "any.yaml"]) == 1
    errors = capsys.readouterr().err
    assert "saved: turn me" in errors and "saved: my le" in errors
    assert [json.loads(x)[0] for x in (tmp_path / "calls").read_text().splitlines()] == words
    assert (tmp_path / "s-call").exists() == (cause == HELP)
    assert "my le" not in (tmp_path / "s.log").read_text()
