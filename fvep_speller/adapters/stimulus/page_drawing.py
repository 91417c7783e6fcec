"""Draws one page of keys in the PsychoPy window, either whole or as changes to the last frame.

A page is one screenful of keys. Each key is a still card with a square patch that flickers. Offers
are the predicted words on the word keys. A scene is one state of the keyboard's window, and a gauge
is the feedback drawn over its flicker. A fill is a progress bar beside a key. "Frame" means a video
frame, except in `_frames` and `framed`, where it is a coloured outline around a key.
"""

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

MOST_FILLS = 3  # keys with progress bars at one time: one rising, and others still sinking
_STYLES: dict[str, keycaps.Style] = {"phrase": "plain", "urgent": "strong"}  # by a key's role


def boxes(window: Any, count: int) -> Any:
    """Return a PsychoPy stimulus of `count` plain rectangles, all drawn in one call."""
    return visual.ElementArrayStim(
        window, nElements=count, xys=np.zeros((count, 2)), elementTex=None, elementMask=None,
        fieldSize=window.size, colorSpace="rgb", autoLog=False,
    )  # fmt: skip


def place_boxes(stimulus: Any, places: Floats, colours: Any = None) -> None:
    """Set the x, y, width and height of `boxes`, shape (count, 4), and their colours, 0 to 255."""
    stimulus.xys, stimulus.sizes = places[:, :2], places[:, 2:]
    if colours is not None:
        stimulus.colors = np.array(colours) / 127.5 - 1


class PageDrawing:
    """The PsychoPy stimuli of one page.

    From back to front they are the flickering patches, the picture of the cards and labels, the
    picture of the word offers, the frames around marked keys, and the progress bars.
    """

    def __init__(
        self,
        window: Any,
        page: TargetPage,
        geometry: Geometry,
        palette: Palette,
        border: bool,
        has_texture: bool = False,
    ) -> None:
        self._sources = list(range(len(page.targets)))  # the key whose level each square shows
        if border:
            page, self._sources = with_border(page)
        self.page, count = page, len(page.targets)
        self._window, self._palette, self._key_px = window, palette, geometry.key_px
        self._cards, self._centres = geometry.cards(page), geometry.centres(page)
        self._keys = list(zip(page.targets, self._cards, self._centres, strict=True))
        self._patches, self._fills = boxes(window, count), boxes(window, 2 * MOST_FILLS)
        self._frames, self._has_frames = boxes(window, 4 * count), False
        self._squares = np.hstack([self._centres, np.full((count, 2), self._key_px)])
        place_boxes(self._patches, self._squares)
        self._has_texture = has_texture
        self._textures: tuple[object, Any] = (None, None)
        self._fills.colors = np.array(theme.FILL) / 127.5 - 1
        self._bar_px = bar_px(float(self._cards[:, 2].min()), self._key_px)
        self._border, self._scene = border, Scene()
        # Cached for lower case and for capitals: drawing one takes longer than a pause in flicker.
        self._pictures: dict[bool, tuple[object, Any]] = {}
        self._has_case = any(_capital(key) != key.label for key in page.targets)
        self._labels = self._labels_for(self._scene)
        self._words: tuple[Mapping[str, str] | None, Any] = (None, None)
        self._chosen = np.zeros(count, bool)
        self._shown: Floats | None = None
        self._framed: int | None = None
        self._fill, self._drawn_s = Fill(count), 0.0
        self._bars: Floats = np.zeros((0, 4))  # the places of the fills that were drawn last

    def stage(self, scene: Scene, palette: Palette) -> None:
        """Prepare the labels, offers and frames of a scene. Slow: never called during flicker."""
        self._labels, self._palette = self._labels_for(scene), palette
        self._scene, words = scene, scene.words
        self._chosen = np.array([key.name == scene.chosen for key in self.page.targets])
        self._fill, self._shown = Fill(len(self._chosen)), None
        self._set_frames(None)
        if self._is_textured and self._textures[0] != palette.luminances:
            self._textures = (
                palette.luminances,
                self._texture_stimulus(palette, self._textures[1]),
            )
        if words != self._words[0]:
            offered = [
                Cap(card, centre, words.get(key.name, ""))
                for key, card, centre in self._keys
                if key.is_blank
            ]
            self._words = (words, self._picture_of(offered, self._words[1]))

    @property
    def appearance(self) -> object:
        """A value that changes whenever `take_copies` would give other pictures."""
        scene = self._scene
        ending = (scene.ends_alarm, scene.ends_alarm_by)
        return self, scene.brightness, scene.shows, scene.capitals, scene.chosen, ending

    def take_copies(self, off_and_on: Sequence[FrameCopy]) -> None:
        """Draw the page into two copies for `repaint`: with every key OFF, and every key ON."""
        for level, frame_copy in enumerate(off_and_on):
            frame_copy.take(partial(self._draw_keys, np.full(len(self._chosen), float(level))))
            frame_copy.paste(self._squares[:1])  # the first time is slow, and no frame must wait

    def draw(self, levels: Floats | None, gauge: Gauge) -> None:
        """Draw the whole page. `levels`, shape (keys,), is from 0 (OFF) to 1 (ON); None is OFF."""
        if gauge.framed != self._framed:
            self._set_frames(gauge.framed)
        self._draw_keys(np.zeros(len(self._chosen)) if levels is None else levels[self._sources])
        if self._words[1]:
            self._words[1].draw()
        if self._has_frames:
            self._frames.draw()
        if len(self._move_fills(gauge.filling)):
            place_boxes(self._fills, self._bars)
            self._fills.draw()

    def repaint(
        self, before: Floats, levels: Floats, gauge: Gauge, off_and_on: Sequence[FrameCopy]
    ) -> None:
        """Draw only what differs from the last frame, whose levels were `before`.

        Every level must be 0 or 1, and the same key must be framed.
        """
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
                faces = self._palette.at(np.full(len(levels), 0.5) if self._is_textured else levels)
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
        """Whether the patches show the texture. A photodiode's never does: it sees no change."""
        return self._has_texture and self._scene.shows != "patch"

    def _texture_stimulus(self, palette: Palette, old: Any) -> Any:
        """Return the textures. Each lies on a patch of its mean light, as opaque as it is ON."""
        textures = old or boxes(self._window, len(self._centres))
        textures.interpolate = True
        textures.elementTex = 2 * palette.textured(gabors()) - 1
        textures.xys, textures.sizes, textures.sfs = self._centres, self._key_px, 1
        return textures

    def _move_fills(self, filling: tuple[int, float] | None) -> Floats:
        """Advance the progress bars to now, and return their places, shape (bars, 4)."""
        now_s = time.monotonic()
        self._fill.glide(filling, now_s - self._drawn_s)
        self._drawn_s, levels, self._bars = now_s, self._fill.levels, self._bars[:0]
        if levels.any():
            fullest = np.resize(np.argsort(-levels), MOST_FILLS)
            self._bars = bars(self._centres[fullest], levels[fullest], self._key_px, self._bar_px)
        return self._bars

    def _set_frames(self, framed: int | None) -> None:
        """Put coloured frames around the highlighted, cued and chosen keys, and key `framed`."""
        keys, scene = self.page.targets, self._scene
        highlight = theme.CHOSEN if scene.opened else theme.WHITE
        marks: dict[str | None, Colour] = dict.fromkeys(scene.highlight, highlight)
        if len(scene.highlight) != 1 or scene.cue not in marks:
            marks[scene.cue] = theme.CUE
        marks[scene.chosen] = theme.CHOSEN
        if framed is not None:
            marks[keys[framed % len(keys)].name] = theme.FRAMED
        self._framed, self._has_frames = framed, any(key.name in marks for key in keys)
        if self._has_frames:
            rim = np.where([key.name in marks for key in keys], max(self._key_px // 16, 2), 0)
            x, y, width, height = self._cards.T
            strips = [(x + side * (width - rim) / 2, y, rim, height) for side in (-1, 1)]
            strips += [(x, y + side * (height - rim) / 2, width, rim) for side in (-1, 1)]
            colours = [marks.get(key.name, theme.GROUND) for key in keys]
            place_boxes(self._frames, np.vstack([np.column_stack(x) for x in strips]), 4 * colours)

    def _labels_for(self, scene: Scene) -> Any:
        """Return the picture of the cards and labels for a scene, drawing it only if needed."""
        capitals = scene.capitals and self._has_case
        ending = scene.ends_alarm and (scene.ends_alarm, scene.ends_alarm_by)
        drawn_for, old = self._pictures.get(capitals, (None, None))
        if old is None or drawn_for != ending:
            self._pictures[capitals] = (ending, self._picture_of(self._caps(scene), old))
        return self._pictures[capitals][1]

    def _caps(self, scene: Scene) -> list[Cap]:
        caps = []
        for key, card, centre in self._keys:
            if self._border and not key.name:
                continue
            label = _capital(key) if scene.capitals else key.label
            label = label if len(label) <= LONGEST_IN_PATCH else ""
            if key.role == "urgent":  # for eyes that cannot tell its red from the others' purple
                label = label or "!"
            colour, words = theme.CARDS[key.role], band_text(key)
            if key.name == scene.ends_alarm:
                label, words = "OK", scene.ends_alarm_by
            caps.append(Cap(card, centre, words, colour, label, _STYLES.get(key.role, "caption")))
        return caps

    def _picture_of(self, caps: list[Cap], old: Any = None) -> Any:
        return picture(self._window, *keycaps.picture_of(caps, self._key_px), old) if caps else None


def _capital(key: Target) -> str:
    is_letter = key.role == "text" and len(key.label) == len(key.label.upper()) == 1
    return key.label.upper() if is_letter else key.label


def picture(window: Any, image: Image.Image, centre: tuple[float, float], old: Any = None) -> Any:
    """Return a PsychoPy stimulus that shows `image` at `centre`.

    The image is cropped to what is drawn on it, since blending transparent pixels costs as much as
    any. The `old` stimulus is reused, because PsychoPy never frees all of its memory.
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
