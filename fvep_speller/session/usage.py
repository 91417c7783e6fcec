"""Counts a day's use for the carer: messages, words, the time that they took, and calls."""

import math
from typing import NamedTuple

from fvep_speller.decoding.base import Drift
from fvep_speller.keyboard.actions import KeyResult
from fvep_speller.keyboard.core import OnScreenKeyboard
from fvep_speller.keyboard.layout import CORRECTIONS, Action

CHECK_WEIGHT = 10  # a check weighs as much as this many keys in a day's delay and response
LONGEST_GAP_S = 30.0  # a longer time between two keys is a pause


class Usage(NamedTuple):
    """What some keys add up to."""

    keys: int = 0
    corrections: int = 0  # keys that erase or undo
    messages: int = 0  # lines and phrases that were said
    words: int = 0  # in those, and in what is being written, less those that were erased
    seconds: float = 0.0  # of selecting, without pauses
    calls: int = 0  # by HELP or an urgent phrase
    timed_keys: int = 0  # those that `seconds` counts
    checks: int = 0
    failed_checks: int = 0
    # The response against the calibration's. Each sum is over as many keys as its weight says.
    delay_weight: int = 0
    delay_sum_ms: float = 0.0
    size_weight: int = 0
    size_sum: float = 0.0

    @classmethod
    def of_check(cls, has_passed: bool, drift: Drift | None) -> "Usage":
        return cls(checks=1, failed_checks=int(not has_passed)).measuring(drift, CHECK_WEIGHT)

    def measuring(self, drift: Drift | None, weight: int) -> "Usage":
        """Return it with a measurement of the response that counts for so many keys."""
        if drift is None:
            return self
        found = Usage(delay_weight=weight, delay_sum_ms=weight * drift.shift_ms)
        if drift.size is not None:
            found = found._replace(size_weight=weight, size_sum=weight * drift.size)
        return self.plus(found)

    def plus(self, other: "Usage") -> "Usage":
        return Usage._make(a + b for a, b in zip(self, other, strict=True))

    @property
    def words_a_minute(self) -> float | None:
        return 60 * max(self.words, 0) / self.seconds if self.seconds else None


class UsageCounter:
    """Follows the person's own keyboard from key to key."""

    def __init__(self, keyboard: OnScreenKeyboard) -> None:
        self._typed_s, self._written = -math.inf, _written(keyboard)

    def add(self, result: KeyResult, keyboard: OnScreenKeyboard, now_s: float) -> Usage:
        """Return what this key adds. `keyboard` is as the key has left it."""
        gap_s, self._typed_s = now_s - self._typed_s, now_s
        (document, before), self._written = self._written, _written(keyboard)
        said, key = (result.line or "").split(), result.key
        is_repeat = key.action is Action.ENTER and not before
        words = self._written[1] - before + len(said) * (not is_repeat)
        return Usage(
            1,
            int(key.action in CORRECTIONS),
            int(bool(said)),
            words if document == keyboard.document else 0,
            gap_s if gap_s <= LONGEST_GAP_S else 0.0,
            int(key.calls),
            int(gap_s <= LONGEST_GAP_S),
        )


def _written(keyboard: OnScreenKeyboard) -> tuple[str, int]:
    """Return the open document, if any, and the number of words in the text being written."""
    return keyboard.document, len(keyboard.editor.whole.split())
