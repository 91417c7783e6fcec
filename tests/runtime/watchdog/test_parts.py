"""The watchdog's console, log file and alarm, each with a real process or file."""

import subprocess
import sys

from fvep_speller.runtime.watchdog.output import LogFile

UNREAD = """
import sys
from fvep_speller.runtime.watchdog.output import Console
console = Console(sys.stderr, most_waiting=10)
for _ in range(10_000):
    console.print("x" * 1000)
console.close()
print("done")
"""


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
