"""Supervises the stimulus process during a session, and receives its LSL markers.

A window that crashes, hangs, loses its marker stream or is moved off its screen is replaced.

The stimulus is the process that draws the flickering keyboard. It is sent scenes (states of the
window) and gauges (feedback), and answers with reports. The markers `start` and `stop` enclose each
stretch of flicker. The monitor is the operator's window.
"""

import time
from dataclasses import asdict, replace
from typing import Any

import pylsl

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.adapters.stimulus.overlap import in_place_of
from fvep_speller.adapters.stimulus.process import EXIT_WAIT_S, StimulusProcess
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import ESCAPE, Gauge, Report, Scene, Setup
from fvep_speller.core.origin import Origin
from fvep_speller.core.targets import Targets
from fvep_speller.keyboard.layout import Action
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.paradigms.table import PARADIGMS
from fvep_speller.session.ports import MonitorPort
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.tuning import CHANGING

START_LIMIT_S = 60.0  # for a new window's first report
HANG_S = 4.0  # an open window that sends no report for this long is replaced
MARKERS_LATE_S = 1.0  # markers that are this late make the inlet reconnect
MARKERS_GONE_S = 10.0  # with no connection to the markers for this long, the window is replaced
LONGEST_TICK_S = 0.25  # a longer pause of this process does not count as the stimulus's silence
RETRY_S = 3.0  # before the next attempt, after a window that did not open
STOPPED = "The keyboard's window stopped, and is being opened again."


def setup_for(config: Config, source_id: str, origin: Origin = Origin.LIVE) -> Setup:
    """Return the `Setup` message: all that the stimulus must know of a config.

    `source_id` is the marker stream's. `origin` says if the EEG is live, simulated or recorded.
    """
    flicker, targets = asdict(config.flicker), asdict(config.shown_targets)
    # A person who can change to another window must not cover their keyboard with it.
    on_top = config.keystrokes and config.keyboard.key_for(Action.SEND) is not None
    display = config.display.as_given() | {"stays_on_top": on_top, "sends_keys": config.keystrokes}
    sensor, port = config.light_sensor, config.serial_triggers
    return Setup(
        source_id, config.lsl.scope, config.paradigm, flicker, targets, display, origin,
        config.seed,
        sensor.corner if sensor.channel else "",
        (port.port, port.baud) if port.port else None,
    )  # fmt: skip


class LiveDisplay:
    """The session's `DisplayPort`.

    If the first window does not open, `failure` is set and no other is tried.
    """

    def __init__(
        self,
        process: StimulusProcess,
        setup: Setup,
        monitor: MonitorPort,
        is_first: bool = True,
        refuses: bool = True,
    ) -> None:
        """With `refuses`, a screen too slow for the paradigm's frequencies counts as a failure."""
        self._refuses = refuses
        self.failure: SpellerError | None = None
        self.window: Report | None = None  # the open window's "ready" report
        self.frames = self.dropped = 0  # of all windows so far
        self._process: StimulusProcess | None = process
        self._setup, self._monitor, self._is_first = setup, monitor, is_first
        self._inlet = MarkerInlet(setup.source_id)
        self._opened = Report("ready", refresh_hz=60.0)  # the last "ready", of any window
        self._earlier = (0, 0)  # frames and dropped ones, of windows that have gone
        self._escapes, self._may_reopen = 0, True  # `_escapes` counts this window's reports of Esc
        self._polled_s = time.monotonic()
        # For how long there has been no report, no inlet, and no sign of markers that are due.
        self._silent_s = self._unconnected_s = self._late_s = 0.0
        # The newest stamp that was sent, that was received, and that no inlet was open for.
        self._marked_s = self._received_s = self._missed_s = 0.0
        self._flickering = self._has_had_its_screen = False
        self._busy = ""  # what the stimulus is doing until its next "ready"
        self._drained: list[Marker] = []  # pulled while a window closed, and not yet returned

    @property
    def ready(self) -> bool:
        is_open = self.window is not None and self._inlet.connected
        return is_open and not (self._busy or self._is_displaced)

    @property
    def _is_displaced(self) -> bool:
        """Whether the screen that the person faces has gone, so that flicker would be useless."""
        return self._has_had_its_screen and not self._opened.has_its_screen

    @property
    def obstacle(self) -> str:
        if self.ready or self._is_first:
            return ""
        if self._is_displaced:
            return (
                "The keyboard's screen is gone. Switch it on or plug it in, or start the speller "
                "anew to use this one."
            )
        if self._busy:
            return self._busy
        if self.window:
            return "The connection to the keyboard's markers is being made again."
        return "The keyboard's window is being opened again."

    @property
    def timing(self) -> dict[str, Any]:
        counts = {"frames": self.frames, "dropped": self.dropped}
        names = ("refresh_hz", "timed", "key_deg", "is_shrunk")
        return {name: getattr(self._opened, name) for name in names} | counts

    def open(self) -> None:
        """Send the setup, which makes the process open its window."""
        self._polled_s = time.monotonic()
        if self._process:
            self._process.show(self._setup)

    def configure(self, settings: SessionSettings) -> None:
        """Send a new setup. The display is not ready until the stimulus has applied it."""
        self._setup = setup_for(settings.config, self._setup.source_id, Origin(self._setup.origin))
        if self._process:
            self._process.show(self._setup)
            self._busy = CHANGING.text

    def in_place_of(self, target: str, page: str, next_page: str) -> tuple[str, ...]:
        shown = (Targets.from_json(self._setup.targets), self._paradigm, self._setup.display)
        return in_place_of(target, page, next_page, *shown)

    @property
    def _paradigm(self) -> Paradigm:
        return PARADIGMS[self._setup.paradigm](**self._setup.flicker)

    def stop_flicker(self) -> None:
        """Act as Esc in the keyboard's window would. Any thread may call this."""
        if (process := self._process) and self.window:
            process.send(ESCAPE)

    def send(self, message: Scene | Gauge) -> None:
        """Pass a scene or a gauge to the window; drop it if none is open.

        A scene carries the count of Esc presses, so one sent before an Esc cannot start flicker.
        """
        if isinstance(message, Scene):
            message = replace(message, escapes=self._escapes)
        if self._process and self.window:
            self._process.show(message)

    def markers(self) -> list[Marker]:
        """Return the new markers, adding a `stop` if the window was lost during flicker."""
        found, self._drained = [*self._drained, *self._inlet.pull()], []
        for time_s, text in found:
            self._received_s = time_s
            self._flickering = text == markers.START or (self._flickering and text != markers.STOP)
        if self._flickering and not (self.window and self._inlet.connected):
            # The `stop` will never come, and nothing is known of what was shown after these.
            self._flickering = False
            found.append(Marker(self._received_s, markers.STOP))
        return found

    def reports(self) -> list[Report]:
        """Return the new reports, and replace a window that has failed. Call this every tick."""
        seconds = min((now_s := time.monotonic()) - self._polled_s, LONGEST_TICK_S)
        self._polled_s, self._silent_s = now_s, self._silent_s + seconds
        if self._process is None:
            if self._silent_s >= 0 and self._may_reopen:
                self._silent_s = -RETRY_S  # delays the next attempt, if the next line raises
                self._process, self._silent_s = StimulusProcess(), 0.0
                self.open()
            return []
        reports: list[Report] = []
        for report in self._process.reports():
            if report.kind == "failed":
                return [*reports, self._drop_window(report.text)]
            self._silent_s = 0.0
            reports += self._handle(report)
            if self._process is None:
                return reports
        if self._silent_s > (HANG_S if self.window else START_LIMIT_S):
            reports.append(self._drop_window("it did not answer"))
        elif self.window and not self._markers_arrive(seconds):
            reports.append(self._drop_window("its marker stream did not appear"))
        if self.ready:
            self._is_first = False
        return reports

    def close(self) -> None:
        """Close the window, and keep its last markers for `markers`."""
        self._may_reopen = False
        if process := self._process:
            process.begin_closing()
            deadline_s = time.monotonic() + EXIT_WAIT_S
            while self.ready and process.alive and time.monotonic() < deadline_s:
                self._drained += self._inlet.pull()
                time.sleep(0.01)
            process.close(max(deadline_s - time.monotonic(), 0))

    def _handle(self, report: Report) -> list[Report]:
        """Update the state from a report, and return the reports that the session should see."""
        if report.kind == "note":
            self._monitor.note(report.text)
            return []
        if report.kind == "moved":
            return [
                self._drop_window("", "The screens have changed, so the keyboard is opened again.")
            ]
        if report.kind == "measuring":
            self._busy = "The screen's refresh rate is being measured."
        if report.kind == "ready":
            self.window = self._opened = report
            self._busy = ""
            self._has_had_its_screen |= report.has_its_screen
            if self._refuses and (why := self._paradigm.objection(report.refresh_hz)):
                self._monitor.note(why)
                lost = self._drop_window(why)
                if self.failure:
                    self.failure = UsageError(why)
                return [lost]
        if report.kind == "closed":
            self._may_reopen = False
        if report.text == "escape":
            self._escapes += 1
        if report.kind in ("ready", "frames"):
            self.frames = self._earlier[0] + report.frames
            self.dropped = self._earlier[1] + report.dropped
            self._marked_s = report.marked_s
            rate = f"{self._opened.refresh_hz:.4g} Hz{'' if self._opened.timed else ', untimed'}"
            self._monitor.set_status("Frames", f"{rate} · {self.dropped} of {self.frames} dropped")
        return [] if report.kind == "frames" else [report]

    def _markers_arrive(self, seconds: float) -> bool:
        """Check the marker stream after `seconds` more; return False if it is gone for good.

        A connection can die silently: the stimulus then reports markers that never arrive, and the
        inlet is made to reconnect.
        """
        if not self._inlet.connected:
            self._unconnected_s, self._late_s = self._unconnected_s + seconds, 0.0
            self._missed_s = pylsl.local_clock()
            return self._unconnected_s < MARKERS_GONE_S
        is_late = self._marked_s > max(self._received_s, self._missed_s)
        self._unconnected_s, self._late_s = 0.0, (self._late_s + seconds if is_late else 0.0)
        if self._late_s > MARKERS_LATE_S:
            self._monitor.log("Markers were sent and did not arrive.")
            self._inlet.disconnect()
        return True

    def _drop_window(self, cause: str, note: str = STOPPED) -> Report:
        """End the stimulus process, and return a "lost" report. An empty `cause` is no failure."""
        if process := self._process:
            in_background(lambda: process.close(0))
        if cause and self._is_first and self._may_reopen:
            self._may_reopen = False
            self.failure = SpellerError(
                f"The keyboard's window could not open ({cause}): PsychoPy needs OpenGL 2, so "
                "check the graphics driver; scripts/setup installs the tested libraries."
            )
        elif self._may_reopen:
            if cause:
                self._monitor.log(f"The stimulus failed: {cause}")
            self._monitor.note(note)
        self._drained += self._inlet.pull()
        self._inlet.disconnect()
        self._silent_s = 0.0 if self.window else -RETRY_S
        self._process = self.window = None
        self._busy = ""
        self._earlier, self._escapes = (self.frames, self.dropped), 0
        self._unconnected_s = self._marked_s = 0.0
        return Report("lost")
