"""Runs a sound player or a speech program to its end, or until it is told to stop."""

import concurrent.futures
import contextlib
import math
import os
import shutil
import subprocess
import time
from collections.abc import Mapping
from concurrent.futures import Future
from threading import Event
from typing import Any

from fvep_speller.core.background import in_background
from fvep_speller.core.processes import NO_CONSOLE

NEVER = Event()  # for a sound that nobody may stop
_GLANCE_S = 0.02  # how often a wait checks `stop`


def finishes(future: Future[Any], stop: Event, timeout_s: float = math.inf) -> bool:
    """Wait for the future. Return False if `stop` or the timeout came first."""
    deadline_s = time.monotonic() + timeout_s
    while not stop.is_set() and time.monotonic() < deadline_s:
        if concurrent.futures.wait([future], _GLANCE_S).done:
            return True
    return False


def run(
    command: list[str],
    given: bytes,
    timeout_s: float,
    stop: Event,
    variables: Mapping[str, str] | None = None,
) -> subprocess.CompletedProcess[bytes] | None:
    """Run a command with `given` on stdin. Return None if it did not start or was ended early.

    `variables` are added to its environment.
    """
    if stop.is_set() or shutil.which(command[0]) is None:
        return None
    pipe, environment = subprocess.PIPE, {**os.environ, **(variables or {})}
    try:
        child = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, creationflags=NO_CONSOLE
        )
    except (OSError, ValueError):
        return None
    output = in_background(lambda: child.communicate(given))
    if finishes(output, stop, timeout_s) and not output.exception():
        return subprocess.CompletedProcess(command, child.returncode, *output.result())
    child.kill()
    with contextlib.suppress(subprocess.TimeoutExpired):  # stuck in a driver, it may not die
        child.wait(1.0)
    return None
