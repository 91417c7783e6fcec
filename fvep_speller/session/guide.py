"""Steps of a fixed length, for calibration and studies: what is shown, and for how long."""

import math
from typing import NamedTuple

import numpy as np

from fvep_speller import markers
from fvep_speller.config.model import Config
from fvep_speller.decoders.peaks.model import PeakModel
from fvep_speller.decoders.table import METHODS
from fvep_speller.keyboard.layout import Action
from fvep_speller.stimulus.messages import Scene

FLASH_BLOCKS, FLASH_BLOCK_S = 3, 17.5  # 105 flashes; Lee 2006 averaged 100
CUED_KEYS, CUED_KEY_S = 12, 4.0
FEWEST_KEYS = 6  # before it may end early
REST_S = 6.0
READ_S = 2.0  # more, before a step of a new kind
BREAK = ""  # in the place of a cue


class Step(NamedTuple):
    cue: str
    lead_s: float  # cued, with no flicker yet
    flicker_s: float

    @property
    def is_key(self) -> bool:
        return self.cue not in (markers.FLASH, markers.NO_KEY, BREAK)


def calibration_steps(config: Config, rng: np.random.Generator) -> list[Step]:
    """Only Lee's decoders get the whole single flash; without any there are twice the keys."""
    flashes = FLASH_BLOCKS if METHODS[config.decoder.name].model is PeakModel else 1
    flashes *= config.paradigm == "fvep"
    home = config.keyboard.home
    labelled = [key.name for key in home.doing(Action.TYPE)]
    names = labelled if len(labelled) >= CUED_KEYS else home.names
    keys = np.resize(rng.permutation(names), CUED_KEYS * (1 if flashes else 2))
    parts = (
        ([markers.FLASH] * flashes, FLASH_BLOCK_S),
        ([str(key) for key in keys], CUED_KEY_S),
        ([markers.NO_KEY], REST_S),
    )
    return [
        Step(cue, config.gaze_shift_s + READ_S * (i == 0), seconds)
        for cues, seconds in parts
        for i, cue in enumerate(cues)
    ]


def break_scene(left_s: float, progress: str) -> Scene:
    return Scene(
        prompt=f"Break {progress}", body=f"Rest your eyes. It goes on in {math.ceil(left_s)} s."
    )


class Guide:
    def __init__(self, steps: list[Step], doing: str = "Calibrating") -> None:
        self._doing = doing
        self._steps = steps
        self._index = 0
        self._began_s: float | None = None
        self._elapsed_s = 0.0

    @property
    def may_shorten(self) -> bool:
        """Enough keys are done to judge the response, and there are more to leave out."""
        done = sum(step.is_key for step in self._steps[: self._index])
        return done >= FEWEST_KEYS and any(step.is_key for step in self._steps[self._index + 1 :])

    def shorten(self) -> None:
        """Leave out the keys after the one under way."""
        later = self._steps[self._index + 1 :]
        self._steps[self._index + 1 :] = [step for step in later if not step.is_key]

    @property
    def finished(self) -> bool:
        return self._index == len(self._steps)

    @property
    def state(self) -> str:
        left_s = sum(step.lead_s + step.flicker_s for step in self._steps[self._index :])
        return f"{self._doing}, {max(left_s - self._elapsed_s, 0):.0f} s left"

    def interrupt(self) -> None:
        """The step under way will begin again."""
        self._began_s = None

    def scene(self, now_s: float) -> Scene:
        self._began_s = now_s if self._began_s is None else self._began_s
        step, elapsed_s = self._steps[self._index], now_s - self._began_s
        if elapsed_s >= step.lead_s + step.flicker_s:
            self._index, self._began_s = self._index + 1, None
            return Scene(prompt="Done") if self.finished else self.scene(now_s)
        flicker, self._elapsed_s = elapsed_s >= step.lead_s, elapsed_s
        sent = () if flicker else (markers.tag(markers.CUE, step.cue),)
        tasks = [other.cue != BREAK for other in self._steps]
        progress = f"({sum(tasks[: self._index + 1])} of {sum(tasks)})"
        if step.cue == BREAK:
            return break_scene(step.lead_s - elapsed_s, progress)
        if step.cue == markers.FLASH:
            return Scene("flash", flicker, f"Look at the red cross {progress}", markers=sent)
        if step.cue == markers.NO_KEY:
            return Scene("keys", flicker, f"Rest: look at these words {progress}", markers=sent)
        return Scene("keys", flicker, f"Look at {step.cue} {progress}", cue=step.cue, markers=sent)
