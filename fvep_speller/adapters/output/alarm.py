"""Raises the alarm on all its routes: the siren, the user's own command, and a carer's phone.

The watchdog (the supervising process) owns the alarm, so that it goes on even if the application
(the process that decodes and types) dies. `tell` takes a message for the operator.
"""

import os
import shutil
import subprocess
import threading
from collections.abc import Callable, Sequence
from functools import partial

from fvep_speller.adapters.output.audio import SILENCE, SIREN, SIREN_STREAM, Stream, play
from fvep_speller.adapters.output.loudspeaker import Loudspeaker, warning_of
from fvep_speller.adapters.output.mixer import find_sink
from fvep_speller.adapters.output.remote import HeartbeatSender, Phone
from fvep_speller.adapters.output.troubles import Trouble
from fvep_speller.core.background import Worker
from fvep_speller.core.processes import NO_CONSOLE

PAUSE_S, LOUDNESS = 0.7, 0.95  # the siren's pause between repeats, and its share of full scale
CHECK_S = 60.0  # between two checks of the loudspeaker
TIMEOUT_S = 30.0  # the command is killed after this long
RETRY_S = 15.0  # the pause before a failed command is run again
CLOSING_S = 3.0  # how long `close` waits for a running command, or for the volume to be put back


def objection(command: Sequence[str]) -> str:
    """Return a message if the alarm's command is missing or not executable, or else ""."""
    if not command or shutil.which(command[0]):
        return ""
    return (
        f"The alarm's command {command[0]} is not there, or may not be run: correct "
        "`alarm.command` in the config."
    )


def check_loudspeaker() -> str:
    """Return a warning if the siren might not be heard now, or else "". It makes no sound."""
    sink = find_sink()
    return warning_of(sink, bool(sink) or play(SILENCE, stream=Stream(SIREN_STREAM)))


def try_siren() -> str:
    """Sound the siren twice as an alarm would. Return why it was not heard, or ""."""
    loudspeaker = Loudspeaker()
    try:
        return loudspeaker.play_loud(lambda stream: play((*SIREN, *SIREN), LOUDNESS, stream=stream))
    finally:
        loudspeaker.restore()


class Siren:
    """Repeats the siren at full volume on a background thread, from `start` until `stop`."""

    def __init__(self, trouble: Trouble) -> None:
        self._trouble = trouble
        self._worker = Worker()  # so one alarm has put the volume back before the next raises it
        self._stopped, self._closed = threading.Event(), threading.Event()
        self._stopped.set()

    def watch(self) -> None:
        """Check the loudspeaker now and every CHECK_S, on a thread that cannot delay the siren."""
        threading.Thread(target=self._watch, daemon=True).start()

    def start(self) -> None:
        if self._stopped.is_set():
            self._stopped = threading.Event()
            self._worker.put(partial(self._run, self._stopped))

    def stop(self) -> None:
        self._stopped.set()

    def close(self) -> None:
        self._closed.set()
        self.stop()
        self._worker.close(CLOSING_S)

    def _watch(self) -> None:
        while not self._closed.is_set():
            if self._stopped.is_set():  # a siren that sounds reports for itself
                warning = check_loudspeaker()
                if self._stopped.is_set() and not self._closed.is_set():
                    self._trouble.report(warning)
            self._closed.wait(CHECK_S)

    def _run(self, stopped: threading.Event) -> None:
        """Play until stopped. Keep trying after a failure, as a sound card can be busy."""
        loudspeaker, last_fault = Loudspeaker(), ""
        while not stopped.is_set():
            fault = loudspeaker.play_loud(lambda x: play(SIREN, LOUDNESS, stream=x, stop=stopped))
            # A muted loudspeaker is not mended by an alarm, since it will be muted again.
            if not stopped.is_set() and (fault or last_fault):
                self._trouble.report(last_fault := fault)
            stopped.wait(PAUSE_S)
        loudspeaker.restore()


class Pager:
    """Runs the user's alarm command in the background, one call at a time and without a shell.

    The command gets "start" or "end" as its last argument, and the cause in FVEP_ALARM_CAUSE.
    """

    def __init__(self, command: Sequence[str], tell: Callable[[str], None]) -> None:
        self._command, self._tell = command, tell
        self._worker = Worker()
        self._ended = threading.Event()

    def start(self, cause: str) -> None:
        """Queue the command with "start", and stop the retries for any earlier cause."""
        self._ended.set()
        self._ended = threading.Event()
        self._worker.put(partial(self._start_with_retries, cause, self._ended))

    def end(self, cause: str) -> None:
        self._ended.set()
        self._worker.put(partial(self._run, "end", cause))

    def close(self) -> None:
        """Stop retrying. Leave a running command to finish, but wait for one queued behind it."""
        self._ended.set()
        self._worker.close(CLOSING_S + TIMEOUT_S if self._worker.waiting else CLOSING_S)

    def _start_with_retries(self, cause: str, ended: threading.Event) -> None:
        """Run the start command, and retry after each failure for as long as the alarm lasts."""
        while not self._run("start", cause) and not ended.wait(RETRY_S):
            pass

    def _run(self, word: str, cause: str) -> bool:
        """Run the command once, and return False if it failed.

        A timeout counts as success: the call may have got through, and must not be repeated.
        """
        nowhere = subprocess.DEVNULL
        try:
            status = subprocess.run(
                [*self._command, word], stdin=nowhere, stdout=nowhere, stderr=nowhere,
                env=os.environ | {"FVEP_ALARM_CAUSE": cause}, timeout=TIMEOUT_S,
                start_new_session=True, creationflags=NO_CONSOLE,  # or Ctrl+C would end it too
            ).returncode  # fmt: skip
        except subprocess.TimeoutExpired:
            self._tell(f"The alarm's command was ended after {TIMEOUT_S:.0f} s: check it.")
            return True
        except OSError as error:
            self._tell(f"The alarm's command could not be run ({error.strerror}): check it.")
            return False
        if status:
            self._tell(f"The alarm's command failed with status {status}: check it.")
        return not status


class Annunciator:
    """The alarm as a whole: starts and stops all its routes together, and sends the heartbeat.

    `cause` is the reason for the current alarm, or "" if there is none. It is sent to the phone, so
    it must never hold the person's words. Failures go to `tell`. Only `close` waits for anything.
    """

    def __init__(self, tell: Callable[[str], None]) -> None:
        self.cause = ""
        self._tell = tell
        self._troubles = {
            "siren": Trouble(tell, "The loudspeaker works again."),
            "notify": Trouble(tell, "The phone has now been told of the alarm."),
            "heartbeat": Trouble(tell, "The heartbeat gets through again."),
        }
        self._siren = Siren(self._troubles["siren"])
        self._routes: dict[str, Pager | Phone] = {}
        self._heartbeat: HeartbeatSender | None = None
        self._is_connected = self._has_beaten = False

    @property
    def warning(self) -> str:
        """What is wrong now with the siren, the phone or the heartbeat; empty if nothing is."""
        return " ".join(filter(None, [x.warning for x in self._troubles.values()]))

    def connect(self, command: Sequence[str] = (), heartbeat: str = "", notify: str = "") -> None:
        """Set each route that is not set already, and begin the checks of the loudspeaker."""
        if not self._is_connected:
            self._is_connected = True
            self._siren.watch()
        if command and "command" not in self._routes:
            self._add("command", Pager(command, self._tell))
        if notify and "notify" not in self._routes:
            self._add("notify", Phone(notify, self._troubles["notify"]))
        if heartbeat and not self._heartbeat:
            self._heartbeat = HeartbeatSender(heartbeat, self._troubles["heartbeat"])

    def beat(self) -> None:
        """Take note that the person could call now."""
        if not self._has_beaten:  # the first check may have come before any window could show it
            self._has_beaten = True
            self._troubles["siren"].repeat()
        if self._heartbeat:
            self._heartbeat.beat()

    def set(self, cause: str) -> None:
        """Start the alarm or change its cause. An empty cause ends the alarm."""
        if cause and cause != self.cause:
            self._siren.start()
            for route in self._routes.values():
                route.start(cause)
        elif self.cause and not cause:
            self._siren.stop()
            for route in self._routes.values():
                route.end(self.cause)
        self.cause = cause

    def close(self) -> None:
        """Silence the siren. If the alarm is still on, its command is not told "end"."""
        if self.cause:
            self._tell("The session has ended with an alarm that nobody cleared.")
        self._heartbeat = None
        self._siren.close()
        for route in self._routes.values():
            route.close()

    def _add(self, name: str, route: Pager | Phone) -> None:
        self._routes[name] = route
        if self.cause:
            route.start(self.cause)
