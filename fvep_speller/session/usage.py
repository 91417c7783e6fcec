"""Counts a day's use for the carer: messages, words, the time that they took, and calls."""

import math
from typing import NamedTuple

from fvep_speller.keyboard.core import KeyResult, OnScreenKeyboard
from fvep_speller.keyboard.layout import CORRECTIONS, Action

LONGEST_GAP_S = 30.0  # a longer time between two keys is a pause


class Usage(NamedTuple):
    """What some keys add up to."""

    keys: int = 0
    corrections: int = 0  # keys that erase or undo
    messages: int = 0  # lines and phrases that were said
    words: int = 0  # in those, and in what is being written, less those that were erased
    seconds: float = 0.0  # of selecting, without pauses
    calls: int = 0  # by HELP or an urgent phrase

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
        )


def _written(keyboard: OnScreenKeyboard) -> tuple[str, int]:
    """Return the open document, if any, and the number of words in the text being written."""
    return keyboard.document, len(keyboard.editor.whole.split())
