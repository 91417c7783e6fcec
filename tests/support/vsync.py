"""A vertical sync for Xvfb, at a rate that can change while a window is open."""

import subprocess
from pathlib import Path


class VerticalSync:
    def __init__(self, folder, rate_hz=60):
        self._file, library = folder / "rate", folder / "vsync.so"
        source = Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-shared", "-fPIC", "-o", library, source], check=True)
        self.environment = {"LD_PRELOAD": str(library), "VSYNC_FILE": str(self._file)}
        self.set(rate_hz)

    def set(self, rate_hz):
        (new := self._file.with_suffix(".new")).write_text(str(rate_hz))
        new.replace(self._file)
