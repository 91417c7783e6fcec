"""The stimulus process. Reads scenes on stdin, reports on stdout, and ends when stdin closes."""

import contextlib
import json
import os
import queue
import signal
import threading
import time
import traceback
from typing import BinaryIO

from fvep_speller.acquisition.marker_stream import open_marker_outlet
from fvep_speller.acquisition.network import set_scope
from fvep_speller.stimulus.messages import Gauge, Report, Scene, Setup, decode, encode
from fvep_speller.stimulus.pipes import take_stdin, take_stdout

LAST_MARKER_S = 0.15  # an outlet drops what it has not yet sent when it closes


def main() -> int:
    # Ctrl+C reaches both processes; the application then ends this one in good order.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    commands, reports = take_stdin(), take_stdout()

    def report(message: Report) -> None:
        with contextlib.suppress(OSError):
            reports.write(encode(message))

    try:
        # First, so that this slow import runs while the application looks for the amplifier.
        from fvep_speller.stimulus.presenter import Presenter

        if not (first := commands.readline()):
            return 0
        setup = Setup(**json.loads(first))
        set_scope(setup.scope)
        outlet = open_marker_outlet(setup.source_id)
        scenes: queue.SimpleQueue[Scene | Gauge | None] = queue.SimpleQueue()
        threading.Thread(target=_read, args=(commands, scenes), daemon=True).start()
        Presenter(setup, outlet, scenes, report).run()
        time.sleep(LAST_MARKER_S)
    except Exception as error:
        traceback.print_exc()
        report(Report("failed", f"{type(error).__name__}: {error}"))
        return 1
    return 0


def _read(commands: BinaryIO, scenes: queue.SimpleQueue[Scene | Gauge | None]) -> None:
    try:
        for line in commands:
            scenes.put(decode(line))
    finally:
        scenes.put(None)


if __name__ == "__main__":
    os._exit(main())  # without waiting for the thread that is blocked on stdin
