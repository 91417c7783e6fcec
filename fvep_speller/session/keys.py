"""Leads a selection to its task, and carries out what the key does once the screen has shown it.

A selection is a target that the decoder, or a press of the person's switch, has chosen. The task
turns it into markers, and into a chosen key if it completes one.
"""

from fvep_speller.core import markers
from fvep_speller.core.button import PRESS
from fvep_speller.core.heartbeat import HELP
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.keyboard.actions import KeyResult
from fvep_speller.session import effects
from fvep_speller.session.controls import Controls
from fvep_speller.session.screen import Screen
from fvep_speller.session.tasks.base import Task, TaskContext
from fvep_speller.session.tasks.free_typing import FreeTyping
from fvep_speller.session.tasks.stack import TaskStack
from fvep_speller.session.usage import UsageCounter


class KeyHandler:
    """The session's handling of selected keys. `scans` is whether the person scans by a switch."""

    def __init__(
        self,
        context: TaskContext,
        tasks: TaskStack,
        screen: Screen,
        controls: Controls,
        scans: bool,
    ) -> None:
        self._context, self._tasks, self._screen = context, tasks, screen
        self._controls, self._alarm, self._scans = controls, controls.alarm, scans
        self._usage = UsageCounter(tasks.keyboard)

    def select_by_look(self, selection: Selected, task: Task, now_s: float) -> None:
        """Give the task what the decoder has selected. The key that ends an alarm is not typed."""
        sent = task.select(selection, now_s)
        if self._has_chosen_to_end_the_alarm():
            self._tasks.writer.use_up_chosen()
            self._alarm.clear("the person")
            sent = sent[:-1]
        self._screen.mark(sent)
        if task.is_paced:
            self._screen.void(now_s)

    def select_by_press(self, selection: Selected, now_s: float) -> None:
        """Give the task what a press has selected. Only a look takes the key that ends an alarm."""
        task = self._tasks.writer
        sent = task.select(selection, now_s)
        if self._has_chosen_to_end_the_alarm() and not self._scans:
            task.chosen, sent = None, sent[:-1]
        self._screen.mark((markers.tag(PRESS, selection.key), *sent))
        self._screen.void(now_s)

    def type_chosen(self, task: FreeTyping, now_s: float) -> KeyResult:
        """Press the chosen key on the keyboard."""
        if task.keyboard.layout.keys[task.chosen or ""].calls:  # before anything that could fail
            self._alarm.sound(HELP)
        return task.type_chosen(now_s)

    def carry_out(self, result: KeyResult, task: FreeTyping, now_s: float) -> None:
        """Save, speak and count what a key has done."""
        runs = self._context.runs
        self._screen.mark(tuple(markers.tag(markers.RETRACT, str(n)) for n in result.retracted))
        own = task.keyboard if task is self._tasks.typing else None
        if own:
            self._context.trigger.add(result.key, task.stare.is_long)
        effects.carry_out(result, own, runs.settings, self._controls)
        if own:
            usage, run = self._usage.add(result, own, now_s), runs.run
            self._context.ports.storage.count(usage.measuring(run.engine.drift if run else None, 1))

    def _has_chosen_to_end_the_alarm(self) -> bool:
        task = self._tasks.writer
        ending = self._alarm.ending_key(task.keyboard.page)
        return ending is not None and ending.name == task.chosen
