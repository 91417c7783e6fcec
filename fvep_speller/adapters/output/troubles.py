"""Tells the carer what is wrong with the alarm's routes, without flooding them."""

import math
import threading
import time
from collections.abc import Callable

QUIET_S = 300.0  # the least time between two tellings of one warning
REMINDER_S = 3600.0  # after which a warning that still holds is told again


class Trouble:
    """The state of one route, such as the siren. Any thread may report it, as often as it likes.

    `mended` is told when a warning that was told no longer holds.
    """

    def __init__(
        self, tell: Callable[[str], None], mended: str, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.warning = ""  # what is wrong now
        self._tell, self._mended, self._clock = tell, mended, clock
        self._told = ""  # what the carer last heard to be wrong
        self._told_s: dict[str, float] = {}  # when each warning was last told
        self._lock = threading.Lock()

    def report(self, warning: str) -> None:
        """Take what is wrong now, or "" if the route works."""
        with self._lock:
            self.warning, now_s = warning, self._clock()
            if warning:
                wait_s = REMINDER_S if warning == self._told else QUIET_S
                is_due = now_s - self._told_s.get(warning, -math.inf) >= wait_s
            else:
                is_due = bool(self._told)
            if is_due:
                self._told, self._told_s[warning] = warning, now_s
                self._tell(warning or self._mended)

    def repeat(self) -> None:
        """Tell the warning again now, if there is one."""
        if warning := self.warning:
            self._tell(warning)
