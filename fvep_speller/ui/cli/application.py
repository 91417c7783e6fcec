"""The entry point of the application process, which runs a live session or the demo.

The watchdog (`parent`) starts this process, and starts it again if it dies. This process in turn
starts the stimulus, the process that draws the flickering keyboard.
"""

import faulthandler
import importlib
import os
import signal
import sys
import threading
import time
from contextlib import closing

from fvep_speller.adapters.stimulus.process import StimulusProcess, lower_priority
from fvep_speller.core.errors import SpellerError, for_log
from fvep_speller.core.processes import take_stdin, take_stdout
from fvep_speller.runtime.watchdog.channel import Parent
from fvep_speller.runtime.watchdog.decoders import RemoteFunctions
from fvep_speller.runtime.watchdog.locks import InUseError
from fvep_speller.ui.cli import start
from fvep_speller.ui.cli.main import describe_fault

ORPHAN_S = 15.0  # the time that this process may take to end once the watchdog has gone


def main() -> int:
    """Run the session, and send the watchdog an `exit` message with the status and any error.

    Without that message, the watchdog takes the end of this process for a fault.
    """
    for name in {"SIGINT", "SIGBREAK"} & set(dir(signal)):  # on Windows they reach every process
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    parent = Parent(take_stdin(), take_stdout())
    sys.stderr.reconfigure(encoding="utf-8", errors="replace")  # type: ignore[union-attr]
    faulthandler.enable()
    if sys.platform != "win32":
        faulthandler.register(signal.SIGUSR1)
    threading.Thread(target=_exit_after, args=(parent,), daemon=True).start()
    try:
        _run(parent)
    except Exception as error:
        _fail(parent, error)
    else:
        parent.send("exit", (0, ""))
    parent.close(ORPHAN_S)
    return 1


def _run(parent: Parent) -> None:
    """Start the stimulus, add the user's registered decoders, and run the command."""
    # First, so that its slow imports run beside ours.
    with closing(StimulusProcess()) as stimulus:
        lower_priority()
        for name, settings in parent.start.decoders.items():
            from fvep_speller.decoding.registered.method import method_of
            from fvep_speller.decoding.table import METHODS

            METHODS[name] = method_of(name, RemoteFunctions(parent, name), **settings)
        command = parent.start.arguments.command
        command = command if command in ("demo", "study") else "live"
        importlib.import_module(f"fvep_speller.ui.cli.{command}").run(parent, stimulus)


def _fail(parent: Parent, error: Exception) -> None:
    """Tell of an error, and have the watchdog either end with it or start another application."""
    if isinstance(error, SpellerError):
        problem = error
    else:
        parent.log(f"The application raised {for_log(error)}")
        if parent.session_has_begun:
            return
        problem = SpellerError(describe_fault(error))
    is_final = parent.session_is_over or isinstance(error, InUseError)
    if start.needs_window(parent):
        start.show(parent, problem, is_final)
    elif parent.is_restart and not is_final:
        parent.tell(str(problem))
        parent.log(str(problem))
    else:
        parent.send("exit", (problem.exit_status, str(problem)))


def _exit_after(parent: Parent) -> None:
    """Exit when the watchdog has gone, leaving a running session time to close its files."""
    parent.gone.wait()
    if parent.session_has_begun:
        time.sleep(ORPHAN_S)
    os._exit(1)


if __name__ == "__main__":
    os._exit(main())  # without waiting for threads that are blocked on a pipe or a disk
