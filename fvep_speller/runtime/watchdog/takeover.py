"""The reserve: waits, and becomes the watchdog if that process is killed or stands still.

The watchdog starts the application (the session's process), and restarts it if it fails. The
application ends with its watchdog, so the reserve starts another, from its copy of the checkpoint.
A registered decoder is one that a user's Python program supplies.

Ctrl+C does not reach a reserve that has taken over. Stop ends it, as does SIGTERM to the process id
that it writes to stderr and the log. If the watchdog and its reserve are killed together, no alarm
sounds, and only the systemd service starts the speller again.
"""

import contextlib
import os
import queue
import signal
import sys
import threading
import time
from contextlib import closing
from typing import IO, Any, NoReturn

import psutil

from fvep_speller.adapters.output.awake import held_awake
from fvep_speller.core.errors import SpellerError
from fvep_speller.core.heartbeat import OutageCause
from fvep_speller.core.processes import BY_HAND, take_stdin
from fvep_speller.runtime.watchdog.channel import Message, messages, program_gone
from fvep_speller.runtime.watchdog.core import TICK_S, Watchdog
from fvep_speller.runtime.watchdog.output import Console
from fvep_speller.runtime.watchdog.reserve import Duty

SILENT_S = 10.0  # without a message, after which the watchdog is replaced
CLOSING_S = 5.0  # that the old application gets to close its files


def _wait(pipe: IO[bytes], carried: dict[str, bytes]) -> Duty | None:
    """Fill `carried` until the watchdog has gone, and return its last duty."""
    inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()

    def read() -> None:
        for message in messages(pipe):
            inbox.put(message)
        inbox.put(("gone", None))

    duty: Duty | None = None
    silent_s = 0.0
    threading.Thread(target=read, daemon=True).start()
    while silent_s < SILENT_S or duty is None:
        try:
            (kind, content), silent_s = inbox.get(timeout=1.0), 0.0
        except queue.Empty:
            silent_s += 1.0  # not the clock's time, in which this process may have stood still too
            continue
        if kind == "gone":
            return duty
        if kind == "duty":
            duty = content
        else:
            carried[content[0]] = content[1]
    with contextlib.suppress(psutil.Error):
        psutil.Process(duty.watchdog).kill()
    # The application has gone on unheard, so the checkpoint is old. A call for help or a pause may
    # have been missed, and the newest text is that on the disk.
    carried.clear()
    duty.has_run, duty.must_pause = False, True
    duty.cause = duty.cause or OutageCause.PROGRAM.value
    return duty


def _end_application(pid: int) -> None:
    """Let the old application close its files, and then end what is left of it."""
    until_s = time.monotonic() + CLOSING_S
    with contextlib.suppress(psutil.Error):
        process = psutil.Process(pid)
        while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < until_s:
            time.sleep(TICK_S)
        process.kill()
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def _no_decoder(*_: Any) -> NoReturn:
    """Answer a call for a registered decoder, whose program only the first watchdog could reach."""
    raise program_gone()


def _main() -> int:
    for name in set(BY_HAND) & set(dir(signal)):  # on Windows they reach every process
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    carried: dict[str, bytes] = {}
    # Its own hold, or a laptop whose lid is closed would sleep as soon as the watchdog was killed.
    with (
        held_awake(),
        closing(Console(sys.stderr, most_waiting=1000)) as err,
        closing(Console(sys.stdout)) as out,
    ):
        if (duty := _wait(take_stdin(), carried)) is None:
            return 0
        watchdog = Watchdog(duty.start, out.print, err.print, _no_decoder, duty.heartbeat)
        watchdog.take_over(duty, carried)
        if duty.application:
            _end_application(duty.application)
        try:
            watchdog.run()
        except (SpellerError, KeyboardInterrupt) as error:
            err.print(f"fvep-speller: {str(error) or 'interrupted.'}")
            return 1
    return 0


if __name__ == "__main__":
    os._exit(_main())  # without waiting for the thread that is blocked on stdin
