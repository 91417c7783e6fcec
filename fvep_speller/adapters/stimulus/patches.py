"""Draws the patches that flicker, and the progress bars beside them, for keys and large targets."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus import flat, theme
from fvep_speller.adapters.stimulus.fill import Fill, bars
from fvep_speller.adapters.stimulus.repaint import FrameCopy, paint
from fvep_speller.adapters.stimulus.stimuli import boxes, place_boxes
from fvep_speller.adapters.stimulus.theme import Palette, gabors
from fvep_speller.core.arrays import Floats

MOST_FILLS = 3  # patches with progress bars at one time: one rising, and others still sinking


class Patches:
    """The PsychoPy stimuli of `count` patches. Call `place` and `stage` before drawing."""

    def __init__(self, window: Any, count: int) -> None:
        self._window, self._faces = window, boxes(window, count)
        self._fills = boxes(window, 2 * MOST_FILLS)
        self._fills.colors = np.array(theme.FILL) / 127.5 - 1
        self._textures: tuple[object, Any] = (None, None)  # the luminances, and their stimulus
        self._shown: Floats | None = None
        self.fill, self._drawn_s = Fill(count), 0.0
        self._bars: Floats = np.zeros((0, 4))  # the places of the fills that were drawn last

    def place(self, places: Floats, bar_px: float) -> None:
        """Set each patch's x, y, width and height, shape (count, 4), and the width of a bar."""
        self.places, self._bar_px = places, bar_px
        place_boxes(self._faces, places)

    def stage(self, palette: Palette, chosen: Sequence[bool], is_textured: bool) -> None:
        """Set the colours, and empty the bars. A `chosen` patch is green."""
        self._palette, self._chosen, self._is_textured = palette, np.array(chosen), is_textured
        self.fill, self._shown = Fill(len(chosen)), None
        if not is_textured:
            return
        # Each texture lies on a patch of its mean light, as opaque as it is ON.
        textures = self._textures[1] or boxes(self._window, len(chosen))
        if self._textures[0] != palette.luminances:
            textures.interpolate = True
            textures.elementTex, textures.sfs = 2 * palette.textured(gabors()) - 1, 1
            self._textures = (palette.luminances, textures)
        place_boxes(textures, self.places)

    def draw(self, levels: Floats) -> None:
        """Draw the patches. `levels`, shape (count,), is from 0 (OFF) to 1 (ON)."""
        if self._shown is None or (levels != self._shown).any():
            if self._shown is None or not self._is_textured:
                faces = self._palette.at(np.full(len(levels), 0.5) if self._is_textured else levels)
                faces[self._chosen] = np.array(theme.CHOSEN) / 255
                self._colour_faces(faces)
            if self._is_textured:
                self._textures[1].opacities = levels
            self._shown = levels
        self._draw_faces()
        if self._is_textured and levels.any():
            self._textures[1].draw()

    def draw_bars(self, filling: tuple[int, float] | None) -> None:
        if len(self._move_fills(filling)):
            place_boxes(self._fills, self._bars)
            self._fills.draw()

    def repaint(self, before: Floats, levels: Floats, off_and_on: Sequence[FrameCopy]) -> None:
        """Wipe the bars, and paste the patches whose level, 0 or 1, differs from `before`."""
        places, wiped = self.places, self._bars[self._bars[:, 3] > 0]
        off_and_on[0].paste(np.vstack([wiped, places[levels < before]]))
        # A bar's pixels may reach into its patch.
        is_near = abs(places[:, None, :2] - wiped[:, :2]) < places[:, None, 2:]
        touched = np.any(np.all(is_near, axis=2), axis=1)
        off_and_on[1].paste(places[(levels > before) | (touched & (levels > 0))])

    def paint_bars(self, filling: tuple[int, float] | None) -> None:
        """Do as `draw_bars`, after `repaint`."""
        paint(self._move_fills(filling), theme.FILL, self._window.clientSize)

    def _colour_faces(self, faces: Floats) -> None:
        self._faces.colors = 2 * faces - 1

    def _draw_faces(self) -> None:
        self._faces.draw()

    def _move_fills(self, filling: tuple[int, float] | None) -> Floats:
        """Advance the progress bars to now, and return their places, shape (bars, 4)."""
        now_s = time.monotonic()
        self.fill.glide(filling, now_s - self._drawn_s)
        self._drawn_s, levels, self._bars = now_s, self.fill.levels, self._bars[:0]
        if levels.any():
            fullest = np.resize(np.argsort(-levels), MOST_FILLS)
            self._bars = bars(self.places[fullest], levels[fullest], self._bar_px)
        return self._bars


class LargePatches(Patches):
    """A few large patches. They are quicker drawn one by one, where many small ones are not."""

    def _colour_faces(self, faces: Floats) -> None:
        self._colours = np.round(255 * faces).astype(int).tolist()

    def _draw_faces(self) -> None:
        flat.fill(zip(self.places.tolist(), self._colours, strict=True), self._window.clientSize)
