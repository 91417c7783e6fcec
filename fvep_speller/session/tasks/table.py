"""Which task a session is started for."""

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.paradigms.base import study_steps
from fvep_speller.session.effects import study_keyboard
from fvep_speller.session.settings import Options
from fvep_speller.session.tasks.base import Task
from fvep_speller.session.tasks.copying import Copying
from fvep_speller.session.tasks.cued import CuedSteps
from fvep_speller.session.tasks.roll import Roll
from fvep_speller.session.tasks.switch_selection import SwitchSelection

TRAININGS = {"roll": Roll, "switch-selection": SwitchSelection}


def assigned_task(config: Config, options: Options) -> Task | None:
    """None for free typing."""
    rng = np.random.default_rng(options.seed)
    if options.copy:
        return Copying(config, study_keyboard(config), options.copy)
    if not options.study:
        return None
    if training := TRAININGS.get(config.protocol.task):
        return training(config, rng)
    return CuedSteps(study_steps(config, rng))
