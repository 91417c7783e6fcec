"""The targets that are on the screen, as the markers tell the engine.

On most keyboards they are those of the page. Large targets differ from look to look in their
number, their dwell, and whether they are costly.
"""

from collections.abc import Container
from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.targets import TargetPage

KINDS = (markers.PLACES, markers.DWELLS, markers.ROLES)
PACES = (0.5, 20.0)  # limits on what a `dwells` marker may say
RETRY_S = 20.0  # a failing gaze can land beside its target, and is then given time to try again


class ShownTargets:
    """Holds the `targets`, their `names`, and `paces`, which multiply the dwell of each."""

    def __init__(self, page: TargetPage, are_placed: bool) -> None:
        self._are_placed = are_placed
        self.turn_to(page)

    def turn_to(self, page: TargetPage) -> None:
        self._page = page
        self._show(len(page.targets))

    def read(self, kind: str, table: dict[str, Any]) -> None:
        """Take in the table of a marker of KINDS. What makes no sense in it is ignored."""
        if not self._are_placed:
            return
        if kind == markers.PLACES and isinstance(patches := table.get("patches"), list) and patches:
            self._show(len(patches))
        for i, target in enumerate(self.targets):
            value = table.get(target.name)
            if kind == markers.DWELLS and isinstance(value, int | float) and value > 0:
                self.paces[i] = np.clip(value, *PACES)
            elif kind == markers.ROLES and isinstance(value, list) and len(value) == 2:
                self.targets[i] = replace(target, role=value[0], is_costly=bool(value[1]))

    def costly(self, held: Container[int]) -> list[bool]:
        """Return which targets are costly.

        A key on which the gaze may only have stayed is too. A large target is not: it has to be
        read anew, and its dwell allows for that.
        """
        return [
            x.is_costly or (i in held and not self._are_placed) for i, x in enumerate(self.targets)
        ]

    @property
    def retry_s(self) -> float:
        """How long the person may look in vain, beyond the usual, before that is a mismatch."""
        return RETRY_S if self._are_placed else 0.0

    def _show(self, count: int) -> None:
        self.targets, self.names = list(self._page.targets[:count]), self._page.names[:count]
        self.paces = np.ones(len(self.names))
