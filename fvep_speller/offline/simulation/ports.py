"""Stand-ins for a session's amplifier, sound, alarm, monitor and storage, for use in simulations.

Each implements a protocol of `session.ports` without LSL, a loudspeaker, a window or a disk.
"""

import logging
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from fvep_speller.core.arrays import Floats
from fvep_speller.core.background import at_once
from fvep_speller.core.heartbeat import Heartbeat
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Event, Note
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.preprocessing.remap import Chunk, ClockMap
from fvep_speller.session.alarm import FAULT
from fvep_speller.session.ports import Connection, Outcome
from fvep_speller.session.settings import SessionSettings

_logger = logging.getLogger("fvep_speller")


class SimulatedAmplifier:
    """An `AmplifierPort` that hands the session whatever EEG was pushed into it."""

    def __init__(self, source: Connection) -> None:
        self.source: Connection | None = source
        self.name, self.obstacle, self.other_stream = source.stream.name, "", ""
        self._chunks: list[Chunk] = []

    def push(self, stamps_s: Floats, samples: Floats) -> None:
        """Queue `samples`, shape (samples, channels), for the next `pull`."""
        if len(stamps_s):
            self._chunks.append(Chunk(samples, stamps_s, ClockMap()))

    def pull(self) -> list[Chunk]:
        chunks, self._chunks = self._chunks, []
        return chunks

    def accept_other_stream(self) -> None:
        """Do nothing: a simulation has no second amplifier of the same name."""


class SilentOutput:
    """An `OutputPort` that plays nothing, but keeps the finished lines and the volume."""

    pressing_keys = pressing_escape = False

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.volume = 1.0

    def line(self, text: str) -> None:
        self.lines.append(text)

    def confirm(self, echo: str, message: str) -> None:
        """Nothing is spoken."""

    def hush(self) -> None:
        """There is no voice to stop."""

    def set_volume(self, volume: float) -> None:
        self.volume = volume

    def tone(self, side: str) -> None:
        """Nothing is played."""

    def keystrokes(self, erased: int, typed: str) -> None:
        """No other program is typed into."""

    def shortcut(self, keys: str) -> None:
        """No other program is sent it."""

    def operate(self, settings: SessionSettings, room_key: str) -> Future[Outcome]:
        """A simulated person works no real device."""
        return at_once(lambda: Outcome("simulated"))


class SilentAlarm:
    """An `AlarmPort` that makes no sound. It stands in for the watchdog, so it must be ticked."""

    def __init__(self, heartbeat: Heartbeat) -> None:
        self.cause, self._heartbeat = "", heartbeat
        self.renew, self.explain = heartbeat.renew, heartbeat.explain
        self.suspend = heartbeat.suspend

    @property
    def left_s(self) -> float:
        return self._heartbeat.left_s

    def sound(self, cause: str) -> None:
        self.cause = cause

    def clear(self) -> None:
        self.cause = ""
        self._heartbeat.reset()

    def tick(self, seconds: float) -> None:
        if (expired := self._heartbeat.advance(seconds)) and not self.cause:
            self.cause = expired.value


class LoggingMonitor:
    """A `MonitorPort` that logs to the logger `fvep_speller`, and keeps the view in a dict.

    Notes are logged as INFO, or as ERROR if they report a fault of the program.
    """

    def __init__(self) -> None:
        self.view: dict[str, Any] = {}

    def set(self, **changes: Any) -> None:
        self.view |= changes

    def show_settings(self, settings: SessionSettings) -> None:
        self.view["settings"] = settings

    def set_status(self, name: str, text: str) -> None:
        """There is no status line."""

    def watch(self, engine: Engine, work: Callable[[], list[Event]]) -> list[Event]:
        events = work()
        for note in (event for event in events if isinstance(event, Note)):
            self.note(note.text)
        return events

    def note(self, text: str, private: bool = False) -> None:
        _logger.log(logging.ERROR if text.startswith(FAULT) else logging.INFO, "%s", text)

    def log(self, text: str) -> None:
        _logger.debug("%s", text)


class CarriedValues:
    """Keeps values across a restart of the session, as the watchdog process does live."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {}

    def carry(self, name: str, value: Any) -> None:
        self._values[name] = value

    def carried(self, name: str) -> Any:
        return self._values.get(name)


class NoFiles(CarriedValues):
    """A `StoragePort` that writes nothing. It also serves as its own `RunFile`."""

    is_full, name = False, ""

    def preferences(self) -> Preferences:
        return self.carried("preferences") or Preferences()

    def keep_preferences(self, preferences: Preferences) -> None:
        self.carry("preferences", preferences)

    def learned_profile(self) -> Profile | None:
        return None

    def finished_lines(self) -> list[str]:
        return []

    def documents(self) -> dict[str, str]:
        return {}

    def unfinished_line(self) -> str:
        return ""

    def record(
        self, task: str, source: Connection, settings: SessionSettings, profile: Profile | None
    ) -> "NoFiles":
        return self

    def _discard(self, *_: Any, **__: Any) -> None:
        """Nothing is kept."""

    keep_line = finish_line = save_profile = save_learned = flush = close = _discard
    keep_document = count = add_eeg = add_markers = note = use_profile_of = _discard
