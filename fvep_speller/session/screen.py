"""What the display was last sent, and which stretch of its flicker may give a selection.

A scene is one state of the keyboard's window, and a gauge is the feedback drawn over its flicker.
The display sends the marker `start` whenever flicker begins.
"""

import math
from dataclasses import replace

from fvep_speller.core import markers
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.decoding.engine.events import Selected
from fvep_speller.session.ports import Ports


class Screen:
    """Sends the display only what is new, and knows which selections came from valid flicker."""

    def __init__(self, ports: Ports) -> None:
        self._ports = ports
        self._scene: Scene | None = None
        self._gauge = Gauge()
        self.flickers = False  # the last scene that was sent did
        self._unsent: tuple[str, ...] = ()
        self._started_s, self._void_until_s = -math.inf, -math.inf

    def observe(self, shown: list[Marker]) -> None:
        """Note the time of the latest `start` among the markers that the display has sent."""
        self._started_s = max([self._started_s, *(t for t, text in shown if text == markers.START)])

    def void(self, now_s: float) -> None:
        """Accept no selection from flicker that has begun by now."""
        self._void_until_s = now_s

    def admits(self, selection: Selected) -> bool:
        """Return whether the selection came from flicker that began after the last `void`."""
        return self._void_until_s < self._started_s < selection.time_s

    def mark(self, texts: tuple[str, ...]) -> None:
        """Send these markers once, with the next frame that is shown."""
        self._unsent += texts

    def forget(self) -> None:
        """Send everything again, since the window no longer shows it."""
        self._scene, self._gauge = None, Gauge()

    def show(self, scene: Scene, gauge: Gauge | None) -> None:
        """Send what has changed. Every scene that is sent begins the flicker afresh."""
        once, self._unsent, gauge = self._unsent, (), gauge or self._gauge
        if scene != self._scene:
            self._scene, self.flickers = scene, scene.flicker
            self._ports.display.send(replace(scene, markers=once + scene.markers))
            once = ()
            if scene.tone:
                self._ports.output.tone(scene.tone)
        if gauge != self._gauge or once:
            self._gauge = replace(gauge, markers=())
            self._ports.display.send(replace(gauge, markers=once + gauge.markers))
