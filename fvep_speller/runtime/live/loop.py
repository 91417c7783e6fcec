"""Runs a session in real time: builds its live ports, ticks it, and answers to the watchdog.

The watchdog (`parent`) is the process that started this one, and restarts it if heartbeats stop.
Ports are the session's interfaces to devices and files. The stimulus is the process that draws the
keyboard, and the monitor is the operator's window.
"""

import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

import pylsl

from fvep_speller.adapters.models.loading import language_model
from fvep_speller.adapters.output.voice import Voice
from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.config.model import Config
from fvep_speller.core.background import Worker, in_background
from fvep_speller.core.button import PRESSED
from fvep_speller.core.errors import for_log
from fvep_speller.core.messages import Report
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.runtime.live.alarm import LiveAlarm
from fvep_speller.runtime.live.button import ButtonListener
from fvep_speller.runtime.live.dashboard import Dashboard, MonitorRequest, View
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from fvep_speller.runtime.live.output import LiveOutput, voice_of
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.session.button import DESKTOP, ButtonFault
from fvep_speller.session.core import Session
from fvep_speller.session.ports import AmplifierPort, Ports, Runnable
from fvep_speller.session.settings import Options
from fvep_speller.session.states import Command, Event, State
from fvep_speller.session.tuning import NewSettings
from fvep_speller.storage.session_files import Defer, SessionFiles

TICK_S = 0.005  # the sleep between ticks of the session
PULSE_S = 0.25  # between heartbeats to the watchdog
# If the monitor does not redraw for this long, heartbeats stop and the watchdog replaces us.
MONITOR_HANG_S = 3.0
DISK_WAIT_S = 10.0  # at the end, for writes that are still queued
# Whether a start after a power cut in that state waits for consent. The others change nothing.
_IS_PAUSE = {State.PAUSED: True, State.STANDBY: True, State.WAITING: False, State.RUNNING: False}


# Builds what runs in the place of a plain session. Its `Defer` runs a job on the disk's thread.
NewSession = Callable[[Options, Ports, Defer], Runnable]


class AbandonedError(Exception):
    """The application was ended from outside, and the session is not over."""


class LiveSession:
    """A `Session` connected to the amplifier, the stimulus, sound, files and the monitor.

    Any thread may call `command`, `press`, `switch_decoder` and `take`. The rest is in `run`.
    """

    def __init__(
        self,
        config: Config,
        options: Options,
        profile: Profile | None,
        amplifier: AmplifierPort,
        stimulus: StimulusProcess,
        parent: Parent,
        new_session: NewSession | None = None,
    ) -> None:
        view = View(config, badge=options.origin.badge)
        self.dashboard = dashboard = Dashboard(view, parent.tell, parent.log)
        self._parent, self._options = parent, options
        self.config = config  # as the file has it, without what the person has set by gaze
        self._saved_config = config  # the last sent to the watchdog, for use after a restart
        self._voiced = config  # whose voice speaks, or is the `_next_voice` that is being loaded
        self._next_voice: Future[Voice] | None = None
        self._terminated = threading.Event()
        self._state: State | None = None  # as at the last tick
        self._is_shut_down = False  # it is being ended, but not by a carer
        self._warning = ""  # the watchdog's, as it stands in the monitor's reminder
        self._disk = Worker(lambda error: dashboard.log(f"Writing raised {for_log(error)}"))
        self._files = SessionFiles(config, dashboard, self._disk.put, parent)
        self._output, self._alarm = LiveOutput(config, dashboard, parent), LiveAlarm(parent)
        setup = setup_for(config, options.source_id, options.origin)
        self._display = LiveDisplay(stimulus, setup, dashboard, is_first=not parent.is_restart)
        devices = (amplifier, self._display, self._output, self._alarm, self._files, dashboard)
        ports = Ports(*devices, in_background, lambda given: language_model(given.config))
        self.session: Runnable = (
            new_session(options, ports, self._files.after_recordings)
            if new_session
            else Session(config.session_settings, options, profile, ports)
        )
        parent.on_request = self._stop_flicker_for
        signal.signal(signal.SIGTERM, lambda *_: self._terminated.set())

    @property
    def refresh_hz(self) -> float:
        return float(self._display.timing["refresh_hz"])

    def command(self, command: MonitorRequest) -> None:
        self.session.ask(command)

    def press(self, heard_by: str = "") -> None:
        """Pass on a press of the person's switch that was heard outside the keyboard's window."""
        self.session.ask(Report(PRESSED, heard_by))

    def switch_decoder(self, name: str) -> None:
        self.session.ask(name)

    def take(self, config: Config, profile: Profile | None = None) -> None:
        """Apply a carer's new settings, with `profile` if they name another profile file."""
        if config.profile_path != self.config.profile_path:
            self._parent.lock(config.profile_path)
        self.config = config
        self.session.ask(NewSettings(config.session_settings, profile))

    def begin_paused(self) -> None:
        """Go from the warning to a pause, within the first tick and so without any flicker."""
        self.session.ask(Event.START)
        self.session.ask(Event.PAUSE)

    def run(self) -> None:
        """Tick the session until it ends, close it, and raise the error that ended it, if any."""
        session, pulsed_s, key = self.session, 0.0, self.config.button.key
        listener = ButtonListener(key, lambda: self.press(DESKTOP)) if key else None
        try:
            self._display.open()  # only now, so that its window comes up in front of the monitor
            while not (session.state is State.ENDED or self._display.failure):
                self._handle_requests()
                session.tick(now_s := pylsl.local_clock())
                self._follow_state()
                self._follow_settings()
                self._files.flush(now_s)
                drawn = time.monotonic() - self.dashboard.drawn_s < MONITOR_HANG_S
                if now_s - pulsed_s >= PULSE_S and drawn:
                    pulsed_s = now_s
                    self._parent.pulse()
                    self._remind(self._parent.alarm.warning)
                    if listener:
                        session.ask(ButtonFault(listener.fault))
                time.sleep(TICK_S)
        finally:
            if listener:
                listener.close()
            self._close()
        failure = self._files.profile_failure if self._options.calibrate_only else None
        if failure := self._display.failure or session.error or failure:
            raise failure

    def _handle_requests(self) -> None:
        """Pass the watchdog's requests on. Raise if it has gone, or SIGTERM has arrived."""
        self._alarm.follow()
        for kind, content in self._parent.requests():
            if kind == "note":
                self.dashboard.note(content)
            elif kind == "end":
                self._is_shut_down = True
                self.session.ask(Event.STOP)
            else:
                self.session.ask(Command[kind.upper()])
        if self._terminated.is_set() or self._parent.gone.is_set():
            raise AbandonedError

    def _stop_flicker_for(self, request: str) -> None:
        """Pass Esc straight on to the stimulus, so that a slow tick cannot hold it up."""
        if request == "pause":
            self._display.stop_flicker()

    def _follow_state(self) -> None:
        """Have a pause kept on disk, until a carer goes on or stops the session."""
        before, state = self._state, self.session.state
        if state is before:
            return
        self._state, is_pause = state, _IS_PAUSE.get(state)
        if state is State.WARNING and self._options.accepted:  # Esc has taken the consent back
            is_pause = True
        elif state is State.ENDED and not self._is_shut_down:
            is_pause = False
        if is_pause is not None:
            self._parent.send("paused", is_pause)

    def _remind(self, warning: str) -> None:
        """Keep the watchdog's warning in the monitor, in front of any other reminder."""
        if warning or self._warning:
            others = self.dashboard.view.reminder.removeprefix(self._warning).strip()
            self._warning = warning
            self.dashboard.set(reminder=f"{warning} {others}".strip())

    def _follow_settings(self) -> None:
        """Switch to any new voice, and give the watchdog changed settings to keep."""
        if self._next_voice and self._next_voice.done():
            built, self._next_voice = self._next_voice, None
            self._output.replace_voice(built.result())
        if not self._next_voice and (shown := self.dashboard.view.config) is not self._voiced:
            before, self._voiced = self._voiced, shown
            if _voice_settings(shown) != _voice_settings(before):
                self._next_voice = in_background(partial(voice_of, shown, self.dashboard.note))
        if (config := self.session.given.config) is not self._saved_config:
            self._saved_config = config
            self._parent.carry("settings", (config, self._options))

    def _close(self) -> None:
        self._parent.send("busy", 2 * DISK_WAIT_S)
        try:
            if self._parent.gone.is_set():
                # The next watchdog's checkpoint ends here, and its application types any key that
                # was chosen. Were this one to type it too, a line could be finished twice.
                self._display.close()
                self._display.reports()
            self.session.close()
        finally:
            self._files.close()
            self._output.close(lets_finish=self.session.completed)
            if not self._disk.close(DISK_WAIT_S):
                self.dashboard.note("The disk does not answer, so the last data is not saved.")


def _voice_settings(config: Config) -> tuple[object, ...]:
    return config.language, config.sound.voice, config.sound.rate, config.banked
