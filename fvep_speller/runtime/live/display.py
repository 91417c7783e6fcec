"""The stimulus process and its marker stream through a session. One that fails is replaced."""

import time
from dataclasses import asdict, replace
from typing import Any

import pylsl

from fvep_speller.adapters.acquisition.marker_stream import MarkerInlet
from fvep_speller.adapters.stimulus.process import EXIT_WAIT_S, StimulusProcess
from fvep_speller.config.model import Config
from fvep_speller.core import markers
from fvep_speller.core.background import in_background
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.markers import Marker
from fvep_speller.core.messages import ESCAPE, Gauge, Report, Scene, Setup
from fvep_speller.core.origin import Origin
from fvep_speller.paradigms.table import PARADIGMS
from fvep_speller.session.ports import MonitorPort
from fvep_speller.session.settings import SessionSettings
from fvep_speller.session.tuning import CHANGING

START_LIMIT_S = 60.0
HANG_S = 4.0  # without a report from an open window
MARKERS_LATE_S, MARKERS_GONE_S = 1.0, 10.0  # after which the inlet, or else the window, is renewed
LONGEST_TICK_S = 0.25  # time in which this process stood still does not count against the other
RETRY_S = 3.0  # after a window that did not open
STOPPED = "The keyboard's window stopped, and is being opened again."


def setup_for(config: Config, source_id: str, origin: Origin = Origin.LIVE) -> Setup:
    """Return what the stimulus must know of a config."""
    flicker, targets = asdict(config.flicker), asdict(config.shown_targets)
    display = config.display.as_given()
    return Setup(source_id, config.lsl.scope, config.paradigm, flicker, targets, display, origin)


class LiveDisplay:
    """The display port. A first window that does not open sets `failure`, and is not replaced."""

    def __init__(
        self,
        process: StimulusProcess,
        setup: Setup,
        monitor: MonitorPort,
        is_first: bool = True,
        refuses: bool = True,
    ) -> None:
        """If it `refuses`, a screen too slow for the frequencies counts as a failure."""
        self._refuses = refuses
        self.failure: SpellerError | None = None
        self.window: Report | None = None  # what it reported when it opened
        self.frames = self.dropped = 0  # of all windows so far
        self._process: StimulusProcess | None = process
        self._setup, self._monitor, self._is_first = setup, monitor, is_first
        self._inlet = MarkerInlet(setup.source_id)
        self._opened = Report("ready", refresh_hz=60.0)
        self._earlier = (0, 0)  # frames and dropped ones, of windows that have gone
        self._escapes, self._replaces = 0, True
        self._asked_s = time.monotonic()
        # For how long there has been no report, no inlet, and no sign of markers that are due.
        self._silent_s = self._deaf_s = self._late_s = 0.0
        # The newest stamp that was sent, that was received, and that no inlet was open for.
        self._marked_s = self._received_s = self._unheard_s = 0.0
        self._flickering = self._has_had_its_screen = False
        self._busy = ""  # what the stimulus is doing until its next "ready"
        self._last: list[Marker] = []

    @property
    def ready(self) -> bool:
        is_open = self.window is not None and self._inlet.connected
        return is_open and not (self._busy or self._is_displaced)

    @property
    def _is_displaced(self) -> bool:
        """The person faces a screen that has gone, so flicker on another would serve nobody."""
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
        return {x: getattr(self._opened, x) for x in ("refresh_hz", "timed", "key_deg")} | counts

    def open(self) -> None:
        self._asked_s = time.monotonic()
        if self._process:
            self._process.show(self._setup)

    def configure(self, settings: SessionSettings) -> None:
        self._setup = setup_for(settings.config, self._setup.source_id, Origin(self._setup.origin))
        if self._process:
            self._process.show(self._setup)
            self._busy = CHANGING.text

    def stop_flicker(self) -> None:
        """Act as Esc in the keyboard's window would. Any thread may call this."""
        if (process := self._process) and self.window:
            process.send(ESCAPE)

    def send(self, message: Scene | Gauge) -> None:
        if isinstance(message, Scene):
            message = replace(message, escapes=self._escapes)
        if self._process and self.window:
            self._process.show(message)

    def markers(self) -> list[Marker]:
        found, self._last = [*self._last, *self._inlet.pull()], []
        for time_s, text in found:
            self._received_s = time_s
            self._flickering = text == markers.START or (self._flickering and text != markers.STOP)
        if self._flickering and not (self.window and self._inlet.connected):
            # The `stop` will never come, and nothing is known of what was shown after these.
            self._flickering = False
            found.append(Marker(self._received_s, markers.STOP))
        return found

    def reports(self) -> list[Report]:
        seconds = min((now_s := time.monotonic()) - self._asked_s, LONGEST_TICK_S)
        self._asked_s, self._silent_s = now_s, self._silent_s + seconds
        if self._process is None:
            if self._silent_s >= 0 and self._replaces:
                self._silent_s = -RETRY_S  # should this raise
                self._process, self._silent_s = StimulusProcess(), 0.0
                self.open()
            return []
        heard: list[Report] = []
        for report in self._process.reports():
            if report.kind == "failed":
                return [*heard, self._lose(report.text)]
            self._silent_s = 0.0
            heard += self._take(report)
            if self._process is None:
                return heard
        if self._silent_s > (HANG_S if self.window else START_LIMIT_S):
            heard.append(self._lose("it did not answer"))
        elif self.window and not self._markers_arrive(seconds):
            heard.append(self._lose("its marker stream did not appear"))
        self._is_first &= not self.ready
        return heard

    def close(self) -> None:
        self._replaces = False
        if process := self._process:
            process.begin_closing()
            deadline_s = time.monotonic() + EXIT_WAIT_S
            while self.ready and process.alive and time.monotonic() < deadline_s:
                self._last += self._inlet.pull()
                time.sleep(0.01)
            process.close(max(deadline_s - time.monotonic(), 0))

    def _take(self, report: Report) -> list[Report]:
        if report.kind == "note":
            self._monitor.note(report.text)
            return []
        if report.kind == "moved":
            return [self._lose("", "The screens have changed, so the keyboard is opened again.")]
        if report.kind == "measuring":
            self._busy = "The screen's refresh rate is being measured."
        if report.kind == "ready":
            self.window = self._opened = report
            self._busy = ""
            self._has_had_its_screen |= report.has_its_screen
            paradigm = PARADIGMS[self._setup.paradigm](**self._setup.flicker)
            if self._refuses and (why := paradigm.objection(report.refresh_hz)):
                self._monitor.note(why)
                lost = self._lose(why)
                self.failure = self.failure and UsageError(why)
                return [lost]
        self._replaces &= report.kind != "closed"
        self._escapes += report.text == "escape"
        if report.kind in ("ready", "frames"):
            self.frames = self._earlier[0] + report.frames
            self.dropped = self._earlier[1] + report.dropped
            self._marked_s = report.marked_s
            rate = f"{self._opened.refresh_hz:.4g} Hz{'' if self._opened.timed else ', untimed'}"
            self._monitor.set_status("Frames", f"{rate} · {self.dropped} of {self.frames} dropped")
        return [] if report.kind == "frames" else [report]

    def _markers_arrive(self, seconds: float) -> bool:
        """A connection can die without a word: markers are then reported, and do not come."""
        if not self._inlet.connected:
            self._deaf_s, self._late_s = self._deaf_s + seconds, 0.0
            self._unheard_s = pylsl.local_clock()
            return self._deaf_s < MARKERS_GONE_S
        is_late = self._marked_s > max(self._received_s, self._unheard_s)
        self._deaf_s, self._late_s = 0.0, self._late_s + seconds if is_late else 0.0
        if self._late_s > MARKERS_LATE_S:
            self._monitor.log("Markers were sent and did not arrive.")
            self._inlet.disconnect()
        return True

    def _lose(self, cause: str, note: str = STOPPED) -> Report:
        """Without a `cause`, it has not failed."""
        if process := self._process:
            in_background(lambda: process.close(0))
        if cause and self._is_first and self._replaces:
            self._replaces = False
            self.failure = SpellerError(
                f"The keyboard's window could not open ({cause}): PsychoPy needs OpenGL 2, so "
                "check the graphics driver; scripts/setup installs the tested libraries."
            )
        elif self._replaces:
            if cause:
                self._monitor.log(f"The stimulus failed: {cause}")
            self._monitor.note(note)
        self._last += self._inlet.pull()
        self._inlet.disconnect()
        self._silent_s = 0.0 if self.window else -RETRY_S
        self._process = self.window = None
        self._busy = ""
        self._earlier, self._escapes = (self.frames, self.dropped), 0
        self._deaf_s = self._marked_s = 0.0
        return Report("lost")
