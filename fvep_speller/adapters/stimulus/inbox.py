"""The application's messages, read beside the frame loop."""

import queue
import threading
import time
from collections.abc import Iterable

from fvep_speller.core.messages import PULSE, STALL_S, Gauge, Scene, decode


class Inbox:
    def __init__(self, lines: Iterable[bytes]) -> None:
        self._messages: queue.SimpleQueue[Scene | Gauge | None] = queue.SimpleQueue()
        self._heard_s = time.monotonic()
        threading.Thread(target=self._read, args=(lines,), daemon=True).start()

    @property
    def stalled(self) -> bool:
        """The application has gone quiet, so nobody decodes the flicker."""
        return time.monotonic() - self._heard_s > STALL_S

    def get(self, wait_s: float) -> Scene | Gauge | None:
        """None when the application has gone. Raises `queue.Empty` if nothing came in time."""
        return self._messages.get(timeout=wait_s)

    def _read(self, lines: Iterable[bytes]) -> None:
        try:
            for line in lines:
                self._heard_s = time.monotonic()
                if line != PULSE:
                    self._messages.put(decode(line))
        finally:
            self._messages.put(None)
