"""The watchdog: starts the application, and replaces one that dies or hangs.

It owns all that must outlast an application: the alarm and its deadline, stdout, the log file, the
session's last checkpoint, the locks on the person's files, the hold on sleep, and the listener for
Esc. Its reserve is a process that has a copy of this, and takes over if the watchdog is killed.

The application is the process that runs the session. It has two windows: the monitor, for the
operator, and the keyboard, drawn by its child process, the stimulus. A checkpoint is the state from
which a restarted application goes on. A registered decoder is one that a user's Python program
supplies.
"""

import contextlib
import math
import os
import pickle
import queue
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from fvep_speller.adapters.output.awake import held_awake
from fvep_speller.core.background import in_background
from fvep_speller.core.crashes import EXIT_PREFIX, Crash
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.heartbeat import HELP, Heartbeat, OutageCause
from fvep_speller.core.processes import ESCAPE_LINE, UNSAVED, stopped_by_signals
from fvep_speller.runtime.watchdog import service
from fvep_speller.runtime.watchdog.alarm import HeldAlarm
from fvep_speller.runtime.watchdog.channel import AlarmState, Configuration, Start
from fvep_speller.runtime.watchdog.child import Application
from fvep_speller.runtime.watchdog.escape import listen_for_escape
from fvep_speller.runtime.watchdog.flags import PAUSE, FlagFiles
from fvep_speller.runtime.watchdog.locks import FileLocks
from fvep_speller.runtime.watchdog.output import LogFile, loggable
from fvep_speller.runtime.watchdog.reserve import Duty, Reserve

START_LIMIT_S = 60.0  # for a new application's first sign of life
RETRY_S = 3.0  # the wait before a restart, if the last application never began to work
TICK_S = 0.1
LONGEST_TICK_S = 0.5  # a longer pause of the watchdog does not count as the application's silence
REPORT_S = 0.5  # between the watchdog's own signs of life, to its reserve and to systemd
DISK_WAIT_S = 3.0  # at the end, for a call or a pause to reach the disk

Print = Callable[[str], None]


class Watchdog:
    """`out` and `err` print without waiting. `call` runs a registered decoder's function."""

    def __init__(
        self,
        start: Start,
        out: Print,
        err: Print,
        call: Callable[..., Any],
        heartbeat: Heartbeat | None = None,
    ) -> None:
        self._start, self._err, self._call = start, err, call
        self._log, self._locks, self._flags = LogFile(), FileLocks(), FlagFiles(self._note)
        self._alarm = HeldAlarm(heartbeat or Heartbeat(), self._flags, self._note)
        self._configuration: Configuration | None = None
        self._commands = 0  # as in `AlarmState`
        self._application: Application | None = None
        self._crash = Crash()  # what the present application printed as it died
        self._carried: dict[str, bytes] = {}  # pickles by name, kept for the next application
        self._reserve = Reserve(self._carried)
        # Once somebody may be relying on it, the deadline runs and no failure ends the program.
        # An icon's start counts from the first moment, since at log-in nobody may be there.
        self._is_relied_on = start.arguments.command == "start"
        self._is_loading = True  # the first application has neither reported nor failed yet
        self._has_run = False  # a session has begun
        self._hears_escape = False
        self._is_running = False  # the present application runs that session
        self._has_worked = False  # the last application got that far
        self._stopping = self._by_hand = False
        self._exit: tuple[int, str] | None = None  # status and reason, if it ended on purpose
        self._patience_s = 0.0  # until the application counts as hung
        self._ticked_s = self._heard_s = time.monotonic()
        self._reported_s = -math.inf
        self._escaped_s = -math.inf  # when Esc was last pressed
        self._takers: dict[str, Callable[[Any], None]] = {
            "line": out,
            "tell": err,
            "log": self._log.add,
            "configure": self._configure,
            "paused": partial(self._flags.set, PAUSE),
            "proof": self._take_proof,
            "alarm": self._set_alarm,
            "standby": self._stand_by,
            "stderr": self._relay,
        }

    def take_over(self, duty: Duty, carried: dict[str, bytes]) -> None:
        """Go on where another watchdog was. If its alarm sounded, this one's does at once."""
        self._is_relied_on, self._is_loading, self._has_run = True, False, duty.has_run
        self._carried.update(carried)
        if duty.configuration:
            self._configure(duty.configuration)
        if duty.cause:
            self._alarm.sound(duty.cause)
        if duty.must_pause:
            self._escape()
        self._listen_for_escape()
        in_background(partial(self._lock_again, duty))
        self._note(
            f"The watchdog has ended, and process {os.getpid()} has taken over. Stop in either "
            "window ends it, as does SIGTERM."
        )

    def run(self) -> None:
        """Return when the session has ended. Raises what it ended with."""
        service.notify("READY=1")
        try:
            # Ctrl+Z would hold the alarm back while typing went on.
            with stopped_by_signals(self.stop, ignored=["SIGTSTP"]), held_awake():
                while (failure := self._watch_one()) is not None:
                    self._recover(failure)
            self._reserve.dismiss()
        except (SpellerError, KeyboardInterrupt):
            self._reserve.dismiss()
            # What `start` ends with has been shown in a window, and closed by a carer.
            if not (service.is_service() and self._start.arguments.command == "start"):
                raise
        finally:
            self._close()
        # A service that gets this far was ended on purpose, and only a carer may end it for good.
        if service.is_service() and self._stopping and not self._by_hand:
            raise service.TerminatedError("It was ended by a signal.")

    def stop(self, by_hand: bool) -> None:
        """End the session. If a person did that `by_hand`, it also clears a fault's alarm."""
        self._stopping, self._by_hand = True, by_hand

    def _close(self) -> None:
        service.notify("STOPPING=1")
        if self._by_hand and self._alarm.cause != HELP:
            self._alarm.clear()
        self._flags.close(DISK_WAIT_S)
        self._locks.close()
        self._reserve.hand_over()  # it is still there after a fault in this process's own code
        self._alarm.close()
        self._print_unsaved()
        self._log.close(1.0)

    def _print_unsaved(self) -> None:
        """Print the text that no application has got onto the disk."""
        finished, line = pickle.loads(self._carried.get(UNSAVED, pickle.dumps(((), None))))
        for text in filter(None, [*(text for _, text in finished), line]):
            self._err(f"This line could not be saved: {text}")

    def _watch_one(self) -> str | None:
        """Run one application. Return how it failed, or None if the session is over."""
        start = self._start._replace(carried=self._carried if self._has_run else None)
        try:
            application = self._application = Application(start)
        except OSError as error:
            self._is_loading = False
            return f"could not be started ({error.strerror})"
        self._is_running, self._exit, self._patience_s = False, None, START_LIMIT_S
        self._crash, self._commands, hung = Crash(), 0, False
        self._tell_alarm()
        self._report()
        if self._may_have_missed_escape:
            application.tell("pause")
        try:
            hung = not self._follow(application)
        finally:
            self._application, status = None, application.end(hung and not self._stopping)
        for message in filter(None, application.received()):
            self._take(*message)
        self._has_worked, self._is_running, self._is_loading = self._is_running, False, False
        if self._exit is None and not (hung or self._is_relied_on or self._stopping):
            self._exit = (1, self._crash.explain("The speller could not start", status))
        if self._exit is None:
            return "stopped answering" if hung else f"ended with status {status}"
        if self._exit[0]:
            error_at_exit = (UsageError if self._exit[0] == 2 else SpellerError)(self._exit[1])
            self._log.add(loggable(error_at_exit))
            raise error_at_exit
        return None

    def _follow(self, application: Application) -> bool:
        """Take in the application's messages. Return True when it ends, and False if it hangs."""
        asked = False
        while self._patience_s > 0:
            with contextlib.suppress(queue.Empty):
                if (message := application.receive(TICK_S)) is None:
                    return True
                self._take(*message)
            self._patience_s -= self._tick()
            if self._stopping and not self._is_running:
                return False
            if self._stopping and not asked:
                asked = True
                application.tell("stop" if self._by_hand else "end")
        return False

    def _recover(self, failure: str) -> None:
        """Wait until the next application may start. Raises if there is to be none."""
        self._log.add(f"The application {failure}.")
        if self._stopping:
            raise KeyboardInterrupt
        if not self._is_relied_on:
            raise SpellerError(f"The application {failure} before the session began.")
        self._err(f"The application {failure}, and is being started again.")
        until_s = time.monotonic() + (0 if self._has_worked else RETRY_S)
        while time.monotonic() < until_s and not self._stopping:
            time.sleep(TICK_S)
            self._tick()

    def _tick(self) -> float:
        """Count the time since the last tick toward the alarm, and return it."""
        now_s = time.monotonic()
        seconds, self._ticked_s = min(now_s - self._ticked_s, LONGEST_TICK_S), now_s
        if self._is_loading:  # a slow start is no fault of the program
            self._alarm.take_proof(OutageCause.SIGNAL)
        if self._is_relied_on and self._exit is None and self._alarm.advance(seconds):
            self._tell_alarm()
            self._report()
            if not self._is_running:
                log = f" The log is {self._log.path}." if self._log.path else ""
                self._note(f"ALARM. {self._alarm.cause} Ctrl+C ends it.{log}")
        if now_s - self._reported_s >= REPORT_S:
            self._report()
        return seconds

    def _report(self) -> None:
        """Show systemd and the reserve that this process lives, and bring the latter up to date."""
        self._reported_s = time.monotonic()
        service.notify("WATCHDOG=1")
        if self._stopping or self._exit is not None:
            self._reserve.dismiss()
        elif self._is_relied_on:
            duty = Duty(
                self._start,
                os.getpid(),
                self._has_run,
                self._configuration,
                self._locks.paths,
                self._alarm.heartbeat,
                self._alarm.cause,
                self._application.pid if self._application else None,
                self._may_have_missed_escape,
            )
            self._reserve.update(duty)

    def _lock_again(self, duty: Duty) -> None:
        """Take the last watchdog's locks, which it holds until it has quite ended."""
        while not self._stopping:
            with contextlib.suppress(SpellerError):
                return self._locks.take(duty.locked)
            time.sleep(TICK_S)
        return None

    def _configure(self, given: Configuration) -> None:
        self._configuration = given
        self._log.open(given.person.with_name(f"{given.person.name}.log"))
        self._flags.open(given.person)
        self._alarm.configure(given)

    def _take_proof(self, lacking: OutageCause | None) -> None:
        self._is_loading = False
        self._alarm.take_proof(lacking)
        self._tell_alarm()

    def _set_alarm(self, cause: str) -> None:
        """Sound the alarm as the application asks, or clear it."""
        self._commands += 1
        if cause:
            self._is_relied_on = True
            self._alarm.sound(cause)
        else:
            self._alarm.clear()
        self._tell_alarm()
        self._report()

    def _stand_by(self, seconds: float) -> None:
        self._commands += 1
        self._alarm.heartbeat.suspend(seconds)

    def _tell_alarm(self) -> None:
        if self._application:
            alarm = self._alarm
            state = (alarm.cause, alarm.heartbeat.left_s, alarm.warning)
            self._application.tell("alarm", AlarmState(self._commands, *state))

    @property
    def _may_have_missed_escape(self) -> bool:
        """Whether Esc came too late for the last application that ran to have acted on it."""
        return self._escaped_s > self._heard_s - 1

    def _listen_for_escape(self) -> None:
        if not self._hears_escape:
            self._hears_escape = True
            in_background(partial(listen_for_escape, self._escape))  # the display may hang

    def _escape(self) -> None:
        """Pause the session, or else the one that is about to take over."""
        self._escaped_s = time.monotonic()
        if application := self._application:
            application.tell("pause")

    def _take(self, kind: str, content: Any) -> None:
        """Act on one message of those that `channel` lists."""
        if kind in ("busy", "running"):
            self._patience_s = content
            if kind == "running":
                self._listen_for_escape()  # by now there is a display to listen on
                is_first, self._heard_s = not self._has_run, time.monotonic()
                self._is_running = self._has_run = self._is_relied_on = True
                self._is_loading = False
                if is_first:
                    self._report()
        elif kind == "idle":
            self._is_running = False
        elif kind == "carry":
            self._carried[content[0]] = content[1]
            self._reserve.carry(*content)
        elif kind == "exit":
            self._exit = content
            self._report()
        elif kind in ("call", "lock") and (application := self._application):
            work = self._call if kind == "call" else self._locks.take
            in_background(partial(self._answer, application, work, *content))
        elif take := self._takers.get(kind):
            take(content)

    def _answer(
        self, application: Application, work: Callable[..., Any], number: int, *given: Any
    ) -> None:
        try:
            result = work(*given)
        except (SpellerError, ConnectionError) as error:
            result = error
        application.tell("result", (number, result))

    def _relay(self, line: Any) -> None:
        """Take in a line of the application's stderr, which its stimulus shares."""
        text = line.decode(errors="replace").rstrip("\r\n")
        if line == ESCAPE_LINE:
            self._escaped_s = time.monotonic()
        elif self._crash.takes(text):
            self._log.add(text)
            if self._is_relied_on and text.startswith(EXIT_PREFIX):  # else the exit error has it
                self._err(text)
        elif text:
            self._err(text)

    def _note(self, text: str) -> None:
        """Tell the carer: through the application's monitor, or else in the terminal."""
        if self._is_running and (application := self._application):
            application.tell("note", text)
        else:
            self._err(text)
            self._log.add(text)
