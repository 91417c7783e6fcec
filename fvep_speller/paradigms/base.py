"""The steps of each calibration and each timed study."""

from typing import NamedTuple

import numpy as np

from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.decoding.table import METHODS
from fvep_speller.keyboard.layout import Action

FLASH_BLOCKS, FLASH_BLOCK_S = 3, 17.5  # 105 flashes; Lee 2006 averaged 100
CUED_KEYS, CUED_KEY_S = 12, 4.0
CHECKED_KEYS, CHECKED_KEY_S = 10, 3.0
REST_S = 5.0
READ_S = 2.0  # more, before a step of a new kind
BREAK = ""  # in the place of a cue
BIN_KEY = 10  # whose template serves all keys in Bin 2009
SACCADES, SACCADE_S, SACCADE_WAIT_S = 25, 1.4, (1.8, 2.6)  # Funase had 25 to each side
# Trials of each command, trials of rest, and their seconds.
SWITCH_TRIALS = {"level": (8, 8, 5.0), "saccade": (15, 15, SACCADE_S), "imagery": (20, 12, 4.0)}
# For left, right and neither.
INSTRUCTIONS = {
    "level": ("← Lower your response", "Raise your response →", "Just watch the cross"),
    "saccade": ("Look at the cross; jump to the dot that lights",) * 2
    + ("Keep your eyes on the cross",),
    "auditory": ("Look at the cross; jump to the side of the tone",) * 2
    + ("Keep your eyes on the cross",),
    "hands": ("← Imagine squeezing your left hand", "Imagine squeezing your right hand →", "Rest"),
    "rest": ("← Imagine opening and closing your hand", "Rest →", "Rest"),
    "arithmetic": (
        "← Imagine opening and closing your hand",
        "Count down from 900 in sevens →",
        "Rest",
    ),
}


class CueStep(NamedTuple):
    cue: str
    lead_s: float  # cued, with no flicker yet
    flicker_s: float
    instruction: str = ""  # for a switch, which shows no keys meanwhile
    target: str = ""  # the side of a saccade's light or tone
    heard: bool = False

    @property
    def is_key(self) -> bool:
        return self.cue not in (markers.FLASH, markers.NO_KEY, BREAK) and not self.instruction


def calibration_steps(config: Config, rng: np.random.Generator) -> list[CueStep]:
    """Only Lee's flicker and decoders get the single flash; else there are twice the keys."""
    if config.switch:
        each, rests, seconds = SWITCH_TRIALS[config.switch]
        # The rests come last and together, so that a person on the cross need not read each cue.
        cues = [*rng.permutation(markers.COMMANDS * each), *[markers.NO_KEY] * rests]
        steps = [_switch_step(config, str(cue), seconds, rng) for cue in cues]
        return [
            step._replace(lead_s=step.lead_s + 2 * READ_S * (i in (0, 2 * each)))
            for i, step in enumerate(steps)
        ]
    flashes = FLASH_BLOCKS * (
        config.paradigm == "fvep" and METHODS[config.decoder.name].single_flash
    )
    home, keys = config.keyboard.home, _keys_to_cue(config, CUED_KEYS * (1 if flashes else 2), rng)
    if config.decoder.name == "bin2009":
        keys[::2] = [home.names[min(BIN_KEY, len(home.names) - 1)]] * len(keys[::2])
    parts = (
        ([markers.FLASH] * flashes, FLASH_BLOCK_S),
        (keys, CUED_KEY_S),
        ([markers.NO_KEY], REST_S),
    )
    return [
        CueStep(cue, config.gaze_shift_s + READ_S * (i == 0), seconds)
        for cues, seconds in parts
        for i, cue in enumerate(cues)
    ]


def check_steps(config: Config, rng: np.random.Generator) -> list[CueStep]:
    return [
        CueStep(key, config.gaze_shift_s + READ_S / 2 * (i == 0), CHECKED_KEY_S)
        for i, key in enumerate(_keys_to_cue(config, CHECKED_KEYS, rng))
    ]


def study_steps(config: Config, rng: np.random.Generator) -> list[CueStep]:
    """Empty unless the task is one whose steps last a fixed time."""
    protocol, steps = config.protocol, []
    for _ in range(protocol.repeats):
        if protocol.task.startswith("saccade"):
            steps += _saccade_study(config, rng)
        cues = {"rest": [markers.NO_KEY], "keys": list(rng.permutation(config.targets))}
        for cue in map(str, cues.get(protocol.task, [])):
            plain = CueStep(cue, config.gaze_shift_s + READ_S, protocol.seconds)
            steps.append(
                _switch_step(config, cue, protocol.seconds, rng) if config.switch else plain
            )
    every = protocol.break_every or len(steps) + 1
    for place in reversed(range(every, len(steps), every)):
        steps.insert(place, CueStep(BREAK, protocol.break_s, 0))
    return steps


def keys_to_copy(config: Config) -> tuple[str, ...]:
    protocol = config.protocol
    if protocol.task != "copy":
        return ()
    return tuple(config.keyboard.spell(protocol.text)) * protocol.repeats


def _keys_to_cue(config: Config, count: int, rng: np.random.Generator) -> list[str]:
    home = config.keyboard.home
    if config.code == "jfpm" and len(home.names) > count:  # evenly over the frequencies
        rising = np.array(home.names)[np.argsort(config.frequencies_hz[: len(home.names)])]
        places = np.linspace(0, len(rising) - 1, count).round().astype(int)
        return [str(key) for key in rng.permutation(rising[places])]
    labelled = [key.name for key in home.doing(Action.TYPE)]
    names = labelled if len(labelled) >= CUED_KEYS else home.names
    return [str(key) for key in np.resize(rng.permutation(names), count)]


def _switch_step(config: Config, cue: str, seconds: float, rng: np.random.Generator) -> CueStep:
    kind = getattr(config.decoder.settings, "tasks", config.switch)
    instruction = INSTRUCTIONS[kind][(*markers.COMMANDS, markers.NO_KEY).index(cue)]
    if config.switch != "saccade":
        return CueStep(cue, config.gaze_shift_s + 1, seconds, instruction)
    side = str(rng.choice(markers.COMMANDS)) if cue == markers.NO_KEY else cue
    return CueStep(cue, rng.uniform(*SACCADE_WAIT_S), seconds, instruction, side)


def _saccade_study(config: Config, rng: np.random.Generator) -> list[CueStep]:
    """Funase's task, then its control: the same lights or tones, with the eyes held still."""
    heard, steps = config.protocol.task == "saccade-auditory", []
    for moves in (True, False):
        instruction = INSTRUCTIONS["auditory" if heard else "saccade"][0 if moves else 2]
        for i, side in enumerate(map(str, rng.permutation(markers.COMMANDS * SACCADES))):
            wait_s = rng.uniform(*SACCADE_WAIT_S) + 2 * READ_S * (i == 0)
            steps.append(
                CueStep(
                    side if moves else markers.NO_KEY, wait_s, SACCADE_S, instruction, side, heard
                )
            )
    return steps
