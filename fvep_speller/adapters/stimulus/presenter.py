"""The frame loop of the stimulus process.

It shows the application's scenes and flickers the keys by the paradigm's code. Every change goes
out as an LSL marker, stamped with the time of the flip (buffer swap) that showed it. The flicker
stops at once on Esc, if the application goes quiet, or if the refresh rate seems to have changed.

The application is the parent process, which runs the session; the watchdog is the process that
supervises it. A scene is one state of the keyboard's window, and a gauge is the feedback drawn over
its flicker. An edge is a key's change between OFF and ON. The markers `start` and `stop` enclose
each stretch of flicker.
"""

import gc
import queue
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import cast

import numpy as np
import pylsl

from fvep_speller.adapters.acquisition.marker_stream import push_markers
from fvep_speller.adapters.stimulus.pacing import Pacer, measure_refresh
from fvep_speller.adapters.stimulus.triggers import TriggerPort
from fvep_speller.adapters.stimulus.window import StimulusWindow
from fvep_speller.core import markers
from fvep_speller.core.arrays import Bools, Floats
from fvep_speller.core.light_patch import LightPatch
from fvep_speller.core.messages import ESCAPE, PULSE, STALL_S, Gauge, Report, Scene, Setup, decode
from fvep_speller.core.origin import Origin
from fvep_speller.core.targets import Targets
from fvep_speller.paradigms.codes import Code, Cycle, SingleFlash, edge_markers
from fvep_speller.paradigms.fvep import RandomFlicker
from fvep_speller.paradigms.table import PARADIGMS


class Inbox:
    """Reads JSON lines on a thread, and queues the messages that they encode."""

    def __init__(self, lines: Iterable[bytes]) -> None:
        self._messages: queue.SimpleQueue[Setup | Scene | Gauge | None] = queue.SimpleQueue()
        self._heard_s = time.monotonic()
        self.escaped = threading.Event()  # Esc was pressed outside the window
        threading.Thread(target=self._read, args=(lines,), daemon=True).start()

    @property
    def stalled(self) -> bool:
        """Whether the application has gone quiet, so nobody decodes the flicker."""
        return time.monotonic() - self._heard_s > STALL_S

    def get(self, wait_s: float) -> Setup | Scene | Gauge | None:
        """Return the next message, or None if the application has gone. Raises `queue.Empty`."""
        return self._messages.get(timeout=wait_s)

    def _read(self, lines: Iterable[bytes]) -> None:
        try:
            for line in lines:
                self._heard_s = time.monotonic()
                if line == ESCAPE:
                    self.escaped.set()
                elif line != PULSE:
                    self._messages.put(decode(line))
        finally:
            self._messages.put(None)


PATCH_SLOWING = 3  # the photodiode's patch flickers this many times slower than a key
IDLE_FRAME_S = 0.1  # between frames while nothing flickers
REPORT_EVERY_S = 0.5
ECHO_S = 0.3  # two Esc within this time are one press, seen by the window and by the watchdog
STALLED = Scene(prompt="Please wait", body="The speller is busy. Your text is kept.")
MEASURING = Scene(prompt="Please wait", body="The screen's refresh rate is being measured.")
CHANGING = Scene(prompt="Please wait", body="The keyboard is being changed. Your text is kept.")


class Presenter:
    """Draws the application's scenes, pushes each flip's markers, and sends reports back."""

    def __init__(
        self,
        setup: Setup,
        outlet: pylsl.StreamOutlet,
        inbox: Inbox,
        report: Callable[[Report], None],
    ) -> None:
        self._outlet, self._inbox, self._report = outlet, inbox, report
        self._light, self._triggers = LightPatch(), cast(TriggerPort | None, None)
        self._gauge = Gauge()
        self._unsent: list[str] = []  # markers for the next flip
        self._origin = Origin(setup.origin)  # whether the EEG is live, simulated or recorded
        self._has_pointer = self._origin is not Origin.LIVE  # the mouse then stands in for the gaze
        self._window = StimulusWindow(setup.display, self._has_pointer)
        self._setup: Setup | None = None  # a new setup that `run` has yet to apply
        self._notes = self._arrange(setup, lambda: None)
        self._has_shown_scene = False  # until then, no key press counts as an answer
        self._scene = Scene()
        # Presses of Esc, and the last one's time. A scene that knows of fewer does not flicker.
        self._escapes, self._escaped_s = 0, -ECHO_S
        self._open = True
        self._pointed: str | None = None
        self._reported_s = self._marked_s = 0.0
        self._said_struggling = False
        self._pacer = Pacer(measure_refresh(lambda: self._frame(None, []), time.sleep))

    def run(self) -> None:
        """Show scenes until the application ends or the window is closed."""
        place = self._window.place
        self._begin(self._notes if place.is_on_wanted_screen else [place.note, *self._notes])
        try:
            while self._open:
                if self._next_scene(IDLE_FRAME_S):
                    self._play(list(self._scene.markers))
                elif self._open:
                    self._frame(None, [])
                self._poll()
                if setup := self._setup:
                    self._setup = None
                    self._begin(self._arrange(setup, self._poll))
        finally:
            self._window.close()

    def _arrange(self, setup: Setup, progress: Callable[[], None]) -> list[str]:
        self._targets = Targets.from_json(setup.targets)
        self._paradigm = PARADIGMS[setup.paradigm](**setup.flicker)
        # Each stretch has a generator of its own, so that its length cannot change the next.
        self._seeds, self._light_corner = np.random.SeedSequence(setup.seed), setup.light_corner
        if self._triggers:
            self._triggers.close()
        self._triggers = None
        if setup.triggers:
            names = [name for page in self._targets.pages for name in page.names]
            tell = lambda text: self._report(Report("note", text))  # noqa: E731
            self._triggers = TriggerPort(*setup.triggers, list(dict.fromkeys(names)), tell)
        self._window.use_display(setup.display)
        return self._window.arrange(self._targets, self._paradigm, progress)

    def _begin(self, notes: list[str]) -> None:
        """Get ready to flicker under a new setup, and report that."""
        self._start_code()  # the first is slow to make
        gc.unfreeze()
        gc.collect()
        gc.freeze()  # or a collection would go through all of PsychoPy, and take several frames
        refresh = self._pacer.refresh
        for note in filter(None, [*notes, refresh.note, self._paradigm.warning(refresh.rate_hz)]):
            self._report(Report("note", note))
        self._report_ready()

    def _poll(self) -> None:
        """Handle key presses and send a heartbeat. This must go on during any slow work."""
        self._take_inputs()
        self._report_frames(pylsl.local_clock())

    def _play(self, pending: list[str]) -> None:
        """Show the current scene, and go on for as long as one flicker leads to another."""
        while self._open:
            self._window.stage(self._scene, self._footer())
            if self._triggers:
                self._triggers.reopen()
            self._take_inputs()
            if not self._scene.flicker or self._scene.escapes < self._escapes or not self._open:
                self._frame(None, pending)
                self._has_shown_scene = True
                return
            self._flicker(pending)
            pending = []

    def _flicker(self, pending: list[str]) -> None:
        """Flicker until the next scene or an interruption, then show one dark frame.

        The `pending` markers go out with the first frame, and the next scene's with the dark one.
        """
        keys, code = self._start_code()
        shown: Bools | Floats = np.zeros(len(keys), bool)
        pending, late = [*pending, *code.opening], 0
        ending: Sequence[str] = ()
        is_in_doubt = False
        self._pacer.rest()
        self._gauge = replace(self._gauge, filling=None)  # it belongs to the last flicker
        while True:
            if self._next_scene(self._pacer.wait_s(pylsl.local_clock())):
                ending = self._scene.markers
                break
            began_s = pylsl.local_clock()
            self._take_inputs()
            if not self._open or self._scene.escapes < self._escapes:
                break
            if self._inbox.stalled:
                self._show_notice(STALLED, Report("stalled"))
                break
            if is_in_doubt := self._pacer.is_in_doubt:
                self._show_notice(MEASURING, Report("measuring"))
                break
            on = code.next_frame(late)
            if self._light_corner:
                pending += self._light.advance(self._pacer.refresh.rate_hz)
            flip_s = self._frame(on, pending + edge_markers(keys, shown, on))
            shown, pending, late = on, [], self._pacer.flipped(began_s, flip_s)
            code.flipped(flip_s)
            self._report_frames(flip_s)
        darkened = edge_markers(keys, shown, np.zeros_like(shown)) + self._light.stop()
        self._frame(None, [*pending, *darkened, markers.STOP, *ending])
        if is_in_doubt:
            self._measure_again()

    def _show_notice(self, notice: Scene, report: Report) -> None:
        """Replace the scene by `notice` until the application sends another, and send `report`."""
        scene = self._scene
        kept = {x: getattr(scene, x) for x in ("line", "earlier", "alarm", "switch_key")}
        self._scene = replace(notice, **kept)
        self._report(report)

    def _measure_again(self) -> None:
        """Measure the refresh rate again, and report it, with a marker if it has changed."""

        def flip() -> float:
            self._poll()
            return self._frame(None, [])

        self._window.stage(self._scene, self._footer())
        before, after = self._pacer.refresh, measure_refresh(flip, time.sleep)
        self._pacer.follow(after, pylsl.local_clock())
        if not after.is_like(before):
            self._said_struggling = False
            rate = f"{after.rate_hz:.2f}" if after.timed else markers.NO_KEY
            self._unsent.append(markers.tag(markers.REFRESH, rate))
            change = f"The screen's refresh has changed from {before} to {after}."
            self._report(Report("note", f"{change} {after.note or 'The flicker keeps its pace.'}"))
        self._report_ready()

    def _start_code(self) -> tuple[Sequence[str], Code]:
        """Return the names of the scene's keys, and a new code that gives their levels."""
        rng = np.random.default_rng(self._seeds.spawn(1)[0])
        if self._scene.shows == "flash":
            return [markers.FLASH], SingleFlash(self._pacer.refresh.rate_hz)
        if self._scene.shows == "flashes":
            return [markers.FLASH], RandomFlicker(1, self._pacer.refresh.rate_hz, rng)
        if self._scene.shows == "patch":
            # Slow, so that no delay can be taken for the next edge.
            slowed_hz = PATCH_SLOWING * self._pacer.refresh.rate_hz
            return [markers.FLASH], RandomFlicker(1, slowed_hz, rng)
        keys, paradigm = self._paradigm.shown_in(self._scene, self._targets)
        if self._scene.shows == "still":
            return keys, Cycle(np.zeros((len(keys), 1), bool), 1)
        return keys, paradigm.start(keys, self._pacer.refresh.rate_hz, rng)

    def _frame(self, on: Bools | Floats | None, texts: list[str]) -> float:
        """Draw and flip one frame, push the markers `texts`, and return the flip's LSL time."""
        texts, self._unsent = [*self._unsent, *texts], []
        if self._has_pointer and self._window.pointed != self._pointed:
            self._pointed = self._window.pointed
            texts = [*texts, markers.tag(markers.GAZE, self._pointed or markers.NO_KEY)]
        stamps_s = []
        self._window.draw(None if on is None else on.astype(float), self._gauge)
        if self._light_corner:
            self._window.draw_light_patch(self._light_corner, self._light.is_on)
        # The clock is read inside the callback: PsychoPy evaluates arguments when it queues them.
        self._window.flip(lambda: stamps_s.append(pylsl.local_clock()))
        if self._triggers:
            texts += self._triggers.send(texts)
        push_markers(self._outlet, texts, stamps_s[0])
        self._marked_s = stamps_s[0] if texts else self._marked_s
        if any(text.startswith(markers.SELECT) for text in texts):
            self._report(Report("selected"))
        return float(stamps_s[0])

    def _next_scene(self, wait_s: float) -> bool:
        """Wait up to `wait_s` for a new scene, applying any gauges; return whether one came."""
        until_s = pylsl.local_clock() + wait_s
        try:
            while isinstance(scene := self._inbox.get(wait_s), Gauge):
                self._gauge, self._unsent = scene, [*self._unsent, *scene.markers]
                wait_s = max(until_s - pylsl.local_clock(), 0)
        except queue.Empty:
            return False
        if scene is None:
            self._open = False
            return False
        if isinstance(scene, Setup):  # end the flicker; `run` then applies the setup
            kept = {x: getattr(self._scene, x) for x in ("alarm", "switch_key")}
            self._setup, scene = scene, replace(CHANGING, **kept)
        self._scene = scene if scene.shows != "message" else replace(scene, flicker=False)
        return True

    def _take_inputs(self) -> None:
        """Report the window's key presses, and end the loop if it was closed or moved."""
        names = self._window.inputs()
        if self._inbox.escaped.is_set():
            self._inbox.escaped.clear()
            names.insert(0, "escape")
        for name in names:
            if name == "escape":
                if time.monotonic() - self._escaped_s >= ECHO_S:
                    self._escapes, self._escaped_s = self._escapes + 1, time.monotonic()
                    self._report(Report("key", name))
            elif name == "own key":
                self._report(Report("switch"))
            elif name in ("close", "moved"):
                self._open = False
                self._report(Report("closed" if name == "close" else "moved"))
            elif self._has_shown_scene and (
                name in ("space", "enter") or self._scene.shows == "message"
            ):
                self._report(Report("key", name))

    def _report_ready(self) -> None:
        pacer, window = self._pacer, self._window
        ready = Report(
            "ready",
            refresh_hz=pacer.refresh.rate_hz,
            timed=pacer.refresh.timed,
            frames=pacer.frames,
            dropped=pacer.dropped,
            key_deg=round(window.geometry.key_deg, 2),
            is_shrunk=window.geometry.is_shrunk,
            sizes_px=window.sizes_px,
            has_its_screen=window.place.is_on_wanted_screen,
            has_priority=window.has_priority,
        )
        self._report(ready)

    def _report_frames(self, now_s: float) -> None:
        """Report the frame counts twice a second, and warn once if many frames are late."""
        if now_s - self._reported_s < REPORT_EVERY_S:
            return
        self._reported_s, pacer = now_s, self._pacer
        self._report(
            Report("frames", frames=pacer.frames, dropped=pacer.dropped, marked_s=self._marked_s)
        )
        if pacer.struggling and not self._said_struggling:
            self._said_struggling = True
            text = (
                f"The screen is not keeping up with {pacer.refresh.rate_hz:.0f} Hz. Typing goes on "
                "from what is really shown; close other programs or lower the resolution."
            )
            self._report(Report("note", text))

    def _footer(self) -> str:
        refresh = self._pacer.refresh
        parts = [
            self._origin.badge,
            "Esc stops the flicker",
            f"{refresh.rate_hz:.4g} Hz" if refresh.timed else "untimed run",
            f"{self._pacer.dropped} dropped frames",
        ]
        return "   ·   ".join(filter(None, parts))
