"""Runs a study's sitting on a virtual person, in simulated time and with the real files."""

import shutil

import numpy as np
from threadpoolctl import threadpool_limits

from fvep_speller.config.study import Study
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.origin import Origin
from fvep_speller.offline.simulation.gaze import Gaze
from fvep_speller.offline.simulation.light_sensor import equipped
from fvep_speller.offline.simulation.person import TABLE_2, Traits, VirtualPerson
from fvep_speller.offline.simulation.scripted_session import VirtualParticipant
from fvep_speller.offline.simulation.session import Simulation
from fvep_speller.offline.simulation.sources import SITES
from fvep_speller.session.settings import Options
from fvep_speller.session.sitting import Sitting
from fvep_speller.session.study import RatingAnswers
from fvep_speller.storage.study_files import Enrolment, enrol, people_in

# The virtual people differ within these ranges, which are our guesses.
NOISE_UV, DELAY_MS = (4.0, 10.0), (0.0, 30.0)
CHANNELS, SWITCH_CHANNELS = 8, SITES.index("F8") + 1  # switches need motor and frontal sites
STUCK_S = 30.0  # a screen that waits for the experimenter for this long shows an error


def virtual_subject(number: int) -> str:
    return f"virtual{number:02}"


def clear_rehearsals(study: Study, count: int) -> None:
    """Delete the last rehearsal. Raises UsageError if anything else has the names that it needs."""
    earlier = [x.folder for x in people_in(study.config.recordings) if x.is_rehearsal]
    for number in range(1, count + 1):
        folder = study.config.recordings / virtual_subject(number)
        if folder not in earlier and folder.exists():
            raise UsageError(f"{folder} is not from a rehearsal: move it away first.")
    for folder in earlier:
        if folder != study.config.recordings:
            shutil.rmtree(folder)


class Rehearsal(Simulation[Sitting]):
    """One virtual person's sitting. Their ratings are random numbers."""

    def __init__(self, study: Study, enrolment: Enrolment, traits: Traits) -> None:
        config = study.config_for(enrolment.plan.labels["subject"])
        self.person = equipped(VirtualPerson.of(config, traits), config, traits.delay_ms)
        self._rng = np.random.default_rng([traits.seed, 7])
        options = Options(accepted=True, origin=Origin.SIMULATED, seed=traits.seed)
        super().__init__(config, options, VirtualParticipant(self.person))
        journal = enrolment.journal

        def add(entry: dict[str, object]) -> None:
            journal.write(journal.stamped(entry), _fail)

        add(enrolment.start)
        ports = self.new_ports()
        self.session = Sitting(enrolment.plan, options, enrolment.profiles, add, ports)
        self._followed: object = None
        self._waiting_since_s = 0.0

    def step(self) -> bool:
        sitting, view = self.session, self.monitor.view
        if sitting.block is not self._followed:
            self._followed, self.person.gaze = sitting.block, Gaze(sitting.given.config)
        if scales := view.get("questions"):
            sitting.ask(RatingAnswers({x.name: int(self._rng.choice(x.values)) for x in scales}))
        if "Q quits" not in self.display.scene.body:
            self._waiting_since_s = self.display.now_s
        elif self.display.now_s - self._waiting_since_s > STUCK_S:
            where = f"{sitting.block.condition}, {sitting.block.name}"
            _fail(f"The rehearsal stopped at {where}: {self.display.scene.body.splitlines()[0]}")
        return super().step()


def _fail(text: str) -> None:
    raise SpellerError(text)


def rehearse(study: Study, number: int) -> float:
    """Run the whole sitting of the virtual person with this number, and return its minutes."""
    order = (number - 1) % len(study.orders) + 1
    enrolment = enrol(study, virtual_subject(number), order, is_rehearsal=True)
    rng = np.random.default_rng([study.config.seed or 0, number])
    has_switch = any(x.settings.condition.paradigm.mental_task for x in enrolment.plan.blocks)
    needs_more = has_switch or study.config.eeg.channels
    traits = Traits(
        list(TABLE_2)[(number - 1) % len(TABLE_2)],
        SWITCH_CHANNELS if needs_more else CHANNELS,
        noise_uv=float(rng.uniform(*NOISE_UV)),
        delay_ms=float(rng.uniform(*DELAY_MS)),
        seed=int(rng.integers(2**32)),
    )
    rehearsal = Rehearsal(study, enrolment, traits)
    try:
        with threadpool_limits(1):
            while rehearsal.step():
                pass
    finally:
        rehearsal.close()
    return rehearsal.display.now_s / 60
