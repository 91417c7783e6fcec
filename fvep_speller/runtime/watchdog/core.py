"""The watchdog: starts the application, and replaces one that dies or hangs.

It owns all that must outlast an application: the alarm and its deadline, stdout, the log file, the
session's last checkpoint, and the listener for Esc.

The application is the process that runs the session. It has two windows: the monitor, for the
operator, and the keyboard, drawn by its child process, the stimulus. A checkpoint is the state from
which a restarted application goes on. A registered decoder is one that a user's Python program
supplies.
"""

import contextlib
import math
import pickle
import queue
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from fvep_speller.adapters.output.alarm import Annunciator
from fvep_speller.core.background import in_background
from fvep_speller.core.crashes import EXIT_PREFIX, Crash
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.heartbeat import HELP, Heartbeat, OutageCause
from fvep_speller.core.processes import ESCAPE_LINE, UNSAVED, stopped_by_signals
from fvep_speller.runtime.watchdog.channel import AlarmState, Start
from fvep_speller.runtime.watchdog.child import Application
from fvep_speller.runtime.watchdog.escape import listen_for_escape
from fvep_speller.runtime.watchdog.output import LogFile

START_LIMIT_S = 60.0  # for a new application's first sign of life
RETRY_S = 3.0  # the wait before a restart, if the last application never began to work
TICK_S = 0.1
LONGEST_TICK_S = 0.5  # a longer pause of the watchdog does not count as the application's silence

Print = Callable[[str], None]


class Watchdog:
    """`out` and `err` print without waiting. `call` runs a registered decoder's function."""

    def __init__(self, start: Start, out: Print, err: Print, call: Callable[..., Any]) -> None:
        self._start, self._out, self._err, self._call = start, out, err, call
        self._log, self._alarm = LogFile(), Annunciator(self._note)
        self._heartbeat = Heartbeat()
        self._commands = 0  # as in `AlarmState`
        self._application: Application | None = None
        self._crash = Crash()  # what the present application printed as it died
        self._carried: dict[str, bytes] = {}  # pickles by name, kept for the next application
        self._has_run = False  # a session has begun, so somebody may be relying on it
        self._is_running = False  # the present application runs that session
        self._has_worked = False  # the last application got that far
        self._stopping = self._by_hand = False
        self._exit: tuple[int, str] | None = None  # status and reason, if it ended on purpose
        self._patience_s = 0.0  # until the application counts as hung
        self._ticked_s = self._heard_s = time.monotonic()
        self._escaped_s = -math.inf  # when Esc was last pressed
        self._takers: dict[str, Callable[[Any], None]] = {
            "line": out,
            "tell": err,
            "log": self._log.add,
            "proof": self._take_proof,
            "alarm": self._set_alarm,
            "standby": self._stand_by,
            "stderr": self._relay,
        }

    def run(self) -> None:
        """Return when the session has ended. Raises what it ended with."""
        try:
            # Ctrl+Z would hold the alarm back while typing went on.
            with stopped_by_signals(self.stop, ignored=["SIGTSTP"]):
                while (failure := self._watch_one()) is not None:
                    self._recover(failure)
        finally:
            if self._by_hand and self._alarm.cause != HELP:
                self._alarm.set("")
            self._alarm.close()
            self._print_unsaved()
            self._log.close(1.0)

    def stop(self, by_hand: bool) -> None:
        """End the session. If a person did that `by_hand`, it also clears a fault's alarm."""
        self._stopping, self._by_hand = True, by_hand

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
            return f"could not be started ({error.strerror})"
        self._is_running, self._exit, self._patience_s = False, None, START_LIMIT_S
        self._crash, self._commands, hung = Crash(), 0, False
        self._tell_alarm()
        if self._escaped_s > self._heard_s - 1:  # the last application may have missed this Esc
            application.tell("pause")
        try:
            hung = not self._follow(application)
        finally:
            self._application, status = None, application.end(hung and not self._stopping)
        for message in filter(None, application.received()):
            self._take(*message)
        self._has_worked, self._is_running = self._is_running, False
        if self._exit is None and not (hung or self._has_run or self._stopping):
            self._exit = (1, self._crash.explain("The speller could not start", status))
        if self._exit is None:
            return "stopped answering" if hung else f"ended with status {status}"
        if self._exit[0]:
            self._log.add(self._exit[1])
            raise (UsageError if self._exit[0] == 2 else SpellerError)(self._exit[1])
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
        if not self._has_run:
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
        if self._has_run and (expired := self._heartbeat.advance(seconds)):
            self._expire(expired)
        return seconds

    def _expire(self, cause: OutageCause) -> None:
        """Sound the alarm for the deadline, unless one sounds already."""
        if not self._alarm.cause:
            self._alarm.set(cause.value)
            self._tell_alarm()
            if not self._is_running:
                self._note(f"ALARM. {cause.value} Ctrl+C ends it. The log is {self._log.path}.")

    def _take_proof(self, lacking: OutageCause | None) -> None:
        if lacking is None:
            self._heartbeat.renew()
            self._alarm.beat()
        else:
            self._heartbeat.explain(lacking)
        self._tell_alarm()

    def _set_alarm(self, cause: str) -> None:
        """Sound the alarm as the session asks, or clear it."""
        self._commands += 1
        self._alarm.set(cause)
        if not cause:
            self._heartbeat.reset()

    def _stand_by(self, seconds: float) -> None:
        self._commands += 1
        self._heartbeat.suspend(seconds)

    def _tell_alarm(self) -> None:
        if self._application:
            state = AlarmState(self._commands, self._alarm.cause, self._heartbeat.left_s)
            self._application.tell("alarm", state)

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
                if not self._has_run:  # by now there is a display to listen on
                    listen_for_escape(self._escape)
                self._is_running = self._has_run = True
                self._heard_s = time.monotonic()
        elif kind == "configure":
            self._log.open(content[0])
            self._heartbeat.set_limits(*content[1])
            self._alarm.connect(**content[2])
        elif kind == "carry":
            self._carried[content[0]] = content[1]
        elif kind == "exit":
            self._exit = content
        elif kind == "call" and (application := self._application):
            in_background(partial(self._answer, application, *content))
        elif take := self._takers.get(kind):
            take(content)

    def _answer(self, application: Application, number: int, *call: Any) -> None:
        try:
            result = self._call(*call)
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
            if self._has_run and text.startswith(EXIT_PREFIX):  # else the exit error has it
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
