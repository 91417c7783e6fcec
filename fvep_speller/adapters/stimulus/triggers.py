"""Sends markers as one-byte trigger codes on a serial port, for amplifiers without LSL timing.

One frame can carry one code, so only the flashes of the cued key have one. A code is held for a
frame, and is followed by 0 unless the next frame has a code too.
"""

import time
from collections import deque
from collections.abc import Callable, Sequence

import serial

from fvep_speller.core import markers

# Codes that are sent at their marker's own flip, or not at all. Of two in a frame, the first wins.
TIMED = {markers.START: 1, markers.STOP: 2, markers.ONSET: 3, markers.OFFSET: 4}
# The others wait for a frame that has no timed code.
PLAIN = {markers.FREE: 5, "cue/none": 6, "cue/flash": 7}
FIRST_CUE, FIRST_SELECT, MOST_KEYS = 32, 144, 112  # a key's number is added to the first two
RETRY_S = 5.0  # between attempts to open the port


def open_port(port: str, baud: int) -> serial.Serial:
    """Open the port so that writing never waits. Raises OSError or ValueError."""
    return serial.Serial(port, baud, write_timeout=0)


def port_advice(port: str) -> str:
    return (
        f"No trigger codes can be sent on {port}: plug the adapter in, close other programs that "
        "use it, and check `serial_triggers.port`."
    )


class TriggerPort:
    """`names` are the keys in the order of their numbers. A failure is told, and raises nothing."""

    def __init__(
        self, port: str, baud: int, names: Sequence[str], tell: Callable[[str], None]
    ) -> None:
        self._address, self._tell = (port, baud), tell
        self._codes = dict(PLAIN)
        for kind, first in ((markers.CUE, FIRST_CUE), (markers.SELECT, FIRST_SELECT)):
            numbered = enumerate(names[:MOST_KEYS], first)
            self._codes |= {markers.tag(kind, name): code for code, name in numbered}
        self._port: serial.Serial | None = None
        self._waiting: deque[int] = deque()
        self._cue, self._level, self._retry_s, self._has_failed = "", 0, 0.0, False

    def reopen(self) -> None:
        """Open the port if it is not open. That is slow, so call it only while nothing flickers."""
        if self._port is None and time.monotonic() >= self._retry_s:
            try:
                self._port, self._has_failed = open_port(*self._address), False
            except (OSError, ValueError):
                self._fail()

    def send(self, texts: Sequence[str]) -> list[str]:
        """Send the code for a flip with these markers. Return the marker that records the code."""
        timed = []
        for text in texts:
            kind, key = markers.split(text)
            self._cue = key if kind in (markers.CUE, markers.FREE) else self._cue
            if kind in TIMED and key in ("", self._cue):
                timed.append(TIMED[kind])
            elif text in self._codes:
                self._waiting.append(self._codes[text])
        # The same code in two frames running would make no edge at the amplifier.
        is_due = not timed and self._waiting and self._waiting[0] != self._level
        code = self._waiting.popleft() if is_due else min(timed, default=0)
        before, self._level = self._level, code
        if self._port is None or code == before:
            return []
        try:
            if not self._port.write(bytes([code])):
                raise OSError
        except OSError:
            self._fail()
            return []
        return [markers.tag(markers.TRIGGER, str(code))] if code else []

    def close(self) -> None:
        port, self._port = self._port, None
        if port:
            port.close()

    def _fail(self) -> None:
        self.close()
        self._retry_s = time.monotonic() + RETRY_S
        if not self._has_failed:
            self._has_failed = True
            self._tell(port_advice(self._address[0]))
