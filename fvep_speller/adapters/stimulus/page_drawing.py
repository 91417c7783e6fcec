"""Draws one page of keys in the PsychoPy window, either whole or as changes to the last frame.

A page is one screenful of keys. Each key is a still card with a square patch that flickers. Offers
are the predicted words on the word keys. A scene is one state of the keyboard's window, and a gauge
is the feedback drawn over its flicker. A fill is a progress bar beside a key. "Frame" means a video
frame, except in `_frames` and `framed`, where it is a coloured outline around a key.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from fvep_speller.adapters.stimulus import keycaps, theme
from fvep_speller.adapters.stimulus.fill import bar_px
from fvep_speller.adapters.stimulus.geometry import (
    LONGEST_IN_PATCH,
    Geometry,
    band_text,
    with_border,
)
from fvep_speller.adapters.stimulus.keycaps import Cap
from fvep_speller.adapters.stimulus.patches import Patches
from fvep_speller.adapters.stimulus.repaint import FrameCopy
from fvep_speller.adapters.stimulus.stimuli import boxes, picture, place_boxes
from fvep_speller.adapters.stimulus.theme import Colour, Palette
from fvep_speller.core.arrays import Floats
from fvep_speller.core.messages import Gauge, Scene
from fvep_speller.core.targets import Target, TargetPage

_STYLES: dict[str, keycaps.Style] = {"phrase": "plain", "urgent": "strong"}  # by a key's role


def marks_of(scene: Scene, names: Sequence[str], framed: int | None) -> dict[str | None, Colour]:
    """Return the colours of the highlighted, cued and chosen targets, and of number `framed`."""
    highlight = theme.CHOSEN if scene.opened else theme.WHITE
    marks: dict[str | None, Colour] = dict.fromkeys(scene.highlight, highlight)
    if len(scene.highlight) != 1 or scene.cue not in marks:
        marks[scene.cue] = theme.CUE
    marks[scene.chosen] = theme.CHOSEN
    if framed is not None:
        marks[names[framed % len(names)]] = theme.FRAMED
    return marks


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
        border: bool,
        has_texture: bool = False,
    ) -> None:
        self._sources = list(range(len(page.targets)))  # the key whose level each square shows
        if border:
            page, self._sources = with_border(page)
        self.page, count = page, len(page.targets)
        self._window, self._key_px = window, geometry.key_px
        self._cards, self._centres = geometry.cards(page), geometry.centres(page)
        self._keys = list(zip(page.targets, self._cards, self._centres, strict=True))
        self._patches, self._has_texture = Patches(window, count), has_texture
        self._frames, self._has_frames = boxes(window, 4 * count), False
        squares = np.hstack([self._centres, np.full((count, 2), self._key_px)])
        self._patches.place(squares, bar_px(float(self._cards[:, 2].min()), self._key_px))
        self._border, self._scene = border, Scene()
        # Cached for lower case and for capitals: drawing one takes longer than a pause in flicker.
        self._pictures: dict[bool, tuple[object, Any]] = {}
        self._has_case = any(_capital(key) != key.label for key in page.targets)
        self._labels = self._labels_for(self._scene)
        self._words: tuple[Mapping[str, str] | None, Any] = (None, None)
        self._framed: int | None = None

    def stage(self, scene: Scene, palette: Palette) -> None:
        """Prepare the labels, offers and frames of a scene. Slow: never called during flicker."""
        self._labels, self._scene, words = self._labels_for(scene), scene, scene.words
        chosen = [key.name == scene.chosen for key in self.page.targets]
        # A photodiode's patch is never textured: it would see no change.
        self._patches.stage(palette, chosen, self._has_texture and scene.shows != "patch")
        self._set_frames(None)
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
            frame_copy.take(partial(self._draw_keys, np.full(len(self._keys), float(level))))
            frame_copy.paste(self._patches.places[:1])  # slow the first time, and no frame may wait

    def draw(self, levels: Floats | None, gauge: Gauge) -> None:
        """Draw the whole page. `levels`, shape (keys,), is from 0 (OFF) to 1 (ON); None is OFF."""
        if gauge.framed != self._framed:
            self._set_frames(gauge.framed)
        self._draw_keys(np.zeros(len(self._keys)) if levels is None else levels[self._sources])
        if self._words[1]:
            self._words[1].draw()
        if self._has_frames:
            self._frames.draw()
        self._patches.draw_bars(gauge.filling)

    def repaint(
        self, before: Floats, levels: Floats, gauge: Gauge, off_and_on: Sequence[FrameCopy]
    ) -> None:
        """Draw only what differs from the last frame, whose levels were `before`.

        Every level must be 0 or 1, and the same key must be framed.
        """
        self._patches.repaint(before[self._sources], levels[self._sources], off_and_on)
        if self._has_frames:
            self._frames.draw()
        self._patches.paint_bars(gauge.filling)

    def _draw_keys(self, levels: Floats) -> None:
        self._patches.draw(levels)
        if self._labels:
            self._labels.draw()

    def _set_frames(self, framed: int | None) -> None:
        """Put coloured frames around the highlighted, cued and chosen keys, and key `framed`."""
        keys, marks = self.page.targets, marks_of(self._scene, self.page.names, framed)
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
            style = _STYLES.get(key.role, "caption")
            caps.append(Cap(card, centre, words, colour, label, style, key.picture))
        return caps

    def _picture_of(self, caps: list[Cap], old: Any = None) -> Any:
        return picture(self._window, *keycaps.picture_of(caps, self._key_px), old) if caps else None


def _capital(key: Target) -> str:
    is_letter = key.role == "text" and len(key.label) == len(key.label.upper()) == 1
    return key.label.upper() if is_letter else key.label
