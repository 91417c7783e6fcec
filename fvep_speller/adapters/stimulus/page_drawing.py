"""One page of keys in the PsychoPy window."""

import time
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from PIL import Image
from psychopy import visual

from fvep_speller.adapters.stimulus import keycaps, theme
from fvep_speller.adapters.stimulus.fill import Fill, bar_px, bars
from fvep_speller.adapters.stimulus.geometry import (
    LONGEST_IN_PATCH,
    Geometry,
    band_text,
    with_border,
)
from fvep_speller.adapters.stimulus.keycaps import Cap
from fvep_speller.adapters.stimulus.repaint import FrameCopy, paint
from fvep_speller.adapters.stimulus.theme import Colour, Palette, gabors
from fvep_speller.core.arrays import Floats
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.targets import Target, TargetPage

MOST_FILLS = 3  # one that fills, and those that still drain


def boxes(window: Any, count: int) -> Any:
    """Plain rectangles, all drawn in one call."""
    return visual.ElementArrayStim(
        window, nElements=count, xys=np.zeros((count, 2)), elementTex=None, elementMask=None,
        fieldSize=window.size, colorSpace="rgb", autoLog=False,
    )  # fmt: skip


def _place(stimulus: Any, places: Floats, colours: Any = None) -> None:
    stimulus.xys, stimulus.sizes = places[:, :2], places[:, 2:]
    if colours is not None:
        stimulus.colors = np.array(colours) / 127.5 - 1


class PageDrawing:
    """From back to front: the patches, pictures of the cards and the offers, frames and fills."""

    def __init__(
        self,
        window: Any,
        page: TargetPage,
        geometry: Geometry,
        palette: Palette,
        border: bool,
        has_texture: bool = False,
    ) -> None:
        page, self._sources = (
            with_border(page) if border else (page, list(range(len(page.targets))))
        )
        self.page, count = page, len(page.targets)
        self._window, self._palette, self._key_px = window, palette, geometry.key_px
        self._cards, self._centres = geometry.cards(page), geometry.centres(page)
        self._patches, self._fills = boxes(window, count), boxes(window, 2 * MOST_FILLS)
        self._frames, self._has_frames = boxes(window, 4 * count), False
        self._squares = np.hstack([self._centres, np.full((count, 2), self._key_px)])
        _place(self._patches, self._squares)
        self._has_texture = has_texture
        self._textures: tuple[object, Any] = (None, None)
        self._fills.colors = np.array(theme.FILL) / 127.5 - 1
        self._bar_px = bar_px(float(self._cards[:, 2].min()), self._key_px)
        self._border, self._scene = border, Scene()
        # For small letters and for capitals, since lettering a page takes longer than a rest.
        self._pictures: dict[bool, tuple[object, Any]] = {}
        self._has_case = any(_capital(key) != key.label for key in page.targets)
        self._labels = self._labelled(self._scene)
        self._words: tuple[Mapping[str, str] | None, Any] = (None, None)
        self._chosen = np.zeros(count, bool)
        self._shown: Floats | None = None
        self._framed: int | None = None
        self._fill, self._drawn_s = Fill(count), 0.0
        self._bars: Floats = np.zeros((0, 4))  # the places of the fills that were drawn last

    def stage(self, scene: Scene, palette: Palette) -> None:
        self._labels, self._palette = self._labelled(scene), palette
        self._scene, words = scene, scene.words
        self._chosen = np.array([key.name == scene.chosen for key in self.page.targets])
        self._fill, self._shown = Fill(len(self._chosen)), None
        self._frame(None)
        if self._is_textured and self._textures[0] != palette.luminances:
            self._textures = (palette.luminances, self._textured(palette, self._textures[1]))
        if words != self._words[0]:
            offered = [
                Cap(card, centre, words.get(key.name, ""))
                for key, card, centre in zip(
                    self.page.targets, self._cards, self._centres, strict=True
                )
                if key.is_blank
            ]
            self._words = (words, self._lettered(offered, self._words[1]))

    @property
    def look(self) -> object:
        """All that `photograph` depends on."""
        scene = self._scene
        ending = (scene.ends_alarm, scene.ends_alarm_by)
        return self, scene.brightness, scene.shows, scene.capitals, scene.chosen, ending

    def photograph(self, off_and_on: Sequence[FrameCopy]) -> None:
        for level, snapshot in enumerate(off_and_on):
            snapshot.take(partial(self._draw_keys, np.full(len(self._chosen), float(level))))
            snapshot.paste(self._squares[:1])  # the first time is slow, and no frame must wait

    def draw(self, levels: Floats | None, gauge: Gauge) -> None:
        if gauge.framed != self._framed:
            self._frame(gauge.framed)
        self._draw_keys(np.zeros(len(self._chosen)) if levels is None else levels[self._sources])
        if self._words[1]:
            self._words[1].draw()
        if self._has_frames:
            self._frames.draw()
        if len(self._move_fills(gauge.filling)):
            _place(self._fills, self._bars)
            self._fills.draw()

    def repaint(
        self, before: Floats, levels: Floats, gauge: Gauge, off_and_on: Sequence[FrameCopy]
    ) -> None:
        """Over the last frame. Every level is 0 or 1, and the same key is framed."""
        before, levels = before[self._sources], levels[self._sources]
        self._bars = self._bars[self._bars[:, 3] > 0]
        off_and_on[0].paste(np.vstack([self._bars, self._squares[levels < before]]))
        # A bar's pixels may reach into its patch.
        apart_px = abs(self._centres[:, None] - self._bars[:, :2]).max(axis=2)
        touched = apart_px.min(axis=1, initial=np.inf) < self._key_px
        off_and_on[1].paste(self._squares[(levels > before) | (touched & (levels > 0))])
        if self._has_frames:
            self._frames.draw()
        paint(self._move_fills(gauge.filling), theme.FILL, self._window.clientSize)

    def _draw_keys(self, levels: Floats) -> None:
        if self._shown is None or (levels != self._shown).any():
            if self._shown is None or not self._is_textured:
                faces = self._palette.at(0 * levels + 0.5 if self._is_textured else levels)
                faces[self._chosen] = np.array(theme.CHOSEN) / 255
                self._patches.colors = 2 * faces - 1
            if self._is_textured:
                self._textures[1].opacities = levels
            self._shown = levels
        self._patches.draw()
        if self._is_textured and levels.any():
            self._textures[1].draw()
        if self._labels:
            self._labels.draw()

    @property
    def _is_textured(self) -> bool:
        """A photodiode would see no change in a texture."""
        return self._has_texture and self._scene.shows != "patch"

    def _textured(self, palette: Palette, old: Any) -> Any:
        """Drawn over patches of its own mean light, as opaque as each key is ON."""
        textures = old or boxes(self._window, len(self._centres))
        textures.interpolate = True
        textures.elementTex = 2 * palette.textured(gabors()) - 1
        textures.xys, textures.sizes, textures.sfs = self._centres, self._key_px, 1
        return textures

    def _move_fills(self, filling: tuple[int, float] | None) -> Floats:
        """Returns the places of their bars."""
        now_s = time.monotonic()
        self._fill.glide(filling, now_s - self._drawn_s)
        self._drawn_s, levels, self._bars = now_s, self._fill.levels, self._bars[:0]
        if levels.any():
            fullest = np.resize(np.argsort(-levels), MOST_FILLS)
            self._bars = bars(self._centres[fullest], levels[fullest], self._key_px, self._bar_px)
        return self._bars

    def _frame(self, framed: int | None) -> None:
        keys, scene = self.page.targets, self._scene
        marks: dict[str | None, Colour] = dict.fromkeys(
            scene.highlight, theme.CHOSEN if scene.opened else theme.WHITE
        )
        marks |= {} if len(scene.highlight) == 1 and scene.cue in marks else {scene.cue: theme.CUE}
        marks |= {scene.chosen: theme.CHOSEN}
        marks |= {} if framed is None else {keys[framed % len(keys)].name: theme.FRAMED}
        self._framed, self._has_frames = framed, any(key.name in marks for key in keys)
        if self._has_frames:
            rim = max(self._key_px // 16, 2) * np.array([key.name in marks for key in keys])
            x, y, width, height = self._cards.T
            strips = [(x + side * (width - rim) / 2, y, rim, height) for side in (-1, 1)]
            strips += [(x, y + side * (height - rim) / 2, width, rim) for side in (-1, 1)]
            colours = [marks.get(key.name, theme.GROUND) for key in keys]
            _place(self._frames, np.vstack([np.column_stack(x) for x in strips]), 4 * colours)

    def _labelled(self, scene: Scene) -> Any:
        capitals = scene.capitals and self._has_case
        ending = scene.ends_alarm and (scene.ends_alarm, scene.ends_alarm_by)
        drawn_for, old = self._pictures.get(capitals, (None, None))
        if old is None or drawn_for != ending:
            self._pictures[capitals] = (ending, self._lettered(self._caps(scene), old))
        return self._pictures[capitals][1]

    def _caps(self, scene: Scene) -> list[Cap]:
        def cap(key: Target, card: Floats, centre: Floats) -> Cap:
            label = _capital(key) if scene.capitals else key.label
            label = label if len(label) <= LONGEST_IN_PATCH else ""
            colour, words = theme.CARDS[key.role], band_text(key)
            if key.name == scene.ends_alarm:
                label, words = "OK", scene.ends_alarm_by
            return Cap(card, centre, words, colour, label, is_caption=key.role != "phrase")

        placed = zip(self.page.targets, self._cards, self._centres, strict=True)
        return [cap(*each) for each in placed if each[0].name or not self._border]

    def _lettered(self, caps: list[Cap], old: Any = None) -> Any:
        return picture(self._window, *keycaps.picture_of(caps, self._key_px), old) if caps else None


def _capital(key: Target) -> str:
    is_letter = key.role == "text" and len(key.label) == len(key.label.upper()) == 1
    return key.label.upper() if is_letter else key.label


def picture(window: Any, image: Image.Image, centre: tuple[float, float], old: Any = None) -> Any:
    """Only the part that has ink, since blending clear pixels costs as much as any.

    The `old` stimulus is used again, because PsychoPy never frees all of one.
    """
    left, top, right, bottom = image.getbbox() or (0, 0, 2, 2)
    right, bottom = right + (right - left) % 2, bottom + (bottom - top) % 2
    x = centre[0] + (left + right - image.width) / 2
    y = centre[1] - (top + bottom - image.height) / 2
    image = image.crop((left, top, right, bottom))
    if old is None:
        return visual.ImageStim(window, image, size=image.size, pos=(x, y), autoLog=False)
    old.image, old.size, old.pos = image, image.size, (x, y)
    return old
