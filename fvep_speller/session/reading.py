"""Reads the large targets aloud, for someone who sees the flicker but not the letters."""

from collections.abc import Callable, Sequence

# How long the voice is given for each target and each character, at its usual rate. Our guesses.
TARGET_S, CHARACTER_S = 0.9, 0.09


class GroupReader:
    """Says the text of one target after another. `say` must not wait for the voice."""

    def __init__(
        self, texts: Sequence[str], rate: float, say: Callable[[str], None], now_s: float
    ) -> None:
        self._texts = [f"{number}: {text}" for number, text in enumerate(texts, 1)]
        self._rate, self._say = rate, say
        self._number, self._next_s = -1, now_s + TARGET_S  # the last key's echo comes first

    def advance(self, now_s: float) -> int | None:
        """Return the number of the target being read: -1 before the first, None after the last."""
        if now_s >= self._next_s and self._number < len(self._texts):
            self._number += 1
            for text in self._texts[self._number : self._number + 1]:
                self._say(text)
                self._next_s = now_s + (TARGET_S + CHARACTER_S * len(text)) / self._rate
        return self._number if self._number < len(self._texts) else None
