"""What the person has set by gaze, and keeps from one session to the next."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Preferences:
    phrases: tuple[str, ...] = ()  # that they saved
    forgotten: tuple[str, ...] = ()  # words, in lower case
    withdrawn: tuple[str, ...] = ()  # lines that were finished, and then taken back with undo
    # Steps away from the config's settings.
    dwell: int = 0
    brightness: int = 0
    volume: int = 0

    def standing(self, finished_lines: Iterable[str]) -> list[str]:
        """Those that were not withdrawn."""
        withdrawn, kept = Counter(self.withdrawn), []
        for line in finished_lines:
            withdrawn[line] -= 1
            kept += [line] * (withdrawn[line] < 0 and bool(line.strip()))
        return kept
