"""Work beside a loop that must never wait. Daemon threads, so that ending does not wait either."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Result = TypeVar("Result")


def in_background(work: Callable[[], Result]) -> Future[Result]:
    future: Future[Result] = Future()
    threading.Thread(target=_settle, args=(future, work), daemon=True).start()
    return future


def at_once(work: Callable[[], Result]) -> Future[Result]:
    """Stands in for `in_background` where time is simulated."""
    future: Future[Result] = Future()
    _settle(future, work)
    return future


def _settle(future: Future[Result], work: Callable[[], Result]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)


class Worker:
    """Does jobs in order on one thread: for a pipe, a disk or a program that may block."""

    def __init__(self, on_error: Callable[[Exception], None] = lambda error: None) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._on_error = on_error
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def waiting(self) -> int:
        return self._jobs.qsize()

    def put(self, job: Callable[[], object]) -> None:
        self._jobs.put(job)

    def close(self, patience_s: float) -> bool:
        """Whether every job was done in that time."""
        self._jobs.put(None)
        self._thread.join(patience_s)
        return not self._thread.is_alive()

    def _run(self) -> None:
        while (job := self._jobs.get()) is not None:
            try:
                job()
            except Exception as error:
                self._on_error(error)
