"""A stare is one choice: what a key needs if the gaze has stayed since the last one was typed.

People with weak eyes rest them where they are. The engine tells when the gaze has left, and until
then counts the decoder's selections against what is needed here.

Over minutes, noise can pass for a look away, and the count then begins again.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from fvep_speller.core.targets import Target

NEVER = 0  # as the number of selections needed
MOST_IN_ONE_LOOK, MOST_LOOKS = 4, 10  # keys, and selections of one large target
LOOK_AWAY = "To select the key that you are looking at, look away and back"


@dataclass(frozen=True)
class Stare:
    """The keys typed under one look, and how many selections the targets in its place now need."""

    typed: tuple[str, ...] = ()
    needed: Mapping[str, int] = field(default_factory=dict)
    looks: int = 0  # selections of one large target

    def after(self, key: str, in_place: Sequence[Target]) -> "Stare":
        """Return the stare with one more key, after which the gaze is on the targets `in_place`."""
        typed = (*self.typed[-MOST_IN_ONE_LOOK:], key)
        return Stare(typed, {x.name: _needed(x, typed) for x in in_place}, self.looks)

    def on(self, targets: Sequence[Target], target: Target | None) -> "Stare":
        """Return the stare at a large `target`, after the keys on all `targets` have changed.

        Before the first look the gaze may be resting on any of them, so none may speak at once.
        """
        if not self.looks:
            return replace(self, needed={x.name: NEVER for x in targets if x.speaks})
        if target is None:
            return replace(self, needed={})
        if target.role == "help":
            return replace(self, needed={target.name: 2 if target.speaks else 1})
        is_over = target.speaks or self.looks >= MOST_LOOKS or len(self.typed) >= MOST_IN_ONE_LOOK
        return replace(self, needed={target.name: NEVER if is_over else 1})

    @property
    def is_long(self) -> bool:
        """Whether it has typed several keys."""
        return len(self.typed) > 1

    @property
    def is_unexpected(self) -> bool:
        """Whether a key is held back other than one that has just spoken, so the person is told."""
        held_back = [name for name, count in self.needed.items() if count == NEVER]
        return bool(held_back) and (held_back != list(self.typed[-1:]) or len(self.typed) > 2)


def _needed(target: Target, typed: tuple[str, ...]) -> int:
    if target.role == "help":  # the engine can miss a look away, and a call must not wait for that
        return 1 if target.name in typed else 2
    return NEVER if target.speaks or len(typed) >= MOST_IN_ONE_LOOK else len(typed)
