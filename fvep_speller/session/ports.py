"""The session's interfaces to the world. No call on one may wait for a device or a program.

Each port has a live and a simulated implementation. A scene is one state of the
keyboard's window, and a gauge is the feedback drawn over its flicker. A profile is the person's
calibration: the fitted models. A run is a stretch of the session with one decoding engine and one
recording. The application is the process that runs the session.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from fvep_speller.core.arrays import Floats
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.heartbeat import OutageCause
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
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.states import State
from fvep_speller.session.usage import Usage


@dataclass(frozen=True, eq=False)
class Connection:
    """One connection to an amplifier."""

    stream: StreamDescription
    dtype: str  # of the samples, such as "float32"
    origin: Origin  # whether the EEG is live, simulated or recorded


class Outcome(NamedTuple):
    """What came of a room key."""

    told: str  # to the person, in a word or two of English
    problem: str = ""  # for the carer; empty if it worked


class AmplifierPort(Protocol):
    """The source of EEG."""

    source: Connection | None  # a new one for each new connection; None before the first
    name: str  # of the LSL stream
    obstacle: str  # why a silent amplifier is not reconnected, in words; empty if unknown
    # Describes a same-named stream that awaits `accept_other_stream`, or is empty.
    other_stream: str

    def pull(self) -> list[Chunk]:
        """Return the samples that have arrived. They are from `source` as it is after this call."""

    def accept_other_stream(self) -> None: ...


class DisplayPort(Protocol):
    """The keyboard's window, and the markers of what it has shown."""

    @property
    def obstacle(self) -> str:
        """Why it is not ready, in words; empty if it is ready or only starting."""

    @property
    def ready(self) -> bool:
        """Whether the window is open, and its markers arrive."""

    @property
    def timing(self) -> dict[str, Any]:
        """Refresh rate and frame counts, for the recording."""

    def configure(self, settings: SessionSettings) -> None:
        """Show the targets and the flicker of these settings from now on."""

    def in_place_of(self, target: str, page: str, next_page: str) -> tuple[str, ...]:
        """Return the targets of `next_page` that lie where `target` of `page` does."""

    def send(self, message: Scene | Gauge) -> None: ...

    def reports(self) -> list[Report]: ...

    def markers(self) -> list[Marker]: ...

    def close(self) -> None:
        """Close the window. Its last reports and markers can still be read."""


class OutputPort(Protocol):
    """Sound, and the other programs that text goes to."""

    @property
    def pressing_keys(self) -> bool:
        """Whether the person's text is being sent as keystrokes, which our windows may get too."""

    @property
    def pressing_escape(self) -> bool:
        """Whether Esc is among them. It would else stop the flicker, as a carer's does."""

    def confirm(self, echo: str, message: str) -> None:
        """Click, and speak the key or word in `echo` and the line in `message`, if any."""

    def hush(self) -> None:
        """Stop the voice."""

    def set_volume(self, volume: float) -> None: ...

    # Beep from the left or the right, as the cue of an auditory saccade trial.
    def tone(self, side: str) -> None: ...

    # Send `erased` backspaces and then `typed` to the program that has the focus.
    def keystrokes(self, erased: int, typed: str) -> None: ...

    def shortcut(self, keys: str) -> None:
        """Send a shortcut such as `ctrl+v` to the program that has the focus."""

    def operate(self, settings: SessionSettings, room_key: str) -> Future[Outcome]:
        """Call the service or run the program of one of the config's room keys."""

    def line(self, text: str) -> None:
        """Print a finished line."""


class AlarmPort(Protocol):
    """The alarm and its deadline, which outlast the session. See `Heartbeat`."""

    @property
    def cause(self) -> str:
        """The message of the alarm that is sounding; empty if none is."""

    @property
    def left_s(self) -> float:
        """The seconds until the deadline."""

    def sound(self, cause: str) -> None: ...

    def clear(self) -> None:
        """End any alarm and any standby, and count afresh."""

    def suspend(self, seconds: float) -> None: ...

    def renew(self) -> None: ...

    def explain(self, cause: OutageCause) -> None: ...


class RunFile(Protocol):
    """The recording of one run."""

    @property
    def name(self) -> str:
        """The file's name, which is final once a part of it has been written."""

    @property
    def is_full(self) -> bool:
        """Whether a recording of free typing should go on in another file."""

    def add_eeg(self, samples: Floats, raw_stamps: Floats, clock: ClockMap) -> None: ...

    def add_markers(self, new: Sequence[Marker]) -> None: ...

    def note(self, **facts: Any) -> None: ...

    def close(self) -> None: ...


class StoragePort(Protocol):
    """The person's files. It raises nothing: what cannot be written waits, and is tried again."""

    def finished_lines(self) -> list[str]: ...

    def unfinished_line(self) -> str: ...

    # Save the line being typed, so that a later session can restore it.
    def keep_line(self, line: str) -> None: ...

    def finish_line(self, line: str) -> None: ...

    def documents(self) -> dict[str, str]:
        """Return the text of each document by name, with the latest at the end."""

    def keep_document(self, name: str, text: str) -> None: ...

    def count(self, usage: Usage) -> None:
        """Add to today's use."""

    def preferences(self) -> Preferences: ...

    def keep_preferences(self, preferences: Preferences) -> None: ...

    def use_profile_of(self, settings: SessionSettings) -> None:
        """Save and read profiles in the file that these settings name, from now on."""

    # With `keep_previous`, the file that is replaced is kept as a backup.
    def save_profile(self, profile: Profile, keep_previous: bool) -> None: ...

    def learned_profile(self) -> Profile | None:
        """Return what earlier sessions learned, which is kept beside the calibration."""

    def save_learned(self, profile: Profile) -> None: ...

    def record(
        self, task: str, source: Connection, settings: SessionSettings, profile: Profile | None
    ) -> RunFile:
        """Begin a recording."""

    def carry(self, name: str, value: Any) -> None:
        """Keep a value for the application that takes over, should this one die."""

    def carried(self, name: str) -> Any:
        """Return what the application before this one kept; None if there was none."""


class MonitorPort(Protocol):
    """The researcher's or carer's window, the terminal and the log file."""

    def set(self, **changes: Any) -> None:
        """Change fields of the monitor's `View`."""

    def show_settings(self, settings: SessionSettings) -> None:
        """Take the settings that are in force."""

    def set_status(self, name: str, text: str) -> None: ...

    def watch(self, engine: Engine, work: Callable[[], list[Event]]) -> list[Event]:
        """Do `work` on the engine, and show what came of it."""

    def note(self, text: str, private: bool = False) -> None:
        """Show a message in the monitor and the terminal and, unless `private`, log it."""

    def log(self, text: str) -> None:
        """Write to the log file alone. Never give it typed text."""


class Runnable(Protocol):
    """What a loop ticks until its `state` is ENDED: a `Session`, or a study's `Sitting`."""

    completed: bool
    error: SpellerError | None

    @property
    def state(self) -> State: ...

    @property
    def given(self) -> SessionSettings: ...

    def ask(self, request: Any) -> None: ...

    def tick(self, now_s: float) -> None: ...

    def close(self) -> None: ...


@dataclass(frozen=True)
class Ports:
    """Everything outside the session."""

    amplifier: AmplifierPort
    display: DisplayPort
    output: OutputPort
    alarm: AlarmPort
    storage: StoragePort
    monitor: MonitorPort
    compute: Callable[[Callable[[], Any]], Future[Any]]  # runs slow work in the background
    # Loads the model for word prediction. Slow, and may raise SpellerError.
    language_model: Callable[[SessionSettings], LanguageModel | None]
