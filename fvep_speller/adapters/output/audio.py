"""Plays tones and WAV data, and speaks text, through the operating system's own programs.

Each call blocks until the sound ends or its `stop` is set, and returns False if nothing could play.

Sound goes through a pipe to `paplay` or `aplay`. Without them, as on macOS, it is in a temporary
file while it plays, even for a private line. The code for Windows and macOS has not been run.
"""

import array
import io
import math
import shutil
import sys
import tempfile
import wave
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from threading import Event
from typing import NamedTuple

from fvep_speller.adapters.output.mixer import FULL
from fvep_speller.adapters.output.programs import NEVER, run
from fvep_speller.adapters.output.wording import plain

Tones = Sequence[tuple[float, float]]  # Hz and seconds

CLICK: Tones = ((880, 0.07),)
BEEP: Tones = ((1000, 0.15),)
SIREN: Tones = ((960, 0.25), (720, 0.25)) * 2
SILENCE: Tones = ((0, 0.05),)  # to learn whether a device opens
SIREN_STREAM = "fvep-speller alarm"  # the siren's name in the system's mixer
LOUDNESS = 0.4  # amplitude of a tone, as a share of full scale
TIMEOUT_S = 20.0  # a player or speech program is killed after this, plus time for long sounds
TIMEOUT_S_PER_BYTE = 0.15  # extra time for each byte of spoken text
_RATE_HZ = 48000  # with 16 bits and two channels, what pw-play takes its stdin to be
_RAMP_S = 0.02  # fade at both ends of a tone
_WORDS_PER_MIN = 175  # what espeak-ng and `say` speak at unless told
# The text goes to each program's stdin, so nothing in it can become an option or a command.
_WINDOWS_SPEECH = (
    "Add-Type -AssemblyName System.Speech; [Console]::InputEncoding = [Text.Encoding]::UTF8; "
    "$voice = New-Object System.Speech.Synthesis.SpeechSynthesizer; "
    "$voice.Rate = {rate}; $voice.Volume = {volume}; $voice.Speak([Console]::In.ReadToEnd())"
)
# In a process of its own, because winsound cannot stop a sound that it plays from memory.
_WINDOWS_PLAYER = (
    "import sys, winsound; winsound.PlaySound(sys.stdin.buffer.read(), winsound.SND_MEMORY)"
)
_PLAYERS = [["afplay"], ["paplay"], ["pw-play"], ["aplay", "-q"]]
_PLAYERS_WITHOUT_FILE = [
    ["afplay", "/System/Library/Sounds/Sosumi.aiff"],  # it cannot read a pipe
    ["paplay"],
    ["pw-play", "-"],
    ["aplay", "-q"],
]
_WAV_READERS = [["paplay"], ["aplay", "-q"]]  # these take a pipe's format from its header


class Stream(NamedTuple):
    """A stream apart from speech and clicks. A sound server keeps mute and volume by its name."""

    name: str
    device: str = ""  # the server's name for it; empty for the default

    def player(self, command: list[str]) -> list[str]:
        """Return a player's command with the options for this stream, if it has such options."""
        options = {
            "paplay": [f"--client-name={self.name}", f"--volume={FULL}"],
            "pw-play": ["--media-role=Alarm", "--volume=1"],  # PipeWire goes by the role
        }
        if self.device:
            options["paplay"].append(f"--device={self.device}")
        return [command[0], *options.get(command[0], []), *command[1:]]


def speak(
    words: str, language: str, rate: float = 1.0, volume: float = 1.0, stop: Event = NEVER
) -> bool:
    """Say `words` with the system's voice. `rate` and `volume` are relative to its normal."""
    text = plain(words).encode() + b"\n"  # espeak-ng drops its last byte
    if sys.platform == "darwin" and volume != 1:
        text = f"[[volm {volume:.2f}]] ".encode() + text  # `say` has no option for it
    timeout_s = TIMEOUT_S + TIMEOUT_S_PER_BYTE * len(text) / rate
    return _any_succeeds(_speech_commands(language, rate, volume), text, timeout_s, stop)


def play(
    tones: Tones,
    loudness: float = LOUDNESS,
    side: str = "",
    stream: Stream | None = None,
    stop: Event = NEVER,
) -> bool:
    """Play tones; from one loudspeaker only if `side` is "left" or "right"."""
    sound = _as_wav(tuple(tones), loudness, side)
    if sys.platform == "win32":
        import winsound

        try:
            winsound.PlaySound(sound, winsound.SND_MEMORY)
        except RuntimeError:
            return False
        return True
    return _play(sound, _PLAYERS_WITHOUT_FILE, TIMEOUT_S, stop, stream)


def play_wav(sound: bytes, seconds: float, stop: Event) -> bool:
    """Play the contents of a WAV file that lasts `seconds`."""
    if sys.platform == "win32":
        player = [sys.executable, "-I", "-S", "-c", _WINDOWS_PLAYER]
        return _any_succeeds([player], sound, TIMEOUT_S + seconds, stop)
    # Through a pipe if at all possible, since what is said may be private.
    if any(shutil.which(player[0]) for player in _WAV_READERS):
        return _any_succeeds(_WAV_READERS, sound, TIMEOUT_S + seconds, stop)
    return _play(sound, [], TIMEOUT_S + seconds, stop)


def _play(
    sound: bytes,
    without_file: list[list[str]],
    timeout_s: float,
    stop: Event,
    stream: Stream | None = None,
) -> bool:
    """Play WAV data from a temporary file, or with `without_file` if none can be written."""
    on_stream: Callable[[list[str]], list[str]] = stream.player if stream else list
    try:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            (path := Path(folder, "sound.wav")).write_bytes(sound)
            players = [[*on_stream(command), str(path)] for command in _PLAYERS]
            return _any_succeeds(players, b"", timeout_s, stop)
    except OSError:  # a full disk must not silence the alarm or the person
        return _any_succeeds([*map(on_stream, without_file)], sound, timeout_s, stop)


@cache
def _as_wav(tones: Tones, loudness: float, side: str) -> bytes:
    """Synthesise the tones as the contents of a stereo WAV file."""
    frames = array.array("h")  # 16-bit samples, up to 32767; left and right alternate
    for hz, seconds in tones:
        for time_s in (i / _RATE_HZ for i in range(round(seconds * _RATE_HZ))):
            ramp = min(time_s / _RAMP_S, (seconds - time_s) / _RAMP_S, 1)
            value = round(32767 * loudness * ramp * math.sin(math.tau * hz * time_s))
            frames.extend((0 if side == "right" else value, 0 if side == "left" else value))
    with wave.open(buffer := io.BytesIO(), "wb") as file:
        file.setparams((2, 2, _RATE_HZ, 0, "NONE", ""))  # 2 channels, 2 bytes a sample
        file.writeframes(frames)
    return buffer.getvalue()


def _speech_commands(language: str, rate: float, volume: float) -> list[list[str]]:
    """Return the text-to-speech commands to try, in order.

    Windows and macOS use the voice that is chosen in the system's settings.
    """
    pace = str(round(_WORDS_PER_MIN * rate))
    percent = round(100 * volume)
    if sys.platform == "win32":
        # Ten steps of Windows' rate make it three times as fast.
        script = _WINDOWS_SPEECH.format(rate=round(10 * math.log(rate, 3)), volume=percent)
        return [["powershell", "-NoProfile", "-Command", script]]
    if sys.platform == "darwin":
        return [["say", "-r", pace] if rate != 1 else ["say"]]
    options = ["-s", pace] if rate != 1 else []
    if volume != 1:
        options += ["-a", str(percent)]
    voices: list[list[str]] = [["-v", language], []]
    return [[x, "--stdin", *voice, *options] for x in ("espeak-ng", "espeak") for voice in voices]


def _any_succeeds(commands: list[list[str]], given: bytes, timeout_s: float, stop: Event) -> bool:
    """Run each command with `given` as its stdin, until one succeeds or `stop` is set."""
    for command in commands:
        done = run(command, given, timeout_s, stop)
        # espeak-ng exits 0 even when it finds no sound card.
        if stop.is_set() or (done and done.returncode == 0 and b"error:" not in done.stderr):
            return True
    return False
