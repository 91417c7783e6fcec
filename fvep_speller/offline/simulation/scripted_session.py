"""A simulated session with a virtual or recorded person, who can be told what to type.

Tests and benchmarks use it to try the whole speller in closed loop.
"""

from collections.abc import Callable

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import Marker
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.person import Person, Traits, VirtualPerson
from fvep_speller.offline.simulation.session import Perception, SimulatedSession
from fvep_speller.session.settings import Options
from fvep_speller.session.states import State

START_LIMIT_S = 10.0  # the longest wait for the session to start running


class VirtualParticipant:
    """Adapts a `Person` to the `Participant` protocol, and lists the selections made."""

    def __init__(self, person: Person) -> None:
        self.person, stream = person, person.stream("")
        self.ch_names, self.sfreq = stream.ch_names, stream.rate_hz
        self.selected: list[str] = []
        self.unmeant: list[str] = []  # selections that were not wanted; with a switch, all
        self.tables: dict[str, str] = {}  # the last `places/` and `groups/`, by kind
        self._sent = 0  # samples so far

    def step(self, view: Perception, shown: list[Marker], until_s: float) -> tuple[Floats, Floats]:
        """Show the markers; return the timestamps and EEG of the samples up to `until_s`."""
        for marker in shown:
            kind, key = markers.split(marker.text)
            if kind == markers.SELECT:
                self.selected.append(key)
                if not self.person.gaze.means(key):
                    self.unmeant.append(key)
            elif kind in (markers.PLACES, markers.GROUPS):
                self.tables[kind] = marker.text
            self.person.see(marker)
        done, self._sent = self._sent, int(until_s * self.sfreq)
        times_s = np.arange(done, self._sent) / self.sfreq
        return times_s, self.person.eeg(times_s) if len(times_s) else np.empty(0)


class ScriptedSession(SimulatedSession):
    """A `SimulatedSession` with methods that make its person type, and that let time pass."""

    def __init__(
        self,
        config: Config,
        profile: Profile | None,
        traits: Traits,
        options: Options | None = None,
        writes_files: bool = False,
        person: Person | None = None,
    ) -> None:
        """Start the session and, unless `options` say otherwise, pass its opening screen.

        If a `person` is given, only the eyes and the seed of `traits` are used.
        """
        self.person = person or VirtualPerson.of(config, traits)
        participant, self._eyes = VirtualParticipant(self.person), traits.new_eyes()
        self.selected, self.unmeant = participant.selected, participant.unmeant
        self._tables = participant.tables
        options = options or Options(accepted=True, seed=traits.seed)
        super().__init__(config, options, profile, participant, writes_files)
        if options.accepted:
            self.run(START_LIMIT_S, lambda: self.session.state is State.RUNNING)

    @property
    def now_s(self) -> float:
        return self.display.now_s

    @property
    def keyboard(self) -> OnScreenKeyboard:
        return self.session.tasks.writer.keyboard

    @property
    def profile(self) -> Profile | None:
        """The calibration that is in force."""
        return self.session.profile_in_force

    def intend(self, keys: list[str]) -> Gaze:
        """Give the person `keys` to type, from the current screen. Return their new gaze."""
        gaze = self.person.gaze = Gaze(self.session.given.config, keys, self._eyes)
        keyboard, held = self.keyboard, self.session.tasks.writer.stare.needed
        large = self._tables if keyboard.layout.scheme else {}
        for text in filter(None, (
            markers.tag(markers.PAGE, keyboard.page.name),
            large.get(markers.PLACES),
            markers.with_table(markers.WORDS, keyboard.offers),
            markers.START,  # by which the gaze knows the keyboard
            markers.with_table(markers.HELD, held),
            large.get(markers.GROUPS),
        )):  # fmt: skip
            gaze.see(Marker(self.now_s, text))
        return gaze

    def write(self, keys: list[str], limit_s: float) -> float:
        """Let the person type `keys`, and return the seconds taken, at most `limit_s`."""
        gaze = self.intend(keys)
        return self.run(limit_s, lambda: gaze.finished)

    def attempt(self, key: str, limit_s: float = 60.0) -> float:
        """Look at `key` or its large target, and return the seconds until any key is selected."""
        count = len(self.selected)
        self.intend([]).see(Marker(self.now_s, markers.tag(markers.GAZE, key)))
        return self.run(limit_s, lambda: len(self.selected) > count)

    def run(self, seconds: float, until: Callable[[], object] = lambda: False) -> float:
        """Run for `seconds`, or until `until()` or the session's end. Return the time taken."""
        began_s = self.now_s
        while self.now_s < began_s + seconds and not until() and self.step():
            pass
        return self.now_s - began_s
