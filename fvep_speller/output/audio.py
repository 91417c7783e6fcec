"""Tones and speech through the system's own programs. Each call blocks until the sound ends."""

import array
import io
import math
import shutil
import subprocess
import sys
import tempfile
import wave
from collections.abc import Sequence
from functools import cache
from pathlib import Path

Tones = Sequence[tuple[float, float]]  # Hz and seconds

CLICK: Tones = ((880, 0.07),)
BEEP: Tones = ((1000, 0.15),)
SIREN: Tones = ((960, 0.25), (720, 0.25)) * 2
TIMEOUT_S = 20.0
TIMEOUT_S_PER_BYTE = 0.15
_RATE_HZ = 48000  # with 16 bits and two channels, what pw-play takes its stdin to be
_RAMP_S = 0.02
# The text goes to each program's stdin, so nothing in it can become an option or a command.
_WINDOWS_SPEECH = (
    "Add-Type -AssemblyName System.Speech; [Console]::InputEncoding = [Text.Encoding]::UTF8; "
    "(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak([Console]::In.ReadToEnd())"
)
_PLAYERS = [["afplay"], ["paplay"], ["pw-play"], ["aplay", "-q"]]
_PLAYERS_WITHOUT_FILE = [
    ["afplay", "/System/Library/Sounds/Sosumi.aiff"],  # it cannot read a pipe
    ["paplay"],
    ["pw-play", "-"],
    ["aplay", "-q"],
]


def speak(words: str, language: str) -> bool:
    # Each of these programs reads [[...]] as instructions, and espeak-ng drops its last byte.
    text = words.replace("[", " ").replace("]", " ").encode() + b"\n"
    timeout_s = TIMEOUT_S + TIMEOUT_S_PER_BYTE * len(text)
    return any(_succeeds(command, text, timeout_s) for command in _speakers(language))


def play(tones: Tones, loudness: float = 0.4, side: str = "") -> bool:
    """From the "left" or "right" loudspeaker alone, if a `side` is given."""
    sound = _as_wav(tuple(tones), loudness, side)
    if sys.platform == "win32":
        import winsound

        try:
            winsound.PlaySound(sound, winsound.SND_MEMORY)
        except RuntimeError:
            return False
        return True
    try:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "tones.wav")).write_bytes(sound)
            return any(_succeeds([*command, str(path)], b"") for command in _PLAYERS)
    except OSError:  # a full disk must not silence the alarm
        return any(_succeeds(command, sound) for command in _PLAYERS_WITHOUT_FILE)


@cache
def _as_wav(tones: Tones, loudness: float, side: str) -> bytes:
    frames = array.array("h")
    for hz, seconds in tones:
        for time_s in (i / _RATE_HZ for i in range(round(seconds * _RATE_HZ))):
            ramp = min(time_s / _RAMP_S, (seconds - time_s) / _RAMP_S, 1)
            value = round(32767 * loudness * ramp * math.sin(math.tau * hz * time_s))
            frames.extend((value * (side != "right"), value * (side != "left")))
    with wave.open(buffer := io.BytesIO(), "wb") as file:
        file.setparams((2, 2, _RATE_HZ, 0, "NONE", ""))
        file.writeframes(frames)
    return buffer.getvalue()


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


def _succeeds(command: list[str], text: bytes, timeout_s: float = TIMEOUT_S) -> bool:
    if shutil.which(command[0]) is None:
        return False
    try:
        done = subprocess.run(command, input=text, capture_output=True, timeout=timeout_s)
    except (OSError, subprocess.TimeoutExpired):
        return False
    # espeak-ng exits 0 even when it finds no sound card.
    return done.returncode == 0 and b"error:" not in done.stderr
