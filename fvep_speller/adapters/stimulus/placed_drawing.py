"""Draws a few large targets in the PsychoPy window, whole or as changes to the last frame.

Each target is a still card, with a patch that flickers and tiles of text above that. Places and
text may differ in every scene, so nothing is built for them but the pictures of changed text.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus import flat, strips, theme
from fvep_speller.adapters.stimulus.fill import bar_px
from fvep_speller.adapters.stimulus.lettering import prompt_colour
from fvep_speller.adapters.stimulus.page_drawing import marks_of
from fvep_speller.adapters.stimulus.patches import LargePatches
from fvep_speller.adapters.stimulus.placed import FRAME, RIM, PixelScale
from fvep_speller.adapters.stimulus.repaint import FrameCopy
from fvep_speller.adapters.stimulus.theme import Colour, Palette
from fvep_speller.adapters.stimulus.tiles import Tile, picture_of_tiles
from fvep_speller.core.arrays import Floats
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.placement import MOST_TARGETS, NAMES, Box, Placement
from fvep_speller.core.targets import ASLEEP

PLATE, DOT = (
    0.17,
    0.09,
)  # the dot to look at and its dark ground, as shares of a patch's shorter side
LEAST_TEXT_PX = 8  # a lower strip is left blank


class PlacedDrawing:
    """The large targets, with the prompt and the typed line.

    From back to front they are the cards and their frames, the flickering patches, the dots to look
    at, the pictures of text, and the progress bars.
    """

    def __init__(self, window: Any, scale: PixelScale, has_texture: bool) -> None:
        self._scale, self._has_texture = scale, has_texture
        self._size_px = window.clientSize
        self._patches, self._text = LargePatches(window, MOST_TARGETS), flat.Pictures(self._size_px)
        self._grounds: list[tuple[Floats, Colour]] = []
        self._dots: list[tuple[Box, Colour]] = []
        self.placement: Placement | None = None  # the last that was staged
        self._scene = Scene()
        self._framed: int | None = None
        self._cards: Floats = np.zeros((0, 4))
        self._places: Floats = np.zeros((0, 4))  # of the patches

    def stage(self, scene: Scene, palette: Palette) -> None:
        """Prepare a scene that has a placement. Never called during flicker."""
        assert scene.placement
        self._scene, self.placement = scene, scene.placement
        self._cards = self._scale.pixels(self.placement.cards)
        self._places = self._scale.pixels(self.placement.patches)
        side_px, beside_px = self._places[:, 2:].min(), (self._cards - self._places)[:, 2].min()
        beside_px -= FRAME * self._scale.top.height  # bars keep clear of a neighbour's frame
        self._patches.place(_padded(self._places), bar_px(side_px + beside_px, side_px))
        self._patches.stage(palette, [x == scene.chosen for x in NAMES], self._has_texture)
        plate, dot = (2 * max(round(share * side_px / 2), 1) for share in (PLATE, DOT))
        self._dots = []
        for name, (x, y) in zip(self.placement.names, self._places[:, :2], strict=True):
            ink = theme.CUE if name == scene.cue else theme.WHITE
            self._dots += [(Box(x, y, plate, plate), theme.PLATE), (Box(x, y, dot, dot), ink)]
        self._set_grounds(None)
        self._write(scene, self.placement)

    @property
    def appearance(self) -> object:
        """A value that changes whenever `take_copies` would give other pictures."""
        scene = self._scene
        return self, scene.placement, scene.brightness, scene.cue, scene.chosen

    def take_copies(self, off_and_on: Sequence[FrameCopy]) -> None:
        """Draw all but the text into two copies for `repaint`: every patch OFF, and every ON."""
        for level, frame_copy in enumerate(off_and_on):
            frame_copy.take(partial(self._draw_targets, np.full(MOST_TARGETS, float(level))))
            frame_copy.paste(self._places[:1])  # the first time is slow, and no frame must wait

    def draw(self, levels: Floats | None, gauge: Gauge) -> None:
        """Draw everything. `levels`, shape (targets,), is from 0 (OFF) to 1 (ON); None is OFF."""
        if gauge.framed != self._framed:
            self._set_grounds(gauge.framed)
        self._draw_targets(np.zeros(MOST_TARGETS) if levels is None else _padded(levels))
        self._text.draw()
        self._patches.draw_bars(gauge.filling)

    def repaint(
        self, before: Floats, levels: Floats, gauge: Gauge, off_and_on: Sequence[FrameCopy]
    ) -> None:
        """Draw only what differs from the last frame, whose levels were `before`.

        Every level must be 0 or 1, and the same target must be framed.
        """
        self._patches.repaint(_padded(before), _padded(levels), off_and_on)
        self._patches.paint_bars(gauge.filling)

    def _draw_targets(self, levels: Floats) -> None:
        flat.fill(self._grounds, self._size_px)
        self._patches.draw(levels)
        flat.fill(self._dots, self._size_px)

    def _set_grounds(self, framed: int | None) -> None:
        """Place the cards, a frame round each marked one, and a dark rim round each patch."""
        self._framed, names = framed, NAMES[: len(self._cards)]
        marks, cards = marks_of(self._scene, names, framed), zip(names, self._cards, strict=True)
        frame, rim = (2 * max(round(x * self._scale.top.height), 1) for x in (FRAME, RIM))
        self._grounds = []
        for name, card in sorted(cards, key=lambda x: x[0] in marks):  # frames lie over neighbours
            if name in marks:
                self._grounds.append((card + np.array([0, 0, frame, frame]), marks[name]))
            self._grounds.append((card, self._card_colour(name)))
        self._grounds += [(x + np.array([0, 0, rim, rim]), theme.GROUND) for x in self._places]

    def _card_colour(self, name: str) -> Colour:
        """A cued or chosen card is coloured all over, to be seen from the corner of the eye."""
        colours = {self._scene.cue: theme.CUE, self._scene.chosen: theme.CHOSEN}
        return colours.get(name, theme.CARDS["text"])

    def _write(self, scene: Scene, placement: Placement) -> None:
        """Make the pictures of the prompt, the line and each card's items."""
        self._text.hide()
        show, top, line = self._text.show, self._scale.top, self._scale.pixels([placement.line])[0]
        if scene.prompt or scene.alarm:
            words = (scene.prompt, prompt_colour(scene), scene.alarm)
            show("top", top.x, top.y, strips.prompt_strip, *words, *map(int, top[2:]))
        if scene.line is not None and line[3] >= LEAST_TEXT_PX:
            typed = (scene.line, scene.tail, tuple(scene.earlier), scene.page == ASLEEP)
            show("line", line[0], line[1], strips.line_strip, *typed, *map(int, line[2:]))
        for number, (name, group) in enumerate(zip(placement.names, scene.groups, strict=False)):
            place, is_on_card = self._scale.text_place(placement, number)
            if group and min(place[2:]) >= LEAST_TEXT_PX:
                tiles = tuple(Tile.of(item, scene) for item in group)
                ground = self._card_colour(name) if is_on_card else theme.GROUND
                show(name, place.x, place.y, picture_of_tiles, tiles, ground, *map(int, place[2:]))


def _padded(values: Floats) -> Floats:
    """Return MOST_TARGETS rows. Those of the targets that are not shown are zero."""
    padded = np.zeros((MOST_TARGETS, *values.shape[1:]))
    padded[: len(values)] = values
    return padded
