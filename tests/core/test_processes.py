import queue

import pytest

from fvep_speller.core.processes import ChildProcess


@pytest.fixture
def child(tmp_path, monkeypatch):
    """Starts a module with this source."""
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    started = []

    def start(source):
        (tmp_path / "toy.py").write_text(source)
        started.append(ChildProcess(["toy"], iter))
        return started[0]

    yield start
    started[0].close()


def test_a_child_answers_and_ends_when_it_is_asked_to(child):
    echo = child("import sys\nfor line in sys.stdin: print(line.upper(), end='', flush=True)")
    echo.send(b"a\nb\n")
    assert echo.receive(30) == b"A\n" and echo.alive
    echo.close(30)
    assert list(echo) == [b"B\n"] and not echo.alive


def test_a_child_that_hangs_holds_nobody_up_and_is_killed(child):
    deaf = child("import time; time.sleep(600)")
    deaf.send(bytes(10_000_000))  # far more than a pipe holds
    with pytest.raises(queue.Empty):
        deaf.receive(0.01)
    deaf.close(0.01)
    assert not deaf.alive and list(deaf) == []
