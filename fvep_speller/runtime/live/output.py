"""What a live session puts out: speech, tones, keystrokes and finished lines.

The watchdog is the process that starts this one, and restarts it if it dies or hangs. The monitor
is the operator's window.
"""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from fvep_speller.adapters.models.loading import voice_file
from fvep_speller.adapters.output.audio import BEEP, play
from fvep_speller.adapters.output.keystrokes import Keystrokes
from fvep_speller.adapters.output.room import operate
from fvep_speller.adapters.output.voice import CLOSING_S, Speech, Voice
from fvep_speller.config.model import Config
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.session.ports import MonitorPort, Outcome
from fvep_speller.session.settings import SessionSettings

LAST_MESSAGE_S = 6.0  # the time that a closing voice gets to finish speaking
NO_TONE = "The tone could not be played: this trial had no cue."


def voice_of(config: Config, tell: Callable[[str], None]) -> Voice:
    """Return the configured voice. If its file is unusable, `tell` why and use the system's."""
    sound, file = config.sound, None
    try:
        file = voice_file(config)
    except SpellerError as error:
        tell(f"{error} Meanwhile the system's voice speaks.")
    speech = Speech(config.language, file, sound.rate, sound.volume, config.banked)
    return Voice(sound.click, speech, tell)


class LiveOutput:
    """The session's `OutputPort`.

    Sound and keystrokes come from this process. The lines for stdout are sent to `parent`, the
    watchdog.
    """

    def __init__(self, config: Config, monitor: MonitorPort, parent: Parent) -> None:
        self._monitor, self._parent = monitor, parent
        self._keystrokes = Keystrokes(monitor.note) if config.keystrokes else None
        self._voice = voice_of(config, monitor.note)

    @property
    def pressing_keys(self) -> bool:
        return self._keystrokes is not None and self._keystrokes.busy

    @property
    def pressing_escape(self) -> bool:
        return self._keystrokes is not None and self._keystrokes.has_sent_escape

    def confirm(self, echo: str, message: str) -> None:
        self._voice.confirm(echo, message)

    def hush(self) -> None:
        self._voice.hush()

    def set_volume(self, volume: float) -> None:
        self._voice.set_volume(volume)

    def replace_voice(self, voice: Voice) -> None:
        """Speak with `voice` from now on. The old voice may finish its message."""
        old, self._voice = self._voice, voice
        in_background(partial(old.close, LAST_MESSAGE_S))

    def tone(self, side: str) -> None:
        in_background(lambda: None if play(BEEP, side=side) else self._monitor.note(NO_TONE))

    def keystrokes(self, erased: int, typed: str) -> None:
        if self._keystrokes:
            self._keystrokes.send(erased, typed)

    def shortcut(self, keys: str) -> None:
        if self._keystrokes:
            self._keystrokes.send_shortcut(keys)
        else:
            self._monitor.note(f"{keys} was not sent: set `keystrokes: true`, and start anew.")

    def operate(self, settings: SessionSettings, room_key: str) -> Future[Outcome]:
        section = settings.config.room
        return in_background(partial(operate, section, section.named[room_key]))

    def line(self, text: str) -> None:
        self._parent.send("line", text)

    def close(self, lets_finish: bool) -> None:
        self._voice.close(LAST_MESSAGE_S if lets_finish else CLOSING_S)
        if self._keystrokes:
            self._keystrokes.close()
