"""What the session does about the person's button, whatever a press is for.

The button is a switch that the person works with a muscle, and that presses one key. That key is
never a carer's. A scene is one state of the keyboard's window. Proof is what shows the watchdog
that the person could call.
"""

import math
import re
from dataclasses import replace
from typing import NamedTuple

from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Scene
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.session.screen import Screen
from fvep_speller.session.states import KEYS, Command
from fvep_speller.session.tasks.base import TaskContext
from fvep_speller.session.tasks.free_typing import FreeTyping

DESKTOP = "desktop"  # the text of a report of a press that was heard whichever window had the focus
ECHO_S = 2.0  # for this long after such a press, a window's report is of the same one


class ButtonFault(NamedTuple):
    """Why presses would not arrive, in words; empty once they would again."""

    text: str


class Button:
    """A button whose presses select nothing, as in a session without one.

    `Confirming` and `Scanning` give them a use.
    """

    def __init__(self, context: TaskContext, screen: Screen) -> None:
        self.settings = context.settings.button
        self.fault = ""  # as in `ButtonFault`
        self._context, self._screen = context, screen
        self._heard_s = -math.inf  # the last press, whether or not it counted
        self._on_desktop_s = -math.inf
        self._pressed_s: float | None = None  # one that counts, and has not been acted on

    def press(self, now_s: float, heard_by: str) -> None:
        """Take in a press. Of a burst only the first counts, be it bounce, tremor or repetition.

        `heard_by` is DESKTOP, or else empty for one of our windows, which may be late.
        """
        if heard_by == DESKTOP:
            self._on_desktop_s = now_s
        elif now_s - self._on_desktop_s < ECHO_S:
            return
        if now_s - self._heard_s >= self.settings.ignore_s:
            self._pressed_s = now_s
        self._heard_s = now_s

    def take_fault(self, fault: ButtonFault) -> None:
        """Keep the fault, and tell the monitor of its beginning and end."""
        if fault.text != self.fault:
            self.fault = fault.text
            self._context.note(fault.text or "The switch is heard again.")

    def command_of(self, key: str) -> Command | None:
        """Return what a carer asks for with this key of the keyboard's window."""
        if key in ("space", "enter"):
            return Command.START if key == self.settings.carers_key else None
        return KEYS[key]

    def select(self, now_s: float, task: FreeTyping | None, shown: list[Marker]) -> Selected | None:
        """Return what a press selects now. Call it at every tick, with the screen's new markers.

        `task` is None unless the person is typing or copying.
        """
        return None

    def answer(self, now_s: float) -> None:
        """Take note that the decoder has selected by itself, or that a carer has come."""

    def lacking(self, now_s: float, by_eeg: OutageCause | None) -> OutageCause | None:
        """Return why a running task gives no proof, given what the EEG says; None if it does."""
        return by_eeg

    def decorate(self, scene: Scene) -> Scene:
        """Return the scene with the button's key, and with texts that name the carer's."""
        if self.settings.carers_key != "space":
            # Not "enter", which is translated as what the person's own key of that name does.
            name = self._context.settings.language.translated("Enter key").removesuffix(" key")
            body, alarm = (name.join(re.split(r"\bSpace\b", x)) for x in (scene.body, scene.alarm))
            scene = replace(scene, body=body, alarm=alarm)
        return replace(scene, switch_key=self.settings.window_key)
