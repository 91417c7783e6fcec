"""Drives a session in real time, on its live ports."""

import queue
import signal
import threading
import time
from functools import partial

import pylsl

from fvep_speller.adapters.models.loading import language_model
from fvep_speller.adapters.output.awake import Awake
from fvep_speller.adapters.output.voice import Voice
from fvep_speller.adapters.stimulus.process import StimulusProcess
from fvep_speller.config.model import Config
from fvep_speller.core.background import Worker, in_background
from fvep_speller.core.errors import RenewalError, for_log
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.runtime.live.amplifier import LiveAmplifier
from fvep_speller.runtime.live.dashboard import Dashboard
from fvep_speller.runtime.live.display import LiveDisplay, setup_for
from fvep_speller.runtime.live.output import LiveOutput, voice_of
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.runtime.watchdog.escape import EscapeKey
from fvep_speller.session.core import Session
from fvep_speller.session.ports import Ports
from fvep_speller.session.settings import Options
from fvep_speller.session.states import Event, State
from fvep_speller.session.view import Command, View
from fvep_speller.storage.session_files import SessionFiles

TICK_S = 0.005
PULSE_S = 0.25
MONITOR_HANG_S = 3.0  # after which the pulse stops, so that the watchdog replaces this process
DISK_WAIT_S = 10.0


class AbandonedError(Exception):
    """The application was ended from outside, and the session is not over."""


class LiveSession:
    """`command`, `switch_decoder` and `take` are for any thread; all else runs in `run`."""

    def __init__(
        self,
        config: Config,
        options: Options,
        profile: Profile | None,
        amplifier: LiveAmplifier,
        stimulus: StimulusProcess,
        parent: Parent,
    ) -> None:
        view = View(config, badge=options.origin.badge)
        self.dashboard = dashboard = Dashboard(view, parent.tell, parent.log)
        self._parent, self._options = parent, options
        self.config = config  # as the file has it, without what the person has set by gaze
        self._settings: queue.SimpleQueue[tuple[Config, Voice | None]] = queue.SimpleQueue()
        self._must_renew = False
        self._escape_key = EscapeKey()  # for while there is no keyboard's window to hear it
        self._terminated = threading.Event()
        self._disk = Worker(lambda error: dashboard.log(f"Writing raised {for_log(error)}"))
        self._files = SessionFiles(config, dashboard, self._disk.put, parent)
        self._output = LiveOutput(config, dashboard, parent)
        setup = setup_for(config, options.source_id, options.origin)
        self._display = LiveDisplay(stimulus, setup, dashboard, is_first=not parent.is_restart)
        devices = (amplifier, self._display, self._output, self._files, dashboard)
        ports = Ports(*devices, in_background, partial(language_model, config))
        self.session = Session(config, options, profile, ports)
        signal.signal(signal.SIGTERM, lambda *_: self._terminated.set())

    def command(self, command: Command) -> None:
        self.session.ask(command)

    def switch_decoder(self, name: str) -> None:
        self.session.ask(name)

    def take(self, config: Config) -> None:
        """The settings of the dialog. It may wait for the disk."""
        old, self.config = self.config, config
        self._parent.carry("settings", (config, self._options))
        is_new = (old.sound.voice, old.sound.rate) != (config.sound.voice, config.sound.rate)
        self._settings.put((config, voice_of(config, self.dashboard.note) if is_new else None))

    def run(self) -> None:
        session, pulsed_s, awake = self.session, 0.0, in_background(Awake)
        try:
            self._display.open()  # only now, so that its window comes up in front of the monitor
            while not (session.state is State.ENDED or self._display.failure):
                self._hear_watchdog()
                self._take_settings()
                if self._escape_key.was_pressed() and not self._display.window:
                    session.ask(Command.PAUSE)
                session.tick(now_s := pylsl.local_clock())
                self._files.flush(now_s)
                drawn = time.monotonic() - self.dashboard.drawn_s < MONITOR_HANG_S
                if now_s - pulsed_s >= PULSE_S and drawn:
                    pulsed_s = now_s
                    self._parent.pulse()
                time.sleep(TICK_S)
        finally:
            awake.add_done_callback(lambda held: held.result().close())
            self._close()
        failure = self._files.profile_failure if self._options.calibrate_only else None
        if failure := self._display.failure or session.error or failure:
            raise failure

    def _hear_watchdog(self) -> None:
        for kind, text in self._parent.requests():
            if kind == "alarm":
                self.session.alarm.take_over(text)
            elif kind == "note":
                self.dashboard.note(text)
            elif kind == "end":
                self.session.ask(Event.STOP)
            else:
                self.session.ask(Command[kind.upper()])
        if self._terminated.is_set() or self._parent.gone.is_set():
            raise AbandonedError

    def _take_settings(self) -> None:
        # A key on its way to the screen must be typed from the keys that it was chosen among.
        if self._must_renew and not self.session.agenda.writing.chosen:
            raise RenewalError
        for _ in range(self._settings.qsize()):
            config, voice = self._settings.get()
            if voice:
                self._output.take_voice(voice)
            shown = self.dashboard.view.config
            keys = {"phrases": shown.phrases, "words": shown.words}
            self._must_renew |= keys != {"phrases": config.phrases, "words": config.words}
            self.session.ask(config.with_keys(**keys))

    def _close(self) -> None:
        self._parent.send("busy", 2 * DISK_WAIT_S)
        try:
            self.session.close()
        finally:
            self._files.close()
            self._output.close(lets_finish=self.session.completed or self._must_renew)
            if not self._disk.close(DISK_WAIT_S):
                self.dashboard.note("The disk does not answer, so the last data is not saved.")
