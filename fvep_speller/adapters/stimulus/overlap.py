"""Which targets of a new page come to lie under a gaze that has not moved."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus.geometry import arrange, as_drawn
from fvep_speller.core.targets import Targets
from fvep_speller.paradigms.base import Paradigm

USUAL_SCREEN_PX = (1920, 1080)  # the pages lie much the same over each other on any other


def in_place_of(
    target: str,
    page: str,
    next_page: str,
    targets: Targets,
    paradigm: Paradigm,
    display: Mapping[str, Any],
) -> tuple[str, ...]:
    """Return the targets of `next_page` whose patch overlaps that of `target` on `page`.

    `display` is the config's section.
    """
    window_px = USUAL_SCREEN_PX if display["fullscreen"] else tuple(display["size"])
    geometry = arrange(targets, paradigm, display, window_px, USUAL_SCREEN_PX)
    before, after = map(as_drawn(targets, paradigm).page, (page, next_page))
    gaze = geometry.centres(before)[before.names.index(target)]
    overlaps = (abs(geometry.centres(after) - gaze) < geometry.key_px).all(axis=1)
    return tuple(after.names[i] for i in np.flatnonzero(overlaps) if after.names[i])
