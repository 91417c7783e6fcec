"""`button.does: scan`: typing by automatic scanning, with no amplifier and no flicker.

The typing task runs as it does by gaze, and the scan moves whenever that would flicker. Each step
is timed from its `scan/` marker, which the window sends at the flip that shows it. Those markers
are also the proof that the person could call.
"""

import math
from dataclasses import replace

from fvep_speller.core import markers
from fvep_speller.core.button import SCAN
from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.keyboard.auto_scan import AutoScan
from fvep_speller.keyboard.layout import Action, Key
from fvep_speller.preprocessing.remap import Chunk
from fvep_speller.session import comfort, notices
from fvep_speller.session.alarm import Outage
from fvep_speller.session.button import Button
from fvep_speller.session.proof import LONGEST_GAP_S, RESTS
from fvep_speller.session.runs import RunManager
from fvep_speller.session.screen import Screen
from fvep_speller.session.tasks.base import TaskContext
from fvep_speller.session.tasks.free_typing import FreeTyping

FIRST_STEP = 1.5  # times the usual, for the step after a press or a key
REACTION_S = 0.15  # nobody reacts sooner, so a press this early in a step was meant for the last
LOST_S = 2.0  # without a step's marker, after which the scan moves on, but gives no proof
ASKING = "Press again for: {}"
# What the screen says in the place of texts that speak of flicker, gaze or EEG.
_REWORDED = {
    f"\n\n{notices.EPILEPSY}": "",
    f" {notices.EPILEPSY}": "",
    "Space starts.  Esc stops the flicker.": "Space goes on.",
    "Waiting for the EEG.": "",
    "Asleep. Look at the wake key to go on": "Asleep. Choose the wake key to go on",
    "Look at the phrase that is to be removed": "Choose the phrase that is to be removed",
}


def without_eeg(text: str) -> str:
    """Return a notice or a prompt as it reads for someone who scans."""
    for by_gaze, by_scan in _REWORDED.items():
        text = text.replace(by_gaze, by_scan)
    return text


class NoRuns(RunManager):
    """Reads no EEG, and so decodes and records nothing. It only passes on the screen's markers."""

    @property
    def outage(self) -> Outage | None:
        return None

    def begin(self, cued_task: str = "", strict: bool = False) -> None:
        for name in ("Stream", "Decode", "Against the profile"):
            self._ports.monitor.set_status(name, "none, as the person scans with a switch")

    def step(
        self, now_s: float, seconds: float
    ) -> tuple[list[Chunk], list[Marker], list[Selected]]:
        return [], self._ports.display.markers(), []


class Scanning(Button):
    """Moves the highlight in time, and turns presses into the selection of a key."""

    def __init__(self, context: TaskContext, screen: Screen) -> None:
        super().__init__(context, screen)
        self._task: FreeTyping | None = None
        self._scan: AutoScan | None = None  # None between two keys
        self._before: AutoScan | None = None  # the place that it has just moved on from by itself
        self._begun_on: object = None  # the page, and the words on it
        self._steps, self._now_s = 0, 0.0
        # When this step was sent, and when it was shown, which is infinite until then.
        self._sent_s, self._shown_s = 0.0, math.inf
        self._began_s = self._moved_s = -math.inf  # the task began to run; any step was shown

    def select(self, now_s: float, task: FreeTyping | None, shown: list[Marker]) -> Selected | None:
        if task and not self._task:
            self._began_s, self._moved_s = now_s, -math.inf
        self._task, self._now_s = task, now_s
        is_pressed, self._pressed_s = self._pressed_s is not None, None
        if any(text == self._marker for _, text in shown):
            self._shown_s, self._moved_s = min(now_s, self._shown_s), now_s
        if task:
            task.end_look()  # no gaze can stay on a key
        if not (task and self._scan):
            return None
        if is_pressed:
            return self._take(self._scan, now_s)
        lasts_s = self._step_s * (1 if self._before else FIRST_STEP)
        if now_s - min(self._shown_s, self._sent_s + LOST_S) >= lasts_s:
            self._go_to(self._scan.moved(), self._scan)
        return None

    def lacking(self, now_s: float, by_eeg: OutageCause | None) -> OutageCause | None:
        """Return None if the scan is seen to move, and presses would arrive."""
        if self.fault:
            return OutageCause.PROGRAM
        rests_s = RESTS * self._context.settings.typing_rest_s
        allowed_s = LONGEST_GAP_S + rests_s + FIRST_STEP * self._step_s
        if now_s - self._moved_s <= allowed_s:
            return None
        is_new = not self._task or now_s - self._began_s <= allowed_s
        return OutageCause.BUSY if is_new else OutageCause.PROGRAM

    def decorate(self, scene: Scene) -> Scene:
        """Also put the highlight in the place of the flicker."""
        task, prompt = self._task, without_eeg(scene.prompt)
        if not (task and scene.flicker):
            self._scan = None
        elif not self._scan or self._begun_on != (task.keyboard.page, scene.words):
            self._begun_on = (task.keyboard.page, scene.words)
            self._go_to(AutoScan.of(task.keyboard.page, scene.words))
        if task and scene.shows == "keys" and task.keyboard.page.doing(Action.ADJUST):
            prompt = f"Step {self._step_s:.2g} s  ·  Volume {self._context.settings.volume:.0%}"
        if scan := self._scan:
            if scan.is_asking:
                prompt = ASKING.format(scene.words.get(scan.keys[0].name) or scan.keys[0].spoken)
            names, is_open = tuple(key.name for key in scan.keys), scan.column is not None
            scene = replace(scene, highlight=names, opened=is_open, markers=(self._marker,))
            prompt = self.fault or prompt
        scene = replace(scene, flicker=False, prompt=prompt, body=without_eeg(scene.body))
        return super().decorate(scene)

    @property
    def _marker(self) -> str:
        return markers.tag(SCAN, str(self._steps))

    @property
    def _step_s(self) -> float:
        """The config's step, as the person has changed it with the keys for the dwell."""
        steps = self._task.keyboard.preferences.dwell if self._task else 0
        return self.settings.step_s * comfort.FACTORS["dwell"].get(steps, 1.0)

    def _take(self, scan: AutoScan, now_s: float) -> Selected | None:
        """Act on a press at the place that the person saw, if they can have seen one."""
        if now_s - min(self._shown_s, self._sent_s + LOST_S) < REACTION_S:
            if self._before is None:
                return None
            scan = self._before
        if isinstance(taken := scan.pressed(), Key):
            self._scan = None
            return Selected(now_s, taken.name)
        self._go_to(taken)
        return None

    def _go_to(self, scan: AutoScan, before: AutoScan | None = None) -> None:
        self._scan, self._before, self._steps = scan, before, self._steps + 1
        self._sent_s, self._shown_s = self._now_s, math.inf
