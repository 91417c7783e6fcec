"""A click and a spoken key, through the system's own programs and off every other thread."""

import contextlib
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import wave
from collections.abc import Callable
from pathlib import Path

import numpy as np

TIMEOUT_S = 20.0
_CLICK_RATE_HZ = 22050
# The text goes to each program's stdin, so nothing in it can become an option or a command.
_WINDOWS_SPEECH = (
    "Add-Type -AssemblyName System.Speech; [Console]::InputEncoding = [Text.Encoding]::UTF8; "
    "(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak([Console]::In.ReadToEnd())"
)
_SPEAKERS = {
    "win32": [["powershell", "-NoProfile", "-Command", _WINDOWS_SPEECH]],
    "darwin": [["say"]],
}.get(sys.platform, [["espeak-ng", "--stdin"], ["espeak", "--stdin"]])
_PLAYERS = [["afplay"], ["paplay"], ["pw-play"], ["aplay", "-q"]]


class Voice:
    def __init__(self, click: bool, speech: bool, tell: Callable[[str], None]) -> None:
        self._click, self._speech, self._tell = click, speech, tell
        self._words: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def confirm(self, words: str) -> None:
        self._words.put(words)

    def close(self) -> None:
        self._words.put(None)
        self._thread.join(1.5)

    def _run(self) -> None:
        while (words := self._words.get()) is not None:
            failed = []
            if self._click and not play_click():
                self._click = False
                failed.append("sound")
            if self._speech and not speak(words):
                self._speech = False
                failed.append("speech")
            if failed:
                self._tell(f"No {' or '.join(failed)} here, so keys are confirmed on the screen.")


def speak(words: str) -> bool:
    # Each of these programs reads [[...]] as instructions.
    text = words.replace("[", " ").replace("]", " ").encode()
    return any(_succeeds(command, text) for command in _SPEAKERS)


def play_click() -> bool:
    with contextlib.suppress(OSError, RuntimeError), tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "click.wav"))
        time_s = np.arange(round(0.07 * _CLICK_RATE_HZ)) / _CLICK_RATE_HZ
        tone = 12000 * np.hanning(len(time_s)) * np.sin(2 * np.pi * 880 * time_s)
        with wave.open(path, "wb") as file:
            file.setparams((1, 2, _CLICK_RATE_HZ, 0, "NONE", ""))
            file.writeframes(tone.astype("<i2").tobytes())
        if sys.platform == "win32":
            import winsound

            winsound.PlaySound(path, winsound.SND_FILENAME)
            return True
        return any(_succeeds([*command, path], b"") for command in _PLAYERS)
    return False


def _succeeds(command: list[str], text: bytes) -> bool:
    if shutil.which(command[0]) is None:
        return False
    try:
        done = subprocess.run(command, input=text, capture_output=True, timeout=TIMEOUT_S)
    except (OSError, subprocess.TimeoutExpired):
        return False
    # espeak-ng exits 0 even when it finds no sound card.
    return done.returncode == 0 and b"error:" not in done.stderr
