"""All that a session knows of the world. No call on a port may wait for a device or a program."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Protocol

from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Report, Scene
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.core import Engine
from fvep_speller.decoding.engine.events import Event
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.memory import Preferences
from fvep_speller.keyboard.prediction.predictor import LanguageModel
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.preprocessing.remap import Chunk, ClockMap


@dataclass(frozen=True, eq=False)
class Connection:
    """One connection to an amplifier."""

    stream: StreamDescription
    dtype: str
    origin: Origin


class AmplifierPort(Protocol):
    source: Connection | None  # a new one for each new connection; None before the first
    name: str
    obstacle: str  # what keeps a silent one from coming back, if that is known
    stranger: str  # another of the same name, which only `take_stranger` connects

    def pull(self) -> list[Chunk]:
        """What has arrived from `source`, as that is after the call."""

    def take_stranger(self) -> None: ...


class DisplayPort(Protocol):
    @property
    def obstacle(self) -> str:
        """Why it is not ready, unless it is only starting."""

    @property
    def ready(self) -> bool:
        """The window is open, and its markers arrive."""

    @property
    def timing(self) -> dict[str, Any]:
        """Refresh rate and frame counts, for the recording."""

    def send(self, message: Scene | Gauge) -> None: ...

    def reports(self) -> list[Report]: ...

    def markers(self) -> list[Marker]: ...

    def close(self) -> None:
        """The last reports and markers can still be asked for."""


class OutputPort(Protocol):
    """Sound, and the other programs that text goes to."""

    @property
    def pressing_keys(self) -> bool:
        """A key that our own windows get now may be the person's keystroke, not a carer's."""

    def confirm(self, echo: str, message: str) -> None: ...

    def hush(self) -> None:
        """Stops the voice."""

    def set_volume(self, volume: float) -> None: ...

    def tone(self, side: str) -> None: ...

    def alarm(self, cause: str) -> None:
        """It sounds until it is given an empty cause."""

    def keystrokes(self, erased: int, typed: str) -> None: ...

    def line(self, text: str) -> None: ...


class RunFile(Protocol):
    @property
    def is_full(self) -> bool:
        """A recording of free typing should go on in another file."""

    def add_eeg(self, samples: Floats, raw_stamps: Floats, clock: ClockMap) -> None: ...

    def add_markers(self, new: Sequence[Marker]) -> None: ...

    def note(self, **facts: Any) -> None: ...

    def close(self) -> None: ...


class StoragePort(Protocol):
    """It raises nothing: what cannot be written waits, and is tried again."""

    def finished_lines(self) -> list[str]: ...

    def unfinished_line(self) -> str: ...

    def keep_line(self, line: str) -> None: ...

    def finish_line(self, line: str) -> None: ...

    def preferences(self) -> Preferences: ...

    def keep_preferences(self, preferences: Preferences) -> None: ...

    def save_profile(self, profile: Profile, keep_previous: bool) -> None: ...

    def learned_profile(self) -> Profile | None:
        """What is kept beside the calibration."""

    def save_learned(self, profile: Profile) -> None: ...

    def record(
        self, task: str, source: Connection, config: Config, profile: Profile | None
    ) -> RunFile:
        """Begins a recording."""

    def carry(self, name: str, value: Any) -> None:
        """Keep a value for the application that takes over, should this one die."""

    def carried(self, name: str) -> Any:
        """What the application before this one kept; None if there was none."""


class MonitorPort(Protocol):
    def set(self, **changes: Any) -> None:
        """Fields of a `View`."""

    def set_status(self, name: str, text: str) -> None: ...

    def watch(self, engine: Engine, work: Callable[[], list[Event]]) -> list[Event]:
        """Do `work` on the engine, and show what came of it."""

    def note(self, text: str, private: bool = False) -> None:
        """For the monitor, the terminal and, unless it is `private`, the log file."""

    def log(self, text: str) -> None:
        """For the log file alone. Never typed text."""


@dataclass(frozen=True)
class Ports:
    amplifier: AmplifierPort
    display: DisplayPort
    output: OutputPort
    storage: StoragePort
    monitor: MonitorPort
    compute: Callable[[Callable[[], Any]], Future[Any]]  # slow work, beside the session
    language_model: Callable[[], LanguageModel | None]  # slow, and may raise SpellerError
