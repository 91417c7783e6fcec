"""Reads the application's messages in the stimulus process, without blocking the frame loop."""

import queue
import threading
import time
from collections.abc import Iterable

from fvep_speller.core.messages import ESCAPE, PULSE, STALL_S, Gauge, Scene, Setup, decode


class Inbox:
    """Reads JSON lines on a thread, and queues the messages that they encode."""

    def __init__(self, lines: Iterable[bytes]) -> None:
        self._messages: queue.SimpleQueue[Setup | Scene | Gauge | None] = queue.SimpleQueue()
        self._heard_s = time.monotonic()
        self.escaped = threading.Event()  # Esc was pressed outside the window
        threading.Thread(target=self._read, args=(lines,), daemon=True).start()

    @property
    def stalled(self) -> bool:
        """Whether the application has gone quiet, so nobody decodes the flicker."""
        return time.monotonic() - self._heard_s > STALL_S

    def get(self, wait_s: float) -> Setup | Scene | Gauge | None:
        """Return the next message, or None if the application has gone. Raises `queue.Empty`."""
        return self._messages.get(timeout=wait_s)

    def _read(self, lines: Iterable[bytes]) -> None:
        try:
            for line in lines:
                self._heard_s = time.monotonic()
                if line == ESCAPE:
                    self.escaped.set()
                elif line != PULSE:
                    self._messages.put(decode(line))
        finally:
            self._messages.put(None)
