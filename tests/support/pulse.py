"""A private PulseAudio server, whose loudspeaker is a pipe that the test reads."""

import os
import re
import shutil
import subprocess
import tempfile
import threading
from pathlib import Path

import numpy as np
import pytest

from tests.support.waiting import wait_for


class PulseServer:
    """`peak` is the largest sample that has left the loudspeaker, as a share of full scale."""

    def __init__(self):
        if not (shutil.which("pulseaudio") and shutil.which("pactl")):
            pytest.skip("needs PulseAudio, which scripts/setup --for-tests installs")
        self._folder = tempfile.TemporaryDirectory()  # pytest's paths are too long for a socket
        folder = self._folder.name
        self.address, self.peak = f"unix:{folder}/socket", 0.0
        self._environment = {
            name: value for name, value in os.environ.items() if not name.startswith("XDG_")
        } | {"HOME": folder, "XDG_RUNTIME_DIR": folder, "PULSE_SERVER": self.address, "LC_ALL": "C"}
        os.mkfifo(pipe := Path(folder, "samples"))
        modules = (
            f"pipe-sink sink_name=speaker file={pipe} format=s16le use_system_clock_for_timing=yes",
            "always-sink",  # these two are on every desktop: the dummy, and the memory of mutes
            "stream-restore",
            f"native-protocol-unix socket={folder}/socket auth-anonymous=1",
        )
        command = ["pulseaudio", "-n", "--daemonize=no", "--exit-idle-time=-1", "--use-pid-file=no"]
        command += [f"--load=module-{module}" for module in modules]
        self._server = subprocess.Popen(command, env=self._environment, stderr=subprocess.DEVNULL)
        threading.Thread(target=self._listen, args=(pipe,), daemon=True).start()

    def __enter__(self):
        try:
            wait_for(lambda: "speaker" in self.pactl("list", "short", "sinks"), "PulseAudio", 20)
        except AssertionError:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.stop()
        self._folder.cleanup()

    def stop(self):
        self._server.terminate()
        self._server.wait()

    def pactl(self, *arguments):
        command = ["pactl", *arguments]
        return subprocess.run(command, env=self._environment, capture_output=True, text=True).stdout

    def unplug(self):
        self.pactl("unload-module", "module-pipe-sink")
        wait_for(lambda: "auto_null" in self.pactl("list", "short", "sinks"), "the dummy output")

    def mute_the_stream(self):
        """As a carer would in the mixer, to whatever plays next."""
        listed = wait_for(lambda: self.pactl("list", "short", "sink-inputs"), "a stream")
        self.pactl("set-sink-input-mute", listed.split()[0], "1")

    @property
    def levels(self):
        """Whether the loudspeaker is muted, and its two volumes in percent."""
        volumes = re.findall(r"(\d+)%", self.pactl("get-sink-volume", "speaker"))
        return "yes" in self.pactl("get-sink-mute", "speaker"), *map(int, volumes)

    def _listen(self, pipe):
        with pipe.open("rb") as samples:
            while block := samples.read(4096):
                self.peak = max(self.peak, np.frombuffer(block, "<i2").max() / 32767)
