"""The entry point of the stimulus process, which the application starts as a child.

It reads a `Setup` and then scenes on stdin, writes reports on stdout, and ends when stdin closes. A
press of Esc is also written to stderr, which the watchdog reads.

The stimulus draws the flickering keyboard; a scene is one state of its window. The application is
the process that runs the session. The watchdog is the process that restarts the application if it
fails.
"""

import contextlib
import faulthandler
import json
import os
import signal
import time
import traceback

from fvep_speller.adapters.acquisition.marker_stream import open_marker_outlet
from fvep_speller.adapters.acquisition.network import set_scope
from fvep_speller.adapters.stimulus.deferred import defer_unused_modules
from fvep_speller.core.crashes import cause_of
from fvep_speller.core.errors import for_log
from fvep_speller.core.messages import Report, Setup, encode
from fvep_speller.core.processes import ESCAPE_LINE, take_stderr, take_stdin, take_stdout, write

LAST_MARKER_S = 0.15  # wait before exit: an LSL outlet drops its unsent markers when it closes


def main() -> int:
    """Open the window, show scenes until the application ends, and return the exit status."""
    # Ctrl+C may reach both processes; the application then ends this one in good order.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    watchdog, commands, reports = take_stderr(), take_stdin(), take_stdout()
    faulthandler.enable(reports)
    presenter = None
    # Raise the priority before OpenGL starts its threads, so that they inherit it.
    with contextlib.suppress(AttributeError, OSError):
        os.nice(-10)

    def report(message: Report) -> None:
        if (message.kind, message.text) == ("key", "escape") and not watchdog.isatty():
            write(watchdog, ESCAPE_LINE)
        write(reports, encode(message))

    try:
        # First, so that this slow import runs while the application looks for the amplifier.
        defer_unused_modules()
        from fvep_speller.adapters.stimulus.presenter import Inbox, Presenter

        if not (first := commands.readline()):
            return 0
        setup = Setup(**json.loads(first))
        set_scope(setup.scope)
        presenter = Presenter(setup, open_marker_outlet(setup.source_id), Inbox(commands), report)
        presenter.run()
        time.sleep(LAST_MARKER_S)
    except Exception as error:
        traceback.print_exc()
        # Until the window is open, an error's message cannot hold typed text, so it is passed on.
        cause = for_log(error) if presenter else cause_of(error)
        report(Report("failed", cause))
        return 1
    return 0


if __name__ == "__main__":
    os._exit(main())  # without waiting for the thread that is blocked on stdin
