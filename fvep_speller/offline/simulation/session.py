"""Run the real session in simulated time, in closed loop with a participant who supplies EEG.

This is what the public `simulate_session` calls.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from fvep_speller.adapters.models.loading import language_model
from fvep_speller.config.model import Config
from fvep_speller.core.arrays import Floats
from fvep_speller.core.background import at_once
from fvep_speller.core.errors import UsageError
from fvep_speller.core.heartbeat import Heartbeat
from fvep_speller.core.markers import Marker
from fvep_speller.core.origin import Origin
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.offline.simulation.display import SimulatedDisplay
from fvep_speller.offline.simulation.ports import (
    CarriedValues,
    LoggingMonitor,
    NoFiles,
    SilentAlarm,
    SilentOutput,
    SimulatedAmplifier,
)
from fvep_speller.preprocessing.channels import StreamDescription
from fvep_speller.session.core import Session
from fvep_speller.session.ports import Connection, Ports, Runnable
from fvep_speller.session.settings import Options
from fvep_speller.session.states import State
from fvep_speller.storage.profiles import last_good_profile
from fvep_speller.storage.session_files import SessionFiles

Running = TypeVar("Running", bound=Runnable)


@dataclass(frozen=True)
class Perception:
    """What a person in front of the screen would see and hear."""

    line: str  # the text being typed
    keys: dict[str, tuple[float, float]]  # degrees from the screen's centre, y upwards
    alarm: bool
    patches: dict[str, tuple[float, float]] = field(default_factory=dict)  # width and height
    groups: dict[str, list[str]] = field(default_factory=dict)  # the keys on each large target


class Participant(Protocol):
    """A model of a person and their amplifier, which supplies a simulated session's EEG."""

    @property
    def ch_names(self) -> Sequence[str]: ...

    @property
    def sfreq(self) -> float: ...

    def step(
        self, view: Perception, markers: list[Marker], until_s: float
    ) -> tuple[ArrayLike, ArrayLike] | None:
        """Take the markers since the last call, and return the EEG up to `until_s`.

        Return timestamps in seconds, shape (n,), and microvolts, shape (n, channels); or None to
        end the session.
        """


class Simulation(Generic[Running]):
    """Simulated devices and a participant, connected to a `session` that a subclass builds."""

    session: Running
    frames_a_step = 3  # 50 ms at 60 Hz

    def __init__(
        self,
        config: Config,
        options: Options,
        participant: Participant,
        writes_files: bool = True,
    ) -> None:
        names = tuple(map(str, participant.ch_names))
        kinds, units = ("",) * len(names), ("microvolts",) * len(names)
        stream = StreamDescription("simulation", float(participant.sfreq), names, kinds, units)
        self.participant, self._channels = participant, len(names)
        self.amplifier = SimulatedAmplifier(Connection(stream, "float32", Origin.SIMULATED))
        self.display = SimulatedDisplay(config, np.random.default_rng([options.seed, 3]))
        self.output, self.monitor, self.memory = SilentOutput(), LoggingMonitor(), CarriedValues()
        self.alarm = SilentAlarm(Heartbeat(*config.alarm.limits_s))
        self._config, self._options, self._writes_files = config, options, writes_files
        self._shown: list[Marker] = []

    def new_ports(self) -> Ports:
        """Open the files, and return the ports for a session."""
        self.storage: SessionFiles | NoFiles = NoFiles()
        if self._writes_files:
            self.storage = SessionFiles(self._config, self.monitor, lambda job: job(), self.memory)
        devices = (
            self.amplifier,
            self.display,
            self.output,
            self.alarm,
            self.storage,
            self.monitor,
        )
        return Ports(*devices, at_once, lambda settings: language_model(settings.config))

    def step(self) -> bool:
        """Get the participant's EEG and let 50 ms pass. Return whether the session goes on.

        Only one frame passes after a selection, since live the next scene follows that soon.
        """
        display, now_s = self.display, self.display.now_s
        sizes = {name: patch[2:] for name, patch in display.patches.items()}
        line, groups = display.scene.line or "", dict(display.groups)
        view = Perception(line, display.keys, bool(self.alarm.cause), sizes, groups)
        if (answer := self.participant.step(view, self._shown, now_s)) is None:
            return False
        self.amplifier.push(*self._checked(answer))
        self.session.tick(now_s)
        self.storage.flush(now_s)
        self._shown = display.play(1 if display.is_selecting else self.frames_a_step)
        self.alarm.tick(display.now_s - now_s)
        return self.session.state is not State.ENDED

    def close(self) -> None:
        try:
            self.session.close()
        finally:
            self.storage.close()

    def _checked(self, answer: tuple[ArrayLike, ArrayLike]) -> tuple[Floats, Floats]:
        """Return the participant's timestamps and samples as arrays, or raise UsageError."""
        try:
            stamps, samples = answer
            stamps_s, samples_uv = np.array(stamps, float), np.array(samples, np.float32)
        except (TypeError, ValueError):
            raise UsageError(
                "The participant's step must return (stamps, samples), or None."
            ) from None
        shapes = (stamps_s.shape, samples_uv.shape)
        is_empty = stamps_s.size == samples_uv.size == 0
        if stamps_s.ndim != 1 or not (is_empty or shapes[1] == (len(stamps_s), self._channels)):
            raise UsageError(
                f"The participant's step gave stamps and samples of the shapes {shapes}: return "
                f"(n,) and (n, {self._channels}), a column for each of its ch_names."
            )
        return stamps_s, samples_uv


class SimulatedSession(Simulation[Session]):
    """The same `Session` as runs live, connected to simulated devices and a participant."""

    def __init__(
        self,
        config: Config,
        options: Options,
        profile: Profile | None,
        participant: Participant,
        writes_files: bool = True,
    ) -> None:
        super().__init__(config, options, participant, writes_files)
        self.begin(profile)

    def begin(self, profile: Profile | None) -> None:
        """Start the session, or restart it from the values that the last one carried over."""
        ports = self.new_ports()
        self.session = Session(self._config.session_settings, self._options, profile, ports)


def simulate(config: Config, participant: Participant, seconds: float) -> list[str]:
    """Run a session for up to `seconds` of simulated time, and return its finished lines.

    The flicker and the cues are the same in every run.
    """
    options = replace(
        Options.of(config.session_settings, accepted=True),
        origin=Origin.SIMULATED,
        seed=config.seed or 0,
    )
    profile, note = last_good_profile(config.profile_path)
    simulated = SimulatedSession(config, options, profile, participant)
    if note:
        simulated.monitor.note(note)
    try:
        with threadpool_limits(1):  # the matrices are too small for more threads to help
            while simulated.display.now_s <= seconds and simulated.step():
                pass
    finally:
        simulated.close()
    return simulated.output.lines
