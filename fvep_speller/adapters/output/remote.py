"""The alarm's two routes over the network: `alarm.heartbeat` and `alarm.notify`.

No method waits for the network, except `Phone.close`. Each function returns a warning for the
carer, or "" if it worked.

The phone is sent the cause by POST, as plain text, and nothing when the alarm ends. The heartbeat
is a GET, and is left out during a fault, a pause or a standby.
"""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from fvep_speller.adapters.output.troubles import Trouble
from fvep_speller.core.background import Worker, in_background
from fvep_speller.core.heartbeat import HELP

BEAT_S = 25.0  # so one lost beat still leaves one a minute; Healthchecks takes five at most
FIRST_RETRY_S, LONGEST_RETRY_S = 5.0, 60.0  # the pause after a failed message doubles between these
REPEAT_S = 300.0  # between messages for an alarm that nobody has cleared
# ntfy's public server takes 250 messages a day. These allow 164, and leave the rest for HELP.
MOST_SAVED, EARNED_EVERY_S = 20, 600.0
KEPT_FROM_REPEATS = 10  # of the saved messages, so that repeats never delay a new alarm
CLOSING_S = 3.0  # how long `close` waits for a message that is on its way
_HEADERS = {"Title": "fvep-speller", "Priority": "urgent"}  # ntfy's; other servers ignore them

Clock = Callable[[], float]


def send_beat(address: str) -> str:
    from fvep_speller.adapters.output.web import request

    why = request(address)
    return why and f"The heartbeat does not get through ({why}): check the network and its address."


def send_message(address: str, text: str) -> str:
    from fvep_speller.adapters.output.web import request

    why = request(address, text, _HEADERS)
    return (
        why and f"The last message to the phone failed ({why}): check the network and its address."
    )


class HeartbeatSender:
    """Fetches the heartbeat's address. It has no timer, so only fresh proof can cause a fetch."""

    def __init__(self, address: str, trouble: Trouble, clock: Clock = time.monotonic) -> None:
        self._address, self._trouble, self._clock = address, trouble, clock
        self._began_s, self._has_failed = -math.inf, False
        self.fetch: Future[None] | None = None  # the latest

    def beat(self) -> None:
        """Take proof that the person could call now, and begin a fetch if one is due."""
        is_idle = self.fetch is None or self.fetch.done()
        if is_idle and self._clock() - self._began_s >= BEAT_S:
            is_first, self._began_s = self.fetch is None, self._clock()
            self.fetch = in_background(partial(self._send, is_first))

    def _send(self, is_first: bool) -> None:
        """One lost beat is no news, unless it is the first: the address may then be wrong."""
        warning = send_beat(self._address)
        if not warning or is_first or self._has_failed:
            self._trouble.report(warning)
        self._has_failed = bool(warning)


class Allowance:
    """Counts the messages that may be sent: one is earned every EARNED_EVERY_S (a token bucket)."""

    def __init__(self, clock: Clock = time.monotonic) -> None:
        self._clock, self._saved, self._counted_s = clock, float(MOST_SAVED), clock()

    def allows(self, cause: str, is_repeat: bool) -> bool:
        """Return whether a message may go now. The first one of a call for help always may."""
        now_s = self._clock()
        self._saved = min(self._saved + (now_s - self._counted_s) / EARNED_EVERY_S, MOST_SAVED)
        self._counted_s = now_s
        return (
            self._saved >= 1 + KEPT_FROM_REPEATS if is_repeat else cause == HELP or self._saved >= 1
        )

    def spend(self) -> None:
        self._saved = max(self._saved - 1, 0.0)


class Phone:
    """Sends the alarm's cause to `alarm.notify`, and again now and then while the alarm lasts."""

    def __init__(self, address: str, trouble: Trouble) -> None:
        self._address, self._trouble = address, trouble
        self._worker, self._allowance = Worker(), Allowance()
        self._ended = threading.Event()

    def start(self, cause: str) -> None:
        """Send this cause, and stop sending any earlier one."""
        self._ended.set()
        self._ended = threading.Event()
        self._worker.put(partial(self._send_until, cause, self._ended))

    def end(self, cause: str) -> None:
        self._ended.set()

    def close(self) -> None:
        self._ended.set()
        self._worker.close(CLOSING_S)

    def _send_until(self, cause: str, ended: threading.Event) -> None:
        """Try at least once, however short the alarm, unless a newer alarm waits behind it."""
        if ended is not self._ended:
            return
        is_repeat, retry_s = False, FIRST_RETRY_S
        while True:
            if not self._allowance.allows(cause, is_repeat):
                pause_s = FIRST_RETRY_S
                if not is_repeat:
                    self._trouble.report(
                        "There have been so many alarms that the phone is told of faults only "
                        "every ten minutes. A call for help still goes at once."
                    )
            elif warning := send_message(self._address, cause):
                self._trouble.report(warning)
                pause_s, retry_s = retry_s, min(2 * retry_s, LONGEST_RETRY_S)
            else:
                self._allowance.spend()
                self._trouble.report("")
                is_repeat, pause_s, retry_s = True, REPEAT_S, FIRST_RETRY_S
            if ended.wait(pause_s):
                return
