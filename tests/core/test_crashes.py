"""A library that crashes or fails to load is named, with its release and what to do."""

from importlib.metadata import version

import pytest

from fvep_speller.core.crashes import Crash
from tests.support.commands import Subject
from tests.support.outlets import Outlet

# Each runs first in every process of the command.
QT_CRASHES = """
import ctypes, PyQt5.QtWidgets
PyQt5.QtWidgets.QApplication.setStyle = lambda *_: ctypes.string_at(0)
"""
OPENGL_CRASHES = """
import ctypes, sys
sys.addaudithook(lambda x, a: x == "ctypes.dlopen" and "libGL" in str(a[0]) and ctypes.string_at(0))
"""
QT_GIVES_UP = "import os; os.environ['QT_QPA_PLATFORM'] = 'lacking'"
PLOTS_DO_NOT_LOAD = "import sys; sys.modules['pyqtgraph'] = None"
QT, PYGLET, PLOTS = (f"{name} {version(name)}" for name in ("PyQt5", "pyglet", "pyqtgraph"))


@pytest.fixture
def broken(tmp_path, monkeypatch, screen):
    """A subject with an amplifier, on a computer where that code has spoiled a library."""
    subject = Subject(tmp_path, decoder="sequential", paradigm="cvep", calibration="none")

    def spoil(code):
        (tmp_path / "sitecustomize.py").write_text(code)
        monkeypatch.setenv("PYTHONPATH", str(tmp_path))
        return subject

    with Outlet(subject.stream, labels=("O1", "Oz")):
        yield spoil


@pytest.mark.parametrize(
    ("code", "command", "cause"),
    [
        (QT_CRASHES, ["--yes"], f"({QT} crashed with SIGSEGV): try an earlier release"),
        (QT_CRASHES, ["setup"], f'`pip install "PyQt5<{version("PyQt5")}"`'),
        (QT_GIVES_UP, ["--yes"], "plugin could be initialized): try an earlier release"),
        (OPENGL_CRASHES, ["--yes"], f"keyboard's window could not open ({PYGLET} crashed"),
        (PLOTS_DO_NOT_LOAD, ["--yes"], f"could not be loaded ({PLOTS} raised"),
    ],
    ids=["qt", "qt in setup", "qt plugin", "opengl", "import"],
)
def test_a_window_that_dies_before_its_first_frame_names_the_library(broken, code, command, cause):
    with broken(code).run(*command) as running:
        assert running.status() == 1
        last = running.stderr.splitlines()[-1]
        assert cause in last and len(last) < 400
        assert "Extension modules" not in running.stderr


def test_doctor_tries_both_windows_and_still_checks_the_stream(broken):
    with broken(QT_CRASHES + OPENGL_CRASHES).run("doctor", "--seconds=4") as doctor:
        assert doctor.status() == 1
        monitor, keyboard = (line for line in doctor.stdout.splitlines() if line[:4] == "FAIL")
        assert "monitor's window" in monitor and QT in monitor
        assert "keyboard's window" in keyboard and PYGLET in keyboard
        assert "runs at 250.0" in doctor.stdout


def test_no_library_is_blamed_for_another_thread_or_for_a_hang():
    in_numpy = '  File "/venv/site-packages/numpy/linalg.py", line 1 in solve'
    hang, crash = Crash(), Crash()
    assert all(map(hang.takes, ["Current thread 0x01 (most recent call first):", in_numpy]))
    assert hang.cause(-9) == "it ended with SIGKILL"
    for line in ("Fatal Python error: Aborted", "Thread 0x02", in_numpy, "Current thread 0x01"):
        crash.takes(line)
    assert crash.library is None and not crash.takes("Any other line")
    crash.takes(in_numpy)
    assert crash.cause(3) == f"numpy {version('numpy')} crashed with status 3"
