"""Takes the person through steps of a fixed length, for calibration and studies."""

import math

from fvep_speller import markers
from fvep_speller.session.steps import BREAK, Step
from fvep_speller.stimulus.messages import Scene

FEWEST_KEYS = 6  # before a calibration may end early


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
        sent: tuple[str, ...] = () if flicker else (markers.tag(markers.CUE, step.cue),)
        tasks = [other.cue != BREAK for other in self._steps]
        progress = f"({sum(tasks[: self._index + 1])} of {sum(tasks)})"
        if step.cue == BREAK:
            return break_scene(step.lead_s - elapsed_s, progress)
        if step.instruction:
            sent += (markers.tag(markers.TARGET, step.target),) * bool(step.target and not flicker)
            lit = () if step.heard else (step.target or step.cue,)
            tone = step.target if step.heard and flicker else ""
            prompt = f"{step.instruction} {progress}"
            return Scene("sides", flicker, prompt, markers=sent, targets=lit, tone=tone)
        if step.cue == markers.FLASH:
            return Scene("flash", flicker, f"Look at the red cross {progress}", markers=sent)
        if step.cue == markers.NO_KEY:
            return Scene("keys", flicker, f"Rest: look at these words {progress}", markers=sent)
        return Scene("keys", flicker, f"Look at {step.cue} {progress}", cue=step.cue, markers=sent)
