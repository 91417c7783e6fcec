"""Confirms selections with a click and speech, on a background thread.

A message is played from its sound file if the person recorded one while they could speak (message
banking). Otherwise the neural voice (Piper) says it, and failing that the system's voice.
"""

import io
import tempfile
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
from fvep_speller.adapters.output.wording import as_pronounced, pieces, plain
from fvep_speller.core.background import Worker
from fvep_speller.core.media import Media

__all__ = ["Speech", "Voice", "sound_file_fault", "voice_fault"]

PATIENCE_S = 15.0  # timeout for reading a sound file
QUIETEST = 0.05  # the lowest volume
LONGEST_PIECE = 80  # characters; the first piece must be made before anything sounds
CLOSING_S = 1.5  # how long `close` waits for speech to end
NO_PLAYER = (
    "Sound files and the neural voice cannot be played, so the system's voice is tried: check the "
    "output device and the room on the disk."
)


@dataclass(frozen=True)
class Speech:
    """The speech settings. `rate` and `volume` are relative to the voice's normal."""

    language: str = "en"
    voice: Path | None = None  # a Piper .onnx file; None is the system's voice
    rate: float = 1.0
    volume: float = 1.0
    banked: Mapping[str, Path | Media] = field(default_factory=dict)  # sounds, by their message


class Voice:
    """Queues clicks and speech, and reports each kind of failure once to `tell`.

    Call its methods from one thread only. None of them waits, except `close`.
    """

    def __init__(self, click: bool, speech: Speech, tell: Callable[[str], None]) -> None:
        self._click, self._speech, self._tell = click, speech, tell
        self._echoes = True  # False after speech has failed, until a message succeeds
        self._told: set[object] = set()
        self._stop = Event()
        self.set_volume(speech.volume)
        self._neural = None
        if speech.voice:
            self._neural = NeuralVoice(speech.voice, speech.rate, partial(self._tell_once, "voice"))
        self._worker = Worker(lambda error: self._tell_once("error", f"Speech failed: {error!r}."))

    def confirm(self, echo: str, message: str = "") -> None:
        """Click, and say the `message`, or else the `echo` of the selected key.

        An echo is skipped if other selections are waiting; a message never is.
        """
        self._worker.put(partial(self._confirm, echo, message, self._stop))

    def hush(self) -> None:
        """Stop the current sound and drop the queued ones. Later requests are spoken."""
        stop, self._stop = self._stop, Event()
        stop.set()

    def set_volume(self, volume: float) -> None:
        """Set the volume from the next sound on. Never mute, as the person might not notice."""
        self._volume = min(max(volume, QUIETEST), 1.0)

    def close(self, patience_s: float = CLOSING_S) -> None:
        """Wait up to `patience_s` for queued speech, then cut it off and end the voice."""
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
            self._echoes = self._play_banked(words, stop) or self._say(
                as_pronounced(plain(words)), stop
            )
            if not self._echoes:
                failed.append("speech")
        if failed:
            what = " or ".join(failed)
            self._tell_once("silence", f"No {what} here, so keys are confirmed on the screen.")

    def _play_banked(self, message: str, stop: Event) -> bool:
        """Play the message's sound file. Return False if the message must be spoken instead."""
        if (file := self._speech.banked.get(message)) is None:
            return False
        try:
            return self._play(read_sound(file, stop), stop)
        except Unusable as why:
            if not stop.is_set():
                self._tell_once(file, _unplayable_notice(file, why))
            return stop.is_set()

    def _say(self, text: str, stop: Event) -> bool:
        """Speak with the better voice for this text, or else the other; False if both fail."""
        # Piper learnt from sentences, and has no names for punctuation. The system's voice has,
        # and says a letter at once without taking a core while the next key is chosen.
        # `_say_by_piper` returns what is left unsaid, so an empty string means success.
        if len(text) < 2 or not _has_words(text):
            return self._say_by_system(text, stop) or not self._say_by_piper(text, stop)
        if not (rest := self._say_by_piper(text, stop)):
            return True
        return self._say_by_system(rest, stop)

    def _say_by_piper(self, text: str, stop: Event) -> str:
        """Speak with the neural voice, and return the part of the text that it could not say.

        Each piece is synthesised while the one before it plays.
        """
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


def sound_file_fault(file: Path | Media) -> str:
    """Read a sound file without playing it; return what is wrong, or "" if it is fine."""
    try:
        read_sound(file)
    except Unusable as why:
        return _unplayable_notice(file, why)
    return ""


def read_sound(file: Path | Media, stop: Event = NEVER) -> Clip:
    """Decode a sound file, or a board's sound, in a child process. Raise Unusable if that fails."""
    if isinstance(file, Media):
        try:
            with tempfile.TemporaryDirectory() as folder:
                (unpacked := Path(folder, "sound")).write_bytes(file.read())
                return read_sound(unpacked, stop)
        except (OSError, ValueError) as error:
            raise Unusable(str(error)) from None
    done = run(child.command("sound", str(file)), b"", PATIENCE_S, stop)
    if done is None:
        raise Unusable("reading it did not finish")
    return receive(io.BytesIO(done.stdout))


def _unplayable_notice(file: Path | Media, why: Unusable) -> str:
    """Return the message for the user about a sound file that cannot be played."""
    if isinstance(file, Media):
        return f"A sound in {file.file} cannot be played ({why}), so its words are spoken instead."
    return (
        f"The sound file {file} cannot be played ({why}), so its phrase is spoken instead: "
        "replace the file, or correct the phrase's `sound` in the config."
    )


def _has_words(text: str) -> bool:
    return any(letter.isalnum() for letter in text)
