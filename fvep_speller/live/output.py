"""The output port: sound and keystrokes here, and the alarm and stdout through the watchdog."""

from fvep_speller.background import in_background
from fvep_speller.config.model import Config
from fvep_speller.errors import SpellerError
from fvep_speller.models.loading import voice_file
from fvep_speller.output.audio import BEEP, play
from fvep_speller.output.keystrokes import Keystrokes
from fvep_speller.output.voice import Speech, Voice
from fvep_speller.session.ports import Monitor
from fvep_speller.watchdog.channel import Parent

NO_TONE = "The tone could not be played: this trial had no cue."


class LiveOutput:
    def __init__(self, config: Config, monitor: Monitor, parent: Parent) -> None:
        self._monitor, self._parent = monitor, parent
        self._keystrokes = Keystrokes(monitor.note) if config.keystrokes else None
        sound, file = config.sound, None
        try:
            file = voice_file(config)
        except SpellerError as error:
            monitor.note(f"{error} Meanwhile the system's voice speaks.")
        speech = Speech(config.language, file, sound.rate, sound.volume, config.banked)
        self._voice = Voice(sound.click, speech, monitor.note)
        self.hush, self.set_volume = self._voice.hush, self._voice.set_volume

    @property
    def pressing_keys(self) -> bool:
        return self._keystrokes is not None and self._keystrokes.busy

    def confirm(self, echo: str, message: str) -> None:
        self._voice.confirm(echo, message)

    def tone(self, side: str) -> None:
        in_background(lambda: None if play(BEEP, side=side) else self._monitor.note(NO_TONE))

    def alarm(self, cause: str) -> None:
        self._parent.send("alarm", cause)

    def keystrokes(self, erased: int, typed: str) -> None:
        if self._keystrokes:
            self._keystrokes.send(erased, typed)

    def line(self, text: str) -> None:
        self._parent.send("line", text)

    def close(self) -> None:
        self._voice.close()
        if self._keystrokes:
            self._keystrokes.close()
