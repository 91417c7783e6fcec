"""The targets that are on the screen, as the markers tell the engine.

On most keyboards they are those of the page. Large targets differ from look to look in their
number, their dwell, and whether they are costly.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from fvep_speller.core import markers
from fvep_speller.core.targets import TargetPage

KINDS = (markers.PLACES, markers.DWELLS, markers.ROLES)
PACES = (0.5, 20.0)  # limits on what a `dwells` marker may say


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

    def _show(self, count: int) -> None:
        self.targets, self.names = list(self._page.targets[:count]), self._page.names[:count]
        self.paces = np.ones(len(self.names))
