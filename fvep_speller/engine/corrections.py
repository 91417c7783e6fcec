"""Which earlier selections an erase or an undo says were wrong."""

from collections import deque

from fvep_speller.keyboard.layout import Action, Key

MEMORY = 40
_WRITES = (Action.TYPE, Action.WORD)


class Corrections:
    """It errs toward doubt: a right key that is not learned from costs next to nothing."""

    def __init__(self) -> None:
        self._standing: deque[tuple[int, Key]] = deque(maxlen=MEMORY)

    def add(self, at: int, key: Key) -> list[int]:
        """Take in a selection; returns the times of those that it takes back."""
        standing = list(reversed(self._standing))
        written = [(time, x) for time, x in standing if x.action in _WRITES]
        wrong = []
        if key.action is Action.UNDO:
            wrong = [(time, x) for time, x in standing if x.action is not Action.OPEN][:1]
        elif key.action is Action.ERASE:
            wrong = written[:1]
        elif key.action is Action.ERASE_WORD:
            ends_word = [x.action is Action.WORD or x.text.endswith(" ") for _, x in written]
            wrong = written[: next((i for i, ends in enumerate(ends_word) if i and ends), None)]
        for selection in wrong:
            self._standing.remove(selection)
        if key.action is not Action.UNDO:
            self._standing.append((at, key))
        return [time for time, _ in wrong]
