"""Cued steps of a fixed length, in which nothing is typed: rest, and the timed studies."""

import math
from typing import Any

from fvep_speller.core import markers
from fvep_speller.core.messages import Scene
from fvep_speller.paradigms.base import BREAK, CueStep
from fvep_speller.session.tasks.base import Task


def break_scene(left_s: float, progress: str) -> Scene:
    return Scene(
        prompt=f"Break {progress}", body=f"Rest your eyes. It goes on in {math.ceil(left_s)} s."
    )


class CuedSteps(Task):
    doing = "Recording"

    def __init__(self, steps: list[CueStep]) -> None:
        self._steps = steps
        self._index = 0
        self._began_s: float | None = None
        self._elapsed_s = 0.0

    @property
    def finished(self) -> bool:
        return self._index == len(self._steps)

    @property
    def label(self) -> str:
        left_s = sum(step.lead_s + step.flicker_s for step in self._steps[self._index :])
        return f"{self.doing}, {max(left_s - self._elapsed_s, 0):.0f} s left"

    @property
    def outcome(self) -> str | None:
        return "The recording is saved." if self.finished else None

    def interrupt(self) -> None:
        self._began_s, self._elapsed_s = None, 0.0

    def progress(self) -> Any:
        return self._index

    def resume(self, progress: Any) -> None:
        self._index = progress

    def scene(self, now_s: float) -> Scene:
        if self.finished:
            return Scene(prompt="Working out the result", body="Thank you. You can rest your eyes.")
        self._began_s = now_s if self._began_s is None else self._began_s
        step, self._elapsed_s = self._steps[self._index], now_s - self._began_s
        if self._elapsed_s >= step.lead_s + step.flicker_s:
            self._index += 1
            self.interrupt()
            return self.scene(now_s)
        flicker = self._elapsed_s >= step.lead_s
        sent: tuple[str, ...] = () if flicker else (markers.tag(markers.CUE, step.cue),)
        tasks = [other.cue != BREAK for other in self._steps]
        progress = f"({sum(tasks[: self._index + 1])} of {sum(tasks)})"
        if step.cue == BREAK:
            return break_scene(step.lead_s - self._elapsed_s, progress)
        if step.instruction:
            sent += (markers.tag(markers.TARGET, step.target),) * bool(step.target and not flicker)
            lit = () if step.heard else (step.target or step.cue,)
            tone = step.target if step.heard and flicker else ""
            prompt = f"{step.instruction} {progress}"
            return Scene("sides", flicker, prompt, markers=sent, targets=lit, tone=tone)
        if step.cue == markers.FLASH:
            return Scene("flash", flicker, f"Look at the dot {progress}", markers=sent)
        if step.cue == markers.NO_KEY:
            return Scene("keys", flicker, f"Rest: look at these words {progress}", markers=sent)
        name = step.cue if step.cue.isalnum() else f"“{step.cue}”"  # a lone mark is easily missed
        return Scene("keys", flicker, f"Look at {name} {progress}", cue=step.cue, markers=sent)
