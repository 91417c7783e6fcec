"""Runs another program, which can be stopped at any moment."""

import concurrent.futures
import contextlib
import math
import shutil
import subprocess
import time
from concurrent.futures import Future
from threading import Event
from typing import Any

from fvep_speller.core.background import in_background

NEVER = Event()  # for a sound that nobody may stop
_GLANCE_S = 0.02


def finishes(future: Future[Any], stop: Event, timeout_s: float = math.inf) -> bool:
    """Waits for it. False if `stop` or the timeout came first."""
    deadline_s = time.monotonic() + timeout_s
    while not stop.is_set() and time.monotonic() < deadline_s:
        if concurrent.futures.wait([future], _GLANCE_S).done:
            return True
    return False


def run(
    command: list[str], given: bytes, timeout_s: float, stop: Event
) -> subprocess.CompletedProcess[bytes] | None:
    """None if it could not start, took too long or was stopped."""
    if stop.is_set() or shutil.which(command[0]) is None:
        return None
    pipe = subprocess.PIPE
    try:
        child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
    except (OSError, ValueError):
        return None
    output = in_background(lambda: child.communicate(given))
    if finishes(output, stop, timeout_s) and not output.exception():
        return subprocess.CompletedProcess(command, child.returncode, *output.result())
    end(child)
    return None


def end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    with contextlib.suppress(subprocess.TimeoutExpired):  # stuck in a driver, it may not die
        child.wait(1.0)
