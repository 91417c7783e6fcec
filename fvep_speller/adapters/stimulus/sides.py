"""Draws the parts of a switch paradigm, in which the person gives a left or a right command.

They are the panels at the window's sides, a feedback bar, and the training tasks. A scene is one
state of the window, and a gauge is the feedback that changes during flicker.
"""

from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus import theme
from fvep_speller.adapters.stimulus.geometry import Geometry
from fvep_speller.adapters.stimulus.stimuli import boxes, place_boxes
from fvep_speller.adapters.stimulus.theme import Colour, Palette
from fvep_speller.core.arrays import Floats
from fvep_speller.core.markers import COMMANDS
from fvep_speller.core.messages import Gauge, Scene

DIM = (60, 60, 66)
# Colour, x, y, width, height and degrees clockwise.
Box = tuple[Colour | Floats, float, float, float, float, float]
MOST_BOXES = 16  # rectangles drawn in one frame


class SwitchDrawing:
    """The parts of a switch. Each is a rectangle, so one call draws all and none needs text.

    `parts` may hold "lights", for flickering side panels, and "bar", for the feedback bar.
    """

    def __init__(
        self, window: Any, geometry: Geometry, palette: Palette, parts: tuple[str, ...]
    ) -> None:
        self._geometry, self._palette, self._parts = geometry, palette, parts
        self._boxes = boxes(window, MOST_BOXES)

    def draw(self, scene: Scene, gauge: Gauge, levels: Floats | None) -> None:
        """Draw one frame. `levels` is from 0 (OFF) to 1 (ON), or None while nothing flickers."""
        parts = self._lights(scene, levels) + self._feedback(Gauge() if levels is None else gauge)
        if scene.shows == "sides":
            parts += self._task(gauge)
        parts += [(DIM, 0, 0, 0, 0, 0)] * (MOST_BOXES - len(parts))  # the unused have no size
        places = np.array([box[1:] for box in parts], float)
        place_boxes(self._boxes, places[:, :4], [box[0] for box in parts])
        self._boxes.oris = places[:, 4]
        self._boxes.draw()

    def _lights(self, scene: Scene, levels: Floats | None) -> list[Box]:
        """Return two panels that flicker together, or else two dots that light up as targets."""
        x, y, width, height = self._geometry.side_panel
        if "lights" in self._parts:
            colour = 255 * self._palette.at(np.zeros(1) if levels is None else levels[:1])[0]
            return [(colour, sign * x, y, width, height, 0) for sign in (-1, 1)]
        lit = scene.lit_sides if levels is not None else ()
        return [
            (theme.WHITE if side in lit else DIM, sign * x, y, width / 3, width / 3, 45)
            for side, sign in zip(COMMANDS, (-1, 1), strict=True)
        ]

    def _feedback(self, gauge: Gauge) -> list[Box]:
        """Return a bar that grows from the middle, with a mark at each threshold."""
        if "bar" not in self._parts:
            return []
        y, reach, height = self._geometry.bar
        end = reach * float(np.clip(gauge.level, -1, 1))
        colour = theme.CHOSEN if abs(gauge.level) >= 0.5 else theme.GREY
        marks: list[Box] = [(theme.CUE, x * reach / 2, y, 4, 1.5 * height, 0) for x in (-1, 1)]
        track: Box = (DIM, 0, y, 2 * reach, height, 0)
        return [track, (colour, end / 2, y, abs(end), height, 0), *marks]

    def _task(self, gauge: Gauge) -> list[Box]:
        """Return the training task: a line to tilt, or a frame to move over three squares.

        Without a task it is a fixation cross.
        """
        y, size = self._geometry.middle[1], self._geometry.height / 8
        if gauge.task == "roll":
            return [
                (theme.CUE, 0, y, 5 * size, size / 10, gauge.target),
                (theme.WHITE, 0, y, 4 * size, size / 16, gauge.value),
            ]
        if gauge.task:
            frame_x = (gauge.value - 1) * 2 * size
            parts: list[Box] = [(theme.WHITE, frame_x, y, 1.3 * size, 1.3 * size, 0)]
            for i in range(3):
                colour = theme.CUE if i == gauge.target else DIM
                parts.append((colour, (i - 1) * 2 * size, y, size, size, 0))
            return parts
        return [(theme.FRAMED, 0, y, size / 2, size / 16, turn) for turn in (0, 90)]
