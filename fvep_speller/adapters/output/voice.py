"""Clicks and speech, off every other thread.

A message is tried as a sound file, then with the neural voice, then with the system's.

Messages that a person recorded while they could speak.
"""

import io
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from threading import Event

from fvep_speller.adapters.output import child
from fvep_speller.adapters.output.audio import CLICK, LOUDNESS, play, play_wav, speak
from fvep_speller.adapters.output.clips import Clip, Unusable, receive
from fvep_speller.adapters.output.neural import NeuralVoice, voice_fault
from fvep_speller.adapters.output.programs import NEVER, finishes, run
from fvep_speller.adapters.output.wording import pieces, plain
from fvep_speller.core.background import Worker

PATIENCE_S = 15.0


def read_sound(file: Path, stop: Event = NEVER) -> Clip:
    done = run(child.command("sound", str(file)), b"", PATIENCE_S, stop)
    if done is None:
        raise Unusable("reading it did not finish")
    return receive(io.BytesIO(done.stdout))


def complaint(file: Path, why: Unusable) -> str:
    return (
        f"The sound file {file} cannot be played ({why}), so its phrase is spoken instead: "
        "replace the file, or correct the phrase's `sound` in the config."
    )


def sound_file_fault(file: Path) -> str:
    """Reads it without playing it. Empty if it is fine."""
    try:
        read_sound(file)
    except Unusable as why:
        return complaint(file, why)
    return ""


__all__ = ["Speech", "Voice", "sound_file_fault", "voice_fault"]

QUIETEST = 0.05
LONGEST_PIECE = 80  # characters; the first piece must be made before anything sounds
CLOSING_S = 1.5
NO_PLAYER = (
    "Sound files and the neural voice cannot be played, so the system's voice is tried: check the "
    "output device and the room on the disk."
)


@dataclass(frozen=True)
class Speech:
    language: str = "en"
    voice: Path | None = None  # a Piper .onnx file; None is the system's voice
    rate: float = 1.0
    volume: float = 1.0
    banked: Mapping[str, Path] = field(default_factory=dict)  # a message, and its sound file


class Voice:
    """No method but `close` waits. They are for one thread to call."""

    def __init__(self, click: bool, speech: Speech, tell: Callable[[str], None]) -> None:
        self._click, self._speech, self._tell = click, speech, tell
        self._echoes = True
        self._told: set[object] = set()
        self._stop = Event()
        self.set_volume(speech.volume)
        self._neural = None
        if speech.voice:
            self._neural = NeuralVoice(speech.voice, speech.rate, partial(self._tell_once, "voice"))
        self._worker = Worker(lambda error: self._tell_once("error", f"Speech failed: {error!r}."))

    def confirm(self, echo: str, message: str = "") -> None:
        """An `echo` is skipped if other selections are waiting; a `message` never is."""
        self._worker.put(partial(self._confirm, echo, message, self._stop))

    def hush(self) -> None:
        """Stops what sounds and drops what waits. What is asked for afterwards is spoken."""
        stop, self._stop = self._stop, Event()
        stop.set()

    def set_volume(self, volume: float) -> None:
        """From the next sound on. It is never nothing, since the person might not notice."""
        self._volume = min(max(volume, QUIETEST), 1.0)

    def close(self, patience_s: float = CLOSING_S) -> None:
        """What is not said in that time is cut off."""
        if not self._worker.close(patience_s):
            self.hush()
            self._worker.close(CLOSING_S)
        if self._neural:
            self._neural.close()

    def _confirm(self, echo: str, message: str, stop: Event) -> None:
        if stop.is_set():
            return
        words = message or (echo if self._worker.waiting < 2 else "")
        failed = []
        if self._click and not play(CLICK, LOUDNESS * self._volume):
            self._click = False
            failed.append("sound")
        # A message is always tried: the speaker may have been plugged in since.
        if words and (self._echoes or message):
            self._echoes = self._play_banked(message, stop) or self._say(plain(words), stop)
            failed += [] if self._echoes else ["speech"]
        if failed:
            what = " or ".join(failed)
            self._tell_once("silence", f"No {what} here, so keys are confirmed on the screen.")

    def _play_banked(self, message: str, stop: Event) -> bool:
        if not message or (file := self._speech.banked.get(message)) is None:
            return False
        try:
            return self._play(read_sound(file, stop), stop)
        except Unusable as why:
            if not stop.is_set():
                self._tell_once(file, complaint(file, why))
            return stop.is_set()

    def _say(self, text: str, stop: Event) -> bool:
        # Piper learnt from sentences, and has no names for punctuation. The system's voice has,
        # and says a letter at once without taking a core while the next key is chosen.
        if len(text) < 2 or not _has_words(text):
            return self._say_by_system(text, stop) or not self._say_by_piper(text, stop)
        if not (rest := self._say_by_piper(text, stop)):
            return True
        return self._say_by_system(rest, stop)

    def _say_by_piper(self, text: str, stop: Event) -> str:
        """Returns what is still to be said. Each piece is made while the one before it sounds."""
        parts = [piece for piece in pieces(text, LONGEST_PIECE) if _has_words(piece)]
        if not self._neural or not parts:
            return text
        coming = self._neural.ask(parts[0], stop)
        for index in range(len(parts)):
            if not finishes(coming, stop):
                break
            if (clip := coming.result()) and index + 1 < len(parts):
                coming = self._neural.ask(parts[index + 1], stop)
            if not clip or not self._play(clip, stop):
                return " ".join(parts[index:]) if index else text
        return ""

    def _say_by_system(self, text: str, stop: Event) -> bool:
        return speak(text, self._speech.language, self._speech.rate, self._volume, stop)

    def _play(self, clip: Clip, stop: Event) -> bool:
        if not (played := play_wav(clip.as_wav(self._volume), clip.seconds, stop)):
            self._tell_once("player", NO_PLAYER)
        return played

    def _tell_once(self, topic: object, notice: str) -> None:
        if topic not in self._told:
            self._told.add(topic)
            self._tell(notice)


def _has_words(text: str) -> bool:
    return any(letter.isalnum() for letter in text)
