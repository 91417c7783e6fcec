"""Starts the application, replaces one that dies or hangs, and calls the carer if that fails."""

import contextlib
import math
import pickle
import queue
import sys
import time
from argparse import Namespace
from functools import partial
from typing import Any

from fvep_speller.adapters.output.alarm import Annunciator
from fvep_speller.core.background import in_background
from fvep_speller.core.crashes import LAST_WORDS, Crash
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.core.processes import ESCAPE_LINE, UNSAVED
from fvep_speller.runtime.watchdog.channel import Start
from fvep_speller.runtime.watchdog.child import Application
from fvep_speller.runtime.watchdog.decoders import REGISTERED, result_of
from fvep_speller.runtime.watchdog.escape import EscapeKey
from fvep_speller.runtime.watchdog.output import Console, LogFile
from fvep_speller.runtime.watchdog.signals import stopped_by_signals

START_LIMIT_S = 60.0
DOWN_S = 30.0  # without a working application, before the alarm
STEADY_S = 30.0  # with one, before that count starts afresh
RETRY_S = 3.0  # after an application that never came to work
TICK_S = 0.1
LONGEST_TICK_S = 0.5  # time in which this process stood still does not count against the other
DOWN = "The person could not type: the program stopped, and did not start again."
RENEWED = "has new phrases or words"


class Watchdog:
    def __init__(self, arguments: Namespace) -> None:
        self._arguments = arguments
        self._out, self._err = Console(sys.stdout), Console(sys.stderr, most_waiting=1000)
        self._log = LogFile()
        self._bell = Annunciator(self._note)
        self._application: Application | None = None
        self._crash = Crash()  # of the present application
        self._carried: dict[str, bytes] = {}
        self._has_run = False  # a session has begun, so somebody may be relying on it
        self._is_running = False  # the present application has
        self._stopping = self._by_hand = self._renews = False
        self._exit: tuple[int, str] | None = None
        self._patience_s = self._down_s = self._steady_s = 0.0
        self._ticked_s = self._heard_s = time.monotonic()
        self._escaped_s = -math.inf
        self._escape_key: EscapeKey | None = None  # for while there is no application to hear it

    def run(self) -> None:
        """Until the session has ended. Raises what it ended with."""
        try:
            # Ctrl+Z would hold the alarm back while typing went on.
            with stopped_by_signals(self._stop, ignored=["SIGTSTP"]):
                while (failure := self._watch_one()) is not None:
                    self._recover(failure)
        finally:
            self._bell.set("" if self._by_hand else self._bell.cause)
            self._bell.close()
            self._print_unsaved()
            self._out.close(5.0)
            self._err.close(1.0)
            self._log.close(1.0)

    def _stop(self, by_hand: bool) -> None:
        self._stopping, self._by_hand = True, by_hand

    def _print_unsaved(self) -> None:
        """Text that no application has got onto the disk."""
        finished, line = pickle.loads(self._carried.get(UNSAVED, pickle.dumps(((), None))))
        for text in filter(None, [*(text for _, text in finished), line]):
            self._err.print(f"This line could not be saved: {text}")

    def _watch_one(self) -> str | None:
        """One application from start to end. Returns its failure; None if the session is over."""
        decoders = {name: settings for name, (_, settings) in REGISTERED.items()}
        start = Start(self._arguments, decoders, self._carried if self._has_run else None)
        try:
            application = self._application = Application(start)
        except OSError as error:
            return f"could not be started ({error.strerror})"
        self._is_running, self._exit, self._patience_s = False, None, START_LIMIT_S
        self._renews, self._crash = False, Crash()
        if self._bell.cause:
            application.send("alarm", self._bell.cause)
        if self._escaped_s > self._heard_s - 1:  # the last one may have died before it heard
            application.send("pause")
        try:
            hung = not self._follow(application)
            if hung and not self._stopping:
                application.kill()
        finally:
            self._application, status = None, application.end()
        for _ in range(application.inbox.qsize()):
            self._take(*application.inbox.get())
        self._is_running = False
        if self._exit is None and self._renews:
            return RENEWED
        if self._exit is None and not (hung or self._has_run or self._stopping):
            self._exit = (1, self._crash.explain("The speller could not start", status))
        if self._exit is None:
            return "stopped answering" if hung else f"ended with status {status}"
        if self._exit[0]:
            self._log.add(self._exit[1])
            raise (UsageError if self._exit[0] == 2 else SpellerError)(self._exit[1])
        return None

    def _follow(self, application: Application) -> bool:
        """Until it ends, which is True, or hangs."""
        asked = False
        while self._patience_s > 0:
            with contextlib.suppress(queue.Empty):
                if (message := application.inbox.get(timeout=TICK_S))[0] == "ended":
                    return True
                self._take(*message)
            self._patience_s -= self._tick()
            if self._stopping and not self._is_running:
                return False
            if self._stopping and not asked:
                asked = True
                application.send("stop" if self._by_hand else "end")
        return False

    def _recover(self, failure: str) -> None:
        self._log.add(f"The application {failure}.")
        if self._stopping:
            raise KeyboardInterrupt
        if not self._has_run:
            raise SpellerError(f"The application {failure} before the session began.")
        self._err.print(f"The application {failure}, and is being started again.")
        until_s = time.monotonic() + RETRY_S * (self._steady_s == 0)
        self._steady_s = 0.0
        while time.monotonic() < until_s and not self._stopping:
            time.sleep(TICK_S)
            self._tick()

    def _tick(self) -> float:
        """Returns the seconds since the last."""
        now_s = time.monotonic()
        seconds, self._ticked_s = min(now_s - self._ticked_s, LONGEST_TICK_S), now_s
        if self._escape_key and self._escape_key.was_pressed() and not self._is_running:
            self._escaped_s = now_s
            if self._application:
                self._application.send("pause")
        if self._is_running:
            self._steady_s += seconds
            self._down_s *= self._steady_s < STEADY_S
        elif self._has_run:
            self._down_s += seconds
            if self._down_s >= DOWN_S and not self._bell.cause:
                self._down_s = 0.0
                self._bell.set(DOWN)
                self._note(f"ALARM. {DOWN} Ctrl+C ends it. Please send us {self._log.path}.")
                if self._application:
                    self._application.send("alarm", DOWN)
        return seconds

    def _take(self, kind: str, content: Any) -> None:
        if kind in ("busy", "running"):
            self._patience_s = content
            if kind == "running":
                self._is_running = self._has_run = True
                self._escape_key = self._escape_key or EscapeKey()
                self._heard_s = time.monotonic()
        elif kind == "configure":
            self._log.open(content[0])
            self._bell.connect(content[1])
        elif kind == "carry":
            self._carried[content[0]] = content[1]
        elif kind == "renew":
            self._renews, self._down_s = True, 0.0
        elif kind == "exit":
            self._exit = content
        elif kind == "call" and (application := self._application):
            in_background(partial(_answer, application, *content))  # an earlier call may have hung
        elif kind == "stderr":
            self._relay(content)
        elif take := {
            "line": self._out.print,
            "tell": self._err.print,
            "log": self._log.add,
            "alarm": self._bell.set,
        }.get(kind):
            take(content)

    def _relay(self, line: bytes) -> None:
        text = line.decode(errors="replace").rstrip("\r\n")
        if line == ESCAPE_LINE:
            self._escaped_s = time.monotonic()
        elif self._crash.takes(text):
            self._log.add(text)
            if self._has_run and text.startswith(LAST_WORDS):  # else the command ends with them
                self._err.print(text)
        elif text:
            self._err.print(text)

    def _note(self, text: str) -> None:
        """The application shows it in the monitor too, if there is one."""
        if self._is_running and (application := self._application):
            application.send("note", text)
        else:
            self._err.print(text)
            self._log.add(text)


def _answer(application: Application, number: int, decoder: str, call: str, argument: Any) -> None:
    application.send("result", (number, result_of(decoder, call, argument)))
