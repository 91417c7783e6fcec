"""Decides when free typing should give way to a check, which is a short recalibration.

Shifted codes are one code that all keys show at different lags. With them, an error in the delay
from marker to response selects another key.

Eyes that keep drifting between large targets can look like trying, and begin a check too. How often
is unmeasured.
"""

import math
from collections import deque
from enum import Enum
from itertools import groupby

from fvep_speller.keyboard.layout import CORRECTIONS, Action, Key
from fvep_speller.session.ports import Connection
from fvep_speller.session.settings import SessionSettings

# A check follows ERASINGS separate bouts of erasing within the last RECENT keys.
RECENT, ERASINGS = 12, 4
# With shifted codes, one key typed this many times in a row starts a check: the person may be
# looking at erase, and getting its neighbour.
REPEATS = 4
# A gaze that cannot go far types the same few letters, and cannot get to erase them. Only the
# first key of each look counts, or two stares would be enough.
CONFINED, FEW_LETTERS = 8, 3
LOOKS = 14  # at large targets in a row without a key, which no stare accounts for
# The first and the longest time without automatic checks, after one that changed nothing.
QUIET_S = (60.0, 1800.0)
# Poor EEG starts one check. The next needs this long with good EEG first, or else checks that pass
# would put the alarm off for ever.
GOOD_AGAIN_S = 60.0


class Reason(Enum):
    """Why a check begins, with what the person is told."""

    ASKED = "A check was asked for."
    MISMATCH = "You seem to be looking at a key, but it cannot be told which."
    NOISE = "The EEG has become poor."
    ERASING = "Many keys seem to be wrong."
    LOOKS = "Many looks have led to no key."
    CODES = "This kind of flicker needs a check at each start."


class RecalibrationTrigger:
    """Watches the typed keys and the decoder for signs that the calibration no longer fits."""

    def __init__(self) -> None:
        self.is_asked = False  # by a carer's button, or by the person's key
        self._recent: deque[Key] = deque(maxlen=RECENT)
        self._chosen: deque[Key] = deque(maxlen=CONFINED)  # those that a new look has typed
        self.looks = 0  # at large targets since the last key, other than under a stare
        self._measured: Connection | None = None  # the connection whose delay was last measured
        self._quiet_s, self._quiet_until_s = 0.0, -math.inf
        self._good_s = math.inf  # of typing on good EEG, since poor EEG last started a check
        self._asked_s = -math.inf  # when `reason` was last called

    def add(self, key: Key, is_stare: bool = False) -> None:
        """Take in a typed key. `is_stare` if the gaze has stayed since the key before."""
        self._recent.append(key)
        if not is_stare:
            self._chosen.append(key)
        self.looks = 0

    def forget_delay(self) -> None:
        """Take note that the delay from marker to response may have changed."""
        self._measured = None

    def reset(self, source: Connection | None, now_s: float, was_needless: bool = False) -> None:
        """Reset after a calibration or a check.

        If it changed nothing, start no automatic check for 60 s, doubling each time up to 30 min.
        """
        self.is_asked, self._measured, self.looks = False, source, 0
        self._recent.clear()
        self._chosen.clear()
        longer_s = min(max(2 * self._quiet_s, QUIET_S[0]), QUIET_S[1])
        self._quiet_s = longer_s if was_needless else 0.0
        self._quiet_until_s = now_s + self._quiet_s

    def reason(
        self,
        settings: SessionSettings,
        source: Connection | None,
        mismatch: bool,
        is_poor: bool,
        now_s: float,
    ) -> Reason | None:
        """Return why a check is due, if one is. Call this at each tick of free typing.

        `mismatch` and `is_poor` are the engine's warnings about the response and the noise.
        """
        if not is_poor:
            self._good_s += min(now_s - self._asked_s, 1.0)
        self._asked_s = now_s
        is_shifted = settings.condition.paradigm.has_shifted_codes
        if self.is_asked:
            return Reason.ASKED
        if not settings.self_check:
            return None
        if is_shifted and source is not self._measured:  # another delay would be another key
            return Reason.CODES
        if now_s < self._quiet_until_s:
            return None
        if is_poor and self._good_s >= GOOD_AGAIN_S:
            self._good_s = 0.0
            return Reason.NOISE
        if mismatch:
            return Reason.MISMATCH
        if self.looks >= LOOKS:
            return Reason.LOOKS
        is_wrong = self._keeps_erasing or self._is_confined or (is_shifted and self._is_stuck)
        return Reason.ERASING if is_wrong else None

    @property
    def _is_confined(self) -> bool:
        last = self._chosen
        are_letters = all(key.action is Action.TYPE and key.text.isalpha() for key in last)
        return len(last) == CONFINED and are_letters and len(set(last)) <= FEW_LETTERS

    @property
    def _keeps_erasing(self) -> bool:
        runs = groupby(key.action in CORRECTIONS for key in self._recent)
        return sum(erases for erases, _ in runs) >= ERASINGS

    @property
    def _is_stuck(self) -> bool:
        last = list(self._recent)[-REPEATS:]
        return bool(last) and last.count(last[0]) == REPEATS and last[0].action not in CORRECTIONS
