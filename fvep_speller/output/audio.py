"""Tones and speech through the system's own programs. Each call blocks until the sound ends."""

import contextlib
import shutil
import subprocess
import sys
import tempfile
import wave
from collections.abc import Sequence
from pathlib import Path

import numpy as np

Tones = Sequence[tuple[float, float]]  # Hz and seconds

CLICK: Tones = ((880, 0.07),)
BEEP: Tones = ((1000, 0.15),)
SIREN: Tones = ((960, 0.25), (720, 0.25)) * 2
TIMEOUT_S = 20.0
TIMEOUT_S_PER_BYTE = 0.15
_RATE_HZ = 22050
# The text goes to each program's stdin, so nothing in it can become an option or a command.
_WINDOWS_SPEECH = (
    "Add-Type -AssemblyName System.Speech; [Console]::InputEncoding = [Text.Encoding]::UTF8; "
    "(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak([Console]::In.ReadToEnd())"
)
_PLAYERS = [["afplay"], ["paplay"], ["pw-play"], ["aplay", "-q"]]


def speak(words: str, language: str) -> bool:
    # Each of these programs reads [[...]] as instructions.
    text = words.replace("[", " ").replace("]", " ").encode()
    return any(_succeeds(command, text) for command in _speakers(language))


def play(tones: Tones, loudness: float = 0.4, side: str = "") -> bool:
    """From the "left" or "right" loudspeaker alone, if a `side` is given."""
    with contextlib.suppress(OSError, RuntimeError), tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "tones.wav"))
        with wave.open(path, "wb") as file:
            file.setparams((2, 2, _RATE_HZ, 0, "NONE", ""))
            for hz, seconds in tones:
                time_s = np.arange(round(seconds * _RATE_HZ)) / _RATE_HZ
                ramps = np.minimum(np.minimum(time_s, seconds - time_s) / 0.02, 1)
                tone = 32767 * loudness * ramps * np.sin(2 * np.pi * hz * time_s)
                both = np.outer(tone, (side != "right", side != "left"))
                file.writeframes(both.astype("<i2").tobytes())
        if sys.platform == "win32":
            import winsound

            winsound.PlaySound(path, winsound.SND_FILENAME)
            return True
        return any(_succeeds([*command, path], b"") for command in _PLAYERS)
    return False


def _speakers(language: str) -> list[list[str]]:
    """Windows and macOS use the voice that is chosen in the system's settings."""
    espeak = [
        [name, "--stdin", *voice]
        for name in ("espeak-ng", "espeak")
        for voice in (["-v", language], [])
    ]
    return {
        "win32": [["powershell", "-NoProfile", "-Command", _WINDOWS_SPEECH]],
        "darwin": [["say"]],
    }.get(sys.platform, espeak)


def _succeeds(command: list[str], text: bytes) -> bool:
    if shutil.which(command[0]) is None:
        return False
    timeout_s = TIMEOUT_S + TIMEOUT_S_PER_BYTE * len(text)
    try:
        done = subprocess.run(command, input=text, capture_output=True, timeout=timeout_s)
    except (OSError, subprocess.TimeoutExpired):
        return False
    # espeak-ng exits 0 even when it finds no sound card.
    return done.returncode == 0 and b"error:" not in done.stderr
