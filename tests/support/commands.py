"""The real command, as a process."""

import contextlib
import json
import os
import sys
import tempfile
import uuid
from pathlib import Path

import psutil

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.storage.profiles import save_profile
from fvep_speller.storage.reader import read_recording
from tests.support.waiting import wait_for

COMMAND = [sys.executable, "-m", "fvep_speller"]
KEYBOARD, MONITOR = "fvep-speller keyboard", "fvep-speller monitor"
MARK = "FVEP_TEST_RUN"  # a variable by which a command's processes are known, even as orphans


class Running:
    """It and all that it has started are killed at the end of the `with` block."""

    def __init__(self, *arguments, command=COMMAND):
        self._folder = tempfile.TemporaryDirectory()
        self._out, self._err = Path(self._folder.name, "out"), Path(self._folder.name, "err")
        words, marked = [*command, *map(str, arguments)], os.environ | {MARK: self._folder.name}
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = psutil.Popen(words, stdout=out, stderr=err, env=marked)

    def __enter__(self):
        return self

    def __exit__(self, kind, *_):
        self.cut_power()
        errors = self.stderr
        self._folder.cleanup()
        print(errors)
        assert kind or ("Traceback" not in errors and "could not draw" not in errors)

    @property
    def stdout(self):
        return self._out.read_text("utf-8")

    @property
    def stderr(self):
        return self._err.read_text("utf-8")

    @property
    def processes(self):
        found = []
        for process in map(_process, psutil.pids()):
            with contextlib.suppress(psutil.Error):
                if process and process.environ().get(MARK) == self._folder.name:
                    found.append(process)
        return found

    def running(self, module):
        """Those of its processes whose command line ends in that word."""
        found = []
        for process in self.processes:
            with contextlib.suppress(psutil.Error):
                if module in "".join(process.cmdline()[-1:]):
                    found.append(process)
        return found

    @property
    def application(self):
        return self.running("cli.application")[0]

    @property
    def stimulus(self):
        return self.running("adapters.stimulus")[0]

    def cut_power(self):
        """Stops every process before it kills any, so that none can react."""
        while processes := self.processes:
            for act in (psutil.Process.suspend, psutil.Process.kill):
                for process in processes:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        act(process)
        if self.process.poll() is None:
            self.process.kill()
        self.process.wait()

    def says(self, text, seconds=60):
        wait_for(lambda: text in self.stderr, f"'{text}' on stderr", seconds)

    def status(self, seconds=120):
        return self.process.wait(seconds)


def _process(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        return psutil.Process(pid)
    return None


def ended(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


class Subject:
    """A folder with a config for a stream name that nothing else uses."""

    def __init__(self, folder, profile=None, **settings):
        self.folder, self.stream = folder, f"test-{uuid.uuid4().hex[:8]}"
        self.config = folder / "subject.yaml"
        base = {
            "subject": "s01",
            "eeg": {"stream": self.stream} | settings.pop("eeg", {}),
            "display": {"fullscreen": False, "size": [480, 400]},
            "sound": {"click": False, "speech": False},
        }
        self.config.write_text(json.dumps(base | settings))
        if profile:
            save_profile(profile, folder / "s01.profile")

    def amplifier(self, *arguments):
        traits = ("--channels=8", "--noise-uv=3")
        return Running(
            "simulate", "--config", self.config, "--name", self.stream, *traits, *arguments
        )

    def run(self, *arguments):
        return Running(*arguments, "--config", self.config)

    @property
    def files(self):
        return sorted(self.folder.glob("recordings/*.xdf"), key=lambda path: path.stat().st_mtime)

    @property
    def unfinished(self):
        path = self.folder / "recordings" / "s01-unfinished.txt"
        return path.read_text("utf-8") if path.exists() else ""

    @property
    def log(self):
        path = self.folder / "recordings" / "s01.log"
        return path.read_text("utf-8") if path.exists() else ""

    def listen(self):
        inlet = MarkerInlet()
        wait_for(lambda: inlet.pull() is None or inlet.connected, "the marker stream")
        return inlet

    def flickers_after(self, line):
        """Waits until that is the unfinished line, and the flicker for the next key is on."""
        wait_for(lambda: self.unfinished == line and self.files, f"the line '{line}'")
        inlet = self.listen()
        wait_for(lambda: any("onset" in marker.text for marker in inlet.pull()), "the flicker")
        return inlet

    def markers(self):
        return [marker for path in self.files for marker in read_recording(path).markers]
