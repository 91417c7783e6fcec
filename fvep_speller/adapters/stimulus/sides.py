"""What a switch shows around the keys: its light or its targets, feedback, and training tasks."""

from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus import theme
from fvep_speller.adapters.stimulus.geometry import Geometry
from fvep_speller.adapters.stimulus.page_drawing import boxes
from fvep_speller.adapters.stimulus.theme import Colour, Palette
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import COMMANDS
from fvep_speller.core.messages import Gauge, Scene

DIM = (60, 60, 66)
# Colour, x, y, width, height and degrees clockwise.
Box = tuple[Colour | Floats, float, float, float, float, float]
MOST_BOXES = 16


class Sides:
    """Every part is a box, so all are drawn in one call and none needs text."""

    def __init__(
        self, window: Any, geometry: Geometry, palette: Palette, parts: tuple[str, ...]
    ) -> None:
        self._geometry, self._palette, self._parts = geometry, palette, parts
        self._boxes = boxes(window, MOST_BOXES)

    def draw(self, scene: Scene, gauge: Gauge, levels: Floats | None) -> None:
        """`levels` is None between `stop` and `start`."""
        parts = self._lights(scene, levels) + self._feedback(
            gauge if levels is not None else Gauge()
        )
        parts += self._task(gauge) if scene.shows == "sides" else []
        parts += [(DIM, 0, 0, 0, 0, 0)] * (MOST_BOXES - len(parts))
        places = np.array([box[1:] for box in parts], float)
        stimulus = self._boxes
        stimulus.xys, stimulus.sizes, stimulus.oris = places[:, :2], places[:, 2:4], places[:, 4]
        stimulus.colors = np.array([box[0] for box in parts]) / 127.5 - 1
        stimulus.draw()

    def _lights(self, scene: Scene, levels: Floats | None) -> list[Box]:
        x, y, width, height = self._geometry.side_panel
        if "lights" in self._parts:
            colour = 255 * self._palette.at(np.zeros(1) if levels is None else levels[:1])[0]
            return [(colour, sign * x, y, width, height, 0) for sign in (-1, 1)]
        lit = scene.targets if levels is not None else ()
        return [
            (theme.WHITE if side in lit else DIM, sign * x, y, width / 3, width / 3, 45)
            for side, sign in zip(COMMANDS, (-1, 1), strict=True)
        ]

    def _feedback(self, gauge: Gauge) -> list[Box]:
        """A bar from the middle, with a mark at each threshold."""
        if "bar" not in self._parts:
            return []
        y, reach, height = self._geometry.bar
        end = reach * float(np.clip(gauge.level, -1, 1))
        colour = theme.CHOSEN if abs(gauge.level) >= 0.5 else theme.GREY
        marks: list[Box] = [(theme.CUE, x * reach / 2, y, 4, 1.5 * height, 0) for x in (-1, 1)]
        return [
            (DIM, 0, y, 2 * reach, height, 0),
            (colour, end / 2, y, abs(end), height, 0),
            *marks,
        ]

    def _task(self, gauge: Gauge) -> list[Box]:
        y, size = self._geometry.middle[1], self._geometry.height / 8
        if gauge.task == "roll":
            return [
                (theme.CUE, 0, y, 5 * size, size / 10, gauge.target),
                (theme.WHITE, 0, y, 4 * size, size / 16, gauge.value),
            ]
        if gauge.task:
            frame: Box = (
                theme.WHITE,
                (gauge.value - 1) * 2 * size,
                y,
                1.3 * size,
                1.3 * size,
                0,
            )
            fills = [theme.CUE if i == gauge.target else DIM for i in range(3)]
            return [
                frame,
                *((c, (i - 1) * 2 * size, y, size, size, 0) for i, c in enumerate(fills)),
            ]
        return [(theme.FRAMED, 0, y, size / 2, size / 16, turn) for turn in (0, 90)]
