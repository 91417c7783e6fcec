"""The config's `protocol`, as keys to copy or as timed steps."""

import numpy as np

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.session.guide import BREAK, READ_S, Step


def keys_to_copy(config: Config) -> tuple[str, ...]:
    protocol = config.protocol
    if protocol.task != "copy":
        return ()
    return tuple(config.keyboard.spell(protocol.text)) * protocol.repeats


def study_steps(config: Config, rng: np.random.Generator) -> list[Step]:
    """Empty unless the task is one whose steps last a fixed time."""
    protocol, cues = config.protocol, []
    for _ in range(protocol.repeats):
        if protocol.task == "rest":
            cues.append(markers.NO_KEY)
        elif protocol.task == "keys":
            cues += [str(key) for key in rng.permutation(config.targets)]
    steps = []
    for i, cue in enumerate(cues):
        if i and protocol.break_every and i % protocol.break_every == 0:
            steps.append(Step(BREAK, protocol.break_s, 0))
        steps.append(Step(cue, config.gaze_shift_s + READ_S, protocol.seconds))
    return steps
