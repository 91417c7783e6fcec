"""A stare is one choice: what a key needs if the gaze has stayed since the last one was typed.

People with weak eyes rest them where they are. The engine tells when the gaze has left, and until
then counts the decoder's selections against what is needed here.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fvep_speller.core.targets import Target

NEVER = 0  # as the number of selections needed
MOST_IN_ONE_LOOK = 4  # keys
LOOK_AWAY = "To select the key that you are looking at, look away and back"


@dataclass(frozen=True)
class Stare:
    """The keys typed under one look, and how many selections the targets in its place now need."""

    typed: tuple[str, ...] = ()
    needed: Mapping[str, int] = field(default_factory=dict)

    def after(self, key: str, in_place: Sequence[Target]) -> "Stare":
        """Return the stare with one more key, after which the gaze is on the targets `in_place`."""
        typed = (*self.typed[-MOST_IN_ONE_LOOK:], key)
        return Stare(typed, {target.name: _needed(target, typed) for target in in_place})

    @property
    def is_unexpected(self) -> bool:
        """Whether a key is held back other than one that has just spoken, so the person is told."""
        held_back = [name for name, count in self.needed.items() if count == NEVER]
        return bool(held_back) and (held_back != [self.typed[-1]] or len(self.typed) > 2)


def _needed(target: Target, typed: tuple[str, ...]) -> int:
    if target.role == "help":  # the engine can miss a look away, and a call must not wait for that
        return 1 if target.name in typed else 2
    return NEVER if target.speaks or len(typed) >= MOST_IN_ONE_LOOK else len(typed)
