"""Runs slow work on background threads, for loops that must never block.

The threads are daemons, so that the process does not wait for them when it exits.
"""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def in_background(work: Callable[[], Result]) -> Future[Result]:
    """Run `work` on a new thread, and return the future of its result."""
    future: Future[Result] = Future()
    threading.Thread(target=_run_into, args=(future, work), daemon=True).start()
    return future


def at_once(work: Callable[[], Result]) -> Future[Result]:
    """Run `work` now and return a finished future. Simulations use it for `in_background`."""
    future: Future[Result] = Future()
    _run_into(future, work)
    return future


def _run_into(future: Future[Result], work: Callable[[], Result]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


class Worker:
    """Runs jobs in order on one thread: for a pipe, a disk or a program that may block.

    An exception in a job goes to `on_error`, and the next job still runs.
    """

    def __init__(self, on_error: Callable[[Exception], None] = lambda error: None) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._on_error = on_error
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def waiting(self) -> int:
        """The number of jobs that have not started."""
        return self._jobs.qsize()

    def put(self, job: Callable[[], object]) -> None:
        self._jobs.put(job)

    def close(self, patience_s: float) -> bool:
        """Wait up to `patience_s` for the queued jobs, and return whether all finished."""
        self._jobs.put(None)
        self._thread.join(patience_s)
        return not self._thread.is_alive()

    def _run(self) -> None:
        while (job := self._jobs.get()) is not None:
            try:
                job()
            except Exception as error:
                self._on_error(error)
