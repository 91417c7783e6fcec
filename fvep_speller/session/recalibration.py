"""When typing should give way to a check."""

import math
from collections import deque
from enum import Enum
from itertools import groupby

from fvep_speller.config.model import Config
from fvep_speller.keyboard.layout import MENDING, Action, Key
from fvep_speller.session.ports import Connection

RECENT, ERASINGS = 12, 4  # so many separate runs of erasing, among so many selections
REPEATS = 4  # with shifted codes, a look at erase types its neighbour again and again
PEACE_S = (60.0, 1800.0)  # after a check that changed nothing, and at most after many


class Reason(Enum):
    """With what the person is told."""

    ASKED = "A check was asked for."
    MISMATCH = "You seem to be looking at a key, but it cannot be told which."
    ERASING = "Many keys seem to be wrong."
    CODES = "This kind of flicker needs a check at each start."


class RecalibrationTrigger:
    def __init__(self, config: Config) -> None:
        self.is_asked = False
        self._is_allowed, self._has_shifted_codes = config.self_check, config.has_shifted_codes
        self._recent: deque[Key] = deque(maxlen=RECENT)
        self._settled: Connection | None = None  # the connection whose delay cues have shown
        self._peace_s, self._peace_until_s = 0.0, -math.inf

    def add(self, key: Key) -> None:
        """Take in a selection."""
        self._recent.append(key)
        self.is_asked |= key.action is Action.CHECK

    def unsettle(self) -> None:
        """The delay may have changed."""
        self._settled = None

    def settle(self, source: Connection | None, now_s: float, was_needless: bool = False) -> None:
        """A calibration or a check is over. Each needless one earns twice the peace."""
        self.is_asked, self._settled = False, source
        self._recent.clear()
        self._peace_s = min(max(2 * self._peace_s, PEACE_S[0]), PEACE_S[1]) * was_needless
        self._peace_until_s = now_s + self._peace_s

    def reason(self, source: Connection | None, mismatch: bool, now_s: float) -> Reason | None:
        if self.is_asked:
            return Reason.ASKED
        if self._is_allowed and self._has_shifted_codes and source is not self._settled:
            return Reason.CODES
        if not self._is_allowed or now_s < self._peace_until_s:
            return None
        return Reason.MISMATCH if mismatch else Reason.ERASING if self._keeps_erasing else None

    @property
    def _keeps_erasing(self) -> bool:
        runs = groupby(key.action in MENDING for key in self._recent)
        last = list(self._recent)[-REPEATS:]
        is_stuck = bool(last) and last.count(last[0]) == REPEATS and last[0].action not in MENDING
        return sum(mends for mends, _ in runs) >= ERASINGS or (self._has_shifted_codes and is_stuck)
